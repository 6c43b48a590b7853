//! The attributes of `<flame>`: the camera, the filters and the tone curve.

use fiddlehead_maths::flame::{
    Dialect, FilterShape, Flame, FlameCamera,
    genome::{MAX_ESTIMATOR_RADIUS, MAX_FILTER_RADIUS, MAX_QUALITY, MAX_SUPERSAMPLE},
    morph::{Blending, ColourBlend, MapBlend},
};
use glam::{DVec2, DVec3};

use super::{ANY, account::Attributes, curves, jwildfire, space, tags::Tag};

const MAX_SIDE: f64 = 65_536.0;
const MAX_ZOOM: f64 = 30.0;
/// The samples for each pixel of a flame whose file asks only for a preview.
const FINISHED_QUALITY: f64 = 200.0;

/// The attributes that [`blending`] reads.
pub const BLENDING: [&str; 4] =
    ["interpolation_type", "interpolation_space", "palette_interpolation", "hsv_rgb_palette_blend"];

/// In Fractorium, these mean what they say.
const TRUE_FILTER_NAMES: [(&str, FilterShape); 7] = [
    ("mitchell", FilterShape::Mitchell),
    ("catrom", FilterShape::CatmullRom),
    ("blackman", FilterShape::Blackman),
    ("hanning", FilterShape::Hann),
    ("hamming", FilterShape::Hamming),
    ("lanczos3", FilterShape::Lanczos3),
    ("lanczos2", FilterShape::Lanczos2),
];

pub fn dialect(tag: &Tag) -> Dialect {
    let version = tag.get("version").unwrap_or_default().to_lowercase();
    let is_ember = version.split(|char: char| !char.is_alphabetic()).any(|word| word == "ember");
    let numbers =
        version.rsplit('-').next().unwrap_or_default().split('.').map_while(|part| part.trim().parse().ok());
    let numbers: Vec<u32> = numbers.collect();
    match () {
        () if version.contains("apophysis") => Dialect::Apophysis,
        () if is_ember && numbers[..] >= [23, 23, 8, 102][..] => Dialect::LateFractorium,
        () if is_ember && numbers[..] >= [1, 0, 0, 17][..] => Dialect::Fractorium,
        () if is_ember => Dialect::EarlyFractorium,
        () if version.contains("jwildfire") || tag.get("cam_zoom").is_some() => Dialect::JWildfire,
        () => Dialect::Flam3,
    }
}

/// A flame with no maps yet, and the quality in the file if that was only a preview's.
pub fn read(attributes: &mut Attributes, dialect: Dialect) -> (Flame, Option<f64>) {
    let mut flame = Flame::default();
    let Flame { camera, filter, estimator, tone, grading, quality, supersample, palette, .. } = &mut flame;
    read_camera(attributes, dialect, camera);
    attributes.set(quality, "quality", 1e-3..=MAX_QUALITY);
    *supersample =
        attributes.number("supersample|oversample", 0.0..=MAX_SUPERSAMPLE.into()).unwrap_or(1.0).max(1.0)
            as u32;
    attributes.set(&mut filter.radius, "filter", 0.0..=MAX_FILTER_RADIUS);
    let own_names = if dialect.is_fractorium() { &TRUE_FILTER_NAMES[..] } else { &[] };
    filter.shape =
        attributes.choice("filter_shape", &[own_names, &FilterShape::NAMES].concat()).unwrap_or(filter.shape);
    attributes.set(&mut estimator.radius, "estimator_radius", 0.0..=MAX_ESTIMATOR_RADIUS);
    attributes.set(&mut estimator.minimum, "estimator_minimum", 0.0..=MAX_ESTIMATOR_RADIUS);
    attributes.set(&mut estimator.curve, "estimator_curve", 0.0..=100.0);
    if attributes.number("enable_de", ANY) == Some(0.0) || dialect == Dialect::Apophysis {
        estimator.radius = 0.0;
    }
    match dialect {
        Dialect::Apophysis => tone.gamma_threshold = 0.0,
        _ if dialect.is_fractorium() => tone.exposure.gain = 1.0,
        _ => {}
    }
    attributes.set(&mut tone.brightness, "brightness", 0.0..=*ANY.end());
    attributes.set(&mut tone.gamma, "gamma", 1e-2..=*ANY.end());
    attributes.set(&mut tone.gamma_threshold, "gamma_threshold", 0.0..=*ANY.end());
    attributes.set(&mut tone.vibrancy, "vibrancy", ANY);
    attributes.set(&mut tone.highlight_power, "highlight_power", ANY);
    tone.background = colour(attributes, "background");
    palette.is_smooth =
        attributes.choice("palette_mode", &[("step", false), ("linear", true)]).unwrap_or(false);
    grading.curves = curves::read(attributes, dialect);
    flame.blending = blending(attributes);
    if dialect == Dialect::JWildfire {
        jwildfire::read_light(attributes, &mut flame);
    }
    let preview = Some(flame.quality).filter(|&quality| is_preview(quality, attributes.tag, dialect));
    flame.quality = preview.map_or(flame.quality, |_| FINISHED_QUALITY);
    (flame, preview)
}

/// Black, if it is not given.
pub fn colour(attributes: &mut Attributes, name: &str) -> DVec3 {
    DVec3::from(attributes.array(name, ANY).unwrap_or_default()).clamp(DVec3::ZERO, DVec3::ONE)
}

/// An editor saves the quality of its own preview. A file for flam3 has the quality at which it is to be rendered,
/// unless that is still the default of 1, or next to it.
fn is_preview(quality: f64, tag: &Tag, dialect: Dialect) -> bool {
    const MOST_OF_A_DRAFT: f64 = 5.0;

    let is_for_flam3 =
        dialect == Dialect::Flam3 && tag.get("version").is_none_or(|version| version.starts_with("FLAM3-"));
    if is_for_flam3 { quality <= MOST_OF_A_DRAFT } else { quality < FINISHED_QUALITY }
}

fn read_camera(attributes: &mut Attributes, dialect: Dialect, camera: &mut FlameCamera) {
    camera.size =
        attributes.array("size", 1.0..=MAX_SIDE).map_or(camera.size, |size| DVec2::from(size).as_uvec2());
    camera.center = attributes.array("center", ANY).unwrap_or_default().into();
    attributes.set(&mut camera.scale, "scale", 1e-6..=*ANY.end());
    camera.scale *= attributes.number("cam_zoom", 1e-6..=1e6).unwrap_or(1.0);
    attributes.set(&mut camera.zoom, "zoom", -MAX_ZOOM..=MAX_ZOOM);
    let by_angle = attributes.number("angle", ANY).map(|angle| -angle.to_degrees());
    camera.degrees = attributes.number("rotate", ANY).or(by_angle).unwrap_or(0.0);
    camera.space = Some(space::read_camera(attributes, dialect));
    camera.center = space::turn_of_center(*camera).transpose() * camera.center;
}

fn blending(attributes: &mut Attributes) -> Blending {
    const MAPS: [(&str, MapBlend); 4] = [
        ("log", MapBlend::Polar),
        ("linear", MapBlend::Linear),
        ("old", MapBlend::Plain),
        ("older", MapBlend::Plain),
    ];
    const COLOURS: [(&str, ColourBlend); 4] = [
        ("hsv_circular", ColourBlend::NearHue),
        ("hsv", ColourBlend::Hue),
        ("rgb", ColourBlend::Rgb),
        ("sweep", ColourBlend::Sweep),
    ];

    Blending {
        maps: attributes.choice(&BLENDING[..2].join("|"), &MAPS).unwrap_or_default(),
        colours: attributes.choice(BLENDING[2], &COLOURS).unwrap_or_default(),
        rgb_share: attributes.number(BLENDING[3], 0.0..=1.0).unwrap_or(0.0),
    }
}
