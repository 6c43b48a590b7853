//! The `.csv` of each scene against known values.

use crate::sandbox::Sandbox;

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
