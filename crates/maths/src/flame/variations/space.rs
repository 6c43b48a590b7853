//! The variations that read or give a height.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{EPSILON, Input, Parameters, Variation, WhenFlat::Vanishes, in_space};
use crate::flame::formula::{Complex, Point, Real, xy};

pub static VARIATIONS: &[Variation] = &[
    in_space("hemisphere", &[], |v| v.z.at(v.number(1.0)) * (1.0 / (v.r2() + 1.0).sqrt())),
    in_space("blur3D", &[], |v| ball(v, Input::bell)).scattering(),
    in_space("spherical3D", &[], |v| v.point() * (1.0 / (v.point().length_squared() + EPSILON))),
    in_space("julia3D", &[("power", 2.0)], |v| julia(v, v.phi(), v.number(1.0), true)),
    in_space("julia3Dz", &[("power", 2.0)], |v| julia(v, v.phi(), v.number(1.0), false)),
    in_space("curl3D", CURL_PARAMETERS, |v| curl(v, v.parameters(), -1.0)),
    in_space("zscale", &[], |v| v.above_origin(v.height)).when_flat(Vanishes),
    in_space("zcone", &[], |v| v.above_origin(v.r())).when_flat(Vanishes),
    in_space("ztranslate", &[], |v| v.above_origin(v.number(1.0))).scattering().when_flat(Vanishes),
    in_space("zblur", &[], |v| v.above_origin(v.bell())).scattering().when_flat(Vanishes),
    // It is added after the sum, with the weight 1. A morph can then fade it.
    in_space("flatten", &[], |v| v.above_origin(-v.height)).scattering().when_flat(Vanishes),
];

/// These work only before or after the sum.
pub static TURNS: &[Variation] = &[
    in_space("rotate_x", &[], |v| {
        let turned = turned(v, xy(v.height, v.y));
        xy(v.x, turned.y).at(turned.x)
    })
    .including_weight(),
    in_space("rotate_y", &[], |v| {
        let turned = turned(v, xy(v.x, v.height));
        xy(turned.x, v.y).at(turned.y)
    })
    .including_weight(),
    in_space("rotate_z", &[], |v| turned(v, v.z.conjugate()).conjugate().at(v.height)).including_weight(),
];

pub(super) const CURL_PARAMETERS: Parameters = &[("cx", 0.0), ("cy", 0.0), ("cz", 0.0)];

fn turned<'a>(v: &Input<'a, '_>, pair: Complex<'a>) -> Complex<'a> {
    pair.times((v.weight * FRAC_PI_2).cis())
}

pub(super) fn ball<'a, 'b>(v: &Input<'a, 'b>, radius: impl Fn(&Input<'a, 'b>) -> Real<'a>) -> Point<'a> {
    let (direction, radius) = (v.random().turned(), radius(v));
    let slope = (PI * v.random()).cis() * radius;
    (direction * slope.y).at(slope.x)
}

/// One of the roots at random. If it `is_round`, the height counts in the distance.
pub(super) fn julia<'a>(v: &Input<'a, '_>, angle: Real<'a>, stretch: Real<'a>, is_round: bool) -> Point<'a> {
    let [power] = v.parameters();
    let (branch, height) = ((power.abs() * v.random()).floor(), v.height * (1.0 / power.abs()));
    let square = if is_round { v.r2() + height.squared() } else { v.r2() };
    (((angle + TAU * branch) * (1.0 / power)).cis() * v.r()).at(height)
        * square.pow((stretch / power - 1.0) * 0.5)
}

pub(super) fn curl<'a>(v: &Input<'a, '_>, [x, y, z]: [Real<'a>; 3], y_sign: f64) -> Point<'a> {
    let square = v.point().length_squared();
    let divisor = 1.0 + 2.0 * (x * v.x - y * v.y + z * v.height) + xy(x, y).at(z).length_squared() * square;
    (v.z + xy(x, y * y_sign) * square).at(v.height + z * square) * (1.0 / divisor)
}
