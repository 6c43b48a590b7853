//! Groups of marks that repeat.
#![warn(missing_docs)]

use std::ops::Range;

use bevy::{math::DVec2, prelude::*};
use fiddlehead_maths::{Bounds, ease};

/// A group of equal marks that [`Pen::stamp`](crate::marks::pen::Pen::stamp) draws many times over.
///
/// The GPU renderer is sent the group once and one small record for each copy, so share one `Arc` among them.
///
/// ```
/// use std::sync::Arc;
///
/// use fiddlehead::{ColourRamp, Pen, Placement, Stamp, StampShape, glam::DVec2};
///
/// fn draw_row_of_pairs(pen: &mut Pen) {
///     let pair = Arc::new(Stamp {
///         shape: StampShape::Discs { radius: 2.0 },
///         points: vec![(DVec2::ZERO, 0.0), (DVec2::Y * 6.0, 1.0)],
///         ramp: ColourRamp::sampled(16, |tone| pen.palette.at(tone)),
///     });
///     for column in -20..=20 {
///         pen.stamp(&pair, Placement::at(DVec2::X * f64::from(8 * column)));
///     }
/// }
/// ```
#[derive(Debug, Clone)]
pub struct Stamp {
    /// What is drawn at each point.
    pub shape: StampShape,
    /// Offsets in stage pixels, each with its tone.
    pub points: Vec<(DVec2, f32)>,
    /// The colour of each tone.
    pub ramp: ColourRamp,
}

impl Stamp {
    /// The box beyond which the marks of these points give no light to a pixel.
    pub(crate) fn bounds(&self, points: Range<usize>) -> Bounds {
        let reach = match &self.shape {
            // The corners of a wide line reach past its ends.
            StampShape::Path { width } => 0.6 * width + 1.0,
            StampShape::Discs { radius } => (radius + 0.5).max(1.0),
            StampShape::Squares { side, .. } => side / 2.0 + 0.5,
            StampShape::Polygons { corners } => {
                corners.iter().map(|corner| corner.abs().max_element()).fold(0.0, f64::max) + 0.5
            }
        };
        Bounds::around(self.points[points].iter().map(|&(at, _)| at)).grown(reach)
    }
}

/// What is drawn at the points. A placement turns the points, but the shapes stay upright.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum StampShape {
    /// One line through them, which continues the pen's.
    Path {
        /// In pixels.
        width: f64,
    },
    /// A disc at each point.
    Discs {
        /// In pixels.
        radius: f64,
    },
    /// A square at each point.
    Squares {
        /// In pixels, at full size.
        side: f64,
        /// How far each has grown.
        growth: RadialGrowth,
    },
    /// A polygon at each point.
    Polygons {
        /// Offsets in pixels, anticlockwise.
        corners: Vec<DVec2>,
    },
}

/// Makes marks grow from nothing, first in the middle of the stage and later farther out.
#[derive(Debug, Clone, Copy)]
pub struct RadialGrowth {
    /// From 0 to 1 in the middle.
    pub progress: f64,
    /// How much less the progress is for each pixel from the middle.
    pub lag_per_pixel: f64,
    /// The most by which it is less.
    pub max_lag: f64,
}

impl RadialGrowth {
    /// Every mark has its full size.
    pub const FINISHED: Self = Self { progress: 1.0, lag_per_pixel: 0.0, max_lag: 0.0 };

    pub(crate) fn is_finished(self) -> bool {
        self.progress >= 1.0 + self.max_lag
    }

    /// The share of its full size that a mark has at a stage pixel.
    pub fn size_at(self, at: DVec2) -> f64 {
        if self.is_finished() {
            return 1.0;
        }
        ease(self.progress - (at.length() * self.lag_per_pixel).min(self.max_lag))
    }
}

/// Colours for tones from 0 to 1. Beyond either end it runs back again.
#[derive(Debug, Clone)]
pub struct ColourRamp(pub(crate) Vec<LinearRgba>);

impl ColourRamp {
    /// One colour for all tones.
    pub fn solid(colour: LinearRgba) -> Self {
        Self(vec![colour])
    }

    /// Samples `colour_at` from 0 to 1, and blends between the samples.
    pub fn sampled(steps: u16, colour_at: impl Fn(f32) -> LinearRgba) -> Self {
        let steps = steps.max(1);
        Self((0..=steps).map(|step| colour_at(f32::from(step) / f32::from(steps))).collect())
    }

    pub(crate) fn at(&self, tone: f32) -> LinearRgba {
        let last = self.0.len() - 1;
        let tone = if (0.0..=1.0).contains(&tone) { tone } else { 1.0 - (tone.rem_euclid(2.0) - 1.0).abs() };
        let place = tone * last as f32;
        let index = (place as usize).min(last);
        self.0[index].mix(&self.0[(index + 1).min(last)], place - index as f32)
    }
}

/// Where one copy of a stamp is drawn.
#[derive(Debug, Clone, Copy)]
pub struct Placement {
    /// The stage pixel of the stamp's origin.
    pub at: DVec2,
    /// The unit vector that the x axis is turned to.
    pub turn: DVec2,
    /// Added to the points' tones.
    pub tone: f32,
    /// Multiplies the points' tones first.
    pub tone_scale: f32,
}

impl Placement {
    /// A copy that is neither turned nor recoloured.
    pub fn at(at: DVec2) -> Self {
        Self { at, turn: DVec2::X, tone: 0.0, tone_scale: 1.0 }
    }
}
