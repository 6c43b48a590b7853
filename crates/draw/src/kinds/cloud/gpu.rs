//! The attractors of iterated function systems, for `chaos.wgsl`.

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
use fiddlehead_maths::ifs::{CHOICES, RUN_UP};

use super::JITTERED_FROM;
use crate::{
    Lens, Palette, PointCloud,
    gpu::{
        sample_set::{Kernel, PieceRecord, SampleSet, to_sums, total_weight},
        split_table::Node,
    },
    limit_set::{PlacedFigure, PlacedPiece},
};

/// A stretch of the orbit starts early enough for a wrong start to shrink by this many powers of e.
const RUN_UP_CONTRACTION: f64 = 24.0;
/// The choices in a block of the ChaCha stream.
const CHOICES_PER_BLOCK: u32 = 32;

/// Mirrors `Orbit` in `chaos.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct OrbitRecord {
    key: [u8; 32],
    start: [f32; 4],
    stream: [u32; 2],
    run_up: u32,
    jittered_from: u32,
    map_count: u32,
    turn_count: u32,
}

pub fn orbit(cloud: &PointCloud, lens: Lens, palette: &Palette) -> SampleSet {
    /// Enough for one point alone to have its colour.
    const HEAVIEST_POINT: f64 = 16_384.0;
    let system = cloud.system();
    let (PlacedFigure { pieces, lighting, .. }, turn_counts) = cloud.placed(lens);
    let mut turns: Vec<u32> =
        (0..).zip(&turn_counts).flat_map(|(index, &count)| std::iter::repeat_n(index, count)).collect();
    let point_weight = (total_weight(lens) / cloud.final_count as f64).min(HEAVIEST_POINT);
    let round_weight = point_weight * turns.len() as f64 / pieces.iter().map(|piece| piece.mass).sum::<f64>();
    let record = |(piece, turns): (&PlacedPiece, usize)| PieceRecord {
        node: Node::new(to_sums(lens) * piece.map, piece.tone, piece.tone_scale),
        weight: (round_weight * piece.mass / turns.max(1) as f64) as f32,
        ..PieceRecord::zeroed()
    };
    let pieces: Vec<_> = pieces.iter().zip(turn_counts).map(record).collect();
    // With nothing in view, the points go to a piece of zeros.
    turns.resize(turns.len().max(1), 0);

    let maps: Vec<_> = system.branches.iter().map(Node::of_branch).collect();
    let choice_ends: Vec<_> = (system.branches.iter())
        .scan(0, |end, branch| {
            *end += (branch.share * CHOICES as f64).round() as u32;
            Some(*end)
        })
        .collect();
    let run_up = (RUN_UP_CONTRACTION / system.contraction().max(0.0)).min(RUN_UP as f64) as u32;
    let stream = cloud.rng.get_stream();
    let record = OrbitRecord {
        key: cloud.rng.get_seed(),
        start: (-system.anchor).as_vec3().extend(-system.anchor_tone).to_array(),
        stream: [stream as u32, (stream >> 32) as u32],
        run_up: run_up.next_multiple_of(CHOICES_PER_BLOCK),
        jittered_from: JITTERED_FROM as u32,
        map_count: maps.len() as u32,
        turn_count: turns.len() as u32,
    };
    let arrays = [bytes_of(&record), cast_slice(&choice_ends), cast_slice(&turns)];
    SampleSet { lighting, ..SampleSet::new(Kernel::Chaos, &maps, &pieces, palette, &arrays) }
}
