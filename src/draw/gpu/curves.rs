//! The limits of curves, for `subdivide.wgsl`.

use std::sync::Arc;

use bevy::math::DAffine3;

use super::{
    sample_set::{SampleSet, flat_to_sums, to_sums},
    split_table::{Node, SplitTables, SystemTables},
    subdivision::{MAX_NODES, TreeShape, WeightedPiece, distribute},
};
use crate::{
    draw::{
        camera::{
            lens::Lens,
            perspective::{Lighting, Perspective},
        },
        curves::{CurveShapes, Detail, LimitCurves, VisiblePieces, longest_dot, visible_pieces_in_space},
        palette::Palette,
    },
    fractals::{
        curve::Curve,
        curve3d::SpaceCurve,
        splitting::{Chord, Splitting},
    },
};

/// The curve over a chord of this many pixels mostly fits a workgroup's tile.
const TILE_CHORD: f64 = 18.0;
/// A reach at which no piece is ever out of sight.
const UNBOUNDED_REACH: f64 = 1e12;

#[derive(Clone)]
enum AnyCurve {
    Plane(Arc<Curve>),
    Space(Arc<SpaceCurve>),
}

impl AnyCurve {
    fn splits_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Plane(own), Self::Plane(other)) => own.splits_like(other),
            (Self::Space(own), Self::Space(other)) => Arc::ptr_eq(own, other),
            _ => false,
        }
    }

    fn tables(&self, most_nodes: usize) -> (SplitTables, SystemTables) {
        let branches = |state| match self {
            Self::Plane(curve) => curve.branches(state),
            Self::Space(curve) => curve.branches(state),
        };
        SplitTables::of_system(branches, most_nodes)
    }
}

/// The split tables of the last frame's curves. Each lasts for as long as its curve keeps its angles.
#[derive(Default)]
pub struct CurveTables(Vec<(AnyCurve, (SplitTables, SystemTables))>);

impl CurveTables {
    /// The tables of all the curves together, and each one's place in them.
    fn of(&mut self, shapes: &CurveShapes) -> (SplitTables, Vec<SystemTables>) {
        let curves: Vec<_> = match shapes {
            CurveShapes::Plane(planes) => {
                planes.iter().map(|plane| AnyCurve::Plane(plane.curve.clone())).collect()
            }
            CurveShapes::Space(curve, _) => vec![AnyCurve::Space(curve.clone())],
        };
        // A table's length follows the number of curves.
        let is_same_count = curves.len() == self.0.len();
        let mut earlier = std::mem::take(&mut self.0).into_iter();
        let most_nodes = MAX_NODES / curves.len().max(1);
        for curve in curves {
            let kept = earlier.next().filter(|(known, _)| is_same_count && known.splits_like(&curve));
            self.0.push(kept.unwrap_or_else(|| (curve.clone(), curve.tables(most_nodes))));
        }
        let mut all = SplitTables::default();
        all.nodes.reserve(self.0.iter().map(|(_, (tables, _))| tables.nodes.len()).sum());
        let systems = self.0.iter().map(|(_, (tables, system))| all.append(tables, system)).collect();
        (all, systems)
    }
}

pub fn sample_set(
    curves: &LimitCurves,
    cache: &mut CurveTables,
    detail: Detail,
    lens: Lens,
    palette: &Palette,
) -> SampleSet {
    let (tables, systems) = &cache.of(&curves.shapes);
    let mut builder = PieceBuilder { tables, pieces: Vec::new(), detail };
    let lighting = match &curves.shapes {
        CurveShapes::Plane(planes) => {
            for (plane, system) in planes.iter().zip(systems) {
                builder.add(
                    &plane.visible_pieces(lens),
                    system,
                    CurveTransform { to_sums: flat_to_sums(lens), light: plane.light() },
                );
            }
            Lighting::FLAT
        }
        CurveShapes::Space(curve, perspective) => {
            let transform =
                CurveTransform { to_sums: to_sums(lens) * perspective.homogeneous(lens), light: 1.0 };
            builder.add(&visible_pieces_in_space(curve, *perspective, lens), &systems[0], transform);
            Perspective::lighting()
        }
    };
    SampleSet { lighting, front: curves.front as f32, ..distribute(&builder.pieces, tables, lens, palette) }
}

/// How the pieces of one curve appear.
#[derive(Clone, Copy)]
struct CurveTransform {
    to_sums: DAffine3,
    light: f32,
}

struct PieceBuilder<'a> {
    tables: &'a SplitTables,
    pieces: Vec<WeightedPiece>,
    detail: Detail,
}

impl PieceBuilder<'_> {
    fn add<S: Splitting>(
        &mut self,
        visible: &VisiblePieces<S>,
        system: &SystemTables,
        transform: CurveTransform,
    ) {
        let rule = visible.rule;
        let grain = visible.grain(self.detail);
        let chords = visible.pieces.iter().filter(|(chord, _)| chord.length_squared() > 0.0);
        let tree_shape = TreeShape { leaves: rule.entropy().recip(), coarsest: system.coarsest };
        self.pieces.extend(chords.map(|(chord, weight)| {
            let mass = chord.length_squared();
            let tone_scale = (mass / visible.lens.unzoomed_scale().powi(2)).min(1.0) as f32;
            let node = Node::new(transform.to_sums * chord.placement(), chord.tone(), tone_scale);
            WeightedPiece {
                node: self.tables.in_state(node, system, chord.state()),
                weight: mass * f64::from(*weight),
                light: transform.light,
                reach: visible.reach.unwrap_or(UNBOUNDED_REACH),
                leaf_share: grain * grain / mass,
                row_share: longest_dot(grain).powi(2) / mass,
                tile_share: TILE_CHORD * TILE_CHORD / mass,
                tree_shape,
            }
        }));
    }
}
