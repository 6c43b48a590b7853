//! The long variations, which began as plug-ins for Apophysis.
//!
//! A parameter that only selects a case is read at once, so that a shader has none of the other cases.

use std::f64::consts::{PI, TAU};

use super::{Input, Parameters, Variation, in_space, with};
use crate::flame::formula::{Complex, Point, Real, xy};

pub static VARIATIONS: &[Variation] = &[
    in_space("falloff2", FALLOFF_PARAMETERS, |v| falloff(v, v.parameters(), v.parameters[10], true)),
    in_space(
        "falloff3",
        &[
            ("blur_strength", 1.0),
            ("min_distance", 0.5),
            ("mul_x", 1.0),
            ("mul_y", 1.0),
            ("mul_z", 0.0),
            ("mul_c", 0.0),
            ("center_x", 0.0),
            ("center_y", 0.0),
            ("center_z", 0.0),
            ("invert_distance", 0.0),
            ("blur_type", 0.0),
            ("blur_shape", 0.0),
            ("alpha", 0.0),
        ],
        |v| falloff(v, v.parameters(), 2.0 - v.parameters[10], true),
    ),
    with(
        "crackle",
        &[("cellsize", 1.0), ("power", 0.2), ("distort", 0.0), ("scale", 1.0), ("z", 0.0)],
        crackle,
    ),
];

pub(super) const FALLOFF_PARAMETERS: Parameters = &[
    ("scatter", 1.0),
    ("mindist", 0.5),
    ("mul_x", 1.0),
    ("mul_y", 1.0),
    ("mul_z", 0.0),
    ("mul_c", 0.0),
    ("x0", 0.0),
    ("y0", 0.0),
    ("z0", 0.0),
    ("invert", 0.0),
    ("type", 0.0),
];
pub(super) const SMARTCROP_PARAMETERS: Parameters = &[
    ("power", 4.0),
    ("radius", 1.0),
    ("roundstr", 0.0),
    ("roundwidth", 1.0),
    ("distortion", 1.0),
    ("edge", 0.0),
    ("scatter", 0.0),
    ("offset", 0.0),
    ("rotation", 0.0),
    ("cropmode", 1.0),
    ("static", 1.0),
];
#[rustfmt::skip]
pub(super) const SYNTH_PARAMETERS: Parameters = &[
    ("a", 1.0), ("mode", 3.0), ("power", -2.0), ("mix", 1.0), ("smooth", 0.0),
    ("b", 0.0), ("b_type", 0.0), ("b_skew", 0.0), ("b_frq", 1.0), ("b_phs", 0.0), ("b_layer", 0.0),
    ("c", 0.0), ("c_type", 0.0), ("c_skew", 0.0), ("c_frq", 1.0), ("c_phs", 0.0), ("c_layer", 0.0),
    ("d", 0.0), ("d_type", 0.0), ("d_skew", 0.0), ("d_frq", 1.0), ("d_phs", 0.0), ("d_layer", 0.0),
    ("e", 0.0), ("e_type", 0.0), ("e_skew", 0.0), ("e_frq", 1.0), ("e_phs", 0.0), ("e_layer", 0.0),
    ("f", 0.0), ("f_type", 0.0), ("f_skew", 0.0), ("f_frq", 1.0), ("f_phs", 0.0), ("f_layer", 0.0),
];

/// A blur that grows with the distance from a centre. Unless it `is_even`, it pushes points only one way.
pub(super) fn falloff<'a>(
    v: &Input<'a, '_>,
    parameters: [Real<'a>; 10],
    kind: f64,
    is_even: bool,
) -> Point<'a> {
    let [scatter, sharp_within, x, y, z, colour, center_x, center_y, center_z, is_inverted] = parameters;
    let distance = v.point().distance(xy(center_x, center_y).at(center_z));
    let distance = is_inverted.select((1.0 - distance).max(0.0), distance);
    let spread = (0.04 * scatter * (distance - sharp_within)).max(0.0);
    let [first, second, third, fourth] =
        [(); 4].map(|()| (v.random() - if is_even { 0.5 } else { 0.0 }) * spread);
    v.shift_colour(colour * fourth);
    match kind.round() {
        1.0 => {
            let radius = v.point().length_squared().sqrt() + x * first;
            let slope = (v.height.atan2(v.r()) + z * third).cis();
            ((v.phi() + y * second).cis() * (radius * slope.x)).at(if is_even {
                radius * slope.y
            } else {
                slope.y
            })
        }
        2.0 => {
            let (slope, direction) = (second.turned() * first, (PI * third).cis());
            (v.z + xy(x * direction.x, y * direction.y) * slope.x).at(v.height + z * slope.y)
        }
        _ => (v.z + xy(x * first, y * second)).at(v.height + z * third),
    }
}

/// Fills the cells round the sites of a grid that noise has shaken.
fn crackle<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    /// It gives the noise a deviation of 0.3.
    const NOISE_RANGE: f64 = 0.735;
    const LAYERS: f64 = 997.0;

    let [size, power, distortion, scale] = v.parameters();
    let side = size.abs() * 0.5;
    let layer = 1_000.0 * (v.parameters[4] * 1e3).round().rem_euclid(LAYERS);
    // The indices and the places of the nine sites round one, which is the fifth. The unit is the side of a cell.
    let sites_round = |middle: Complex<'a>| {
        let [columns, rows] = [middle.x, middle.y].map(|index| [index - 1.0, index, index + 1.0]);
        let keys = columns.map(|column| [0.0, 1.0].map(|part| column * 2.0 + (layer + part)));
        (0..9).map(move |site| {
            let (index, [x, y]) = (xy(columns[site % 3], rows[site / 3]), keys[site % 3]);
            let shaken = index + xy(x.noise(index.y), y.noise(index.y)) * (distortion * NOISE_RANGE);
            (index, distortion.select_point(shaken, index))
        })
    };
    let radius = (v.random() + v.random()) * 0.5 + (v.random() - 0.5) * 0.25;
    let point = v.random().turned() * (radius / side);
    let mut nearest = (point, v.number(1e30));
    for (index, site) in sites_round(xy(point.x.floor(), point.y.floor())) {
        let square = (site - point).length_squared();
        let is_nearer = square.below(nearest.1);
        nearest = (is_nearer.select_point(index, nearest.0), is_nearer.select(square, nearest.1));
    }
    let mut sites: Vec<_> = sites_round(nearest.0).map(|site| site.1).collect();
    let own = sites.remove(4);
    let offset = point - own;
    let toward = |site: Complex<'a>| {
        let way = site - own;
        (offset.x * way.x + offset.y * way.y) / way.length_squared()
    };
    // It is 0 at the site, and 1 on the border of its cell.
    let outwardness = 2.0 * sites.into_iter().map(toward).fold(v.number(-1e30), Real::max);
    let moved = (own + offset * (scale * outwardness.abs().pow(power) / outwardness)) * side;
    size.select_point(moved, xy(size, size))
}

/// Cuts the plane to a polygon, or cuts one out of it.
pub(super) fn smartcrop<'a>(v: &Input<'a, '_>) -> Point<'a> {
    let [power, radius, roundness, round_width, distortion, fringe, scatter, offset, rotation, keeps_cut] =
        v.parameters();
    let side = TAU / power.abs();
    let sides = (v.phi() + PI) / side;
    let from_middle = (sides - sides.round()).abs();
    let rounding =
        (2.0 * from_middle).pow(round_width) * (2.0 * roundness / (power.abs() * (side * 0.5).sin()));
    let outline = ((1.0 - rounding) / (from_middle * side).cos() + rounding).abs().pow(distortion);
    let edge = outline * (radius.abs() + fringe * (v.random() - 0.5));
    let is_outside = v.r().above(edge);
    let is_cut = (power.above(0.0) - radius.above(0.0)).select(1.0 - is_outside, is_outside);
    let on_edge = (v.phi() + rotation * side).cis() * (edge + outline * (offset + scatter * v.random()));
    is_cut.select_point(on_edge, v.z).at(v.height) * keeps_cut.select(1.0, 1.0 - is_cut)
}

/// Shapes a bubble or a ring with up to five waves.
pub(super) fn synth<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    let [base, _, power, mix] = v.parameters();
    let shape = |angle: Real<'a>| {
        let waves = v.parameters[5..].as_chunks().0.iter().filter(|wave: &&[f64; 6]| wave[0] != 0.0);
        let sum = waves.fold(base, |sum, &[height, kind, skew, frequency, phase, layer]| {
            let (along, top) = (((angle * frequency + phase) * (1.0 / TAU)).fraction(), (1.0 + skew) / 2.0);
            let along = along.above(top).select(0.5 + (along - top) / (2.0 - 2.0 * top), along / (2.0 * top));
            let wave = height
                * match kind.round() {
                    0.0 => along.turned().y,
                    1.0 => along.turned().x,
                    2.0 => (along - 0.5).strict_sign(),
                    3.0 => 1.0 - 2.0 * along,
                    4.0 => along.above(0.5).select(3.0 - 4.0 * along, 2.0 * along - 1.0),
                    5.0 => 8.0 * (along - 0.5).squared() - 1.0,
                    _ => 2.0 * along.sqrt() - 1.0,
                };
            match layer.round() {
                0.0 => sum + wave,
                1.0 => sum * (1.0 + wave),
                2.0 => sum.max(base + wave),
                _ => sum.min(base + wave),
            }
        });
        1.0 + mix * (sum - 1.0)
    };
    if v.parameters[1].round() == 4.0 {
        let angle = 2.0 * (2.0 * v.random() - 1.0).asin();
        xy(angle * (1.0 / PI), shape(angle) * (1.0 + power * 0.1 * (v.random() + v.random() - 1.0)) - 1.0)
    } else {
        super::flam3::bubble(v) * shape(v.theta())
    }
}
