//! Writes a flame as flam3 reads it.

use std::collections::BTreeSet;

use fiddlehead_maths::flame::{
    Dialect, FilterShape, Flame, FlameMap, Oscillation, Variation, VariationPlace, Wave, WeightedVariation,
    genome::{PALETTE_LENGTH, Recolouring},
    grading::Grading,
    tone::Exposure,
};
use glam::DAffine2;

use super::{
    ANY_PALETTE, motion,
    variation::{attribute_name, named},
};
use crate::text::xml_escaped;

pub struct WrittenFlame {
    pub text: String,
    /// What flam3 lacks.
    pub foreign: BTreeSet<String>,
    /// Whether we read the same flame from the text. No file can hold some morphs.
    pub is_whole: bool,
}

impl WrittenFlame {
    /// For a flame that takes the show's palette.
    pub fn text_without_colours(&self) -> String {
        let lines = self.text.split_inclusive('\n').filter(|line| !line.starts_with("  <color "));
        lines.collect::<String>().replacen("<flame ", &format!("<flame {ANY_PALETTE}=\"1\" "), 1)
    }

    pub fn note(&self) -> Option<String> {
        if !self.is_whole {
            return Some("no file can hold this morph, so one of its flames is saved as it came".into());
        }
        let names: Vec<_> = self.foreign.iter().map(String::as_str).collect();
        (!names.is_empty())
            .then(|| format!("flam3 lacks {}, so it will draw another picture", names.join(", ")))
    }
}

/// Of flam3's variations, the parameters that it lacks.
const ADDED_PARAMETERS: [&str; 3] = ["log_base", "waves2_scalez", "waves2_freqz"];

pub(super) fn numbers_text(numbers: impl IntoIterator<Item = f64>) -> String {
    let numbers: Vec<_> = numbers.into_iter().map(|number| format!("{:?}", number + 0.0)).collect();
    let numbers: Vec<_> = numbers.iter().map(|number| number.trim_end_matches(".0")).collect();
    numbers.join(" ")
}

fn attribute(name: &str, numbers: impl IntoIterator<Item = f64>) -> String {
    format!(" {name}=\"{}\"", numbers_text(numbers))
}

fn name_of<T: PartialEq>(names: &[(&'static str, T)], value: T) -> &'static str {
    names.iter().find(|named| named.1 == value).map_or("", |named| named.0)
}

pub fn write(flame: &Flame, name: &str, artist: Option<&str>) -> WrittenFlame {
    let Flame { camera, filter, estimator, tone, palette, .. } = flame;
    let mut text = format!("<flame name=\"{}\"", xml_escaped(name));
    text.extend(artist.map(|artist| format!(" nick=\"{}\"", xml_escaped(artist))));
    text += &attribute("size", camera.size.as_dvec2().to_array());
    text += &attribute("center", camera.center.to_array());
    text += &attribute("background", tone.background.to_array());
    for (name, number) in [
        ("scale", camera.scale),
        ("zoom", camera.zoom),
        ("rotate", camera.degrees),
        ("quality", flame.quality),
        ("supersample", flame.supersample.into()),
        ("filter", filter.radius),
        ("estimator_radius", estimator.radius),
        ("estimator_minimum", estimator.minimum),
        ("estimator_curve", estimator.curve),
        ("brightness", tone.brightness * (tone.exposure.gain / Exposure::OF_FLAM3.gain)),
        ("gamma", tone.gamma),
        ("gamma_threshold", tone.gamma_threshold),
        ("vibrancy", tone.vibrancy),
        ("highlight_power", tone.highlight_power),
    ] {
        text += &attribute(name, [number]);
    }
    let mut foreign = unwritable(flame);
    let is_whole = foreign.is_empty();
    if let Some(space) = camera.space {
        let numbers = [
            ("cam_pitch", space.pitch),
            ("cam_yaw", space.yaw),
            ("cam_roll", space.roll),
            ("cam_zpos", space.height),
            ("cam_perspective", space.perspective),
            ("cam_dof", space.depth_of_field),
            ("blur_curve", space.blur_curve),
        ];
        text.extend(
            numbers
                .into_iter()
                .filter(|named| named.1 != 0.0)
                .map(|(name, number)| attribute(name, [number])),
        );
        foreign.insert("the third dimension".into());
    }
    let (shape, mode) =
        (name_of(&FilterShape::NAMES, filter.shape), if palette.is_smooth { "linear" } else { "step" });
    text += &format!(" filter_shape=\"{shape}\" palette_mode=\"{mode}\">\n");

    text.extend(flame.maps.iter().map(|map| map_element("xform", map, &mut foreign)));
    text.extend(flame.final_map.iter().map(|map| map_element("finalxform", map, &mut foreign)));
    for index in 0..PALETTE_LENGTH {
        let colour = palette.colours[index * palette.colours.len() / PALETTE_LENGTH];
        let levels = |colour: glam::DVec4| (colour * 255_000.0).round().to_array().map(|level| level / 1e3);
        let levels = if colour.w == 1.0 || colour.w <= 0.0 {
            attribute("rgb", levels(colour).into_iter().take(3))
        } else {
            attribute("rgba", levels((colour.truncate() / colour.w).extend(colour.w)))
        };
        text += &format!("  <color index=\"{index}\"{levels}/>\n");
    }
    WrittenFlame { text: text + "</flame>\n", foreign, is_whole }
}

/// What only another program's file can say.
fn unwritable(flame: &Flame) -> BTreeSet<String> {
    let has_own_light =
        flame.filter.is_round() || Grading { curves: None, ..flame.grading.clone() } != Grading::default();
    let has_own_maps =
        flame.all_maps().any(|map| map.tilts != [None; 2] || map.recolouring != Recolouring::FromPalette);
    let is_other_form = |used: &&WeightedVariation| {
        named(&attribute_name(used), Dialect::Flam3).is_none_or(|ours| !ours.is_like(used))
    };
    let forms = flame.all_maps().flat_map(|map| &map.variations).filter(is_other_form);
    (forms.map(|used| format!("this {}", attribute_name(used))))
        .chain((has_own_light || has_own_maps).then(|| "JWildfire's light and colours".into()))
        .chain(flame.grading.curves.iter().map(|_| "colour curves".into()))
        .collect()
}

/// For people: a line for each map, with its share of the weight and its variations.
pub fn outline(flame: &Flame) -> String {
    let total: f64 = flame.weights_after(&[]).sum();
    let shares = flame.maps.iter().map(|map| format!("{:.0}%", 100.0 * map.weight / total));
    let line = |(share, map): (String, &FlameMap)| {
        let term = |used: &WeightedVariation| {
            format!("{} {}", (used.weight * 1e3).round() / 1e3, attribute_name(used))
        };
        format!("{share:>5}  {}\n", map.variations.iter().map(term).collect::<Vec<_>>().join(" + "))
    };
    shares.chain(["final".into()]).zip(flame.all_maps()).map(line).collect()
}

fn map_element(element: &str, map: &FlameMap, foreign: &mut BTreeSet<String>) -> String {
    let mut text = format!("  <{element}");
    text.extend((element == "xform").then(|| attribute("weight", [map.weight])));
    text += &attribute("color", [map.colour]);
    text += &attribute("color_speed", [map.colour_speed]);
    text += &attribute("opacity", [map.opacity]);
    text.extend((map.variation_colour != 1.0).then(|| attribute("var_color", [map.variation_colour])));
    text += &attribute("animate", [f64::from(map.turns)]);
    text += &attribute("coefs", map.before.to_cols_array());
    text.extend((map.after != DAffine2::IDENTITY).then(|| attribute("post", map.after.to_cols_array())));
    text.extend((!map.xaos.is_empty()).then(|| attribute("chaos", map.xaos.iter().copied())));
    let mut names = Vec::new();
    for used in in_flam3s_terms(map) {
        // JWildfire's way to tell a second use of a variation.
        let plain = attribute_name(&used);
        let earlier = names.iter().filter(|name| **name == plain).count();
        let name = if earlier == 0 { plain.clone() } else { format!("{plain}#{earlier}#") };
        text += &attribute(&name, [used.weight]);
        if Variation::of_flam3().all(|known| known.name != name) {
            foreign.insert(name.clone());
        }
        for (&(parameter, default), &value) in used.variation.parameters.iter().zip(&used.parameters) {
            let full_name = format!("{name}_{parameter}");
            let is_added = ADDED_PARAMETERS.contains(&&*full_name);
            if is_added && value == default {
                continue;
            }
            text += &attribute(&full_name, [value]);
            foreign.extend(is_added.then_some(full_name));
        }
        names.push(plain);
    }
    let motions: String =
        map.oscillations.iter().map(|oscillation| motion_element(map, oscillation)).collect();
    text + &if motions.is_empty() { "/>\n".into() } else { format!(">\n{motions}  </{element}>\n") }
}

/// The same variations, with flam3's names where it has any, and those that are alike added up.
fn in_flam3s_terms(map: &FlameMap) -> Vec<WeightedVariation> {
    let count = |place| map.variations.iter().filter(|used| used.place == place).count();
    let has_one_before = count(VariationPlace::Before) == 1 && count(VariationPlace::Sum) > 0;
    let mut all: Vec<WeightedVariation> = Vec::new();
    for used in &map.variations {
        let is_pre_blur =
            (used.variation.name, used.place) == ("gaussian_blur", VariationPlace::Before) && has_one_before;
        let same = is_pre_blur.then(|| Variation::named("pre_blur")).flatten();
        let used = same.map_or_else(|| used.clone(), |same| WeightedVariation::new(same, used.weight));
        let adds_up = used.place == VariationPlace::Sum && used.variation.name == "linear";
        match all.iter_mut().find(|earlier| adds_up && attribute_name(earlier) == used.variation.name) {
            Some(earlier) => earlier.weight += used.weight,
            None => all.push(used),
        }
    }
    all
}

fn motion_element(map: &FlameMap, oscillation: &Oscillation) -> String {
    let Oscillation { wave, frequency, amplitudes } = oscillation;
    let amplitude = |number| amplitudes.iter().find(|found| found.0 == number).map(|found| found.1);
    let used = motion::attributes(map).into_iter().filter(|(_, numbers)| amplitude(numbers[0]).is_some());
    let attributes: String = used
        .map(|(name, numbers)| {
            attribute(&name, numbers.into_iter().map(|number| amplitude(number).unwrap_or(0.0)))
        })
        .collect();
    let wave = name_of(&Wave::NAMES, *wave);
    format!("    <motion motion_frequency=\"{frequency}\" motion_function=\"{wave}\"{attributes}/>\n")
}
