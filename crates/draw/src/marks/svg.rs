//! Lets a pen draw into an SVG.

use bevy::prelude::*;
use fiddlehead_formats::Svg;
use fiddlehead_maths::Disc;

use crate::{Corner, Nib, PenTarget};

/// SVG blends in sRGB, where a faint colour needs more opacity to look the same.
fn in_srgb(colour: LinearRgba) -> [f32; 4] {
    const OPACITY_GAMMA: f32 = 0.55;

    Srgba::from(colour).with_alpha(colour.alpha.min(1.0).powf(OPACITY_GAMMA)).to_f32_array()
}

impl PenTarget for Svg {
    fn line(&mut self, from: Nib, to: Nib, _joined: bool) {
        let Nib { width, colour, .. } = from.toward(to, 0.5);
        self.line(from.at, to.at, width, in_srgb(colour));
    }

    fn begin_layer(&mut self) {
        self.begin_layer();
    }

    fn disc(&mut self, Disc { center, radius }: Disc, colour: LinearRgba) {
        self.line(center, center, 2.0 * radius, in_srgb(colour));
    }

    fn polygon(&mut self, corners: &[Corner]) {
        let mean = corners.iter().map(|corner| corner.1.to_vec4()).sum::<Vec4>() / corners.len() as f32;
        self.polygon(corners.iter().map(|corner| corner.0), in_srgb(LinearRgba::from_vec4(mean)));
    }
}
