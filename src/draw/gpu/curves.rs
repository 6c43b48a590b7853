//! The limits of curves, for `subdivide.wgsl`.

use bevy::math::DAffine3;

use super::{
    sample_set::{SampleSet, flat_to_sums, to_sums},
    split_table::{Node, SplitTables},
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

pub fn sample_set(curves: &LimitCurves, detail: Detail, lens: Lens, palette: &Palette) -> SampleSet {
    let mut builder = Builder { tables: SplitTables::default(), pieces: Vec::new(), detail };
    let lighting = match &curves.shapes {
        CurveShapes::Plane(planes) => {
            for plane in planes {
                let look = Look { to_sums: flat_to_sums(lens), light: plane.light() };
                builder.add(&plane.cover(lens), look, MOST_NODES / planes.len());
            }
            Lighting::FLAT
        }
        CurveShapes::Space(curve, perspective) => {
            let to_sums = to_sums(lens) * perspective.homogeneous(lens);
            let look = Look { to_sums, light: 1.0 };
            builder.add(&cover_in_space(curve, *perspective, lens), look, MOST_NODES);
            Perspective::lighting()
        }
    };
    SampleSet {
        lighting,
        front: curves.front as f32,
        ..share_out(&builder.pieces, &builder.tables, lens, palette)
    }
}

/// How the pieces of one curve appear.
#[derive(Clone, Copy)]
struct Look {
    to_sums: DAffine3,
    light: f32,
}

struct Builder {
    tables: SplitTables,
    pieces: Vec<Piece>,
    detail: Detail,
}

impl Builder {
    fn add<S: Splitting>(&mut self, cover: &Cover<S>, look: Look, most_nodes: usize) {
        let (rule, grain) = (cover.rule, cover.grain(self.detail));
        let chords = || cover.pieces.iter().filter(|(chord, _)| chord.length_squared() > 0.0);
        let states = chords().map(|(chord, _)| chord.state());
        let system = self.tables.add_system(states, |state| rule.branches(state), most_nodes);
        let growth = Growth { leaves: rule.entropy().recip(), coarsest: system.coarsest };
        self.pieces.extend(chords().map(|(chord, weight)| {
            let mass = chord.length_squared();
            let tone_scale = (mass / cover.lens.unit().powi(2)).min(1.0) as f32;
            let node = Node::new(look.to_sums * chord.placement(), chord.tone(), tone_scale);
            Piece {
                node: self.tables.in_state(node, &system, chord.state()),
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
