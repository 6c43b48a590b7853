//! Shares a figure's edges among a few pens, by colour.

use std::collections::BTreeMap;

use color::{Oklab, OpaqueColor};
use glam::Vec3;

use super::graph::{Edge, Graph};
use crate::{
    Rgb,
    colour::{from_rgb, to_rgb},
};

/// Colours that differ only in so many low bits of each channel count as one.
const IGNORED_BITS: u8 = 4;
const BLACK: Rgb = [0; 3];

pub struct PenEdges {
    pub colour: Rgb,
    pub edges: Vec<Edge>,
}

/// Edges of similar colours.
#[derive(Default)]
struct Group {
    edges: Vec<Edge>,
    length: f32,
    /// In Oklab, weighted by length.
    mean: Vec3,
}

impl Group {
    fn weigh_in(&mut self, colour: Vec3, length: f32) {
        self.length += length;
        self.mean = self.mean.lerp(colour, length / self.length);
    }

    /// Ward's measure: how much squared error in colour a merger adds.
    fn cost_of_merging(&self, other: &Self) -> f32 {
        self.mean.distance_squared(other.mean) * self.length * other.length / (self.length + other.length)
    }
}

/// The lightest pen comes first, so that it does not run through darker ink. A single pen is black.
pub fn share(graph: &Graph, max_pens: usize) -> Vec<PenEdges> {
    if max_pens == 1 {
        return vec![PenEdges { colour: BLACK, edges: graph.edges.clone() }];
    }
    let mut groups = BTreeMap::<Rgb, Group>::new();
    for &edge in &graph.edges {
        let group = groups.entry(edge.colour.map(|channel| channel >> IGNORED_BITS)).or_default();
        group.edges.push(edge);
        group.weigh_in(from_rgb::<Oklab>(edge.colour).components.into(), graph.length(edge) as f32);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    while groups.len() > max_pens {
        let pairs = (0..groups.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let costs =
            pairs.map(|(earlier, later)| (groups[earlier].cost_of_merging(&groups[later]), earlier, later));
        let Some((_, earlier, later)) = costs.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        let Group { edges, length, mean } = groups.swap_remove(later);
        groups[earlier].edges.extend(edges);
        groups[earlier].weigh_in(mean, length);
    }
    groups.sort_by(|a, b| b.mean.x.total_cmp(&a.mean.x));
    let pen = |Group { edges, mean, .. }| PenEdges {
        colour: to_rgb(OpaqueColor::<Oklab>::new(mean.into())),
        edges,
    };
    groups.into_iter().map(pen).collect()
}
