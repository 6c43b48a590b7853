//! The limits of curves, for `subdivide.wgsl`.

use std::sync::Arc;

use bevy::math::DAffine3;

use super::{
    sample_set::{SampleSet, flat_to_sums, to_sums},
    split_table::{Node, SplitTables, SystemTables},
    subdivision::{Growth, MOST_NODES, Piece, share_out},
};
use crate::{
    draw::{
        curves::{Cover, CurveShapes, Detail, LimitCurves, cover_in_space, longest_dot},
        lens::Lens,
        palette::Palette,
        perspective::{Lighting, Perspective},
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
const EVERYWHERE: f64 = 1e12;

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
        let most_nodes = MOST_NODES / curves.len().max(1);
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
    let mut builder = Builder { tables, pieces: Vec::new(), detail };
    let lighting = match &curves.shapes {
        CurveShapes::Plane(planes) => {
            for (plane, system) in planes.iter().zip(systems) {
                builder.add(
                    &plane.cover(lens),
                    system,
                    Look { to_sums: flat_to_sums(lens), light: plane.light() },
                );
            }
            Lighting::FLAT
        }
        CurveShapes::Space(curve, perspective) => {
            let look = Look { to_sums: to_sums(lens) * perspective.homogeneous(lens), light: 1.0 };
            builder.add(&cover_in_space(curve, *perspective, lens), &systems[0], look);
            Perspective::lighting()
        }
    };
    SampleSet { lighting, front: curves.front as f32, ..share_out(&builder.pieces, tables, lens, palette) }
}

/// How the pieces of one curve appear.
#[derive(Clone, Copy)]
struct Look {
    to_sums: DAffine3,
    light: f32,
}

struct Builder<'a> {
    tables: &'a SplitTables,
    pieces: Vec<Piece>,
    detail: Detail,
}

impl Builder<'_> {
    fn add<S: Splitting>(&mut self, cover: &Cover<S>, system: &SystemTables, look: Look) {
        let rule = cover.rule;
        let grain = cover.grain(self.detail);
        let chords = cover.pieces.iter().filter(|(chord, _)| chord.length_squared() > 0.0);
        let growth = Growth { leaves: rule.entropy().recip(), coarsest: system.coarsest };
        self.pieces.extend(chords.map(|(chord, weight)| {
            let mass = chord.length_squared();
            let tone_scale = (mass / cover.lens.unit().powi(2)).min(1.0) as f32;
            let node = Node::new(look.to_sums * chord.placement(), chord.tone(), tone_scale);
            Piece {
                node: self.tables.in_state(node, system, chord.state()),
                weight: mass * f64::from(*weight),
                light: look.light,
                reach: cover.reach.unwrap_or(EVERYWHERE),
                leaf_share: grain * grain / mass,
                row_share: longest_dot(grain).powi(2) / mass,
                tile_share: TILE_CHORD * TILE_CHORD / mass,
                growth,
            }
        }));
    }
}
