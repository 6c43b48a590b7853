//! `<motion>`, which makes numbers of the map that holds it swing.

use fiddlehead_maths::flame::{
    FlameMap, Oscillation, Wave, WeightedVariation,
    genome::{MAX_OSCILLATIONS, MAX_VARIATIONS},
    oscillation::MapNumber,
};

use super::{
    ANY,
    map::{attribute_name, variation, with_parameters},
    tags::Tag,
};
use crate::{ParseError, excerpt};

const MAX_FREQUENCY: f64 = 1_000.0;

/// Adds the oscillation to the map that was read from `map_tag`. Returns what of it is left out.
pub fn read(tag: &Tag, map_tag: &Tag, map: &mut FlameMap) -> Result<Vec<String>, ParseError> {
    let mut oscillation = Oscillation { wave: Wave::Hill, frequency: 0, amplitudes: Vec::new() };
    let mut left_out = Vec::new();
    // A variation that the map lacks swings about a weight of 0.
    for &(name, _) in &tag.attributes {
        let is_new = |new: &WeightedVariation| {
            map.variations.iter().all(|used| attribute_name(used) != attribute_name(new))
        };
        if let Some(used) = variation(name).filter(is_new) {
            map.variations.push(with_parameters(map_tag, name, WeightedVariation { weight: 0.0, ..used })?);
        }
    }
    if map.oscillations.len() == MAX_OSCILLATIONS || map.variations.len() > MAX_VARIATIONS {
        return Err(tag.refuse(format!(
            "a map can have at most {MAX_OSCILLATIONS} motions and {MAX_VARIATIONS} variations"
        )));
    }
    let known = attributes(map);
    for &(name, value) in &tag.attributes {
        let wave = Wave::NAMES.iter().find(|named| name == "motion_function" && named.0 == value);
        let numbers = known.iter().find(|known| known.0 == name);
        match (wave, numbers) {
            (Some(named), _) => oscillation.wave = named.1,
            (_, Some((_, numbers))) => {
                let amplitudes = tag.numbers(name, value, ANY)?;
                oscillation.amplitudes.extend(numbers.iter().copied().zip(amplitudes));
            }
            _ if name == "motion_frequency" => {
                oscillation.frequency = tag.array::<1>(name, value, -MAX_FREQUENCY..=MAX_FREQUENCY)?[0] as i32
            }
            _ => left_out.push(format!("{} is left out of a motion", excerpt(&format!("{name}={value:?}")))),
        }
    }
    map.oscillations.push(oscillation);
    Ok(left_out)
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
