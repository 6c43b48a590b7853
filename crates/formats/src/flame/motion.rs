//! `<motion>`, which makes numbers of the map that holds it swing.

use fiddlehead_maths::flame::{
    Dialect, FlameMap, Oscillation, Wave, WeightedVariation,
    genome::{MAX_OSCILLATIONS, MAX_VARIATIONS},
    oscillation::MapNumber,
};

use super::{
    ANY, Account,
    account::Attributes,
    inert,
    tags::Tag,
    variation::{attribute_name, named, read_parameters},
};
use crate::ParseError;

const MAX_FREQUENCY: f64 = 1_000.0;

/// Adds the oscillation to the map that was read from `map_tag`.
pub fn read(
    mut given: Attributes,
    map_tag: &Tag,
    map: &mut FlameMap,
    dialect: Dialect,
) -> Result<(), ParseError> {
    // A variation that the map lacks swings about a weight of 0.
    for &(name, _) in &given.tag.attributes {
        let is_new = |new: &WeightedVariation| {
            map.variations.iter().all(|used| attribute_name(used) != attribute_name(new))
        };
        if let Some(mut used) = named(name, dialect).filter(is_new) {
            read_parameters(
                &mut Attributes::new(map_tag, String::new(), &mut Account::default()),
                name,
                &mut used,
                dialect,
            );
            map.variations.push(WeightedVariation { weight: 0.0, ..used });
        }
    }
    if map.oscillations.len() == MAX_OSCILLATIONS || map.variations.len() > MAX_VARIATIONS {
        return Err(given.tag.refuse(format!(
            "a map can have at most {MAX_OSCILLATIONS} motions and {MAX_VARIATIONS} variations"
        )));
    }
    let mut amplitudes = Vec::new();
    for (name, numbers) in attributes(map) {
        amplitudes.extend(numbers.into_iter().zip(given.numbers(&name, ANY).unwrap_or_default()));
    }
    map.oscillations.push(Oscillation {
        wave: given.choice("motion_function", &Wave::NAMES).unwrap_or(Wave::Hill),
        frequency: given.number("motion_frequency", -MAX_FREQUENCY..=MAX_FREQUENCY).unwrap_or(0.0) as i32,
        amplitudes,
    });
    given.finish(&inert::NONE);
    Ok(())
}

/// The attributes that a motion of this map can have, with the numbers that each stands for.
pub fn attributes(map: &FlameMap) -> Vec<(String, Vec<MapNumber>)> {
    let mut all = vec![
        ("weight".into(), vec![MapNumber::Weight]),
        ("color".into(), vec![MapNumber::Colour]),
        ("color_speed".into(), vec![MapNumber::ColourSpeed]),
        ("opacity".into(), vec![MapNumber::Opacity]),
        ("coefs".into(), (0..6).map(MapNumber::Before).collect()),
        ("post".into(), (0..6).map(MapNumber::After).collect()),
    ];
    for (variation, used) in map.variations.iter().enumerate() {
        let name = attribute_name(used);
        all.extend(used.variation.parameters.iter().enumerate().map(|(parameter, (suffix, _))| {
            (format!("{name}_{suffix}"), vec![MapNumber::Parameter { variation, parameter }])
        }));
        all.push((name, vec![MapNumber::VariationWeight(variation)]));
    }
    all
}
