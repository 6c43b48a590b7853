//! The mathematics against plain references, side by side. `docs/performance.md` has the figures.

#![expect(missing_docs, reason = "Criterion's macros make public functions")]

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use fiddlehead::{Angles, Bounds, Curve, Ifs, Map};
use glam::{DVec2, UVec2};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

const FERN: [[f64; 7]; 4] = [
    [0.0, 0.0, 0.0, 0.16, 0.0, 0.0, 0.01],
    [0.85, 0.04, -0.04, 0.85, 0.0, 1.6, 0.85],
    [0.2, -0.26, 0.23, 0.22, 0.0, 1.6, 0.07],
    [-0.15, 0.28, 0.26, 0.24, 0.0, 0.44, 0.07],
];
const FLOWERS: [f64; 4] = [30.0, -30.0, -60.0, 60.0];

fn chaos_game(criterion: &mut Criterion) {
    let fern = Ifs::new(&FERN.map(Map::from_row)).expect("the fern has four maps");
    let rng = ChaCha8Rng::seed_from_u64(1);
    let area = Bounds::around([DVec2::new(-9.76, -0.625), DVec2::new(10.24, 10.625)]);
    let mut group = criterion.benchmark_group("fern");
    for points in [9_216_000, 92_160_000] {
        group.sample_size(10).throughput(Throughput::Elements(points));
        group.bench_function(BenchmarkId::from_parameter(points), |bencher| {
            bencher.iter(|| fern.histogram(&rng, points, area, UVec2::new(1280, 720)))
        });
    }
}

/// The construction as it is usually written: a length, an angle and trigonometry at every node.
fn textbook(from: DVec2, to: DVec2, depth: u32, index: usize, vertices: &mut Vec<DVec2>) {
    if depth == 0 {
        return vertices.push(to);
    }
    let bend = FLOWERS[index % FLOWERS.len()].to_radians();
    let length = from.distance(to) * bend.cos();
    let heading = (to.y - from.y).atan2(to.x - from.x) + bend;
    let apex = from + DVec2::new(heading.cos(), heading.sin()) * length;
    textbook(from, apex, depth - 1, 2 * index, vertices);
    textbook(apex, to, depth - 1, 2 * index + 1, vertices);
}

fn angle_list(criterion: &mut Criterion) {
    let angles = Angles::new(FLOWERS).expect("these are four plain angles");
    let by_the_book = || {
        let mut vertices = Vec::with_capacity((1 << 17) + 1);
        vertices.push(DVec2::ZERO);
        textbook(DVec2::ZERO, DVec2::X, black_box(17), 0, &mut vertices);
        vertices
    };
    assert!(by_the_book().iter().zip(Curve::new(&angles).vertices(17)).all(|(a, b)| a.abs_diff_eq(b, 1e-9)));
    let mut group = criterion.benchmark_group("angle list");
    group.bench_function("textbook, depth 17", |bencher| bencher.iter(by_the_book));
    for depth in [17, 20] {
        group.bench_function(format!("level by level, depth {depth}"), |bencher| {
            bencher.iter(|| Curve::new(&angles).vertices(black_box(depth)))
        });
    }
}

criterion_group!(benches, chaos_game, angle_list);
criterion_main!(benches);
