//! Lets a pen draw for a plotter, which has no fills, widths or opacity.

use std::f64::consts::TAU;

use bevy::{math::DVec2, prelude::*};
use fiddlehead_formats::plot::{Segment, SegmentKind, Segments};
use fiddlehead_maths::{Bounds, Disc};

use crate::{Corner, Nib, PenTarget};

/// Fainter marks are only shading, and are left out.
const MIN_OPACITY: f32 = 0.05;

fn add_visible(segments: &mut Segments, ends: [DVec2; 2], colour: LinearRgba, kind: SegmentKind) {
    if colour.alpha >= MIN_OPACITY {
        segments.add(Segment { ends, colour: Srgba::from(colour).to_u8_array_no_alpha(), kind });
    }
}

fn add_outline(segments: &mut Segments, corners: &[DVec2], colour: LinearRgba, kind: SegmentKind) {
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        add_visible(segments, [from, to], colour, kind);
    }
}

impl PenTarget for Segments {
    fn line(&mut self, from: Nib, to: Nib, _joined: bool) {
        add_visible(self, [from.at, to.at], from.toward(to, 0.5).colour, SegmentKind::Line);
    }

    fn disc(&mut self, Disc { center, radius }: Disc, colour: LinearRgba) {
        /// Sides grow with the root of the radius in pixels, which keeps them within a tenth of a pixel of the circle.
        const SIDES_AT_ONE_PIXEL: f64 = 7.0;

        let sides = (SIDES_AT_ONE_PIXEL * radius.sqrt()).ceil().max(3.0);
        let corner = |step| center + DVec2::from_angle(TAU * f64::from(step) / sides) * radius;
        add_outline(self, &(0..sides as u32).map(corner).collect::<Vec<_>>(), colour, SegmentKind::Line);
    }

    fn polygon(&mut self, corners: &[Corner]) {
        let (corners, colours): (Vec<_>, Vec<_>) = corners.iter().copied().unzip();
        let mean = colours.iter().map(|colour| colour.to_vec4()).sum::<Vec4>() / colours.len() as f32;
        add_outline(self, &corners, LinearRgba::from_vec4(mean), SegmentKind::Line);
    }

    /// Scenes tile one area with many rectangles, so only its outline is drawn.
    fn rectangle(&mut self, area: Bounds, colour: LinearRgba) {
        add_outline(self, &area.corners(), colour, SegmentKind::Border);
    }

    fn is_abandoned(&self) -> bool {
        self.are_too_many()
    }
}
