//! What a pen draws on.

use std::sync::Arc;

use bevy::{math::DVec2, prelude::*};
use fiddlehead_maths::{Bounds, Disc};

use crate::{Bitmap, Placement, Stamp};

/// A point of a line, in stage pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
#[warn(missing_docs)]
pub struct Nib {
    /// Where the line passes.
    pub at: DVec2,
    /// Its width there.
    pub width: f64,
    /// Its colour there.
    pub colour: LinearRgba,
}

#[warn(missing_docs)]
impl Nib {
    /// The nib this share of the way to another.
    pub fn toward(self, other: Self, share: f64) -> Self {
        Self {
            at: self.at.lerp(other.at, share),
            width: self.width + (other.width - self.width) * share,
            colour: self.colour.mix(&other.colour, share as f32),
        }
    }
}

/// A corner of a filled shape, in stage pixels, and the colour there.
pub type Corner = (DVec2, LinearRgba);

/// What happens where marks overlap on the density layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Overlap {
    /// Their areas add up, so marks that abut leave no seam.
    #[default]
    Add,
    /// Later ones hide earlier ones.
    Cover,
}

/// What a pen draws on. It is handed only what lies on or near the stage.
pub trait PenTarget {
    /// `joined` says that `from` is where the last line ended.
    fn line(&mut self, from: Nib, to: Nib, joined: bool);
    fn disc(&mut self, disc: Disc, colour: LinearRgba);
    fn polygon(&mut self, corners: &[Corner]);

    fn rectangle(&mut self, area: Bounds, colour: LinearRgba) {
        self.polygon(&area.corners().map(|corner| (corner, colour)));
    }

    /// Returns whether it takes the bitmap whole. If not, the pen hands it rectangles.
    fn bitmap(&mut self, _bitmap: &Bitmap) -> bool {
        false
    }

    /// Returns whether it takes the copy whole. If not, the pen hands it each mark.
    fn stamp(&mut self, _motif: &Arc<Stamp>, _placement: Placement) -> bool {
        false
    }

    /// Applies to the whole drawing, so it comes before the first mark.
    fn set_overlap(&mut self, _overlap: Overlap) {}

    /// What follows has to cover what came before, even where the target groups marks by colour.
    fn begin_layer(&mut self) {}

    /// Whether the rest of the drawing is no longer wanted.
    fn is_abandoned(&self) -> bool {
        false
    }
}
