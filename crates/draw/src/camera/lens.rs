//! The mapping from model coordinates to stage pixels.

use bevy::math::DVec2;
use fiddlehead_maths::{Bounds, Piece};

/// Line widths are designed for a picture whose shorter side has this many pixels.
const DESIGN_SIDE: f64 = 720.0;

/// How the model lies on the stage: its pixels have the origin in the middle, and y up.
#[derive(Debug, Clone, Copy, PartialEq)]
#[warn(missing_docs)]
pub struct Lens {
    /// The point of the model in the middle of the stage.
    pub center: DVec2,
    /// Pixels for a unit of the model.
    pub scale: f64,
    /// Of the stage, in pixels.
    pub size: DVec2,
    /// It is 1 while the whole figure shows.
    pub zoom: f64,
    /// The viewer's turn of a figure in space. The scene applies it; here it only tells pictures apart.
    pub(crate) orbit: DVec2,
    /// How often a dive has moved the model into fresh coordinates.
    pub(crate) dive_step: u64,
}

/// Takes the stage pixels of one lens to those of another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reprojection {
    pub scale: f64,
    pub offset: DVec2,
}

impl Reprojection {
    pub const NONE: Self = Self { scale: 1.0, offset: DVec2::ZERO };
}

#[warn(missing_docs)]
impl Lens {
    /// The lens that makes `bounds` as large as fits in `room`, in the middle of a stage.
    pub fn fitting(bounds: Bounds, room: DVec2, size: DVec2) -> Self {
        let scale = (room / bounds.size()).min_element();
        let is_usable = scale.is_finite() && scale > 0.0;
        Self {
            center: Some(bounds.center()).filter(|center| center.is_finite()).unwrap_or_default(),
            scale: if is_usable { scale } else { 1.0 },
            size,
            zoom: 1.0,
            orbit: DVec2::ZERO,
            dive_step: 0,
        }
    }

    /// Where a model point lies on the stage.
    pub fn project(&self, point: DVec2) -> DVec2 {
        (point - self.center) * self.scale
    }

    /// Pixels per model unit.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The viewer's magnification: 1 while the whole figure is framed. A dive doubles the pieces themselves
    /// after each doubling, so there it runs from 1 to 2 again and again.
    pub fn zoom(&self) -> f64 {
        self.zoom
    }

    /// The pixels that stand for one on a 1280x720 stage. Multiply line widths by this.
    pub fn line_unit(&self) -> f64 {
        self.short_side() / DESIGN_SIDE
    }

    /// The stage, in its own pixels.
    pub fn window(&self) -> Bounds {
        Bounds::centred(self.size)
    }

    /// The pixels along the stage's shorter side.
    pub fn short_side(&self) -> f64 {
        self.size.min_element()
    }

    /// Pixels per model unit before any zoom. It stays the same throughout a dive.
    pub fn unzoomed_scale(&self) -> f64 {
        self.scale / self.zoom
    }

    /// The same piece in stage pixels.
    pub fn project_piece<P: Piece>(&self, piece: P) -> P {
        piece.magnified(self.center, self.scale)
    }

    /// From an earlier lens to this one, if they differ only by a zoom and a pan.
    pub(crate) fn reprojection(self, earlier: Self) -> Option<Reprojection> {
        let is_same_model =
            (self.size, self.orbit, self.dive_step) == (earlier.size, earlier.orbit, earlier.dive_step);
        is_same_model
            .then(|| Reprojection { scale: self.scale / earlier.scale, offset: self.project(earlier.center) })
    }

    /// The same picture with fewer or more pixels.
    pub(crate) fn resampled(self, factor: f64) -> Self {
        Self { scale: self.scale * factor, size: self.size * factor, ..self }
    }
}
