//! Where the programs that write flames mean different things by the name of a variation.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use glam::DAffine2;

use self::Dialect::{Apophysis, EarlyFractorium, Flam3, Fractorium, JWildfire, LateFractorium};
use super::{
    Input, Variation,
    WhenFlat::{IsUsual, Vanishes},
    extra, flam3, in_space, plain, plugins, space, with,
};
use crate::flame::{
    formula::{Real, xy},
    genome::VariationPlace::{self, After, Before, Sum},
};

/// The program that wrote a flame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Or any program that is not named here. Its heights are those of Apophysis.
    Flam3,
    Apophysis,
    /// Before version 1.0.0.17.
    EarlyFractorium,
    Fractorium,
    /// From version 23.23.8.102.
    LateFractorium,
    JWildfire,
}

const ANY_FRACTORIUM: &[Dialect] = &[EarlyFractorium, Fractorium, LateFractorium];
const ANYWHERE: &[VariationPlace] = &[Before, Sum, After];
const AROUND: &[VariationPlace] = &[Before, After];

/// In Apophysis and Fractorium, these multiply the height by their weight.
#[rustfmt::skip]
const SCALING_HEIGHT: [&str; 38] = [
    "linear", "sinusoidal", "spherical", "swirl", "horseshoe", "polar", "disc", "spiral", "hyperbolic", "pdj",
    "fan2", "rings2", "eyefish", "noise", "julian", "juliascope", "blur", "gaussian_blur", "radial_blur", "ngon",
    "rectangles", "cross", "bipolar", "escher", "foci", "lazysusan", "loonie", "polar2", "separation", "splits", "wedge",
    "log", "auger", "mobius", "blur_circle", "blur_zoom", "bwraps", "crop",
];

impl Dialect {
    pub fn is_fractorium(self) -> bool {
        ANY_FRACTORIUM.contains(&self)
    }

    /// What it means by a name, at this place in a map.
    pub fn variation(self, name: &str, place: VariationPlace) -> Option<&'static Variation> {
        let own =
            FORMS.iter().filter(|(dialects, places, _)| dialects.contains(&self) && places.contains(&place));
        own.flat_map(|forms| forms.2).chain(Variation::all()).find(|variation| variation.name == name)
    }

    /// For JWildfire, this holds only in a flame that has `preserve_z`.
    pub(crate) fn scales_height(self, name: &str, place: VariationPlace) -> bool {
        match (self, place) {
            (JWildfire, _) => place == Sum && name != "crackle",
            (Flam3 | Apophysis, Sum) => {
                SCALING_HEIGHT.contains(&name) || ["diamond", "curl", "scry", "elliptic"].contains(&name)
            }
            (Flam3 | Apophysis, _) => place == Before && ["spherical", "sinusoidal", "disc"].contains(&name),
            _ => SCALING_HEIGHT.contains(&name) || name == "square",
        }
    }
}

pub(super) fn forms() -> impl Iterator<Item = &'static Variation> {
    FORMS.iter().flat_map(|forms| forms.2)
}

/// Programs, places in a map, and the variations that are their own there.
static FORMS: &[(&[Dialect], &[VariationPlace], &[Variation])] = &[
    (&[Flam3, Apophysis, EarlyFractorium, Fractorium, LateFractorium, JWildfire], AROUND, space::TURNS),
    (
        &[Flam3, Apophysis, JWildfire],
        AROUND,
        &[in_space("zscale", &[], |v| v.z.at(v.weight * v.height)).including_weight().when_flat(Vanishes)],
    ),
    (
        &[Flam3, EarlyFractorium, Fractorium, LateFractorium],
        AROUND,
        &[in_space("zcone", &[], |v| v.z.at(v.weight * v.r())).including_weight().when_flat(Vanishes)],
    ),
    (
        &[Apophysis, JWildfire],
        &[After],
        &[
            with("curl", flam3::CURL_PARAMETERS, |v| flam3::curl(v, weighted(v))).including_weight(),
            in_space("curl3D", space::CURL_PARAMETERS, |v| space::curl(v, weighted(v), 1.0))
                .including_weight(),
        ],
    ),
    (
        &[Apophysis, JWildfire],
        &[Sum],
        &[in_space("falloff2", plugins::FALLOFF_PARAMETERS, |v| {
            plugins::falloff(v, v.parameters(), v.parameters[10], false)
        })],
    ),
    (
        &[Apophysis, EarlyFractorium, Fractorium, LateFractorium],
        ANYWHERE,
        &[with("lazysusan", flam3::LAZYSUSAN_PARAMETERS, |v| {
            let (centre, offset) = flam3::lazysusan(v);
            centre + offset
        })],
    ),
    (
        &[Apophysis, LateFractorium],
        ANYWHERE,
        &[with("fan2", &[("x", 0.0), ("y", 0.0)], |v| flam3::fan(v, v.parameters()))],
    ),
    (
        &[Apophysis],
        ANYWHERE,
        &[
            with("bwraps", extra::BWRAPS_PARAMETERS, |v| extra::bwraps(v, |_, radius| radius)),
            with("epispiral", extra::EPISPIRAL_PARAMETERS, |v| {
                extra::epispiral(v, |thickness| thickness * v.random())
            }),
            in_space("juni", &[("power", 2.0), ("stretch", 1.0), ("invert", 0.0)], |v| {
                let [_, stretch, is_inverted] = v.parameters();
                let transposed = DAffine2 { matrix2: v.affine.matrix2.transpose(), ..v.affine };
                let root = space::julia(v, v.z.mapped(transposed).angle(), stretch, true);
                let is_plain = is_inverted.select(v.r().below(v.weight.abs()), v.r().above(v.weight.abs()));
                is_plain.select_point(v.z, root.plane).at(root.height)
            }),
        ],
    ),
    (
        ANY_FRACTORIUM,
        ANYWHERE,
        &[
            in_space("bubble", &[], |v| flam3::bubble(v).at(8.0 / v.r2())).when_flat(IsUsual),
            in_space("flux", &[("spread", 0.0)], |v| (flam3::flux(v) * v.weight).at(v.height))
                .including_weight()
                .when_flat(IsUsual),
            with("stripes", flam3::STRIPES_PARAMETERS, |v| {
                let [space, warp] = v.parameters();
                flam3::stripes(v, [space.max(0.5).min(5.0), warp])
            }),
        ],
    ),
    (ANY_FRACTORIUM, AROUND, &[in_space("zscale", &[], |v| v.above_origin(v.height))]),
    (ANY_FRACTORIUM, &[After], &[in_space("smartcrop", plugins::SMARTCROP_PARAMETERS, plugins::smartcrop)]),
    (
        &[Fractorium, LateFractorium],
        ANYWHERE,
        &[
            plain("sin", |v| (v.z * FRAC_PI_2).sin()),
            plain("cos", |v| (v.z * FRAC_PI_2).cos()),
            plain("tan", |v| (v.z * FRAC_PI_4).tan()),
            plain("sec", |v| (v.z * PI).cos().inverse()),
            plain("csc", |v| (v.z * FRAC_PI_2).sin().inverse().conjugate()),
            plain("cot", |v| (v.z * FRAC_PI_4).tan().inverse().conjugate()),
            plain("sinh", |v| (v.z * FRAC_PI_4).sinh()),
            plain("cosh", |v| (v.z * FRAC_PI_2).cosh()),
            plain("tanh", |v| (v.z * FRAC_PI_4).tanh()),
            plain("sech", |v| (v.z * FRAC_PI_4).cosh().inverse().conjugate()),
            plain("csch", |v| (v.z * FRAC_PI_4).sinh().inverse().conjugate()),
            plain("coth", |v| (v.z * FRAC_PI_4).tanh().inverse().conjugate()),
        ],
    ),
    (&[LateFractorium], ANYWHERE, &[plain("cross", |v| v.z / (v.x.squared() - v.y.squared()))]),
    (
        &[JWildfire],
        &[Before],
        &[
            with("bwraps", extra::BWRAPS_PARAMETERS, |v| extra::bwraps(v, |side, _| side)),
            in_space("blur3D", &[], |v| space::ball(v, wide_bell)).scattering(),
        ],
    ),
    (
        &[JWildfire],
        &[Sum],
        &[
            plain("pre_blur", |v| v.random().turned() * wide_bell(v)).scattering(),
            plain("cylinder", flam3::cylinder).when_flat(IsUsual),
            with(
                "waves2",
                &[("scalex", 0.0), ("scaley", 0.0), ("freqx", 0.0), ("freqy", 0.0)],
                flam3::waves2,
            )
            .when_flat(IsUsual),
            with("elliptic", &[("mode", 1.0)], |v| {
                let (point, mode) = (flam3::elliptic(v), v.parameters::<1>()[0]);
                xy(point.x, (mode - 1.0).select(point.y, point.y * (v.random() - 0.5).sign()))
            }),
            with(
                "splits",
                &[("x", 0.0), ("y", 0.0), ("lshear", 0.0), ("rshear", 0.0), ("ushear", 0.0), ("dshear", 0.0)],
                |v| {
                    let [_, _, left, right, up, down] = v.parameters();
                    flam3::splits(v)
                        + xy(v.y.below(0.0).select(-down, up), v.x.below(0.0).select(-left, right))
                },
            ),
            with(
                "super_shape",
                &[("rnd", 3.0), ("m", 0.0), ("n1", 1.0), ("n2", 1.0), ("n3", 1.0), ("holes", 0.0)],
                |v| flam3::super_shape(v, v.parameters::<1>()[0]),
            ),
            with("GlynnSim3", extra::GLYNN_PARAMETERS, |v| extra::glynn_sim3(v, v.parameters[3].abs())),
            in_space("tile_log", &[("spread", 1.0)], |v| extra::tile_log(v).at(v.height)).when_flat(IsUsual),
            with("synth", plugins::SYNTH_PARAMETERS, plugins::synth),
        ],
    ),
];

/// The parameters times the weight.
fn weighted<'a, const N: usize>(v: &Input<'a, '_>) -> [Real<'a>; N] {
    v.parameters().map(|parameter| parameter * v.weight)
}

/// From -3 to 3.
fn wide_bell<'a>(v: &Input<'a, '_>) -> Real<'a> {
    v.bell() + v.random() + v.random() - 1.0
}
