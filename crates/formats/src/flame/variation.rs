//! The variations of a map, and their parameters, under the names that each program gives them.

use std::collections::HashSet;

use fiddlehead_maths::flame::{
    Dialect::{self, Apophysis, Flam3, JWildfire, LateFractorium},
    Flame, Variation,
    VariationPlace::{self, After, Before, Sum},
    WeightedVariation,
    genome::MAX_VARIATIONS,
    variations::WhenFlat,
};

use super::{
    ANY,
    account::{Attributes, number_in, owners},
    map::{MapRules, too_many_variations},
};
use crate::ParseError;

const PREFIXES: [(&str, VariationPlace); 3] = [("", Sum), ("pre_", Before), ("post_", After)];
/// Another name, ours, and the program that means that by it, unless all do.
const ALIASES: [(&str, &str, Option<Dialect>); 12] = [
    ("linear3D", "linear", None),
    ("Mobius", "mobius", None),
    ("Spherical3D", "spherical3D", None),
    ("bwraps2", "bwraps", Some(Apophysis)),
    ("bwraps7", "bwraps", Some(Apophysis)),
    ("cross2", "cross", Some(Apophysis)),
    ("Epispiral", "epispiral", Some(Apophysis)),
    ("logn", "log", Some(Apophysis)),
    ("bwraps2", "bwraps", Some(JWildfire)),
    ("bwraps7", "bwraps", Some(JWildfire)),
    ("glynnSim3", "GlynnSim3", Some(JWildfire)),
    ("blur_square", "square", Some(JWildfire)),
];
/// Fractorium has every variation before and after the sum. Of those of Apophysis and JWildfire, these are known.
#[rustfmt::skip]
const KNOWN_AROUND: [(&[Dialect], &[&str]); 3] = [
    (&[Apophysis, JWildfire], &[
        "post_curl", "post_curl3D", "pre_blur3D", "pre_crop", "post_crop", "pre_spherical", "pre_sinusoidal", "pre_disc",
        "pre_rotate_x", "pre_rotate_y", "post_rotate_x", "post_rotate_y", "pre_ztranslate", "post_ztranslate",
        "pre_zblur", "post_zblur", "pre_zscale", "post_zscale", "pre_bwraps2", "flatten",
    ]),
    (&[Apophysis], &["pre_bwraps", "post_bwraps", "post_bwraps2"]),
    (&[JWildfire], &["post_spherical"]),
];
/// With one of these, Apophysis leaves an old map its height.
#[rustfmt::skip]
const NOT_FLATTENED: [&str; 16] = [
    "linear3D", "bubble", "cylinder", "hemisphere", "blur3D", "zblur", "zcone", "ztranslate", "pre_ztranslate",
    "julia3D", "julia3Dz", "bwraps", "bwraps2", "falloff2", "crop", "flatten",
];
/// The first JWildfire had no parameters in its files.
const FIRST_JWILDFIRES: [(&str, &[f64]); 3] =
    [("pdj", &[1.0, 2.0, 3.0, 4.0]), ("rectangles", &[0.3, 0.2]), ("curl3D", &[0.0, 0.05, 0.05])];
/// JWildfire's default for these is ours.
const OPTIONAL: [&str; 7] = ["mode", "lshear", "rshear", "ushear", "dshear", "base", "rnd"];

/// JWildfire tells a second use of a variation by a number, as in `bubble#1#`.
fn without_number(name: &str) -> &str {
    name.split_once('#').filter(|_| name.ends_with('#')).map_or(name, |parts| parts.0)
}

/// With the weight 1.
pub fn named(name: &str, dialect: Dialect) -> Option<WeightedVariation> {
    PREFIXES.into_iter().find_map(|(prefix, place)| {
        let bare = without_number(name).strip_prefix(prefix)?;
        let alias = ALIASES.iter().find(|alias| alias.0 == bare && alias.2.is_none_or(|own| own == dialect));
        let variation = dialect.variation(alias.map_or(bare, |alias| alias.1), place)?;
        let mut used = WeightedVariation::placed(variation, place, dialect);
        match bare {
            "pre_blur" if place != Sum || dialect.is_fractorium() => return None,
            "pre_blur" => used.scales_height = false,
            "linear3D" => used.scales_height = true,
            "flatten" if place == Sum => used.place = After,
            "Mobius" => used = used.with(&[("re_a", 1.0), ("re_d", 1.0)]),
            _ => {}
        }
        Some(used)
    })
}

/// The attribute of a variation's weight.
pub fn attribute_name(used: &WeightedVariation) -> String {
    let prefix = PREFIXES.iter().find(|prefix| prefix.1 == used.place).map_or("", |prefix| prefix.0);
    [prefix, used.variation.name].concat()
}

/// It leaves unread the variations and the parameters that we lack.
pub fn read_all(attributes: &mut Attributes, rules: MapRules) -> Result<Vec<WeightedVariation>, ParseError> {
    let dialect = rules.dialect;
    let mut given = numbered(attributes);
    for (index, (name, value)) in attributes.unread() {
        if named(name, dialect).is_some() {
            attributes.tick_off(index);
            given.retain(|earlier| earlier.0 != name);
            given.push((name, attributes.parse_array((name, value), ANY).unwrap_or([0.0])[0]));
        }
        if given.len() > 8 * MAX_VARIATIONS {
            return Err(too_many_variations(attributes));
        }
    }
    let mut all = Vec::new();
    for (name, weight) in given {
        let Some(used) = named(name, dialect) else { continue };
        // JWildfire runs a variation whatever its weight.
        let acts_anyway = dialect == JWildfire
            && (used.acts() != Sum && !used.variation.is_pre_blur() || used.variation.name == "rings");
        if weight != 0.0 {
            all.extend(
                read(attributes, name, WeightedVariation { weight, ..used }, rules)
                    .map(|used| (without_number(name), used)),
            );
        } else if acts_anyway {
            attributes.need(&format!("{name} with the weight 0"));
        }
    }
    if all.len() > MAX_VARIATIONS {
        return Err(too_many_variations(attributes));
    }
    let lacks_one = pass_over_unused(attributes, dialect);
    Ok(arranged(attributes, all, rules, lacks_one))
}

/// The names and weights that old files give by their numbers.
fn numbered(attributes: &mut Attributes) -> Vec<(&'static str, f64)> {
    let only =
        attributes.number("var1", 0.0..=98.0).map(|number| [vec![0.0; number as usize], vec![1.0]].concat());
    let weights = attributes.numbers("var", ANY).or(only).unwrap_or_default();
    if weights.iter().skip(Variation::of_flam3().count()).any(|&weight| weight != 0.0) {
        attributes.need("more variations in var than flam3 has");
    }
    Variation::of_flam3().map(|variation| variation.name).zip(weights).collect()
}

/// Whether an attribute is this parameter of the variation that has this name in the file.
fn is_parameter(attribute: &str, name: &str, parameter: &str) -> bool {
    let own = attribute.strip_prefix(name).and_then(|rest| rest.strip_prefix('_'));
    let other = || match name {
        "oscilloscope" => attribute.strip_prefix("oscope_"),
        "mobius" | "Mobius" => Some(attribute),
        _ => None,
    };
    own.or_else(other).is_some_and(|given| given.eq_ignore_ascii_case(parameter))
}

pub fn read_parameters(
    attributes: &mut Attributes,
    name: &str,
    used: &mut WeightedVariation,
    dialect: Dialect,
) {
    let first = FIRST_JWILDFIRES.iter().find(|first| first.0 == name);
    for (index, (&(parameter, _), value)) in
        used.variation.parameters.iter().zip(&mut used.parameters).enumerate()
    {
        match (attributes.take_if(|attribute| is_parameter(attribute, name, parameter)), first) {
            (Some(given), _) => *value = attributes.parse_array(given, ANY).map_or(*value, |[number]| number),
            _ if dialect != JWildfire || OPTIONAL.contains(&parameter) && used.variation.name != "synth" => {}
            (None, Some(first)) => *value = first.1[index],
            (None, None) => attributes.need(&format!("JWildfire's default for {name}_{parameter}")),
        }
    }
}

/// `None` if it does nothing.
fn read(
    attributes: &mut Attributes,
    name: &str,
    mut used: WeightedVariation,
    rules: MapRules,
) -> Option<WeightedVariation> {
    let (dialect, bare) = (rules.dialect, without_number(name));
    read_parameters(attributes, name, &mut used, dialect);
    if !is_known(bare, &used, dialect) {
        attributes.need(name);
    } else if let Some(parameter) = unknown_case(&used, dialect) {
        attributes.need(&format!("{name}_{parameter}={}", used.parameter(parameter).unwrap_or_default()));
    }
    used.scales_height &= !rules.drops_heights || bare.ends_with("linear3D");
    if used.variation.name == "flatten" || dialect == JWildfire && bare == "rings" {
        used.weight = 1.0;
    }
    let priority = format!("{name}_fx_priority");
    let place =
        attributes.choice(&priority, &[("-1", Before), ("0", Sum), ("1", After)]).unwrap_or(used.acts());
    match (used.acts(), place) {
        (usual, _) if usual == place => {}
        (Sum, _) => (used.place, used.is_added) = (place, true),
        (Before, Sum) => return None,
        (After, Before) if bare != "flatten" => used.place = Before,
        _ => attributes.need(&priority),
    }
    Some(used)
}

/// Whether we know what the program does for this name. Otherwise our variation only stands in for it.
fn is_known(name: &str, used: &WeightedVariation, dialect: Dialect) -> bool {
    let is_listed =
        KNOWN_AROUND.iter().any(|(dialects, names)| dialects.contains(&dialect) && names.contains(&name));
    match (dialect, used.place, used.variation.name) {
        (LateFractorium, _, "edisc" | "escher" | "curve") | (Flam3, Before | After, "falloff2") => false,
        (Apophysis, Before | After, "bwraps") => is_listed && used.weight == 1.0,
        (JWildfire, Sum, _) => name != "bwraps2",
        (Apophysis | JWildfire, Before | After, _) => is_listed,
        _ => true,
    }
}

/// A parameter whose value selects something that we lack.
fn unknown_case(used: &WeightedVariation, dialect: Dialect) -> Option<&'static str> {
    let is_unknown = |&(&(parameter, _), &value): &(&(&str, f64), &f64)| {
        let none_of = |known: &[f64]| !known.contains(&value);
        match (
            used.variation.name,
            parameter.split_once('_').filter(|_| used.variation.name == "synth"),
            parameter,
        ) {
            (_, Some((wave, _)), _) if used.parameter(wave) == Some(0.0) => false,
            (_, Some((_, "type")), _) => none_of(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]),
            (_, Some((_, "layer")), _) => none_of(&[0.0, 1.0, 2.0, 3.0]),
            ("synth", _, "mode") => none_of(&[1.0, 4.0]),
            ("synth", _, "smooth") | ("falloff3", _, "blur_shape" | "alpha") => value != 0.0,
            ("falloff2", _, "type") | ("elliptic", _, "mode") => none_of(&[0.0, 1.0, 2.0]),
            ("falloff3", _, "blur_type") | ("smartcrop", _, "cropmode") => none_of(&[0.0, 1.0]),
            ("smartcrop", _, "static") => value != 2.0,
            ("smartcrop", _, "power") => value.abs() < 2.0,
            ("crop", _, "zero") => dialect == JWildfire && value != 0.0,
            ("blur_zoom", _, "y") => dialect == Apophysis && value != 0.0,
            _ => false,
        }
    };
    used.variation.parameters.iter().zip(&used.parameters).find(is_unknown).map(|found| found.0.0)
}

/// Ticks off the parameters of variations that are not in use, and unknown variations that have no weight, with
/// theirs. Returns whether an unknown variation is left.
fn pass_over_unused(attributes: &mut Attributes, dialect: Dialect) -> bool {
    let is_of = |attribute, name| {
        named(name, dialect).is_some_and(|used| {
            let mut parameters = used.variation.parameters.iter().map(|known| known.0).chain(["fx_priority"]);
            parameters.any(|parameter| is_parameter(attribute, name, parameter))
        })
    };
    let in_use: HashSet<_> = (attributes.tag.attributes.iter())
        .filter(|(name, value)| {
            number_in(value.trim()) != Some(0.0)
                && named(name, dialect).is_some_and(|used| !used.parameters.is_empty())
        })
        .map(|attribute| attribute.0)
        .collect();
    let unread = attributes.unread();
    let names: HashSet<_> = unread.iter().map(|(_, (name, _))| *name).collect();
    let is_part = |name| owners(name).any(|(owner, _)| in_use.contains(owner) || names.contains(owner));
    let weightless: HashSet<_> = (unread.iter().map(|attribute| attribute.1))
        .filter(|(name, value)| {
            dialect != JWildfire && number_in(value.trim()) == Some(0.0) && !is_part(name)
        })
        .map(|attribute| attribute.0)
        .collect();
    let mut lacks_one = false;
    for (index, (name, _)) in unread {
        let mut variations = owners(name).map(|owner| owner.0).chain(["oscilloscope", "mobius"]);
        if weightless.contains(name)
            || variations.any(|owner| weightless.contains(owner) || is_of(name, owner))
        {
            attributes.tick_off(index);
        } else {
            lacks_one |= !is_part(name);
        }
    }
    lacks_one
}

/// Adds what the program does of its own accord. Each variation comes with its name in the file.
fn arranged(
    attributes: &mut Attributes,
    mut all: Vec<(&str, WeightedVariation)>,
    rules: MapRules,
    lacks_one: bool,
) -> Vec<WeightedVariation> {
    let dialect = rules.dialect;
    let summed = all.iter().filter(|(name, used)| used.acts() == Sum || *name == "flatten").count();
    if dialect == JWildfire && summed > 1 && all.iter().any(|used| used.0 == "crop") {
        attributes.need("crop beside other variations");
    }
    let passes_on = (dialect == Flam3 || dialect.is_fractorium())
        && summed == 0
        && all.iter().any(|used| used.1.place == Before);
    // With nothing in its place, an unknown variation would leave a map that sends everything to one point.
    let stands_in = lacks_one
        && !all.iter().any(|(_, used)| used.acts() == Sum && used.variation.when_flat != WhenFlat::Vanishes);
    let keeps_height = |(name, used): &(&str, WeightedVariation)| {
        NOT_FLATTENED.contains(name)
            || ["rotate_x", "rotate_y", "falloff2", "crop"].contains(&used.variation.name)
            || *name == "curl3D" && used.parameter("cz") != Some(0.0)
    };
    let is_flattened = rules.flattens && !all.iter().any(keeps_height);
    for (name, is_added) in [("linear3D", passes_on || stands_in), ("flatten", is_flattened)] {
        all.extend(is_added.then(|| named(name, dialect)).flatten().map(|used| (name, used)));
    }
    // Except in JWildfire, it comes before the others that follow the sum.
    all.sort_by_key(|used| dialect == JWildfire || used.0 != "flatten");
    all.into_iter().map(|used| used.1).collect()
}

pub fn remark(flame: &Flame) -> Option<String> {
    let is_shaken =
        |used: &WeightedVariation| used.variation.name == "crackle" && used.parameter("distort") != Some(0.0);
    (flame.all_maps().flat_map(|map| &map.variations).any(is_shaken)).then(|| {
        "crackle has a noise of our own, so its cells are of the same kind, but lie in other places".into()
    })
}
