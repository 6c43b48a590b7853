//! A limit set as the arrays that `subdivide.wgsl` or `chaos.wgsl` reads.

use bevy::{
    math::{DAffine3, DVec3},
    prelude::*,
};
use bytemuck::{Pod, Zeroable, cast_slice};

use super::{split_table::Node, upload::Upload};
use crate::{Lens, Lighting, Palette};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kernel {
    /// An item is one workgroup's part of the tree.
    Subdivide { items: u32 },
    /// An item is one point of the orbit.
    Chaos,
}

pub struct SampleSet {
    pub kernel: Kernel,
    pub upload: Upload,
    /// About how many samples an item makes.
    pub samples_per_item: f64,
    pub ground: LinearRgba,
    pub lighting: Lighting,
    /// The share of the path along which the limit has appeared.
    pub front: f32,
}

impl SampleSet {
    /// `own_arrays` are the kernel's bindings after those that both have.
    pub fn new(
        kernel: Kernel,
        nodes: &[Node],
        pieces: &[PieceRecord],
        palette: &Palette,
        own_arrays: &[&[u8]],
    ) -> Self {
        let shared = [cast_slice(nodes), cast_slice(pieces), cast_slice(palette.table())];
        Self {
            kernel,
            upload: Upload::new(&[&shared, own_arrays].concat()),
            samples_per_item: 1.0,
            ground: palette.ground(),
            lighting: Lighting::FLAT,
            front: 1.0,
        }
    }

    /// The items that make about so many samples.
    pub fn items_for(&self, samples: f64) -> u32 {
        ((samples / self.samples_per_item) as u32).max(1)
    }
}

/// A piece in view. Mirrors `Piece` in `accumulate.wgsl`. The shares are of the piece's own mass.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PieceRecord {
    pub node: Node,
    /// What the whole piece adds to the sums, or in a chaos game each of its points.
    pub weight: f32,
    pub light: f32,
    /// How far a piece reaches from its origin, in its own coordinates.
    pub reach: f32,
    /// A node no heavier than this is one sample.
    pub leaf_share: f32,
    /// A leaf heavier than this is a row of samples.
    pub row_share: f32,
    /// A node no heavier than this is the work of one workgroup.
    pub group_share: f32,
    /// Nodes no heavier than this are too little work for that, and share one.
    pub small_share: f32,
    pub padding: u32,
}

/// What all the pieces together add to the sums. At 2¹⁵ for each pixel, faint colours keep their hue,
/// and a pixel saturates only if it holds about a hundredth of the figure.
pub fn total_weight(lens: Lens) -> f64 {
    const BITS_PER_PIXEL: i32 = 15;
    const MAX_BITS: i32 = 38;

    (lens.size.element_product() * 2f64.powi(BITS_PER_PIXEL)).min(2f64.powi(MAX_BITS))
}

/// From homogeneous stage pixels to those of the sums, which count from the centre of the top left one.
pub fn to_sums(lens: Lens) -> DAffine3 {
    DAffine3::from_cols(DVec3::X, DVec3::NEG_Y, (lens.size / 2.0 - 0.5).extend(1.0), DVec3::ZERO)
}
