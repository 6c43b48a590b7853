//! Short variations of Apophysis, Fractorium and JWildfire that work in the plane.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use super::{Input, Parameters, Variation, flam3::each_axis, plain, with};
use crate::flame::formula::{Complex, Real, xy};

pub static VARIATIONS: &[Variation] = &[
    with("sineblur", &[("power", 1.0)], |v| {
        v.random().turned()
            * ((2.0 * v.random().pow(v.parameters::<1>()[0]) - 1.0).min(1.0).acos() * (1.0 / PI))
    })
    .scattering(),
    plain("blur_circle", |v| v.random().turned() * v.random().sqrt()).scattering(),
    plain("blur_square", |v| xy(v.random() - 0.5, v.random() - 0.5) * 2.0).scattering(),
    with("blur_linear", &[("length", 0.0), ("angle", 0.0)], |v| {
        let [length, angle] = v.parameters();
        v.z + angle.cis() * (length * v.random())
    }),
    with("blur_zoom", &[("length", 0.0), ("x", 0.0), ("y", 0.0)], |v| {
        let [length, x, y] = v.parameters();
        xy(x, -y) + (v.z - xy(x, -y)) * (1.0 + length * v.random())
    }),
    with("bwraps", BWRAPS_PARAMETERS, |v| bwraps(v, |_, _| v.number(1.0))),
    with(
        "crop",
        &[
            ("left", -1.0),
            ("top", -1.0),
            ("right", 1.0),
            ("bottom", 1.0),
            ("scatter_area", 0.0),
            ("zero", 0.0),
        ],
        |v| {
            let [left, top, right, bottom, scatter, zero] = v.parameters();
            let [(x, is_x_outside), (y, is_y_outside)] =
                [(v.x, left, right), (v.y, top, bottom)].map(|(at, one, other)| {
                    let (low, high) = (one.min(other), one.max(other));
                    let inward = v.random() * (scatter * (high - low) * 0.5);
                    (
                        at.below(low).select(low + inward, at.above(high).select(high - inward, at)),
                        at.below(low) + at.above(high),
                    )
                });
            xy(x, y) * zero.select((is_x_outside + is_y_outside).select(0.0, 1.0), 1.0)
        },
    ),
    plain("glynnia", |v| {
        let root = (v.r() + v.x).sqrt();
        let point = xy((v.r() - 1.0).strict_sign() * root, v.y / root) * FRAC_1_SQRT_2;
        v.random().below(0.5).select_point(point.conjugate(), point / v.r())
    }),
    with("epispiral", EPISPIRAL_PARAMETERS, |v| {
        epispiral(v, |thickness| thickness.select(thickness * v.random(), 1.0))
    }),
    with("hypertile2", &[("p", 3.0), ("q", 7.0)], |v| {
        const TURNS: f64 = 32_767.0;

        let [p, q] = v.parameters();
        let [corner, meeting] = [p, q].map(|count| (TAU / count).cos());
        let square = 1.0 + (1.0 - corner) / (corner + meeting);
        let shift = square.above(0.0).select(1.0 / square.sqrt(), 1.0);
        // Single precision would blur an angle of many whole turns.
        let turns = (TURNS * v.random()).floor().remainder(p);
        v.z.plus(shift).over((v.z * shift).plus(1.0)).times((turns * (-1.0 / p)).turned())
    }),
    with("GlynnSim3", GLYNN_PARAMETERS, |v| glynn_sim3(v, v.parameters[3])),
    plain("twoface", |v| v.z * v.x.above(0.0).select(1.0 / v.r2(), 1.0)),
    plain("unpolar", |v| v.z.swapped().exp().swapped() * (1.0 / TAU)),
    with("gnarly", &[("cellsize", 1.0), ("twist", 1.0)], |v| {
        let [side, twist] = v.parameters();
        let middle = middle_of_cell(v, side);
        let offset = v.z - middle;
        let outwardness = offset.length_squared() * (4.0 / side.squared());
        let twisted = middle + offset.times((-twist * outwardness.ln()).cis());
        side.select_point(outwardness.above(1.0).select_point(v.z, twisted), v.z)
    }),
    with("boarders2", &[("c", 0.5), ("left", 0.5), ("right", 0.5)], |v| {
        let [size, gap, chance] = v.parameters().map(Real::abs);
        let middle = xy(v.x.round(), v.y.round());
        let offset = v.z - middle;
        let is_in_border = v.random().below(size * (1.0 + chance));
        middle + offset * (size * is_in_border.select(1.0 + gap / offset.x.abs().max(offset.y.abs()), 1.0))
    }),
    with("bTransform", &[("rotate", 0.0), ("power", 1.0), ("move", 0.0), ("split", 0.0)], |v| {
        let [rotation, power, shift, split] = v.parameters();
        let ratio = v.z.plus(1.0).length_squared() / v.z.plus(-1.0).length_squared();
        let along = ratio.ln() * (0.5 / power) + shift + v.x.sign() * split;
        let angle = PI - v.y.atan2(1.0 + v.x) - v.y.atan2(1.0 - v.x) + rotation;
        let angle = (angle + TAU * (power * v.random()).floor()) * (1.0 / power);
        xy(along.sinh(), angle.sin()) / (along.cosh() - angle.cos())
    }),
    with("tile_log", &[("spread", 1.0)], tile_log),
    with("tile_hlp", &[("width", 1.0)], |v| {
        let [width] = v.parameters();
        let tiles = v.x / width;
        let wave = (PI * (tiles - tiles.strict_sign() * tiles.trunc())).cos();
        v.z.plus(wave.below(2.0 * v.random() - 1.0).select(-width * tiles.strict_sign(), 0.0))
    }),
];

pub(super) const BWRAPS_PARAMETERS: Parameters =
    &[("cellsize", 1.0), ("space", 0.0), ("gain", 1.0), ("inner_twist", 0.0), ("outer_twist", 0.0)];
pub(super) const EPISPIRAL_PARAMETERS: Parameters = &[("n", 6.0), ("thickness", 0.0), ("holes", 1.0)];
pub(super) const GLYNN_PARAMETERS: Parameters =
    &[("radius", 1.0), ("thickness", 0.1), ("contrast", 0.5), ("pow", 1.5)];

fn middle_of_cell<'a>(v: &Input<'a, '_>, side: Real<'a>) -> Complex<'a> {
    each_axis(v, [side; 2], |at, side| ((at / side).floor() + 0.5) * side)
}

/// The square of the gain is divided by what `unit` makes of a cell's side and a bubble's radius.
pub(super) fn bwraps<'a>(v: &Input<'a, '_>, unit: impl Fn(Real<'a>, Real<'a>) -> Real<'a>) -> Complex<'a> {
    let [side, space, gain, inner_twist, outer_twist] = v.parameters();
    let middle = middle_of_cell(v, side);
    let offset = v.z - middle;
    let radius = side / (2.0 * (1.0 + space.squared()));
    let gain = gain.squared() / unit(side, radius) + 1e-6;
    let rim = (gain * radius).above(2.0).select(1.0, 4.0 * gain * radius / ((gain * radius).squared() + 4.0));
    let bulged = offset * (4.0 * gain * radius / rim / (gain.squared() * offset.length_squared() + 4.0));
    let outwardness = bulged.length_squared() / radius.squared();
    let twisted = middle + bulged.times((-inner_twist - (outer_twist - inner_twist) * outwardness).cis());
    side.select_point(offset.length_squared().above(radius.squared()).select_point(v.z, twisted), v.z)
}

pub(super) fn epispiral<'a>(v: &Input<'a, '_>, size: impl Fn(Real<'a>) -> Real<'a>) -> Complex<'a> {
    let [n, thickness, holes] = v.parameters();
    v.phi().cis() * (size(thickness) / (n * v.phi()).cos() - holes)
}

pub(super) fn glynn_sim3<'a>(v: &Input<'a, '_>, power: f64) -> Complex<'a> {
    let [radius, thickness, contrast] = v.parameters();
    let outer = radius + thickness;
    let (inner, nearness, chance) = (radius.squared() / outer, radius.abs() / v.r(), v.random());
    let on_rings = v.random().turned() * chance.below(outer / (outer + inner)).select(outer, inner);
    let outside =
        v.z * chance.below(contrast * nearness.pow(v.number(power))).select(nearness.squared(), 1.0);
    v.r().below(outer).select_point(on_rings, outside)
}

pub(super) fn tile_log<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    v.z.plus(((v.random() - 0.5).sign() * v.parameters[0] * v.random().ln()).round())
}
