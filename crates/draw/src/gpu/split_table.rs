//! For each state of a graph-directed system, the first levels of its tree, heaviest node first.
//!
//! ```text
//!              0               Splitting the heaviest leaf again and again lists the nodes in the
//!          ┌───┴───┐           order of their parents' shares. So for any threshold, the nodes that
//!          1       2           are no heavier than it while their parents are lie in a prefix of the
//!       ┌──┴─┐   ┌─┴─┐         table. They make up the whole piece, each with its exact share, and
//!       3    4   7   8         threads can pick them out side by side with no search or randomness.
//!     ┌─┴─┐
//!     5   6
//! ```

use std::{
    collections::{BinaryHeap, HashMap},
    ops::Range,
};

use bevy::{math::DAffine3, prelude::*};
use bytemuck::{Pod, Zeroable};
use fiddlehead_maths::Branch;

use crate::limit_set::reachable_states;

/// A table is long enough once no leaf has more than this share.
const FINE_SHARE: f32 = 1.0 / 64.0;
const HEAVY_SHARE: f32 = 0.25;
/// The nodes that a table may always have, and the most.
const TABLE_NODES: Range<usize> = 32..8_192;

/// Mirrors `Node` in `accumulate.wgsl`.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Node {
    x_axis: Vec3,
    pub share: f32,
    y_axis: Vec3,
    parent_share: f32,
    z_axis: Vec3,
    split_share: f32,
    origin: Vec3,
    tone: f32,
    tone_scale: f32,
    table_start: u32,
    table_end: u32,
    /// The number of that table.
    pub table: u32,
}

impl Node {
    /// A node with all of the mass, and no parent.
    pub fn new(map: DAffine3, tone: f32, tone_scale: f32) -> Self {
        Self {
            x_axis: map.x_axis.as_vec3(),
            y_axis: map.y_axis.as_vec3(),
            z_axis: map.z_axis.as_vec3(),
            origin: map.translation.as_vec3(),
            share: 1.0,
            parent_share: f32::MAX,
            tone,
            tone_scale,
            ..Self::zeroed()
        }
    }

    pub fn of_branch(branch: &Branch) -> Self {
        Self { share: branch.share as f32, ..Self::new(branch.map, branch.tone, branch.tone_scale) }
    }

    fn linear(&self, v: Vec3) -> Vec3 {
        self.x_axis * v.x + self.y_axis * v.y + self.z_axis * v.z
    }

    /// A child of this node, in the coordinates that this node is in.
    pub fn place(&self, child: &Self) -> Self {
        let linear = |v| self.linear(v);
        Self {
            x_axis: linear(child.x_axis),
            y_axis: linear(child.y_axis),
            z_axis: linear(child.z_axis),
            origin: self.origin + linear(child.origin),
            share: self.share * child.share,
            parent_share: self.share,
            split_share: 0.0,
            tone: self.tone + self.tone_scale * child.tone,
            tone_scale: self.tone_scale * child.tone_scale,
            ..*child
        }
    }
}

/// What a cut needs to know of a node, packed closely.
#[derive(Clone, Copy)]
struct CutEntry {
    share: f32,
    parent_share: f32,
    /// In its table.
    place: u16,
}

struct Table {
    nodes: Range<usize>,
    /// The nodes whose children the table has, and the others. Both heaviest first.
    split: Vec<CutEntry>,
    leaves: Vec<CutEntry>,
    /// The share of the lightest node after each split.
    lightest: Vec<f32>,
    /// The root's centre of mass. Origins are moved there, because a sample at a leaf's centre of mass
    /// is far less noisy than one on its chord.
    centroid: Vec3,
}

/// The tables of any number of systems.
#[derive(Default)]
pub struct SplitTables {
    pub nodes: Vec<Node>,
    tables: Vec<Table>,
}

/// The tables of one system.
pub struct SystemTables {
    by_state: HashMap<usize, u32>,
    /// The largest share that any of them leaves in one leaf.
    pub coarsest: f32,
}

impl SplitTables {
    /// Adds a table for each state that can be reached from state 0, with about `most_nodes` in all.
    pub fn add_system(&mut self, branches: impl Fn(usize) -> Vec<Branch>, most_nodes: usize) -> SystemTables {
        let first = self.tables.len();
        let (states, numbers) = reachable_states(branches);
        let table_of = |number: usize| (first + number) as u32;
        let by_state = numbers.into_iter().map(|(state, number)| (state, table_of(number))).collect();
        let node = |branch: &Branch| Node { table: table_of(branch.state), ..Node::of_branch(branch) };
        let children: Vec<Vec<_>> =
            states.iter().map(|branches| branches.iter().map(node).collect()).collect();

        let length = (most_nodes / children.len().max(1)).clamp(TABLE_NODES.start, TABLE_NODES.end);
        let mut coarsest = 0.0f32;
        for table in first..first + children.len() {
            self.add_table(table as u32, length, |table| &children[table as usize - first]);
            coarsest = coarsest.max(self.heaviest_leaf(table as u32));
        }
        for table in &self.tables[first..] {
            for index in table.nodes.clone() {
                let node = self.pointing_at(self.nodes[index], self.nodes[index].table);
                self.nodes[index] = Node { origin: node.origin - table.centroid, ..node };
            }
        }
        SystemTables { by_state, coarsest }
    }

    fn add_table<'a>(&mut self, table: u32, length: usize, children: impl Fn(u32) -> &'a [Node]) {
        let start = self.nodes.len();
        self.nodes.push(Node { table, ..Node::new(DAffine3::IDENTITY, 0.0, 1.0) });
        // The bits of positive floats sort as the floats do.
        let mut open = BinaryHeap::from([(1f32.to_bits(), 0u16)]);
        let mut split = Vec::new();
        let mut lightest = Vec::new();
        let mut least = 1f32;
        while let Some(&(bits, place)) = open.peek()
            && f32::from_bits(bits) > FINE_SHARE
            && self.nodes.len() - start < length
        {
            open.pop();
            let parent = &mut self.nodes[start + usize::from(place)];
            parent.split_share = parent.share;
            let parent = *parent;
            for child in children(parent.table).iter().map(|child| parent.place(child)) {
                open.push((child.share.to_bits(), (self.nodes.len() - start) as u16));
                least = least.min(child.share);
                self.nodes.push(child);
            }
            split.push(CutEntry { share: parent.share, parent_share: parent.parent_share, place });
            lightest.push(least);
        }
        let mut open = open.into_vec();
        open.sort_unstable_by(|a, b| b.cmp(a));
        let node = |place: u16| &self.nodes[start + usize::from(place)];
        let entry = |&(_, place): &(_, u16)| CutEntry {
            share: node(place).share,
            parent_share: node(place).parent_share,
            place,
        };
        let leaves: Vec<_> = open.iter().map(entry).collect();
        // A heavy leaf's own centre of mass is not known, and so neither is the root's.
        let is_known = leaves.iter().all(|leaf| leaf.share < HEAVY_SHARE);
        let centroid = if is_known {
            leaves.iter().map(|leaf| node(leaf.place).origin * leaf.share).sum()
        } else {
            Vec3::ZERO
        };
        self.tables.push(Table { nodes: start..self.nodes.len(), split, leaves, lightest, centroid });
    }

    /// The largest share that a table leaves unsplit.
    pub fn heaviest_leaf(&self, table: u32) -> f32 {
        self.tables[table as usize].leaves.first().map_or(1.0, |leaf| leaf.share)
    }

    fn pointing_at(&self, node: Node, table: u32) -> Node {
        let Table { nodes, centroid, .. } = &self.tables[table as usize];
        let origin = node.origin + node.linear(*centroid);
        Node { origin, table, table_start: nodes.start as u32, table_end: nodes.end as u32, ..node }
    }

    /// Makes a node split as a piece in this state does.
    pub fn in_state(&self, node: Node, system: &SystemTables, state: usize) -> Node {
        self.pointing_at(node, system.by_state[&state])
    }

    pub fn node(&self, table: u32, place: u16) -> &Node {
        &self.nodes[self.tables[table as usize].nodes.start + usize::from(place)]
    }

    /// Cuts a table at the share `cut`, which is below 1. Calls `each` with the index and share of each node of the cut
    /// that is heavier than `small`, and returns whether there are others. Where the table ends too soon,
    /// a node is heavier than `cut`.
    pub fn cut(&self, table: u32, cut: f32, small: f32, mut each: impl FnMut(u16, f32)) -> bool {
        let Table { split, leaves, lightest, .. } = &self.tables[table as usize];
        let splits_above = split.partition_point(|entry| entry.share > cut);
        for entries in [&split[splits_above..], leaves] {
            let large = entries.iter().take_while(|entry| entry.share > small);
            large.filter(|entry| entry.parent_share > cut).for_each(|entry| each(entry.place, entry.share));
        }
        lightest[..splits_above].last().is_some_and(|&share| share <= small)
    }
}

#[cfg(test)]
mod tests {
    use fiddlehead_maths::{Curve, Reverse, Splitting};
    use proptest::prelude::*;

    use super::*;

    fn tables(degrees: &[f64]) -> SplitTables {
        let curve = Curve::of(degrees, Reverse::None);
        let mut tables = SplitTables::default();
        tables.add_system(|state| curve.branches(state), 4_000);
        tables
    }

    #[test]
    fn the_levy_curve_cut_at_a_quarter_is_its_four_chords() {
        let mut middles = Vec::new();
        let levy = tables(&[45.0]);
        let has_small = levy.cut(0, 0.3, 0.0, |place, _| {
            let node = levy.node(0, place);
            middles.push((node.tone, node.origin.truncate()));
        });
        middles.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The path is (0, 0), (0, ½), (½, ½), (1, ½), (1, 0). The curve's centre of mass is half a chord
        // to the left of its chord's middle: (½, ½) for the whole.
        let expected =
            [(-0.375, -0.75, -0.25), (-0.125, -0.25, 0.25), (0.125, 0.25, 0.25), (0.375, 0.75, -0.25)];
        assert_eq!(middles.len(), expected.len());
        for ((tone, middle), (expected_tone, x, y)) in middles.into_iter().zip(expected) {
            assert!(tone == expected_tone && middle.abs_diff_eq(Vec2::new(x, y), 0.01), "{tone}, {middle}");
        }
        assert!(!has_small);
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]

        #[test]
        fn any_cut_holds_the_whole_mass(
            degrees in prop::collection::vec(prop_oneof![-90.0..90.0, -1.0..1.0, Just(0.0), Just(90.0)], 1..6),
            cut in 0.001f32..0.99,
        ) {
            let mut mass = 0.0;
            tables(&degrees).cut(0, cut, 0.0, |_, share| mass += f64::from(share));
            prop_assert!((mass - 1.0).abs() < 1e-3, "{mass}");
        }
    }
}
