//! The attractors of iterated function systems, for `chaos.wgsl` and for `subdivide.wgsl`.

use bevy::{math::DAffine3, prelude::*};
use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};

use super::{
    sample_set::{Kernel, PieceRecord, SampleSet, flat_to_sums, to_sums, total_weight},
    split_table::{Node, SplitTables},
    subdivision::{MAX_NODES, TreeShape, WeightedPiece, distribute},
};
use crate::{
    draw::{
        camera::{
            lens::Lens,
            perspective::{Lighting, Perspective},
        },
        cloud::{CloudShape, JITTERED_FROM, PointCloud, VisiblePart},
        palette::Palette,
    },
    fractals::{
        attractor::AttractorPart,
        graph::{AnchoredSystem, lifted},
        ifs::{Affine, CHOICES, RUN_UP},
    },
};

/// A stretch of the orbit starts early enough for a wrong start to shrink by this many powers of e.
const RUN_UP_CONTRACTION: f64 = 24.0;
/// The choices in a block of the ChaCha stream.
const CHOICES_PER_BLOCK: u32 = 32;
/// A system whose steps have less entropy is nearly one map, whose tree is too deep to cut.
const MIN_ENTROPY: f64 = 0.03;
/// With more points than this for each pixel, a zoomed view looks like the attractor itself.
const DENSE: f64 = 2.0;
/// A part of this radius in pixels mostly fits a workgroup's tile, and has nearly one colour.
const TILE_RADIUS: f64 = 10.0;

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

/// A part in view.
struct PartNode {
    node: Node,
    /// Pixels for a model unit.
    scale: f64,
    mass: f64,
    /// Its share of the samples.
    samples: f64,
    turns: usize,
}

fn system(cloud: &PointCloud) -> &AnchoredSystem {
    match &cloud.shape {
        CloudShape::Plane(plane) => &plane.attractor.system,
        CloudShape::Space(attractor, _) => &attractor.system,
    }
}

fn parts(cloud: &PointCloud, lens: Lens) -> (Vec<PartNode>, Lighting) {
    let AnchoredSystem { anchor, anchor_tone, .. } = *system(cloud);
    let node = |map: DAffine3, shade: &dyn Fn(f32) -> f32| {
        Node::new(map * DAffine3::from_translation(anchor), shade(anchor_tone), shade(1.0) - shade(0.0))
    };
    let whole = |node| vec![PartNode { node, scale: lens.scale(), mass: 1.0, samples: 1.0, turns: 1 }];
    match &cloud.shape {
        CloudShape::Plane(plane) => {
            let node = |part: &AttractorPart| {
                node(
                    flat_to_sums(lens) * lifted(part.affine),
                    &plane.attractor.shading(part, lens.unzoomed_scale()),
                )
            };
            let part = |share: &VisiblePart| PartNode {
                node: node(&share.part),
                scale: share.part.affine.scale(),
                mass: share.mass,
                samples: share.points,
                turns: share.turns,
            };
            let parts = match plane.whole(lens) {
                Some(root) => whole(node(&root)),
                None => plane.orbit_parts(lens).iter().map(part).collect(),
            };
            (parts, Lighting::FLAT)
        }
        CloudShape::Space(attractor, perspective) => {
            let map = to_sums(lens) * perspective.homogeneous(lens) * perspective.to_eye(lens);
            (whole(node(map, &attractor.shading())), Perspective::lighting())
        }
    }
}

/// Whether the attractor can be drawn from its tree, which needs far fewer samples than a chaos game
/// for the same smoothness.
pub fn can_subdivide(cloud: &PointCloud) -> bool {
    system(cloud).entropy() >= MIN_ENTROPY
}

/// Whether the full picture is drawn that way too, so that a dive gains no grain when it stops.
pub fn is_subdivided_at_rest(cloud: &PointCloud, lens: Lens) -> bool {
    matches!(&cloud.shape, CloudShape::Plane(plane) if plane.whole(lens).is_none())
        && cloud.count as f64 > DENSE * lens.size.element_product()
        && can_subdivide(cloud)
}

pub fn subdivided(cloud: &PointCloud, samples: f64, lens: Lens, palette: &Palette) -> SampleSet {
    let system = system(cloud);
    let (parts, lighting) = parts(cloud, lens);
    let (tables, own_tables) = SplitTables::of_system(|_| system.branches.clone(), MAX_NODES);
    let tree_shape = TreeShape {
        leaves: (system.branches.len() - 1) as f64 / system.entropy(),
        coarsest: own_tables.coarsest,
    };
    let piece = |part: &PartNode| WeightedPiece {
        node: tables.in_state(part.node, &own_tables, 0),
        weight: part.mass,
        light: 1.0,
        reach: system.reach,
        leaf_share: tree_shape.leaves / (part.samples * samples),
        row_share: f64::INFINITY,
        // Mass goes roughly with area.
        tile_share: (TILE_RADIUS / (part.scale * system.reach)).powi(2),
        tree_shape,
    };
    let pieces: Vec<_> = parts.iter().map(piece).collect();
    SampleSet { lighting, ..distribute(&pieces, &tables, lens, palette) }
}

pub fn orbit(cloud: &PointCloud, lens: Lens, palette: &Palette) -> SampleSet {
    /// Enough for one point alone to have its colour.
    const HEAVIEST_POINT: f64 = 16_384.0;
    let system = system(cloud);
    let (parts, lighting) = parts(cloud, lens);
    let mut turns: Vec<u32> =
        (0..).zip(&parts).flat_map(|(index, part)| std::iter::repeat_n(index, part.turns)).collect();
    let point_weight = (total_weight(lens) / cloud.final_count as f64).min(HEAVIEST_POINT);
    let round_weight = point_weight * turns.len() as f64 / parts.iter().map(|part| part.mass).sum::<f64>();
    let piece = |part: &PartNode| PieceRecord {
        node: part.node,
        weight: (round_weight * part.mass / part.turns.max(1) as f64) as f32,
        ..PieceRecord::zeroed()
    };
    let pieces: Vec<_> = parts.iter().map(piece).collect();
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
