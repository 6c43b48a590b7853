//! Marks that repeat. A scene describes them once and stamps them wherever they stand, so that the
//! GPU renderer is sent one small record for each copy.

use bevy::{math::DVec2, prelude::*};

use crate::fractals::geometry::ease;

/// Equal marks at a number of points, in pixels.
#[derive(Debug, Clone)]
pub struct Stamp {
    pub shape: StampShape,
    /// Each with its tone. Not empty.
    pub points: Vec<(DVec2, f32)>,
    pub ramp: ColourRamp,
}

/// What is drawn at the points. A placement turns the points, but the shapes stay upright.
#[derive(Debug, Clone)]
pub enum StampShape {
    /// One line through them, which continues the pen's.
    Path {
        width: f64,
    },
    Discs {
        radius: f64,
    },
    Squares {
        side: f64,
        growth: RadialGrowth,
    },
    /// The corners run anticlockwise.
    Polygons {
        corners: Vec<DVec2>,
    },
}

/// Growth that spreads from the middle of the stage.
#[derive(Debug, Clone, Copy)]
pub struct RadialGrowth {
    /// From 0 to 1 in the middle.
    pub progress: f64,
    pub lag_per_pixel: f64,
    pub max_lag: f64,
}

impl RadialGrowth {
    pub const FINISHED: Self = Self { progress: 1.0, lag_per_pixel: 0.0, max_lag: 0.0 };

    /// The share of its full size that a mark has at a stage pixel.
    pub fn size_at(self, at: DVec2) -> f64 {
        if self.progress >= 1.0 + self.max_lag {
            return 1.0;
        }
        ease(self.progress - (at.length() * self.lag_per_pixel).min(self.max_lag))
    }
}

/// Colours for tones from 0 to 1. Beyond either end it runs back again.
#[derive(Debug, Clone)]
pub struct ColourRamp(pub(in crate::draw) Vec<LinearRgba>);

impl ColourRamp {
    pub fn solid(colour: LinearRgba) -> Self {
        Self(vec![colour])
    }

    pub fn sampled(steps: u16, colour_at: impl Fn(f32) -> LinearRgba) -> Self {
        Self((0..=steps).map(|step| colour_at(f32::from(step) / f32::from(steps))).collect())
    }

    pub(super) fn at(&self, tone: f32) -> LinearRgba {
        let last = self.0.len() - 1;
        let tone = if (0.0..=1.0).contains(&tone) { tone } else { 1.0 - (tone.rem_euclid(2.0) - 1.0).abs() };
        let place = tone * last as f32;
        let index = (place as usize).min(last);
        self.0[index].mix(&self.0[(index + 1).min(last)], place - index as f32)
    }
}

/// Where one copy of a motif stands.
#[derive(Debug, Clone, Copy)]
pub struct Placement {
    pub at: DVec2,
    /// A unit vector.
    pub turn: DVec2,
    /// A point's place in the ramp is `tone + tone_scale *` its own tone.
    pub tone: f32,
    pub tone_scale: f32,
}

impl Placement {
    pub fn at(at: DVec2) -> Self {
        Self { at, turn: DVec2::X, tone: 0.0, tone_scale: 1.0 }
    }
}
