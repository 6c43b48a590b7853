//! The attributes of `<flame>`: the camera, the filters and the tone curve.

use fiddlehead_maths::flame::{
    FilterShape, Flame,
    genome::{MAX_ESTIMATOR_RADIUS, MAX_FILTER_RADIUS, MAX_QUALITY, MAX_SUPERSAMPLE},
};
use glam::{DVec2, DVec3};

use super::{ANY, Writer, tags::Tag};
use crate::{ParseError, excerpt};

const MAX_SIDE: f64 = 65_536.0;
const MAX_ZOOM: f64 = 30.0;

pub fn writer(tag: &Tag) -> Writer {
    let version = tag.get("version").unwrap_or_default().to_lowercase();
    let marks =
        [("apophysis", Writer::Apophysis), ("ember", Writer::Fractorium), ("jwildfire", Writer::JWildfire)];
    let by_attribute = if tag.get("cam_zoom").is_some() { Writer::JWildfire } else { Writer::Flam3 };
    marks.into_iter().find(|mark| version.contains(mark.0)).map_or(by_attribute, |mark| mark.1)
}

/// A flame with no maps yet.
pub fn read(tag: &Tag, writer: Writer, warnings: &mut Vec<String>) -> Result<Flame, ParseError> {
    let mut flame = Flame::default();
    let Flame { camera, filter, estimator, tone, quality, supersample, palette, .. } = &mut flame;
    match writer {
        Writer::Apophysis => tone.gamma_threshold = 0.0,
        Writer::JWildfire => estimator.radius = 0.0,
        Writer::Flam3 | Writer::Fractorium => {}
    }
    let mut magnification = 1.0;
    let mut is_tilted = false;
    for &(name, value) in &tag.attributes {
        let within = |low: f64, high: f64| tag.array(name, value, low..=high).map(|[number]| number);
        let number = || within(*ANY.start(), *ANY.end());
        match name {
            "size" => camera.size = DVec2::from(tag.array(name, value, 1.0..=MAX_SIDE)?).as_uvec2(),
            "center" => camera.center = tag.array(name, value, ANY)?.into(),
            "scale" => camera.scale = within(1e-6, *ANY.end())?,
            "cam_zoom" => magnification = within(1e-6, 1e6)?,
            "zoom" => camera.zoom = within(-MAX_ZOOM, MAX_ZOOM)?,
            "rotate" => camera.degrees = number()?,
            "angle" if tag.get("rotate").is_none() => camera.degrees = -number()?.to_degrees(),
            "quality" => *quality = within(1e-3, MAX_QUALITY)?,
            "supersample" | "oversample" => {
                *supersample = within(0.0, MAX_SUPERSAMPLE.into())?.max(1.0) as u32
            }
            "filter" => filter.radius = within(0.0, MAX_FILTER_RADIUS)?,
            "filter_shape" => {
                match FilterShape::NAMES.iter().find(|named| named.0.eq_ignore_ascii_case(value)) {
                    Some(named) => filter.shape = named.1,
                    None => warnings
                        .push(format!("the filter {:?} is unknown, so it is gaussian", excerpt(value))),
                }
            }
            "estimator_radius" => estimator.radius = within(0.0, MAX_ESTIMATOR_RADIUS)?,
            "estimator_minimum" => estimator.minimum = within(0.0, MAX_ESTIMATOR_RADIUS)?,
            "estimator_curve" => estimator.curve = within(0.0, 100.0)?,
            "brightness" => tone.brightness = within(0.0, *ANY.end())?,
            "gamma" => tone.gamma = within(1e-2, *ANY.end())?,
            "gamma_threshold" => tone.gamma_threshold = within(0.0, *ANY.end())?,
            "vibrancy" => tone.vibrancy = number()?,
            "highlight_power" => tone.highlight_power = number()?,
            "background" => {
                tone.background = DVec3::from(tag.array(name, value, ANY)?).clamp(DVec3::ZERO, DVec3::ONE)
            }
            "palette_mode" => palette.is_smooth = value == "linear",
            "cam_pitch" | "cam_yaw" | "cam_roll" | "cam_persp" | "cam_perspective" | "cam_dof" => {
                is_tilted |= number()? != 0.0
            }
            "post_symmetry_type" if value != "NONE" => {
                warnings.push("JWildfire's post symmetry is left out".into())
            }
            "sld_render_enabled" if value != "0" => {
                warnings.push("it is meant to be solid, and is drawn as smoke".into())
            }
            _ => {}
        }
    }
    camera.scale *= magnification;
    if tag.get("enable_de") == Some("0") {
        estimator.radius = 0.0;
    }
    warnings.extend(is_tilted.then(|| "its camera is in space, and it is drawn from above".into()));
    Ok(flame)
}
