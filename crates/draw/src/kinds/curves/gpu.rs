//! The limits of curves, for `subdivide.wgsl`.

use bevy::math::DAffine3;
use fiddlehead_maths::{Chord, Splitting};

use super::{
    VisiblePieces, longest_dot,
    subdivision::{MAX_NODES, TreeShape, WeightedPiece, distribute},
    visible_pieces_in_space,
};
use crate::{
    CurveShapes, Detail, Lens, Lighting, LimitCurves, Palette, Perspective,
    gpu::{
        sample_set::{SampleSet, to_sums},
        split_table::{Node, SplitTables},
    },
    limit_set::FLAT,
};

/// The curve over a chord of this many pixels mostly fits a workgroup's tile.
const TILE_CHORD: f64 = 18.0;
/// A reach at which no piece is ever out of sight.
const UNBOUNDED_REACH: f64 = 1e12;

pub fn sample_set(curves: &LimitCurves, detail: Detail, lens: Lens, palette: &Palette) -> SampleSet {
    let mut builder = PieceBuilder { tables: SplitTables::default(), pieces: Vec::new(), detail };
    let lighting = match &curves.shapes {
        CurveShapes::Plane(planes) => {
            for plane in planes {
                let most_nodes = MAX_NODES / planes.len();
                builder.add(&plane.visible_pieces(lens), most_nodes, to_sums(lens) * FLAT, plane.light());
            }
            Lighting::FLAT
        }
        CurveShapes::Space(curve, perspective) => {
            let to_sums = to_sums(lens) * perspective.homogeneous(lens);
            builder.add(&visible_pieces_in_space(curve, *perspective, lens), MAX_NODES, to_sums, 1.0);
            Perspective::lighting()
        }
    };
    let set = distribute(&builder.pieces, &builder.tables, lens, palette);
    SampleSet { lighting, front: curves.front as f32, ..set }
}

struct PieceBuilder {
    tables: SplitTables,
    pieces: Vec<WeightedPiece>,
    detail: Detail,
}

impl PieceBuilder {
    fn add<S: Splitting>(
        &mut self,
        visible: &VisiblePieces<S>,
        most_nodes: usize,
        to_sums: DAffine3,
        light: f32,
    ) {
        let rule = visible.rule;
        let system = self.tables.add_system(|state| rule.branches(state), most_nodes);
        let grain = visible.grain(self.detail);
        let tree_shape = TreeShape { leaves: rule.entropy().recip(), coarsest: system.coarsest };
        self.pieces.extend(visible.placed_pieces(to_sums).map(|(piece, chord)| {
            let share_of = |length: f64| length * length / chord.length_squared();
            WeightedPiece {
                node: self.tables.in_state(
                    Node::new(piece.map, piece.tone, piece.tone_scale),
                    &system,
                    piece.state,
                ),
                weight: piece.mass,
                light,
                reach: visible.reach.unwrap_or(UNBOUNDED_REACH),
                leaf_share: share_of(grain),
                row_share: share_of(longest_dot(grain)),
                tile_share: share_of(TILE_CHORD),
                tree_shape,
            }
        }));
    }
}
