//! One way to draw lines and shapes, whether they end up in lyon, on the density layer or in a file.
#![warn(missing_docs)]

use std::sync::Arc;

use bevy::{math::DVec2, prelude::*};
use fiddlehead_maths::{Bounds, Disc};

use super::clip::{clip_line, clip_polygon};
use crate::{Bitmap, Lens, Nib, Overlap, Palette, PenTarget, Placement, Stamp, StampShape};

/// Bitmaps with larger cells than this many pixels are clipped as rectangles, which keeps `f32` enough.
const LARGEST_WHOLE_CELL: f64 = 256.0;

/// Lines and shapes that can be drawn again at any size, on any thread.
pub type Drawing = Arc<dyn Fn(&mut Pen) + Send + Sync>;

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
    /// One that hands its marks to `target`.
    pub fn new(lens: Lens, palette: &'a Palette, target: &'a mut dyn PenTarget) -> Self {
        const MARGIN_PIXELS: f64 = 2.0;
        const MARGIN_LINE_UNITS: f64 = 12.0;

        let window = lens.window().grown(MARGIN_PIXELS + MARGIN_LINE_UNITS * lens.line_unit());
        Self { lens, palette, target, window, last: None, joined: false }
    }

    /// Ends the current line. The next [`line_to`](Self::line_to) starts another.
    pub fn lift(&mut self) {
        self.last = None;
        self.joined = false;
    }

    /// Continues the current line, or starts one. A point that is not finite ends the line.
    #[inline(always)]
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
        } else {
            self.clipped_line(from, to);
        }
    }

    #[inline(never)]
    fn clipped_line(&mut self, from: Nib, to: Nib) {
        if let Some((enter, leave)) = clip_line(self.window, from.at, to.at) {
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
        /// A larger disc is drawn as a polygon, which can be clipped.
        const POLYGON_RADIUS: f64 = 40.0;
        const SIDES: u32 = 160;
        let disc = Disc { center, radius };
        if radius > POLYGON_RADIUS && self.sees(disc) {
            let corner = |step| {
                (
                    center
                        + DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / f64::from(SIDES))
                            * radius,
                    colour,
                )
            };
            self.polygon(&(0..SIDES).map(corner).collect::<Vec<_>>());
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

    /// Draws a point of light with a halo and four rays, which reach `radius` at most. It shrinks away as
    /// `brightness` falls from 1 to 0.
    pub fn glint(&mut self, center: DVec2, radius: f64, colour: LinearRgba, brightness: f64) {
        /// Each with its share of the radius and its opacity.
        const HALOS: [(f64, f32); 3] = [(0.62, 0.05), (0.44, 0.12), (0.3, 0.4)];
        const CORE: f64 = 0.19;
        const RAY_WIDTH: f64 = 0.07;

        let radius = radius * brightness.clamp(0.0, 1.0).sqrt();
        if radius < 1.0 {
            return;
        }
        let light = colour.mix(&self.palette.accent(), brightness.min(1.0) as f32);
        for (share, opacity) in HALOS {
            self.disc(center, share * radius, colour.with_alpha(opacity * brightness as f32));
        }
        for along in [DVec2::X, DVec2::Y] {
            let [tip, waist] = [along * radius, along.perp() * radius * RAY_WIDTH];
            let corners = [(waist, 1.0), (-tip, 0.0), (-waist, 1.0), (tip, 0.0)];
            self.polygon(
                &corners.map(|(at, opacity)| (center + at, light.with_alpha(opacity * brightness as f32))),
            );
        }
        self.disc(center, CORE * radius, light);
    }

    /// Fills an upright square.
    pub fn square(&mut self, center: DVec2, side: f64, colour: LinearRgba) {
        self.rectangle(Bounds { min: center - side / 2.0, max: center + side / 2.0 }, colour);
    }

    /// Fills an upright rectangle.
    pub fn rectangle(&mut self, area: Bounds, colour: LinearRgba) {
        if area.min.is_nan() || area.max.is_nan() || !is_finite(colour) {
            return;
        }
        let area = Bounds { min: area.min.max(self.window.min), max: area.max.min(self.window.max) };
        if area.min.cmplt(area.max).all() {
            self.target.rectangle(area, colour);
        }
    }

    /// Draws a copy of a stamp. Copies are not clipped, so leave out those that the pen does not [see](Self::sees).
    pub fn stamp(&mut self, stamp: &Arc<Stamp>, placement: Placement) {
        if stamp.points.is_empty() || !(placement.at.is_finite() && placement.turn.is_finite()) {
            return;
        }

        let placed = |&(at, tone): &(DVec2, f32)| {
            (
                placement.at + placement.turn.rotate(at),
                stamp.ramp.at(placement.tone + placement.tone_scale * tone),
            )
        };
        let is_stamped = self.target.stamp(stamp, placement);
        let mut points = stamp.points.iter().map(placed);
        match &stamp.shape {
            &StampShape::Path { width } => {
                let nib = |(at, colour)| Nib { at, width, colour };
                if is_stamped {
                    points.next().into_iter().for_each(|first| self.line_to(nib(first)));
                    self.lift();
                    self.line_to(nib(placed(&stamp.points[stamp.points.len() - 1])));
                } else {
                    points.for_each(|point| self.line_to(nib(point)));
                }
            }
            _ if is_stamped => {}
            StampShape::Discs { radius } => points.for_each(|(at, colour)| self.disc(at, *radius, colour)),
            StampShape::Squares { side, growth } => {
                points.for_each(|(at, colour)| self.square(at, side * growth.size_at(at), colour));
            }
            StampShape::Polygons { corners } => {
                let mut polygon = Vec::with_capacity(corners.len());
                for (at, colour) in points {
                    polygon.clear();
                    polygon.extend(corners.iter().map(|&corner| (at + corner, colour)));
                    self.polygon(&polygon);
                }
            }
        }
    }

    /// Draws a grid of square cells.
    pub fn bitmap(&mut self, bitmap: &Bitmap) {
        const SIDE: u32 = Bitmap::SIDE;
        let half = f64::from(SIDE) / 2.0;
        let Bitmap { center, cell, layers } = *bitmap;
        if !self.sees(Disc { center, radius: cell * half * std::f64::consts::SQRT_2 })
            || cell <= LARGEST_WHOLE_CELL && self.target.bitmap(bitmap)
        {
            return;
        }
        let corner = |x: u32, y: u32| center + DVec2::new(f64::from(x) - half, half - f64::from(y)) * cell;
        for y in 0..SIDE {
            for (cells, colour) in layers {
                let mut row = (cells >> (y * SIDE)) & ((1 << SIDE) - 1);
                while row != 0 {
                    let start = row.trailing_zeros();
                    let end = start + (row >> start).trailing_ones();
                    self.rectangle(Bounds { min: corner(start, y + 1), max: corner(end, y) }, colour);
                    row = row >> end << end;
                }
            }
        }
    }

    /// Makes later marks cover earlier ones on the density layer too. Call it before the first.
    pub fn cover_earlier_marks(&mut self) {
        self.target.set_overlap(Overlap::Cover);
    }

    /// Makes what follows cover what came before in an `.svg` too.
    pub fn begin_layer(&mut self) {
        self.target.begin_layer();
    }

    /// Whether anything inside the disc, in stage pixels, could end up in the picture. Skip what cannot, so
    /// that a deep zoom costs no more than a shallow one.
    pub fn sees(&self, disc: Disc) -> bool {
        self.window.meets(disc) && !self.target.is_abandoned()
    }
}

#[inline]
fn is_finite(colour: LinearRgba) -> bool {
    colour.to_vec4().is_finite()
}
