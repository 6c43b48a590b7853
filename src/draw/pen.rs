//! One way to draw lines and shapes, whether they end up in lyon, on the density layer or in a file.

use std::sync::Arc;

use bevy::{math::DVec2, prelude::*};

use super::{
    bitmap::Bitmap,
    lens::Lens,
    palette::Palette,
    stamp::{Placement, Stamp},
};
use crate::fractals::geometry::{Bounds, Disc};

/// Lines and shapes that can be drawn again at any size, on any thread.
pub type Drawing = Arc<dyn Fn(&mut Pen) + Send + Sync>;

/// A point of a line, in stage pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nib {
    /// Where the line passes.
    pub at: DVec2,
    /// Its width there.
    pub width: f64,
    /// Its colour there.
    pub colour: LinearRgba,
}

impl Nib {
    pub(crate) fn toward(self, other: Self, share: f64) -> Self {
        Self {
            at: self.at.lerp(other.at, share),
            width: self.width + (other.width - self.width) * share,
            colour: self.colour.mix(&other.colour, share as f32),
        }
    }
}

/// A corner of a filled shape, in stage pixels, and the colour there.
pub type Corner = (DVec2, LinearRgba);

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

    /// Whether the rest of the drawing is no longer wanted.
    fn is_abandoned(&self) -> bool {
        false
    }
}

/// Draws lines and shapes in stage pixels. Whatever falls off the stage costs next to nothing.
pub struct Pen<'a> {
    /// Maps model coordinates to the pixels that this pen draws in.
    pub lens: Lens,
    /// The colours of the show.
    pub palette: &'a Palette,
    target: &'a mut dyn PenTarget,
    /// The stage, with room for the width of a line.
    window: Bounds,
    last: Option<Nib>,
    joined: bool,
}

impl<'a> Pen<'a> {
    pub(crate) fn new(lens: Lens, palette: &'a Palette, target: &'a mut dyn PenTarget) -> Self {
        let window = lens.window().grown(2.0 + 12.0 * lens.line_unit());
        Self { lens, palette, target, window, last: None, joined: false }
    }

    /// Ends the current line. The next [`line_to`](Self::line_to) starts another.
    pub fn lift(&mut self) {
        self.last = None;
        self.joined = false;
    }

    /// Continues the current line, or starts one. A point that is not finite ends the line.
    #[inline]
    pub fn line_to(&mut self, to: Nib) {
        if !(to.at.is_finite() && to.width.is_finite() && is_finite(to.colour)) {
            return self.lift();
        }
        // A line this wide covers the stage from anywhere near it.
        let to = Nib { width: to.width.clamp(0.0, 2.0 * self.window.size().element_sum()), ..to };
        let Some(from) = self.last.replace(to) else { return };
        if from.at == to.at {
            return;
        }
        if self.window.contains(from.at) && self.window.contains(to.at) {
            self.target.line(from, to, self.joined);
            self.joined = true;
        } else if let Some((enter, leave)) = clip_line(self.window, from.at, to.at) {
            let [from, to] = [enter, leave].map(|share| from.toward(to, share));
            // Far from the stage, rounding can leave a clipped end far from it too.
            let [from, to] =
                [from, to].map(|nib| Nib { at: nib.at.clamp(self.window.min, self.window.max), ..nib });
            self.target.line(from, to, self.joined && enter == 0.0);
            self.joined = leave == 1.0;
        } else {
            self.joined = false;
        }
    }

    /// Fills a circle.
    pub fn disc(&mut self, center: DVec2, radius: f64, colour: LinearRgba) {
        let disc = Disc { center, radius };
        if radius > 40.0 && self.sees(disc) {
            let corner = |step| {
                (center + DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / 160.0) * radius, colour)
            };
            self.polygon(&(0..160).map(corner).collect::<Vec<_>>());
        } else if radius > 0.0 && is_finite(colour) && self.sees(disc) {
            self.target.disc(disc, colour);
        }
    }

    /// Fills a polygon whose corners, each with its own colour, run anticlockwise. One with fewer than
    /// three corners, or any that is not finite, is left out.
    pub fn polygon(&mut self, corners: &[(DVec2, LinearRgba)]) {
        if corners.len() < 3 || !corners.iter().all(|&(at, colour)| at.is_finite() && is_finite(colour)) {
            return;
        }
        if corners.iter().all(|corner| self.window.contains(corner.0)) {
            self.target.polygon(corners);
            return;
        }
        let mut clipped = clip_polygon(self.window, corners);
        clipped.iter_mut().for_each(|(at, _)| *at = at.clamp(self.window.min, self.window.max));
        if clipped.len() >= 3 && clipped.iter().all(|&(at, colour)| at.is_finite() && is_finite(colour)) {
            self.target.polygon(&clipped);
        }
    }

    /// Fills an upright square.
    pub fn square(&mut self, center: DVec2, side: f64, colour: LinearRgba) {
        self.rectangle(Bounds { min: center - side / 2.0, max: center + side / 2.0 }, colour);
    }

    pub(crate) fn rectangle(&mut self, area: Bounds, colour: LinearRgba) {
        if area.min.is_nan() || area.max.is_nan() || !is_finite(colour) {
            return;
        }
        let area = Bounds { min: area.min.max(self.window.min), max: area.max.min(self.window.max) };
        if area.min.cmplt(area.max).all() {
            self.target.rectangle(area, colour);
        }
    }

    pub(super) fn target(&mut self) -> &mut dyn PenTarget {
        self.target
    }

    /// Whether anything inside the disc could still end up in a picture.
    pub(crate) fn sees(&self, disc: Disc) -> bool {
        self.window.meets(disc) && !self.target.is_abandoned()
    }
}

#[inline]
fn is_finite(colour: LinearRgba) -> bool {
    colour.to_vec4().is_finite()
}

/// The shares of the way from `from` to `to` at which a line enters and leaves a box.
fn clip_line(window: Bounds, from: DVec2, to: DVec2) -> Option<(f64, f64)> {
    let span = to - from;
    let to_min = (window.min - from) / span;
    let to_max = (window.max - from) / span;
    let enter = to_min.min(to_max).max_element().max(0.0);
    let leave = to_min.max(to_max).min_element().min(1.0);
    (enter < leave && span.is_finite()).then_some((enter, leave))
}

pub(super) fn clip_polygon(window: Bounds, corners: &[Corner]) -> Vec<Corner> {
    let sides = [
        (DVec2::X, window.max.x),
        (DVec2::Y, window.max.y),
        (DVec2::NEG_X, -window.min.x),
        (DVec2::NEG_Y, -window.min.y),
    ];
    sides.into_iter().fold(corners.to_vec(), |corners, (outward, limit)| {
        let mut kept = Vec::with_capacity(corners.len() + 2);
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let from_beyond = from.0.dot(outward) - limit;
            let to_beyond = to.0.dot(outward) - limit;
            if from_beyond <= 0.0 {
                kept.push(from);
            }
            if from_beyond * to_beyond < 0.0 {
                let share = from_beyond / (from_beyond - to_beyond);
                kept.push((from.0.lerp(to.0, share), from.1.mix(&to.1, share as f32)));
            }
        }
        kept
    })
}
