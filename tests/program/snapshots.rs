//! Pictures against the ones in `tests/snapshots`. `FIDDLEHEAD_BLESS=1` writes those anew.

use std::{env, fs, path::Path};

use crate::sandbox::{Picture, Sandbox};

/// Drivers round differently, so this share of the pixels may differ visibly.
const TOLERANCE: f64 = 0.004;

fn blesses(variable: Option<&str>) -> bool {
    variable == Some("1")
}

#[test]
fn only_a_1_writes_the_snapshots() {
    assert_eq!(
        [Some("1"), Some("0"), Some(""), Some("false"), None].map(blesses),
        [true, false, false, false, false]
    );
}

fn compare(name: &str, arguments: &str) {
    let sandbox = Sandbox::new();
    let picture = sandbox.picture(&format!("{arguments} --seed 1 --size 320x180"));
    let snapshot = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/{name}.png"));
    if blesses(env::var("FIDDLEHEAD_BLESS").ok().as_deref()) {
        fs::copy(sandbox.path("picture.png"), &snapshot).unwrap();
    }
    assert!(picture.lit_share() > 2.0 * TOLERANCE, "{name} is too dark for a comparison to mean anything");
    let difference = picture.difference(&Picture::read(&snapshot));
    assert!(difference <= TOLERANCE, "{:.1}% of {name} differs", difference * 100.0);
}

macro_rules! snapshots {
    ($($name:ident: $arguments:literal,)*) => {
        $(#[test]
        fn $name() {
            compare(stringify!($name), $arguments);
        })*
    };
}

snapshots! {
    fern: "fern",
    dragon: "dragon",
    dragon_folding: "dragon --at 10.2 --set motion=false",
    sweep_turning: "sweep --at 17 --set motion=false",
    carpet: "carpet",
    monster: "monster --set preset=flowers",
    monster_splitting: "monster --set preset=flowers --at 6 --set motion=false",
    monster3d: "monster3d --set preset=conch",
    flake: "flake",
    evolve: "evolve",
    evolve_unattended: "evolve --set voter=auto --at 10.5 --set motion=false --set novelty=false --set spirals=true",
    flake_of_invaders: "flake --set figure=invader --set depth=2",
    invader: "invader",
    swarm: "swarm",
    swarm_of_fractals: "swarm --set tile=fractal --set highlights=true",
    garden: "garden",
    garden_in_space: "garden --set preset=campion",
    garden_of_polygons: "garden --set preset=sunflower --at 7 --set motion=false",
    garden_tracing: "garden --set preset=gosper --at 11 --set motion=false",
    fern_unfurling: "fern --at 4 --set opening=brisk",
    fern_among_relatives: "fern --at 12 --set opening=brisk",
    four_dragons: "dragon --at 32 --set opening=brisk",
    carpet_being_cut: "carpet --at 3.6 --set pattern=vicsek --set opening=brisk",
    flake_turning: "flake --at 14 --set opening=brisk",
    invader_marching: "invader --at 5 --set opening=brisk",
    grove: "garden --set preset=cypress --at 18 --set opening=brisk",
    evolve_winner: "evolve --set voter=auto --at 22 --set spirals=true",
    flame: "flame --set preset=apollonian",
    flame_of_points: "flame --at 4",
    flame_morphing: "flame --set preset=fresh --set loops=0 --at 28",
    fern_of_dots: "fern --at 4",
    monster_glide: "monster --set preset=acanthus --set shot=glide --at 30",
    grove_from_below: "garden --set preset=beech --set shot=low --at 29",
    carpet_on_paper: "carpet --palette paper --set depth=3",
}
