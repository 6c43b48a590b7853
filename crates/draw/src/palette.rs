//! Palettes: a ground colour and a gradient.
#![warn(missing_docs)]

use std::{
    f32::consts::TAU,
    path::Path,
    sync::{Arc, LazyLock},
};

use bevy::{color::Oklaba, prelude::*};
use fiddlehead_formats::{Rgb, excerpt, palette::hex, suggestion};
use serde::Deserialize;

/// Steps from one end of the gradient to the other.
pub(super) const STEPS: usize = 512;

/// A ground colour and a gradient to draw with.
#[derive(Debug, Clone, PartialEq)]
pub struct Palette {
    name: String,
    ground: Srgba,
    linear_ground: LinearRgba,
    stops: Vec<Srgba>,
    /// The gradient there and back again, in linear light, so that tones can wrap without a seam.
    table: Box<[Vec4; 2 * STEPS]>,
}

/// Waves that run along a gradient, so that colours seem to flow through a figure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ripple {
    /// The most by which a tone moves.
    pub height: f32,
    /// From 0 to 1 while one wave passes.
    pub phase: f32,
}

static BUILT_IN: LazyLock<Vec<Arc<Palette>>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct PaletteFile {
        palette: Vec<PaletteSpec>,
    }
    #[derive(Deserialize)]
    struct PaletteSpec {
        name: String,
        ground: String,
        stops: Vec<String>,
    }
    let colour = |hex: &String| Srgba::hex(hex).expect("built-in colours are hexadecimal");
    let file: PaletteFile =
        toml::from_str(include_str!("../assets/palettes.toml")).expect("built-in palettes parse");
    let build = |entry: PaletteSpec| {
        Palette::new(entry.name, colour(&entry.ground), entry.stops.iter().map(colour).collect())
    };
    file.palette.into_iter().map(build).map(Arc::new).collect()
});

impl Palette {
    /// The name of a palette that was typed or edited.
    pub const UNNAMED: &str = "custom";

    /// `stops` must not be empty.
    pub fn new(name: String, ground: Srgba, stops: Vec<Srgba>) -> Self {
        let last = stops.len() - 1;
        let table = Box::new(std::array::from_fn(|step| {
            let place = step.min(2 * STEPS - 1 - step) as f32 / (STEPS - 1) as f32 * last as f32;
            let from = stops[place as usize];
            let to = stops[(place as usize + 1).min(last)];
            let blend = Oklaba::from(from).mix(&to.into(), place.fract());
            LinearRgba::from(blend).to_vec4().clamp(Vec4::ZERO, Vec4::ONE)
        }));
        Self { name, ground, linear_ground: ground.into(), stops, table }
    }

    /// Those that come with the program.
    pub fn built_in() -> &'static [Arc<Self>] {
        &BUILT_IN
    }

    /// The built-in palette of this name. `fiddlehead list` shows the names.
    pub fn named(name: &str) -> Option<Arc<Self>> {
        BUILT_IN.iter().find(|palette| palette.name.eq_ignore_ascii_case(name)).cloned()
    }

    /// A built-in palette, or what to say about a name that is none.
    pub fn find(name: &str) -> Result<Arc<Self>, String> {
        let names = BUILT_IN.iter().map(|palette| palette.name());
        Self::named(name)
            .ok_or_else(|| format!("there is no palette {:?}; {}", excerpt(name), suggestion(name, names)))
    }

    /// The ground and the stops, as they were given.
    pub fn colours(&self) -> (Srgba, &[Srgba]) {
        (self.ground, &self.stops)
    }

    /// The ground and then the stops.
    pub fn colour_list(&self) -> impl Iterator<Item = Rgb> {
        std::iter::once(&self.ground).chain(&self.stops).map(|colour| colour.to_u8_array_no_alpha())
    }

    /// Its name if it is built in, or else its colours in a form that needs no quoting.
    pub fn portable_name(&self) -> String {
        if self.is_built_in() {
            self.name.clone()
        } else {
            hex::typed(self.colour_list()).replace('#', "").replace(',', "-")
        }
    }

    /// Whether it is one of those.
    pub fn is_built_in(&self) -> bool {
        BUILT_IN.iter().any(|built_in| **built_in == *self)
    }

    /// What gives this palette again as `--palette`: its name or its file, or else its colours.
    pub fn argument(&self) -> String {
        if self.is_built_in() || Path::new(&self.name).is_absolute() {
            self.name.clone()
        } else {
            hex::typed(self.colour_list())
        }
    }

    /// What `--palette` calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Without any folders, whichever system's they are.
    pub fn short_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// The same palette with each tone moved a little along the gradient.
    pub(super) fn rippled(&self, Ripple { height, phase }: Ripple) -> Self {
        const WAVES: f32 = 2.5;

        let table = Box::new(std::array::from_fn(|step| {
            let tone = step.min(2 * STEPS - 1 - step) as f32 / (STEPS - 1) as f32;
            self.entry(Self::index(tone + height * (TAU * (WAVES * tone - phase)).sin()))
        }));
        Self { table, ..self.clone() }
    }

    /// The colour behind the figure.
    pub fn ground(&self) -> LinearRgba {
        self.linear_ground
    }

    /// The gradient's colour at a tone from 0 to 1. Beyond either end it runs back again.
    #[inline]
    pub fn at(&self, tone: f32) -> LinearRgba {
        let [red, green, blue, alpha] = self.entry(Self::index(tone)).to_array();
        LinearRgba { red, green, blue, alpha }
    }

    /// A colour that stands out from the ground, for guide lines and highlights.
    pub fn accent(&self) -> LinearRgba {
        const ON_DARK: LinearRgba = LinearRgba::rgb(0.95, 0.93, 0.88);
        const ON_LIGHT: LinearRgba = LinearRgba::rgb(0.01, 0.01, 0.015);

        if self.is_dark() { ON_DARK } else { ON_LIGHT }
    }

    /// Whether its ground is dark, so that figures glow.
    pub fn is_dark(&self) -> bool {
        const DARK_LUMINANCE: f32 = 0.2;

        self.ground().luminance() < DARK_LUMINANCE
    }

    /// Whether its gradient has more red than green and blue.
    pub fn is_warm(&self) -> bool {
        self.stops.iter().map(|stop| 2.0 * stop.red - stop.green - stop.blue).sum::<f32>() > 0.0
    }

    pub(super) fn table(&self) -> &[Vec4] {
        &*self.table
    }

    #[inline]
    pub(super) fn index(tone: f32) -> u16 {
        super::rounding::nearest_whole(tone * STEPS as f32) as u16
    }

    #[inline]
    pub(super) fn entry(&self, index: u16) -> Vec4 {
        self.table[usize::from(index) % (2 * STEPS)]
    }
}

/// A colour in less light, from 0 for black to 1 for unchanged. It gains saturation as it darkens, where
/// plain dimming would turn it grey.
#[inline]
pub fn shaded(colour: LinearRgba, light: f32) -> LinearRgba {
    let rgb = colour.to_vec3();
    let hue = rgb / rgb.max_element().max(1e-6);
    LinearRgba::from_vec3(rgb * light * hue.lerp(Vec3::ONE, light * light)).with_alpha(colour.alpha)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gradient_runs_from_stop_to_stop_and_back() {
        let palette = Palette::new("test".into(), Srgba::BLACK, vec![Srgba::RED, Srgba::BLUE]);
        let is = |tone, colour: LinearRgba| palette.at(tone).to_vec4().abs_diff_eq(colour.to_vec4(), 0.01);
        assert!(is(0.0, LinearRgba::RED) && is(1.0, LinearRgba::BLUE) && is(2.0, LinearRgba::RED));
        assert!(is(-0.25, palette.at(0.25)) && is(1.25, palette.at(0.75)));
    }

    #[test]
    fn paper_is_the_only_light_palette() {
        let light: Vec<_> = Palette::built_in().iter().filter(|p| !p.is_dark()).map(|p| p.name()).collect();
        assert_eq!(light, ["paper"]);
    }
}
