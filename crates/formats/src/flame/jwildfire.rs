//! What JWildfire does in a way of its own: light, colour, tilted maps and motion curves.

use std::{collections::HashSet, f64::consts::LOG10_E};

use fiddlehead_maths::flame::{
    FilterShape, Flame, FlameMap,
    genome::{Jitter, MAX_QUALITY, PALETTE_LENGTH, Recolouring},
    tone::Exposure,
};
use glam::{DAffine3, DMat3, DVec3};

use super::{
    ANY,
    account::{Attributes, owners},
    header::colour,
};

/// Its colours from 0 to 1 reach only from the first entry of the palette to the last but one.
const PALETTE_SHARE: f64 = 254.0 / PALETTE_LENGTH as f64;

/// Corrects a flame that has been read as flam3 would read it.
pub fn read_light(attributes: &mut Attributes, flame: &mut Flame) {
    const KERNELS: [(&str, FilterShape); 2] =
        [("MITCHELL_SMOOTH", FilterShape::RoundMitchell), ("GAUSSIAN", FilterShape::RoundGaussian)];

    let Flame { camera, filter, estimator, jitter, tone, grading, quality, supersample, palette, .. } = flame;
    let cells = f64::from(*supersample);
    (camera.zoom, estimator.radius, tone.highlight_power) = (0.0, 0.0, -1.0);
    (tone.vibrancy, *quality) = (tone.vibrancy.clamp(0.0, 1.0), (*quality * cells).min(MAX_QUALITY));
    filter.radius = attributes.tag.get("filter").map_or(0.75, |_| filter.radius);
    filter.shape = attributes.choice("filter_kernel", &KERNELS).unwrap_or(KERNELS[0].1);

    let mut number = |name, least: f64, usual| attributes.number(name, least..=1e6).unwrap_or(usual);
    palette.is_smooth = number("smooth_gradient", 0.0, 0.0) != 0.0;
    let chance = number("antialias_amount", 0.0, 0.25).min(1.0);
    *jitter = Jitter { chance, spread: number("antialias_radius", 0.0, 0.5), unit: 1.0 / cells };
    let contrast = number("contrast", 1e-6, 1.0);
    tone.exposure = Exposure {
        gain: 2.0 * cells * contrast * LOG10_E,
        knee: cells * contrast,
        faint_light: number("low_density_brightness", -1e6, 0.24) / contrast,
    };
    let balance = ["balancing_red", "balancing_green", "balancing_blue"].map(|name| number(name, 0.0, 1.0));
    grading.tint = DVec3::from(balance) * 199.2 / number("white_level", 1e-3, 220.0);
    grading.solidity = 1.0 - (3.0 * (number("fg_opacity", -1e6, 1.0) - 1.0)).atan() / 1.25;
    grading.saturation = number("saturation", -1e6, 1.0) - 1.0;
    if let Some(colours) = gradient(attributes) {
        grading.gradient = Some(colours).filter(|_| colours != [colours[0]; 9]);
        tone.background = grading.gradient.map_or(colours[0], |_| colours.iter().sum::<DVec3>() / 9.0);
    }
    pass_over_motion_curves(attributes);
}

fn gradient(attributes: &mut Attributes) -> Option<[DVec3; 9]> {
    let [a, b, c, d, center] =
        ["ul", "ur", "ll", "lr", "cc"].map(|corner| colour(attributes, &format!("background_{corner}")));
    let between = a.midpoint(b).midpoint(c.midpoint(d));
    let centers = [("SINGLE_COLOR", None), ("GRADIENT_2X2", Some(between)), ("GRADIENT_2X2_C", Some(center))];
    let center = attributes.choice("background_type", &centers)??;
    Some([a, a.midpoint(b), b, a.midpoint(c), center, b.midpoint(d), c, c.midpoint(d), d])
}

/// Corrects a map that has been read as flam3 would read it.
pub fn read_map(attributes: &mut Attributes, map: &mut FlameMap, has_smooth_palette: bool) {
    let is_final = attributes.tag.name == "finalxform";
    // It takes the nearest entry, and not the one below.
    let start = if has_smooth_palette { 0.0 } else { 0.5 / PALETTE_LENGTH as f64 };
    map.colour = start + PALETTE_SHARE * map.colour;
    let (speed, symmetry) = (map.colour_speed, 1.0 - 2.0 * map.colour_speed);
    let kinds = [
        ("DIFFUSION", Recolouring::FromPalette),
        ("NONE", Recolouring::Kept),
        ("CYCLIC", Recolouring::Cycled { start, length: PALETTE_SHARE, step: symmetry }),
        ("TARGET", Recolouring::Toward { rgb: colour(attributes, "targetcolor"), speed }),
        ("TARGETG", Recolouring::TowardOwn),
        ("DISTANCE", Recolouring::ByDistance { rate: PALETTE_SHARE * (1.0 + symmetry) }),
    ];
    map.recolouring = attributes.choice("color_type", &kinds).unwrap_or(kinds[usize::from(is_final)].1);
    if !matches!(map.recolouring, Recolouring::FromPalette | Recolouring::TowardOwn) {
        map.colour_speed = 0.0;
    }
    map.opacity = if is_final { 1.0 } else { map.opacity };
    map.tilts = [["yzCoefs", "zxCoefs"], ["yzPost", "zxPost"]].map(|names| tilt(attributes, names));
    pass_over_motion_curves(attributes);
}

fn tilt(attributes: &mut Attributes, [for_y, for_x]: [&str; 2]) -> Option<DAffine3> {
    let mut with_height = |name, axis: DVec3| {
        let [a, d, b, e, c, f] = attributes.array(name, ANY).unwrap_or([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
        let point = |along: f64, height: f64| axis * along + DVec3::Z * height;
        let [x, y] = [DVec3::X, DVec3::Y].map(|own| if own == axis { point(a, d) } else { own });
        (DMat3::from_cols(x, y, point(b, e)), point(c, f))
    };
    let (first, second) = (with_height(for_y, DVec3::Y), with_height(for_x, DVec3::X));
    Some(DAffine3::from_mat3_translation(second.0 * first.0, first.1 + second.1))
        .filter(|tilt| *tilt != DAffine3::IDENTITY)
}

/// A number may follow a curve in a film. That changes a still too, unless the curve is switched off.
fn pass_over_motion_curves(attributes: &mut Attributes) {
    const PARTS: [&str; 5] = ["enabled", "interpolation", "locked", "point_count", "selected_idx"];

    let all = &attributes.tag.attributes;
    let names: HashSet<_> = all.iter().map(|attribute| attribute.0).collect();
    let mut curves = HashSet::new();
    for &(name, value) in all {
        let curve =
            name.strip_suffix("_enabled").filter(|curve| curve.ends_with("Curve") || names.contains(curve));
        curves.extend(curve);
        if let Some(curve) = curve.filter(|_| value != "false") {
            attributes.need(&format!("the motion curve {curve}"));
        }
    }
    let is_part = |part: &str| {
        PARTS.contains(&part)
            || part.starts_with("view_")
            || part.strip_prefix(['x', 'y']).is_some_and(|index| index.parse::<u32>().is_ok())
    };
    attributes.take_if(|name| owners(name).any(|(curve, part)| curves.contains(curve) && is_part(part)));
}
