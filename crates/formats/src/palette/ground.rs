//! Decides which colour of a list lies behind the figure.

use color::{Oklab, Oklch, OpaqueColor};
use glam::Vec3;

use crate::{
    Rgb,
    colour::{from_rgb, to_hex, to_rgb},
};

/// Colours closer than this in Oklab are hard to tell apart as thin lines.
const MIN_DISTANCE: f32 = 0.17;
/// A ground hides the figure if a greater share of the stops are close to it.
const MAX_HIDDEN_SHARE: f32 = 0.34;
/// A ground glares if it is both lighter and more colourful than this.
const GLARE_LIGHTNESS: f32 = 0.44;
const GLARE_CHROMA: f32 = 0.1;
/// The Oklab lightness of the grounds that are tried when the first colour will not do.
const SPARE_LIGHTNESS: [f32; 2] = [0.13, 0.96];
const SPARE_CHROMA: f32 = 0.015;

/// What to do with a first colour that makes a poor ground.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PoorGround {
    /// It was put first on purpose.
    Keep,
    /// The list was made with no ground in mind.
    Replace,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Grounded {
    pub ground: Rgb,
    /// Never empty.
    pub stops: Vec<Rgb>,
    /// What is wrong with the first colour, and what was done about it.
    pub remark: Option<String>,
}

impl Grounded {
    /// `colours` must not be empty. A single one is for the figure.
    pub fn new(colours: &[Rgb], poor_ground: PoorGround) -> Self {
        let (first, rest) = (colours[0], &colours[1..]);
        let spare = spare_ground(colours);
        let with_spare = |remark| Self { ground: spare, stops: colours.into(), remark };
        let with_first = |remark| Self { ground: first, stops: rest.into(), remark };
        if rest.is_empty() {
            return with_spare(None);
        }
        let Some(fault) = fault(first, rest) else { return with_first(None) };
        let fault = format!("as a ground, its first colour {} {fault}", to_hex(first));
        if poor_ground == PoorGround::Replace {
            with_spare(Some(format!("{fault}, so the ground is {}", to_hex(spare))))
        } else {
            with_first(Some(format!("{fault}; put {} before it", to_hex(spare))))
        }
    }
}

fn fault(ground: Rgb, stops: &[Rgb]) -> Option<&'static str> {
    let [lightness, chroma, _] = from_rgb::<Oklch>(ground).components;
    if hidden_share(ground, stops) > MAX_HIDDEN_SHARE {
        Some("hides much of the figure")
    } else if lightness > GLARE_LIGHTNESS && chroma > GLARE_CHROMA {
        Some("glares")
    } else {
        None
    }
}

fn hidden_share(ground: Rgb, stops: &[Rgb]) -> f32 {
    // Oklab spreads out the darkest colours, which on a screen in a lit room all look black.
    const BLACK_LIGHTNESS: f32 = 0.15;

    let seen = |colour| {
        let [lightness, a, b] = from_rgb::<Oklab>(colour).components;
        Vec3::new(lightness.max(BLACK_LIGHTNESS), a, b)
    };
    stops.iter().filter(|&&stop| seen(stop).distance(seen(ground)) < MIN_DISTANCE).count() as f32
        / stops.len() as f32
}

/// Nearly black with a trace of the first colour's hue, or nearly white if the colours need that.
fn spare_ground(colours: &[Rgb]) -> Rgb {
    let [_, chroma, hue] = from_rgb::<Oklch>(colours[0]).components;
    let [dark, light] = SPARE_LIGHTNESS
        .map(|lightness| to_rgb(OpaqueColor::<Oklch>::new([lightness, chroma.min(SPARE_CHROMA), hue])));
    if hidden_share(dark, colours) > hidden_share(light, colours).max(MAX_HIDDEN_SHARE) {
        light
    } else {
        dark
    }
}
