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
    fractals::splitting::{Chord, Splitting},
};

/// The curve over a chord of this many pixels mostly fits a workgroup's tile.
const TILE_CHORD: f64 = 18.0;
/// A reach at which no piece is ever out of sight.
const EVERYWHERE: f64 = 1e12;

/// The split tables of some curves, which last for as long as those keep their angles.
pub struct CurveTables {
    shapes: CurveShapes,
    tables: SplitTables,
    /// One for each curve.
    systems: Vec<SystemTables>,
}

impl CurveTables {
    fn new(shapes: &CurveShapes) -> Self {
        let mut tables = SplitTables::default();
        let systems = match shapes {
            CurveShapes::Plane(planes) => (planes.iter())
                .map(|plane| {
                    tables.add_system(|state| plane.curve.branches(state), MOST_NODES / planes.len())
                })
                .collect(),
            CurveShapes::Space(curve, _) => {
                vec![tables.add_system(|state| curve.branches(state), MOST_NODES)]
            }
        };
        Self { shapes: shapes.clone(), tables, systems }
    }

    fn serves(&self, shapes: &CurveShapes) -> bool {
        match (&self.shapes, shapes) {
            (CurveShapes::Plane(own), CurveShapes::Plane(other)) => {
                own.len() == other.len()
                    && own.iter().zip(other).all(|(own, other)| own.curve.splits_like(&other.curve))
            }
            (CurveShapes::Space(own, _), CurveShapes::Space(other, _)) => Arc::ptr_eq(own, other),
            _ => false,
        }
    }
}

pub fn sample_set(
    curves: &LimitCurves,
    cache: &mut Option<CurveTables>,
    detail: Detail,
    lens: Lens,
    palette: &Palette,
) -> SampleSet {
    cache.take_if(|cached| !cached.serves(&curves.shapes));
    let CurveTables { tables, systems, .. } = cache.get_or_insert_with(|| CurveTables::new(&curves.shapes));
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
        let (rule, grain) = (cover.rule, cover.grain(self.detail));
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
