//! `<xform>`, `<finalxform>` and `<symmetry>`.

use std::f64::consts::{LOG10_2, TAU};

use fiddlehead_maths::flame::{
    Dialect, FlameMap, Variation, WeightedVariation,
    genome::{MAX_MAPS, MAX_VARIATIONS},
};
use glam::{DAffine2, DVec2};

use super::{ANY, account::Attributes, inert, jwildfire, variation};
use crate::ParseError;

/// What the attributes of a flame say of all its maps.
#[derive(Debug, Clone, Copy)]
pub struct MapRules {
    pub dialect: Dialect,
    /// JWildfire's variations keep a point's height only if they are told to.
    pub drops_heights: bool,
    /// Apophysis flattens the maps of a flame from before `linear` had a height.
    pub flattens: bool,
    has_smooth_palette: bool,
}

impl MapRules {
    pub fn read(attributes: &mut Attributes, dialect: Dialect, has_smooth_palette: bool) -> Self {
        let mut is_off = |name| attributes.number(name, ANY).unwrap_or(0.0) == 0.0;
        Self {
            dialect,
            drops_heights: is_off("preserve_z") && dialect == Dialect::JWildfire,
            flattens: is_off("new_linear") && dialect == Dialect::Apophysis,
            has_smooth_palette,
        }
    }
}

/// `position` counts the maps before it.
pub fn read(mut attributes: Attributes, position: usize, rules: MapRules) -> Result<FlameMap, ParseError> {
    let mut map = FlameMap::default();
    attributes.set(&mut map.weight, "weight", 0.0..=*ANY.end());
    [map.before, map.after] = ["coefs", "post"].map(|name| {
        attributes.array(name, ANY).map_or(DAffine2::IDENTITY, |numbers| DAffine2::from_cols_array(&numbers))
    });
    // Old files have a second colour, which nothing reads.
    let colour = attributes.take("color").and_then(|colour| match colour.1.split_whitespace().count() {
        2 => attributes.parse_array(colour, ANY).map(|[first, _]| first),
        _ => attributes.parse_array(colour, ANY).map(|[only]| only),
    });
    map.colour = colour.unwrap_or((position % 2) as f64);
    // Of the old `symmetry` and a newer name, the later counts.
    let mut latest = |names| {
        let found = attributes.take(names)?;
        attributes.parse_array(found, ANY).map(|[number]| (found.0 == "symmetry", number))
    };
    let speed = latest("color_speed|symmetry")
        .map(|(is_old, number)| if is_old { (1.0 - number) / 2.0 } else { number });
    map.colour_speed = speed.unwrap_or(map.colour_speed);
    map.turns = latest("animate|symmetry")
        .is_none_or(|(is_old, number)| if is_old { number <= 0.0 } else { number != 0.0 });
    attributes.set(&mut map.variation_colour, "var_color", ANY);
    attributes.set(&mut map.opacity, "opacity", ANY);
    // Other programs plot with the opacity itself, and not with a power of it.
    if rules.dialect != Dialect::Flam3 && attributes.tag.name == "xform" {
        map.opacity = map.opacity.max(0.0).powf(LOG10_2);
    }
    if attributes.choice("plotmode", &[("on", false), ("off", true)]) == Some(true) {
        map.opacity = 0.0;
    }
    map.xaos = attributes.numbers("chaos", 0.0..=*ANY.end()).unwrap_or_default();
    if rules.dialect == Dialect::JWildfire {
        jwildfire::read_map(&mut attributes, &mut map, rules.has_smooth_palette);
    }
    attributes.pass_over(&inert::OF_MAP);
    map.variations = variation::read_all(&mut attributes, rules)?;
    attributes.finish(&inert::NONE);
    Ok(map)
}

pub fn too_many_variations(attributes: &Attributes) -> ParseError {
    attributes.tag.refuse(format!("a map can have at most {MAX_VARIATIONS} variations"))
}

/// The maps that make a flame symmetric.
pub fn symmetry(mut attributes: Attributes) -> Vec<FlameMap> {
    let most = MAX_MAPS as f64;
    let kind = attributes.number("kind", -most..=most).unwrap_or(0.0);
    if kind == 0.0 {
        attributes.need("a symmetry of a random kind");
    }
    attributes.finish(&inert::NONE);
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
    (kind < 0.0)
        .then(|| map(DAffine2::from_scale(DVec2::new(-1.0, 1.0)), 1.0))
        .into_iter()
        .chain(turns)
        .collect()
}
