//! Shares the pieces of a limit set out among workgroups.

use std::collections::BinaryHeap;

use bytemuck::cast_slice;

use crate::{
    Lens, Palette,
    gpu::{
        sample_set::{Kernel, PieceRecord, SampleSet, total_weight},
        split_table::{Node, SplitTables},
    },
};

/// Nodes in the tables of one picture, where they have the choice.
pub const MAX_NODES: usize = 4_500;
/// The leaves that a workgroup should have at most, and at least even if they overflow its tile.
const MAX_LEAVES: f64 = 2_048.0;
const MIN_LEAVES: f64 = 192.0;
/// A picture that would have more workgroups than about this gives each more leaves.
const MAX_GROUPS: f64 = 30_000.0;
/// A node with fewer leaves than this would leave a workgroup idle.
const SMALL_LEAVES: f64 = 32.0;
/// Pieces are added until there are this many, which bounds the upload.
const MAX_PIECES: usize = 5_000;
/// The low half of the work item that stands for all the small nodes of a piece.
const SMALL_NODES: u16 = u16::MAX;

/// How a system's tree grows as it is cut finer.
#[derive(Debug, Clone, Copy)]
pub struct TreeShape {
    /// A cut at the share s has about this many leaves, divided by s.
    pub leaves: f64,
    /// The largest share that one table leaves in a leaf.
    pub coarsest: f32,
}

/// A piece in view, before it is shared out. The shares are of its own mass.
pub struct WeightedPiece {
    pub node: Node,
    /// Beside that of the others.
    pub weight: f64,
    pub light: f32,
    pub reach: f64,
    pub leaf_share: f64,
    pub row_share: f64,
    /// A node no heavier than this fits a workgroup's tile.
    pub tile_share: f64,
    pub tree_shape: TreeShape,
}

impl WeightedPiece {
    fn record(&self, weight_scale: f64, least_leaves: f64) -> PieceRecord {
        let share_with = |leaves: f64| self.leaf_share * (leaves / self.tree_shape.leaves).max(1.0);
        // A workgroup goes two tables deep.
        let deepest = self.leaf_share / f64::from(self.tree_shape.coarsest).powi(2);
        let group_share =
            self.tile_share.min(share_with(MAX_LEAVES)).max(share_with(least_leaves)).min(deepest);
        let share = |share: f64| share.clamp(1e-30, 1e30) as f32;
        PieceRecord {
            node: self.node,
            weight: (self.weight * weight_scale) as f32,
            light: self.light,
            reach: self.reach as f32,
            leaf_share: share(self.leaf_share),
            row_share: share(self.row_share),
            group_share: share(group_share),
            small_share: share(share_with(SMALL_LEAVES).min(group_share)),
            padding: 0,
        }
    }
}

impl PieceRecord {
    /// A node of this piece's table, as a piece of its own.
    fn part(&self, node: &Node) -> Self {
        let mut placed = self.node.place(node);
        placed.share = 1.0;
        Self {
            node: placed,
            weight: self.weight * node.share,
            leaf_share: self.leaf_share / node.share,
            row_share: self.row_share / node.share,
            group_share: self.group_share / node.share,
            small_share: self.small_share / node.share,
            ..*self
        }
    }
}

pub fn distribute(
    pieces: &[WeightedPiece],
    tables: &SplitTables,
    lens: Lens,
    palette: &Palette,
) -> SampleSet {
    let pieces = &pieces[..pieces.len().min(1 << 16)];
    let weight_scale = total_weight(lens) / pieces.iter().map(|piece| piece.weight).sum::<f64>();
    let samples: f64 = pieces.iter().map(|piece| (piece.tree_shape.leaves / piece.leaf_share).max(1.0)).sum();
    let least_leaves = (samples / MAX_GROUPS).max(MIN_LEAVES);
    let mut records: Vec<_> = pieces.iter().map(|piece| piece.record(weight_scale, least_leaves)).collect();

    // The largest first, so that if pieces run out it is the smallest that stay coarse.
    let by_size = |record: &PieceRecord, index: usize| (record.group_share.recip().to_bits(), index);
    let mut open: BinaryHeap<_> =
        records.iter().enumerate().map(|(index, record)| by_size(record, index)).collect();
    let mut items = Vec::with_capacity(MAX_GROUPS as usize);
    while let Some((_, index)) = open.pop() {
        let record = records[index];
        let item = |place: u16| (index as u32) << 16 | u32::from(place);
        if record.group_share >= 1.0 {
            items.push(item(0));
            continue;
        }
        // If its table ends too soon, cut it into few parts that each have a whole table to go.
        let heaviest = tables.heaviest_leaf(record.node.table);
        let is_deep = record.group_share < heaviest && records.len() < MAX_PIECES;
        let cut =
            if is_deep { (record.group_share / heaviest).min(1f32.next_down()) } else { record.group_share };
        records[index].group_share = cut;
        let has_small = tables.cut(record.node.table, cut, record.small_share, |place, share| {
            if share > record.group_share && records.len() < MAX_PIECES {
                let part = record.part(tables.node(record.node.table, place));
                open.push(by_size(&part, records.len()));
                records.push(part);
            } else {
                items.push(item(place));
            }
        });
        items.extend(has_small.then(|| item(SMALL_NODES)));
    }

    let kernel = Kernel::Subdivide { items: items.len() as u32 };
    SampleSet {
        samples_per_item: samples / items.len().max(1) as f64,
        ..SampleSet::new(kernel, &tables.nodes, &records, palette, &[cast_slice(&items)])
    }
}
