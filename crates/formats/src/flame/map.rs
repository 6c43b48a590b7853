//! `<xform>`, `<finalxform>` and `<symmetry>`.

use std::{
    collections::{BTreeSet, HashSet},
    f64::consts::{LOG10_2, TAU},
};

use fiddlehead_maths::flame::{
    FlameMap, Variation, VariationPlace, WeightedVariation,
    genome::{MAX_MAPS, MAX_VARIATIONS},
};
use glam::{DAffine2, DVec2};

use super::{ANY, Writer, tags::Tag};
use crate::{ParseError, excerpt};

const PREFIXES: [(&str, VariationPlace); 3] =
    [("", VariationPlace::Sum), ("pre_", VariationPlace::Before), ("post_", VariationPlace::After)];
/// Other programs' names for our variations.
const ALIASES: [(&str, &str); 3] =
    [("linear3D", "linear"), ("Mobius", "mobius"), ("Spherical3D", "spherical3D")];
/// These variations change only a point's height, and these attributes nothing that we draw.
const IGNORED: [&str; 11] = [
    "flatten",
    "zscale",
    "ztranslate",
    "zcone",
    "zblur",
    "name",
    "var_color",
    "color_type",
    "material",
    "targetcolor",
    "draw_mode",
];
const IGNORED_STARTS: [&str; 6] = ["mod_", "material_", "antialias_", "wfield_", "yz", "zx"];

/// `position` counts the maps before it. The names of variations that we lack are added to `unknown`.
pub fn read(
    tag: &Tag,
    position: usize,
    writer: Writer,
    unknown: &mut BTreeSet<String>,
) -> Result<FlameMap, ParseError> {
    let mut map = FlameMap { colour: (position % 2) as f64, ..FlameMap::default() };
    let names: HashSet<_> = tag.attributes.iter().map(|attribute| attribute.0).collect();
    let mut lacks_one = false;
    for &(name, value) in &tag.attributes {
        let number = || tag.array(name, value, ANY).map(|[number]| number);
        let affine = || tag.array(name, value, ANY).map(|numbers| DAffine2::from_cols_array(&numbers));
        let numbered = |weights: &[f64]| {
            let used = Variation::all().zip(weights).filter(|pair| *pair.1 != 0.0);
            used.map(|(variation, &weight)| {
                with_parameters(tag, variation.name, WeightedVariation::new(variation, weight))
            })
            .collect::<Result<_, _>>()
        };
        match name {
            "weight" => map.weight = tag.array::<1>(name, value, 0.0..=*ANY.end())?[0],
            "coefs" => map.before = affine()?,
            "post" => map.after = affine()?,
            "color" => map.colour = number()?,
            "color_speed" => map.colour_speed = number()?,
            "animate" => map.turns = number()? != 0.0,
            "symmetry" => (map.colour_speed, map.turns) = ((1.0 - number()?) / 2.0, number()? <= 0.0),
            // Other programs plot with the opacity itself, and not with a power of it.
            "opacity" if writer != Writer::Flam3 && tag.name == "xform" => {
                map.opacity = number()?.max(0.0).powf(LOG10_2)
            }
            "opacity" => map.opacity = number()?,
            "plotmode" if value == "off" => map.opacity = 0.0,
            "chaos" => map.xaos = tag.numbers(name, value, 0.0..=*ANY.end())?,
            "var" => map.variations = numbered(&tag.numbers(name, value, ANY)?)?,
            "var1" => {
                map.variations = numbered(
                    &[vec![0.0; tag.array::<1>(name, value, 0.0..=98.0)?[0] as usize], vec![1.0]].concat(),
                )?
            }
            "wfield_type" if value != "NONE" => _ = unknown.insert("a weighting field".into()),
            _ => match variation(name) {
                Some(_) if number()? == 0.0 => {}
                Some(used) => map.variations.push(with_parameters(
                    tag,
                    name,
                    WeightedVariation { weight: number()?, ..used },
                )?),
                None if is_variation(name, &names) && number().is_ok_and(|weight| weight != 0.0) => {
                    lacks_one = true;
                    unknown.insert(excerpt(name));
                }
                None => {}
            },
        }
        if map.variations.len() > MAX_VARIATIONS {
            return Err(tag.refuse(format!("a map can have at most {MAX_VARIATIONS} variations")));
        }
    }
    // With none at all, the map would send everything to one point.
    if lacks_one && map.variations.iter().all(|used| used.place != VariationPlace::Sum) {
        map.variations.push(WeightedVariation::new(Variation::linear(), 1.0));
    }
    Ok(map)
}

/// JWildfire tells a second use of a variation by a number, as in `bubble#1#`.
pub fn variation(name: &str) -> Option<WeightedVariation> {
    let name = name.split_once('#').filter(|_| name.ends_with('#')).map_or(name, |parts| parts.0);
    PREFIXES.into_iter().find_map(|(prefix, place)| {
        let name = name.strip_prefix(prefix)?;
        let variation =
            Variation::named(ALIASES.iter().find(|alias| alias.0 == name).map_or(name, |alias| alias.1))?;
        let mut used = WeightedVariation { place, ..WeightedVariation::new(variation, 1.0) };
        if name == "Mobius" {
            (used.parameters[0], used.parameters[6]) = (1.0, 1.0);
        }
        Some(used)
    })
}

/// The attribute of a variation's weight.
pub fn attribute_name(used: &WeightedVariation) -> String {
    let prefix = PREFIXES.iter().find(|prefix| prefix.1 == used.place).map_or("", |prefix| prefix.0);
    [prefix, used.variation.name].concat()
}

/// `name` is the attribute of the variation's weight.
pub fn with_parameters(
    tag: &Tag,
    name: &str,
    mut used: WeightedVariation,
) -> Result<WeightedVariation, ParseError> {
    let other_prefix = match name {
        "oscilloscope" => Some("oscope_"),
        "mobius" | "Mobius" => Some(""),
        _ => None,
    };
    for &(attribute, value) in &tag.attributes {
        let own = attribute.strip_prefix(name).and_then(|rest| rest.strip_prefix('_'));
        let Some(parameter) = own.or_else(|| attribute.strip_prefix(other_prefix?)) else { continue };
        let number = || tag.array(attribute, value, ANY).map(|[number]| number);
        match used.variation.parameters.iter().position(|known| known.0.eq_ignore_ascii_case(parameter)) {
            Some(index) if attribute == "super_shape_rnd" => {
                used.parameters[index] = number()?.clamp(0.0, 1.0)
            }
            Some(index) => used.parameters[index] = number()?,
            None if parameter == "fx_priority" && number()? != 0.0 && !used.variation.is_pre_blur() => {
                used.place = if number()? < 0.0 { VariationPlace::Before } else { VariationPlace::After }
            }
            None => {}
        }
    }
    Ok(used)
}

/// Whether an attribute that we do not know is a variation, and no parameter of one.
fn is_variation(name: &str, all: &HashSet<&str>) -> bool {
    let bare = name.trim_start_matches("pre_").trim_start_matches("post_");
    let is_ignored = IGNORED.contains(&bare)
        || IGNORED_STARTS.iter().any(|start| name.starts_with(start))
        || name.contains("Curve_");
    // `blur` has no parameters, but other variations begin with its name.
    let is_parameter = name.match_indices('_').any(|(end, _)| {
        let (owner, parameter) = (&name[..end], &name[end + 1..]);
        let is_known = variation(owner)
            .is_some_and(|used| used.variation.parameters.iter().any(|known| known.0 == parameter));
        is_known
            || ["oscope", "Re", "Im"].contains(&owner)
            || all.contains(owner) && (owner != "blur" || parameter == "fx_priority")
    });
    !is_ignored && !is_parameter
}

/// The maps that make a flame symmetric.
pub fn symmetry(tag: &Tag) -> Result<Vec<FlameMap>, ParseError> {
    let most = MAX_MAPS as f64;
    let [kind] = tag.array("kind", tag.get("kind").unwrap_or_default(), -most..=most)?;
    let map = |before, colour| FlameMap {
        weight: 1.0,
        before,
        variations: vec![WeightedVariation::new(Variation::linear(), 1.0)],
        colour,
        colour_speed: 0.0,
        turns: false,
        ..FlameMap::default()
    };
    let folds = kind.abs().trunc();
    let turns = (1..folds as u32)
        .map(f64::from)
        .map(|turn| map(DAffine2::from_angle(TAU * turn / folds), (turn - 1.0) / (folds - 2.0).max(1.0)));
    Ok((kind < 0.0)
        .then(|| map(DAffine2::from_scale(DVec2::new(-1.0, 1.0)), 1.0))
        .into_iter()
        .chain(turns)
        .collect())
}
