//! What moves, and what stays as it was.

use std::{collections::HashSet, path::Path};

use crate::sandbox::{Picture, Sandbox, succeed};

#[test]
fn a_still_with_no_time_a_table_and_a_named_place_are_of_the_plain_figure() {
    let sandbox = Sandbox::new();
    for arguments in ["fern", "garden", "dragon", "fern --at 25 --zoom 3 --center 0,5"] {
        let [usual, plain] = ["", "--set motion=false"]
            .map(|motion| sandbox.picture(&format!("{arguments} --seed 1 --size 160x90 {motion}")).pixels);
        assert!(usual == plain, "{arguments}");
    }
    // The third fold is complete at 0.5 + 3 x 1.5 seconds.
    assert_eq!(sandbox.table("dragon --at 5").1.len(), 9);
}

#[test]
fn pictures_saved_before_there_was_motion_reopen_as_they_were() {
    let sandbox = Sandbox::new();
    for scene in ["carpet", "evolve", "monster"] {
        let saved =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/picture-v1-{scene}.png"));
        sandbox.write("saved.png", std::fs::read(&saved).unwrap());
        assert!(sandbox.picture("saved.png").difference(&Picture::read(&saved)) < 0.004, "{scene}");
    }
}

#[test]
fn a_moving_picture_reopens_from_its_recipe_and_from_its_command() {
    let sandbox = Sandbox::new();
    for arguments in
        ["fern --at 19", "garden --at 20 --set motion=calm", "flake --at 15 --zoom 2 --set motion=true"]
    {
        let first = sandbox.picture(&format!("{arguments} --seed 2 --size 160x90"));
        sandbox.write("saved.png", std::fs::read(sandbox.path("picture.png")).unwrap());
        let listed = sandbox.run("list saved.png");
        let command = listed
            .lines()
            .find_map(|line| line.trim().strip_prefix("fiddlehead "))
            .unwrap()
            .replace('\'', "");
        for again in ["saved.png".into(), format!("{command} --size 160x90")] {
            assert!(sandbox.picture(&again).pixels == first.pixels, "{again}");
        }
    }
}

#[test]
fn a_recipe_of_version_4_opens_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("recipe.toml", include_str!("../fixtures/recipe-v4.toml"));
    let listed = sandbox.run("list recipe.toml");
    assert!(listed.contains("pattern=vicsek") && listed.contains("motion=calm"), "{listed}");
    // Four levels of four cells from each of 1, 5, 25 and 125 squares.
    assert_eq!(sandbox.table("recipe.toml --at 20").1.len(), 4 * 156);
}

#[test]
fn a_carpet_shows_the_ground_through_its_holes_and_its_pattern_follows_the_seed() {
    let sandbox = Sandbox::new();
    let picture = sandbox.picture("carpet --size 90x90 --palette paper --set depth=1");
    assert!(
        picture.pixels[45 * 90 + 45] == picture.pixels[0]
            && picture.pixels[45 * 90 + 15] != picture.pixels[0]
    );

    let holes = |seed| {
        format!("{:?}", sandbox.table(&format!("carpet --set pattern=5x5 --set depth=1 --seed {seed}")))
    };
    assert!((1..=6).map(holes).collect::<HashSet<_>>().len() >= 4);
    let refusal = sandbox.refuse("render carpet --set pattern=5x5 --set depth=8 --seed 1 -o a.csv", 2);
    assert!(refusal.contains("the highest that fits is 5"), "{refusal}");
}

#[test]
fn a_brisk_opening_lights_a_good_part_of_the_stage_from_its_first_second() {
    let sandbox = Sandbox::new();
    let scenes =
        ["fern", "dragon", "sweep", "carpet", "monster", "monster3d", "flake", "garden", "invader", "swarm"];
    for (scene, time) in scenes.into_iter().flat_map(|scene| [(scene, 1), (scene, 3)]) {
        let picture =
            sandbox.picture(&format!("{scene} --seed 1 --size 160x90 --at {time} --set opening=brisk"));
        let is_lit = |pixel: &&[u8; 3]| pixel.iter().any(|&channel| channel > 40);
        let share = picture.pixels.iter().filter(is_lit).count() as f64 / picture.pixels.len() as f64;
        assert!(share > 0.03, "{scene} lights {share} at {time} s");
    }
}

#[test]
fn a_plain_opening_gives_nothing_away() {
    let sandbox = Sandbox::new();
    let lit = |arguments: &str| sandbox.picture(&format!("{arguments} --seed 1 --size 640x360")).lit_share();
    let [dots, gaining, whole] = ["fern --at 4", "fern --at 8", "fern"].map(lit);
    assert!(0.1 * whole < dots && dots < 0.7 * whole && dots < gaining, "{dots}, {gaining}, {whole}");
    // One straight line lights a band of a few pixels.
    for scene in ["dragon", "sweep", "monster"] {
        let first = lit(&format!("{scene} --at 0.1"));
        assert!((0.005..0.06).contains(&first), "{scene} lights {first}");
    }
}

#[test]
fn a_recipe_from_before_there_were_openings_opens_briskly() {
    let sandbox = Sandbox::new();
    for scene in ["fern", "dragon", "sweep", "garden"] {
        sandbox.write(
            "old.toml",
            format!("version = 4\nscene = \"{scene}\"\nseed = \"1\"\ntime = 2.0\nsize = [160, 90]"),
        );
        let [plain, brisk] = ["plain", "brisk"].map(|opening| {
            sandbox.picture(&format!("{scene} --seed 1 --at 2 --size 160x90 --set opening={opening}")).pixels
        });
        assert!(sandbox.picture("old.toml").pixels == brisk && brisk != plain, "{scene}");
    }
}

#[test]
fn the_first_lap_of_the_tour_is_hardly_ever_frozen_and_often_fills_the_screen() {
    let sandbox = Sandbox::new();
    let frozen_and_full_seconds = |options: &str| -> Vec<u32> {
        sandbox.run(&format!("render tour --seed 1 --size 256x144 --fps 1 -o tour.mp4 {options}"));
        let report =
            succeed(sandbox.tool(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/frozen")).arg("tour.mp4"));
        report.lines().map(|line| line.split(' ').next().unwrap().parse().unwrap()).collect()
    };
    let seconds = frozen_and_full_seconds("--duration 300");
    assert!(seconds[0] <= 30 && seconds[1] >= 60, "{seconds:?}");
    // Without motion the fern stands alone and rests for 6 seconds, which shows that both measures can tell.
    let seconds = frozen_and_full_seconds("--duration 25 --set motion=false");
    assert!(seconds[0] >= 4 && seconds[1] == 0, "{seconds:?}");
}
