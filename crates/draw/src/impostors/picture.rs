//! A picture as quads of impostors.

use std::sync::Arc;

use bevy::{math::DVec2, prelude::*};
use fiddlehead_maths::Bounds;

use super::{impostor::Impostor, quad::Quad};
use crate::Lens;

/// Quads whose sum is a picture.
#[derive(Debug)]
pub struct ImpostorPicture {
    pub impostors: Vec<Arc<Impostor>>,
    pub quads: Vec<Quad>,
    /// The part of the stage that the quads cover.
    pub lit: Bounds,
    /// How often drawing it reads an impostor.
    pub lookups: f32,
    /// Multiplies the quads' amounts, so that a weight of 1 is full brightness.
    pub gain: f32,
    /// The exact samples that went into impostors that had to be painted for it.
    pub painted_samples: u64,
}

impl Default for ImpostorPicture {
    fn default() -> Self {
        Self {
            impostors: Vec::new(),
            quads: Vec::new(),
            lit: Bounds::EMPTY,
            lookups: 0.0,
            gain: 1.0,
            painted_samples: 0,
        }
    }
}

impl ImpostorPicture {
    /// Adds a quad, unless it is off the stage. Returns about what share of it is on the stage.
    #[inline]
    pub fn add(&mut self, quad: Quad, lens: Lens) -> f32 {
        let stage = lens.window().grown(1.0);
        let [low, high] = quad.extent().map(|corner| corner.as_dvec2());
        let seen = Bounds { min: low.max(stage.min), max: high.min(stage.max) };
        if !(seen.size().cmpgt(DVec2::ZERO).all() && quad.amount.is_finite() && (high - low).is_finite()) {
            return 0.0;
        }
        let share = (seen.size().element_product() / (high - low).element_product()) as f32;
        let pixels = 4.0 * quad.half_sides.determinant().abs() * share;
        self.lit = self.lit.union(seen);
        self.lookups += pixels * quad.taps.map_or(1.0, |taps| taps.count as f32);
        self.quads.push(quad);
        share
    }

    /// The count that the benchmark gives as samples: each lookup of an impostor, and each exact sample.
    pub fn samples(&self) -> u64 {
        self.lookups as u64 + self.painted_samples
    }
}
