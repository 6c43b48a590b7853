//! The way from one flame to the next, as in Electric Sheep: both make one turn while their numbers are blended.

use std::f64::consts::{PI, TAU};

use glam::{DAffine2, DMat2, DVec2, DVec3, DVec4, FloatExt};

use super::{
    filter::Filter,
    genome::{Estimator, Flame, FlameCamera, FlameMap, FlamePalette, VariationPlace, WeightedVariation},
    tone::Tone,
    variations::Variation,
};

/// A map whose partner has one of these starts as a half turn and its undoing, which blends better with them.
const INVERTING: [&str; 7] =
    ["spherical", "ngon", "julian", "juliascope", "polar", "wedge_sph", "wedge_julia"];
/// Variations that change nothing with these parameters.
const NEUTRAL: [(&str, &[(&str, f64)]); 7] = [
    ("rectangles", &[("x", 0.0), ("y", 0.0)]),
    ("rings2", &[("val", 0.0)]),
    ("fan2", &[("x", 0.0), ("y", 0.0)]),
    ("blob", &[("low", 1.0), ("high", 1.0), ("waves", 1.0)]),
    ("perspective", &[("angle", 0.0)]),
    ("curl", &[("c1", 0.0), ("c2", 0.0)]),
    ("super_shape", &[("n1", 2.0), ("n2", 2.0), ("n3", 2.0), ("rnd", 0.0), ("holes", 0.0)]),
];
/// These only exchange x and y, in a map with no shift.
const SWAPPING: [&str; 2] = ["fan", "rings"];

impl Flame {
    /// A variation before or after the sum replaces the point, so it cannot be faded by its weight.
    pub fn morphs_smoothly(&self) -> bool {
        (self.all_maps().flat_map(|map| &map.variations))
            .all(|used| used.place == VariationPlace::Sum || used.variation.is_blur)
    }

    /// At a phase from 0 to 1 of the way to the next flame.
    pub fn morphed(&self, next: &Self, phase: f64) -> Self {
        let [first, second] = [self, next].map(|flame| flame.oscillated(phase));
        let share = phase * phase * (3.0 - 2.0 * phase);
        let mix = |number: fn(&Self) -> f64| number(&first).lerp(number(&second), share);
        let count = first.maps.len().max(second.maps.len());
        let map = |position| {
            let pair = paired([&first, &second].map(|flame| flame.maps.get(position)), padding(position));
            Some(blend_maps(pair?, share, TAU * phase))
        };
        let final_maps = paired(
            [&first, &second].map(|flame| flame.final_map.as_ref()),
            FlameMap { colour_speed: 0.0, ..padding(count) },
        );
        let way_round = (second.camera.degrees - first.camera.degrees + 180.0).rem_euclid(360.0) - 180.0;
        Self {
            maps: (0..count).filter_map(map).collect(),
            final_map: final_maps
                .map(|pair| blend_maps(pair.map(|map| FlameMap { turns: false, ..map }), share, 0.0)),
            palette: blend_palettes([&first.palette, &second.palette], share),
            camera: FlameCamera {
                size: first
                    .camera
                    .size
                    .as_dvec2()
                    .lerp(second.camera.size.as_dvec2(), share)
                    .round()
                    .as_uvec2(),
                center: first.camera.center.lerp(second.camera.center, share),
                scale: mix(|flame| flame.camera.scale),
                zoom: mix(|flame| flame.camera.zoom),
                degrees: first.camera.degrees + share * way_round,
            },
            quality: mix(|flame| flame.quality),
            supersample: mix(|flame| flame.supersample.into()).round() as u32,
            filter: Filter { radius: mix(|flame| flame.filter.radius), ..first.filter },
            estimator: Estimator {
                radius: mix(|flame| flame.estimator.radius),
                minimum: mix(|flame| flame.estimator.minimum),
                curve: mix(|flame| flame.estimator.curve),
            },
            tone: Tone {
                brightness: mix(|flame| flame.tone.brightness),
                gamma: mix(|flame| flame.tone.gamma),
                gamma_threshold: mix(|flame| flame.tone.gamma_threshold),
                vibrancy: mix(|flame| flame.tone.vibrancy),
                highlight_power: mix(|flame| flame.tone.highlight_power),
                background: first.tone.background.lerp(second.tone.background, share),
            },
        }
    }
}

/// A map that is never picked, and changes nothing.
fn padding(position: usize) -> FlameMap {
    FlameMap {
        colour: (position % 2) as f64,
        variations: vec![WeightedVariation::new(Variation::linear(), 1.0)],
        ..FlameMap::default()
    }
}

/// A map with no partner gets one made from `padding`.
fn paired(maps: [Option<&FlameMap>; 2], padding: FlameMap) -> Option<[FlameMap; 2]> {
    let present = maps[0].or(maps[1])?;
    Some(maps.map(|map| map.cloned().unwrap_or_else(|| partner_for(present, padding.clone()))))
}

/// Gives the padding those of a map's variations that can be made to change nothing.
fn partner_for(map: &FlameMap, padding: FlameMap) -> FlameMap {
    let positive =
        || map.variations.iter().filter(|used| used.place == VariationPlace::Sum && used.weight > 0.0);
    if positive().any(|used| INVERTING.contains(&used.variation.name)) {
        let variations = vec![WeightedVariation::new(Variation::linear(), -1.0)];
        return FlameMap { before: DAffine2::from_scale(DVec2::NEG_ONE), variations, ..padding };
    }
    let neutral = |used: &WeightedVariation| {
        let (_, values) = NEUTRAL.iter().find(|neutral| neutral.0 == used.variation.name)?;
        Some(used.clone().with(values))
    };
    let swapping = || positive().filter(|used| SWAPPING.contains(&used.variation.name)).cloned().collect();
    let swap = DAffine2::from_cols(DVec2::Y, DVec2::X, DVec2::ZERO);
    let choices: [(Vec<_>, _); 2] =
        [(positive().filter_map(neutral).collect(), padding.before), (swapping(), swap)];
    let Some((mut variations, before)) = choices.into_iter().find(|choice| !choice.0.is_empty()) else {
        return padding;
    };
    let weight = 1.0 / variations.len() as f64;
    variations.iter_mut().for_each(|used| used.weight = weight);
    FlameMap { before, variations, ..padding }
}

/// `share` is the second's. Those that turn have turned by `angle`.
fn blend_maps([first, second]: [FlameMap; 2], share: f64, angle: f64) -> FlameMap {
    let xaos = |map: &FlameMap, index: usize| map.xaos.get(index).copied().unwrap_or(1.0);
    let turns = [&first, &second].map(|map| map.turns.then_some(angle));
    FlameMap {
        weight: first.weight.lerp(second.weight, share),
        before: blend_affine([first.before, second.before], turns, share),
        after: blend_affine([first.after, second.after], [None; 2], share),
        colour: first.colour.lerp(second.colour, share),
        colour_speed: first.colour_speed.lerp(second.colour_speed, share),
        opacity: first.opacity.lerp(second.opacity, share),
        turns: first.turns || second.turns,
        xaos: (0..first.xaos.len().max(second.xaos.len()))
            .map(|index| xaos(&first, index).lerp(xaos(&second, index), share))
            .collect(),
        variations: blend_variations(first.variations, second.variations, share),
        oscillations: Vec::new(),
    }
}

/// A variation that only one map has keeps its parameters, and fades by its weight.
fn blend_variations(
    mut blended: Vec<WeightedVariation>,
    mut second: Vec<WeightedVariation>,
    share: f64,
) -> Vec<WeightedVariation> {
    for used in &mut blended {
        used.weight *= 1.0 - share;
        let same =
            second.iter().position(|other| (other.variation, other.place) == (used.variation, used.place));
        if let Some(other) = same.map(|index| second.remove(index)) {
            used.weight += share * other.weight;
            for (parameter, other) in used.parameters.iter_mut().zip(other.parameters) {
                *parameter = parameter.lerp(other, share);
            }
        }
    }
    blended.extend(second.into_iter().map(|used| WeightedVariation { weight: share * used.weight, ..used }));
    blended
}

/// Each column is blended by its angle and its length, so that no map collapses on the way.
fn blend_affine(maps: [DAffine2; 2], turns: [Option<f64>; 2], share: f64) -> DAffine2 {
    const SHORTEST_LOGARITHM: f64 = -10.0;

    let column = |index: usize| {
        let [from, to] = maps.map(|map| {
            let [own, other] = [index, 1 - index].map(|index| map.matrix2.col(index));
            if own == DVec2::ZERO { other } else { own }.to_angle()
        });
        // Where only one turns, the short way between them would flip at some point.
        let [from, to] = match turns {
            [Some(turn), None] => [from + turn, from + (to - from).rem_euclid(TAU)],
            [None, Some(turn)] => [to + (from - to).rem_euclid(TAU), to + turn],
            [turn, _] => {
                let way = to - from;
                let short_way =
                    if way.abs() > PI + 1e-10 || way < 1e-10 - PI { way - TAU * way.signum() } else { way };
                [from, from + short_way].map(|angle| angle + turn.unwrap_or(0.0))
            }
        };
        let [start, end] = maps.map(|map| map.matrix2.col(index).length());
        let is_short = start.min(end).ln() < SHORTEST_LOGARITHM;
        let length = if is_short { start.lerp(end, share) } else { start * (end / start).powf(share) };
        DVec2::from_angle(from.lerp(to, share)) * length
    };
    DAffine2::from_mat2_translation(
        DMat2::from_cols(column(0), column(1)),
        maps[0].translation.lerp(maps[1].translation, share),
    )
}

/// By hue, saturation and value, with the hue going the short way round.
fn blend_palettes(palettes: [&FlamePalette; 2], share: f64) -> FlamePalette {
    let length = palettes[0].colours.len();
    let colour = |index: usize| {
        let [from, to] = palettes.map(|palette| palette.colours[index * palette.colours.len() / length]);
        let [start, mut end] = [from, to].map(|colour| to_hsv(colour.truncate()));
        end.x -= (end.x - start.x).round();
        DVec4::from((from_hsv(start.lerp(end, share)), from.w.lerp(to.w, share)))
    };
    FlamePalette { colours: (0..length).map(colour).collect(), is_smooth: palettes[0].is_smooth }
}

/// The hue is in turns.
fn to_hsv(colour: DVec3) -> DVec3 {
    let (value, brightest) = (colour.max_element(), colour.max_position());
    let range = value - colour.min_element();
    if range <= 0.0 || value <= 0.0 {
        return DVec3::new(0.0, 0.0, value);
    }
    let sixths = 2.0 * brightest as f64 + (colour[(brightest + 1) % 3] - colour[(brightest + 2) % 3]) / range;
    DVec3::new(sixths / 6.0, range / value, value)
}

fn from_hsv(DVec3 { x: hue, y: saturation, z: value }: DVec3) -> DVec3 {
    let sixths = (DVec3::new(5.0, 3.0, 1.0) + 6.0 * hue).rem_euclid(DVec3::splat(6.0));
    value * (1.0 - saturation * sixths.min(4.0 - sixths).clamp(DVec3::ZERO, DVec3::ONE))
}
