//! The points of a chaos game, as data, and how they are shared among the parts that are in view.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::{lens::Lens, perspective::Perspective, tone_map::ToneMap};
use crate::fractals::{
    attractor::{Attractor, Part, SpaceAttractor},
    tree::Tree,
};

/// The most parts among which a zoomed view shares its points.
const MOST_PARTS: usize = 2_000;
/// About how many points pass before the parts' turns come round again.
const TURNS: f64 = 6_000.0;
/// From this many points on, shaking them is as smooth as weighting them, and far quicker.
pub(super) const JITTERED_FROM: u64 = 3_000_000;

/// The first points of one orbit.
#[derive(Clone)]
pub struct PointCloud {
    pub shape: CloudShape,
    pub rng: ChaCha8Rng,
    pub count: u64,
    /// The count that it will grow to.
    pub final_count: u64,
}

impl PointCloud {
    pub(super) const TONE_MAP: ToneMap = ToneMap::Density { contrast: 150.0 };
}

#[derive(Clone)]
pub enum CloudShape {
    Plane(PlaneCloud),
    Space(Arc<SpaceAttractor>, Perspective),
}

#[derive(Clone)]
pub struct PlaneCloud {
    pub attractor: Arc<Attractor>,
    pub roots: Arc<[Part]>,
}

/// A part in view, in pixels. Any point of the attractor, sent through its map, is a point of it.
pub(super) struct Share {
    pub part: Part,
    /// Its part of the light.
    pub mass: f64,
    /// Its part of the points. Faint parts get more than their due, each lighter, so that they are not grainy.
    pub points: f64,
}

impl Share {
    /// How many points in a row it takes, when the parts take them in turn.
    pub fn turns(&self) -> usize {
        (self.points * TURNS).ceil() as usize
    }
}

impl PlaneCloud {
    /// The whole attractor in pixels, unless the view has gone into it.
    pub(super) fn whole(&self, lens: Lens) -> Option<Part> {
        match *self.roots {
            [root] if lens.zoom <= 1.0 => Some(lens.place(root)),
            _ => None,
        }
    }

    pub(super) fn shares(&self, lens: Lens) -> Vec<Share> {
        let roots = self.roots.iter().map(|&root| lens.place(root));
        let parts =
            self.attractor.cover(roots, lens.window(), lens.unit(), lens.size.length() / 9.0, MOST_PARTS);
        let heaviest = parts.iter().map(|part| part.log_share).fold(f64::MIN, f64::max);
        let mass = |part: &Part| (part.log_share - heaviest).exp();
        let claim = |part: &Part| mass(part).powf(0.7);
        let claims: f64 = parts.iter().map(claim).sum();
        let share = |part: &Part| Share { part: *part, mass: mass(part), points: claim(part) / claims };
        parts.iter().map(share).collect()
    }
}
