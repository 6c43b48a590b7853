//! The way from one flame to the next. In Electric Sheep both make one turn while their numbers are blended, and
//! between the key frames of a film nothing turns.

use std::f64::consts::{PI, TAU};

use glam::{DAffine2, DAffine3, DMat2, DVec2, DVec3, DVec4, FloatExt};

use super::{
    filter::Filter,
    genome::{
        Estimator, Flame, FlameCamera, FlameMap, FlamePalette, Jitter, VariationPlace, WeightedVariation,
    },
    grading::Grading,
    space_camera::SpaceCamera,
    tone::{Exposure, Tone},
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

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Blending {
    pub maps: MapBlend,
    pub colours: ColourBlend,
    /// The share of a blend by red, green and blue that is mixed into one by [`ColourBlend::NearHue`].
    pub rgb_share: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum MapBlend {
    /// By the angle and the length of each column, so that no map collapses on the way.
    #[default]
    Polar,
    Linear,
    /// The same, but a map with no partner comes from the identity, and a variation with none from its defaults.
    Plain,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum ColourBlend {
    /// By hue, saturation and value, with the hue going the short way round.
    #[default]
    NearHue,
    /// The same, with the hue never passing red.
    Hue,
    Rgb,
    /// The second palette is drawn over the first, from its end.
    Sweep,
}

impl Flame {
    /// A variation before or after the sum replaces the point, so it cannot be faded by its weight.
    pub fn morphs_smoothly(&self) -> bool {
        (self.all_maps().flat_map(|map| &map.variations))
            .all(|used| used.place == VariationPlace::Sum || used.is_added)
    }

    /// At a phase from 0 to 1 of the way to the next flame.
    pub fn morphed(&self, next: &Self, phase: f64) -> Self {
        let [first, second] = [self, next].map(|flame| flame.oscillated(phase));
        first.blended(&second, phase * phase * (3.0 - 2.0 * phase), Some(TAU * phase))
    }

    /// This share of the way to the next key frame.
    pub fn toward(&self, next: &Self, share: f64) -> Self {
        self.blended(next, share, None)
    }

    /// `share` is the second's. The maps that turn have turned by `angle`.
    fn blended(&self, second: &Self, share: f64, angle: Option<f64>) -> Self {
        let (first, way) = (self, self.blending.maps);
        let mix = |number: fn(&Self) -> f64| number(first).lerp(number(second), share);
        let count = first.maps.len().max(second.maps.len());
        let map = |position| {
            let padding = FlameMap { turns: way == MapBlend::Polar, ..padding(position) };
            Some(blend_maps(
                paired([first, second].map(|flame| flame.maps.get(position)), padding, way)?,
                share,
                angle,
                way,
            ))
        };
        let final_maps = paired(
            [first, second].map(|flame| flame.final_map.as_ref()),
            FlameMap { colour_speed: 0.0, ..padding(count) },
            way,
        );
        let way_round = second.camera.degrees - first.camera.degrees;
        let way_round =
            if way != MapBlend::Plain { (way_round + 180.0).rem_euclid(360.0) - 180.0 } else { way_round };
        Self {
            maps: (0..count).filter_map(map).collect(),
            final_map: final_maps
                .map(|pair| blend_maps(pair.map(|map| FlameMap { turns: false, ..map }), share, None, way)),
            palette: blend_palettes([&first.palette, &second.palette], share, first.blending),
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
                space: SpaceCamera::blended([first.camera.space, second.camera.space], share),
            },
            quality: mix(|flame| flame.quality),
            supersample: mix(|flame| flame.supersample.into()).round() as u32,
            // A round filter would switch the second flame's estimator off.
            filter: Filter {
                radius: mix(|flame| flame.filter.radius),
                ..if first.filter.is_round() { second.filter } else { first.filter }
            },
            jitter: Jitter {
                chance: mix(|flame| flame.jitter.chance),
                spread: mix(|flame| flame.jitter.spread),
                unit: mix(|flame| flame.jitter.unit),
            },
            grading: Grading::blended(
                [first, second].map(|flame| (&flame.grading, flame.tone.background)),
                share,
            ),
            blending: first.blending,
            estimator: Estimator {
                radius: mix(|flame| flame.estimator.radius),
                minimum: mix(|flame| flame.estimator.minimum),
                curve: mix(|flame| flame.estimator.curve),
            },
            tone: Tone {
                brightness: mix(|flame| flame.tone.brightness),
                exposure: Exposure {
                    gain: mix(|flame| flame.tone.exposure.gain),
                    knee: mix(|flame| flame.tone.exposure.knee),
                    faint_light: mix(|flame| flame.tone.exposure.faint_light),
                },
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
fn paired(maps: [Option<&FlameMap>; 2], padding: FlameMap, way: MapBlend) -> Option<[FlameMap; 2]> {
    let present = maps[0].or(maps[1])?;
    Some(maps.map(|map| map.cloned().unwrap_or_else(|| partner_for(present, padding.clone(), way))))
}

/// Gives the padding those of a map's variations that can be made to change nothing.
fn partner_for(map: &FlameMap, padding: FlameMap, way: MapBlend) -> FlameMap {
    let padding = FlameMap { recolouring: map.recolouring, ..padding };
    if way == MapBlend::Plain {
        return padding;
    }
    let positive =
        || map.variations.iter().filter(|used| used.place == VariationPlace::Sum && used.weight > 0.0);
    if way == MapBlend::Polar && positive().any(|used| INVERTING.contains(&used.variation.name)) {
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

fn blend_maps([first, second]: [FlameMap; 2], share: f64, angle: Option<f64>, way: MapBlend) -> FlameMap {
    let xaos = |map: &FlameMap, index: usize| map.xaos.get(index).copied().unwrap_or(1.0);
    let turns = [&first, &second].map(|map| angle.filter(|_| map.turns));
    let blend_affine = if way == MapBlend::Polar { blend_polar } else { blend_linear };
    let tilt = |index: usize| {
        first.tilts[index].or(second.tilts[index])?;
        let [from, to] = [&first, &second].map(|map| map.tilts[index].unwrap_or_default().to_cols_array());
        Some(DAffine3::from_cols_array(&std::array::from_fn(|index| from[index].lerp(to[index], share))))
    };
    FlameMap {
        weight: first.weight.lerp(second.weight, share),
        before: blend_affine([first.before, second.before], turns, share),
        after: blend_affine([first.after, second.after], [None; 2], share),
        tilts: [0, 1].map(tilt),
        variation_colour: first.variation_colour.lerp(second.variation_colour, share),
        recolouring: if share < 0.5 { first.recolouring } else { second.recolouring },
        colour: first.colour.lerp(second.colour, share),
        colour_speed: first.colour_speed.lerp(second.colour_speed, share),
        opacity: first.opacity.lerp(second.opacity, share),
        turns: first.turns || second.turns,
        xaos: (0..first.xaos.len().max(second.xaos.len()))
            .map(|index| xaos(&first, index).lerp(xaos(&second, index), share))
            .collect(),
        variations: blend_variations(first.variations, second.variations, share, way),
        oscillations: Vec::new(),
    }
}

/// A variation that only one map has fades by its weight.
fn blend_variations(
    first: Vec<WeightedVariation>,
    mut second: Vec<WeightedVariation>,
    share: f64,
    way: MapBlend,
) -> Vec<WeightedVariation> {
    let absent = |used: &WeightedVariation| {
        let like = if way == MapBlend::Plain { &WeightedVariation::new(used.variation, 0.0) } else { used };
        WeightedVariation { weight: 0.0, parameters: like.parameters.clone(), ..used.clone() }
    };
    let mut pairs = Vec::new();
    for used in first {
        let same = second.iter().position(|other| other.is_like(&used));
        let other = same.map_or_else(|| absent(&used), |index| second.remove(index));
        pairs.push((used, other));
    }
    pairs.extend(second.into_iter().map(|used| (absent(&used), used)));
    let blend = |(mut from, to): (WeightedVariation, WeightedVariation)| {
        from.weight = (1.0 - share) * from.weight + share * to.weight;
        from.parameters.iter_mut().zip(to.parameters).for_each(|(from, to)| *from = from.lerp(to, share));
        from
    };
    pairs.into_iter().map(blend).collect()
}

fn blend_linear(maps: [DAffine2; 2], turns: [Option<f64>; 2], share: f64) -> DAffine2 {
    let [from, to] = [0, 1].map(|index| DMat2::from_angle(turns[index].unwrap_or(0.0)) * maps[index].matrix2);
    DAffine2::from_mat2_translation(
        from * (1.0 - share) + to * share,
        maps[0].translation.lerp(maps[1].translation, share),
    )
}

fn blend_polar(maps: [DAffine2; 2], turns: [Option<f64>; 2], share: f64) -> DAffine2 {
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

pub fn blend_palettes(palettes: [&FlamePalette; 2], share: f64, blending: Blending) -> FlamePalette {
    let length = palettes[0].colours.len();
    let colour = |index: usize| {
        let [from, to] = palettes.map(|palette| palette.colours[index * palette.colours.len() / length]);
        let [start, end] = [from, to].map(|colour| to_hsv(colour.truncate()));
        let by_hue = |end| DVec4::from((from_hsv(start.lerp(end, share)), from.w.lerp(to.w, share)));
        match blending.colours {
            ColourBlend::NearHue => by_hue(end.with_x(end.x - (end.x - start.x).round()))
                .lerp(from.lerp(to, share), blending.rgb_share),
            ColourBlend::Hue => by_hue(end),
            ColourBlend::Rgb => from.lerp(to, share),
            ColourBlend::Sweep if (index as f64) < length as f64 * (1.0 - share) => from,
            ColourBlend::Sweep => to,
        }
    };
    FlamePalette { colours: (0..length).map(colour).collect(), is_smooth: palettes[0].is_smooth }
}

/// A colour whose hue has gone on by so many turns.
pub fn hue_turned(colour: DVec3, turns: f64) -> DVec3 {
    from_hsv(to_hsv(colour) + turns * DVec3::X)
}

/// The hue is in turns.
fn to_hsv(colour: DVec3) -> DVec3 {
    let (value, brightest) = (colour.max_element(), colour.max_position());
    let range = value - colour.min_element();
    if range <= 0.0 || value <= 0.0 {
        return DVec3::new(0.0, 0.0, value);
    }
    let sixths = 2.0 * brightest as f64 + (colour[(brightest + 1) % 3] - colour[(brightest + 2) % 3]) / range;
    DVec3::new((sixths / 6.0).rem_euclid(1.0), range / value, value)
}

fn from_hsv(DVec3 { x: hue, y: saturation, z: value }: DVec3) -> DVec3 {
    let sixths = (DVec3::new(5.0, 3.0, 1.0) + 6.0 * hue).rem_euclid(DVec3::splat(6.0));
    value * (1.0 - saturation * sixths.min(4.0 - sixths).clamp(DVec3::ZERO, DVec3::ONE))
}
