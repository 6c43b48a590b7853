//! Common variations of Apophysis, Fractorium and JWildfire. Those for space are taken in the plane.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::{
    Variation,
    flam3::{each_axis, root, spherical},
    plain, with,
};
use crate::flame::formula::xy;

pub static VARIATIONS: [Variation; 14] = [
    plain("hemisphere", |v| v.z / (v.r2() + 1.0).sqrt()),
    with("sineblur", &[("power", 1.0)], |v| {
        v.random().turned()
            * ((2.0 * v.random().pow(v.parameters::<1>()[0]) - 1.0).min(1.0).acos() * (1.0 / PI))
    })
    .scattering(),
    plain("blur_circle", |v| v.random().turned() * v.random().sqrt()).scattering(),
    plain("blur3D", |v| v.random().turned() * (v.bell() * (PI * v.random()).sin())).scattering(),
    with("blur_linear", &[("length", 0.0), ("angle", 0.0)], |v| {
        let [length, angle] = v.parameters();
        v.z + angle.cis() * (length * v.random())
    }),
    with("blur_zoom", &[("length", 0.0), ("x", 0.0), ("y", 0.0)], |v| {
        let [length, x, y] = v.parameters();
        xy(x, -y) + (v.z - xy(x, -y)) * (1.0 + length * v.random())
    }),
    with(
        "bwraps",
        &[("cellsize", 1.0), ("space", 0.0), ("gain", 1.0), ("inner_twist", 0.0), ("outer_twist", 0.0)],
        |v| {
            let [side, space, gain, inner_twist, outer_twist] = v.parameters();
            let middle = each_axis(v, [side; 2], |at, side| ((at / side).floor() + 0.5) * side);
            let offset = v.z - middle;
            let radius = side / (2.0 * (1.0 + space.squared()));
            let gain = gain.squared() + 1e-6;
            let rim = (gain * radius)
                .above(2.0)
                .select(1.0, 4.0 * gain * radius / ((gain * radius).squared() + 4.0));
            let bulged =
                offset * (4.0 * gain * radius / rim / (gain.squared() * offset.length_squared() + 4.0));
            let outwardness = bulged.length_squared() / radius.squared();
            let twisted =
                middle + bulged.times((-inner_twist - (outer_twist - inner_twist) * outwardness).cis());
            side.select_point(offset.length_squared().above(radius.squared()).select_point(v.z, twisted), v.z)
        },
    ),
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
    with("epispiral", &[("n", 6.0), ("thickness", 0.0), ("holes", 1.0)], |v| {
        let [n, thickness, holes] = v.parameters();
        v.phi().cis() * (thickness.select(thickness * v.random(), 1.0) / (n * v.phi()).cos() - holes)
    }),
    plain("spherical3D", spherical),
    with("julia3D", &[("power", 2.0)], |v| root(v, [v.parameters::<1>()[0], v.number(1.0)], |angle| angle)),
    with("julia3Dz", &[("power", 2.0)], |v| root(v, [v.parameters::<1>()[0], v.number(1.0)], |angle| angle)),
    with("curl3D", &[("cx", 0.0), ("cy", 0.0), ("cz", 0.0)], |v| {
        let [x, y, z] = v.parameters();
        (v.z + xy(x, -y) * v.r2())
            / (1.0 + 2.0 * (x * v.x - y * v.y) + (xy(x, y).length_squared() + z.squared()) * v.r2())
    }),
];
