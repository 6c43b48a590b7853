//! The `.csv` of each scene against known values.

use std::{env, fs, path::PathBuf};

use crate::sandbox::{Sandbox, parse_table};

/// The folder of reference material that is not part of the project.
pub fn shared() -> PathBuf {
    env::var_os("FIDDLEHEAD_SHARED").expect("FIDDLEHEAD_SHARED names the folder of vectors and corpus").into()
}

pub fn assert_close(rows: &[Vec<f64>], expected: &[impl AsRef<[f64]>], tolerance: f64) {
    assert_eq!(rows.len(), expected.len());
    for (row, expected) in rows.iter().zip(expected.iter().map(AsRef::as_ref)) {
        assert!(
            row.len() == expected.len() && row.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance),
            "{row:?} is not {expected:?}"
        );
    }
}

#[test]
fn fern_points_stay_in_bounds_and_the_classic_pace_is_500_per_200_ms() {
    let sandbox = Sandbox::new();
    let (header, points) = sandbox.table("fern --seed 1 --set points=20000");
    assert_eq!((header.as_str(), points.len()), ("x,y", 20_000));
    assert!(
        points.iter().all(|point| (-2.182..=2.656).contains(&point[0]) && (0.0..=9.999).contains(&point[1]))
    );
    for (seconds, count) in [(0.19, 0), (0.2, 500), (0.6, 1_500), (2.1, 5_000)] {
        assert_eq!(
            sandbox.table(&format!("fern --seed 1 --set pace=classic --at {seconds}")).1,
            points[..count]
        );
    }
}

#[test]
fn the_dragon_has_its_known_vertices() {
    let sandbox = Sandbox::new();
    sandbox.run("render dragon --set order=3 -o dragon.csv");
    assert_eq!(sandbox.read("dragon.csv"), "x,y\n0,0\n1,0\n1,1\n0,1\n0,2\n-1,2\n-1,1\n-2,1\n-2,2\n");
    let (_, vertices) = sandbox.table("dragon");
    assert_eq!((vertices.len(), &vertices[65_536][..]), (65_537, &[256.0, 0.0][..]));
}

#[test]
fn the_sweep_finishes_on_the_dragon() {
    let (_, vertices) = Sandbox::new().table("sweep --set depth=2");
    assert_close(&vertices, &[[0.0, 0.0], [0.0, 0.5], [0.5, 0.5], [0.5, 0.0], [1.0, 0.0]], 1e-12);
}

#[test]
fn the_carpet_has_4681_holes() {
    let (header, holes) = Sandbox::new().table("carpet");
    assert_eq!((header.as_str(), holes.len()), ("x,y,size", 4_681));
    assert_close(&holes[..1], &[[1.0 / 3.0; 3]], 1e-15);
}

#[test]
#[ignore = "needs FIDDLEHEAD_SHARED"]
fn monsters_match_the_reference_vectors() {
    let sandbox = Sandbox::new();
    let mut compared = 0;
    for file in fs::read_dir(shared().join("vectors")).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let (scene, _) = name.split_once('_').unwrap();
        let (rest, depth) = name.rsplit_once("_depth").unwrap();
        let angles = rest[scene.len() + 1..].replace('_', ",");
        let (header, vertices) = sandbox.table(&format!("{scene} --set angles={angles} --set depth={depth}"));
        let reference = parse_table(&fs::read_to_string(&file).unwrap());
        assert_eq!(header, reference.0);
        assert_close(&vertices, &reference.1, 1e-8);
        compared += 1;
    }
    assert!(compared >= 6);
}

#[test]
fn the_limit_is_refined_to_a_pixel_and_awkward_angles_are_bounded() {
    let sandbox = Sandbox::new();
    let (_, path) = sandbox.table("monster --set angles=30,-60 --size 200x100");
    assert!(path.windows(2).all(|edge| (edge[0][0] - edge[1][0]).hypot(edge[0][1] - edge[1][1]) < 0.01));
    for angles in ["0", "90", "120", "89"] {
        let (_, path) = sandbox.table(&format!("monster --set angles={angles} --size 200x100"));
        assert!(path.len() < 3_000_000 && path.iter().flatten().all(|value| value.is_finite()), "{angles}");
        assert_eq!((&path[0][..], &path[path.len() - 1][..]), (&[0.0, 0.0][..], &[1.0, 0.0][..]));
        assert!(
            sandbox.picture(&format!("monster --set angles={angles} --size 200x100")).lit_share() > 0.004,
            "{angles}"
        );
    }
}

#[test]
fn a_flake_starts_straight_up() {
    let (_, centres) = Sandbox::new().table("flake --set sides=4 --set depth=1");
    assert_close(&centres, &[[0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0]], 0.0);
}

#[test]
fn the_garden_takes_the_users_own_system_and_every_preset_draws() {
    let sandbox = Sandbox::new();
    let (header, segments) =
        sandbox.table("garden --set axiom=F --set rules=F=F+G,G=F-G --set angle=90 --set order=2");
    assert_eq!(header, "x1,y1,x2,y2");
    assert_close(
        &segments,
        &[[0.0, 0.0, 1.0, 0.0], [1.0, 0.0, 1.0, 1.0], [1.0, 1.0, 0.0, 1.0], [0.0, 1.0, 0.0, 2.0]],
        0.0,
    );
    // Segments per rewrite: 4 for each of Koch's three sides, 7 for Gosper, 3 for the arrowhead.
    for (preset, count) in
        [("koch", 3 * 64), ("hilbert", 63), ("gosper", 343), ("arrowhead", 27), ("acacia", 7)]
    {
        assert_eq!(
            sandbox.table(&format!("garden --set preset={preset} --set order=3")).1.len(),
            count,
            "{preset}"
        );
    }
}

#[test]
fn an_invaders_cells_run_down_and_center_counts_rows_the_same_way() {
    let sandbox = Sandbox::new();
    let (header, cells) = sandbox.table("invader --set id=11173 --set depth=1");
    let known = [(0, 0), (2, 0), (4, 0), (2, 1), (0, 2), (4, 2), (1, 3), (2, 3), (3, 3), (0, 4), (4, 4)];
    assert_eq!(header, "x,y,size");
    assert_close(&cells, &known.map(|(x, y)| [f64::from(x), f64::from(y), 1.0]), 0.0);
    let lit = |center| {
        sandbox
            .picture(&format!(
                "invader --set id=11173 --set depth=1 --size 32x32 --zoom 20 --center {center}"
            ))
            .lit_share()
    };
    assert_eq!((lit("1.5,3.5"), lit("1.5,1.5")), (1.0, 0.0));
}

#[test]
fn the_swarm_fills_any_shape_of_window_with_no_giant_tile() {
    for (width, height) in [(1280.0, 720.0), (3440.0, 1440.0), (720.0, 1280.0)] {
        let (header, tiles) = Sandbox::new().table(&format!("swarm --seed 3 --size {width}x{height}"));
        let reach = |axis: usize| tiles.iter().map(|tile| tile[axis] + tile[2]).fold(0.0, f64::max);
        assert_eq!(header, "x,y,size,id");
        assert_eq!(tiles.iter().map(|tile| tile[2] * tile[2]).sum::<f64>(), reach(0) * reach(1));
        assert!((reach(0) / reach(1) * height / width - 1.0).abs() < 0.03);
        assert!(tiles.iter().all(|tile| tile[2] <= reach(0).min(reach(1)) / 3.0 && tile[3] < 32_767.0));
    }
}
