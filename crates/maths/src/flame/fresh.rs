//! Deals flames at random, from a few families whose members are mostly good.

use std::{f64::consts::TAU, ops::Range};

use glam::{DAffine2, DVec2};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use serde::Deserialize;

use super::{
    genome::{Flame, FlameMap, WeightedVariation},
    measure,
    oscillation::{MapNumber, Oscillation, Wave},
    variations::Variation,
};

/// After so many flames with a flaw, the last is taken as it is.
const MAX_TRIES: usize = 32;
/// After so many, another family is tried.
const TRIES_PER_FAMILY: usize = 8;

/// The flames of a family have the same kinds of maps, so each morphs well into any other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    Spiral,
    Blossom,
    Rings,
    Lace,
    Plumes,
    Rosette,
    Silk,
}

impl Family {
    /// The most varied are the likeliest.
    pub fn random(rng: &mut ChaCha8Rng) -> Self {
        use Family::{Blossom, Lace, Plumes, Rings, Rosette, Silk, Spiral};

        Dealer(rng).pick([
            Spiral, Spiral, Spiral, Blossom, Blossom, Blossom, Silk, Silk, Rings, Lace, Plumes, Rosette,
        ])
    }

    /// A flame that is framed and exposed. It has the picture's size, the filters and the tone curve of `pattern`.
    pub fn deal(mut self, pattern: &Flame, rng: &mut ChaCha8Rng) -> Flame {
        let mut flame = pattern.clone();
        for tries in 1..=MAX_TRIES {
            let Draft { maps, final_map, is_centred } = self.draft(&mut Dealer(rng));
            (flame.maps, flame.final_map) = (maps, final_map);
            measure::frame(&mut flame, is_centred);
            if measure::expose(&mut flame).is_ok() {
                break;
            }
            if tries % TRIES_PER_FAMILY == 0 {
                self = Self::random(rng);
            }
        }
        flame
    }

    fn draft(self, dealer: &mut Dealer) -> Draft {
        match self {
            Self::Spiral => dealer.spiral(),
            Self::Blossom => dealer.blossom(),
            Self::Rings => dealer.rings(),
            Self::Lace => dealer.lace(),
            Self::Plumes => dealer.plumes(),
            Self::Rosette => dealer.rosette(),
            Self::Silk => dealer.silk(),
        }
    }
}

/// A flame to stand between two others, which are given with their families. Of a few, it is the one whose morphs
/// keep the most detail.
pub fn between(neighbours: [(&Flame, Family); 2], pattern: &Flame, rng: &mut ChaCha8Rng) -> Flame {
    const CANDIDATES: usize = 6;
    const PHASES: [f64; 2] = [0.35, 0.65];

    let [(before, family), (after, _)] = neighbours;
    let scored = |flame: Flame| {
        let morphs =
            PHASES.into_iter().flat_map(|phase| [before.morphed(&flame, phase), flame.morphed(after, phase)]);
        (morphs.map(|morph| measure::detail(&morph)).fold(f64::INFINITY, f64::min), flame)
    };
    let first = scored(family.deal(pattern, rng));
    let others = (1..CANDIDATES).map(|index| scored(neighbours[index % 2].1.deal(pattern, rng)));
    others.fold(first, |best, other| if other.0 > best.0 { other } else { best }).1
}

struct Draft {
    maps: Vec<FlameMap>,
    final_map: Option<FlameMap>,
    /// It winds round the origin, so the camera belongs there.
    is_centred: bool,
}

/// A variation's name, its weight, and values for its parameters.
type Term<'a> = (&'a str, f64, &'a [(&'a str, f64)]);

fn map(weight: f64, [colour, colour_speed]: [f64; 2], before: DAffine2, terms: &[Term]) -> FlameMap {
    let used = |&(name, weight, values): &Term| {
        Some(WeightedVariation::new(Variation::named(name)?, weight).with(values))
    };
    let variations = terms.iter().filter_map(used).collect();
    FlameMap { weight, colour, colour_speed, before, variations, ..FlameMap::default() }
}

fn similarity(scale: f64, degrees: f64, shift: DVec2) -> DAffine2 {
    DAffine2::from_scale_angle_translation(DVec2::splat(scale), degrees.to_radians(), shift)
}

fn still(map: FlameMap) -> FlameMap {
    FlameMap { turns: false, ..map }
}

/// It turns to and fro by about this many radians, where a whole turn would spoil the flame.
fn rocking(map: FlameMap, angle: f64) -> FlameMap {
    let [x_axis, y_axis] = [map.before.x_axis, map.before.y_axis].map(|axis| axis.perp() * angle);
    let amplitudes = (0..).map(MapNumber::Before).zip([x_axis.x, x_axis.y, y_axis.x, y_axis.y]).collect();
    FlameMap { oscillations: vec![Oscillation { wave: Wave::Sine, frequency: 1, amplitudes }], ..still(map) }
}

const LINEAR: Term = ("linear", 1.0, &[]);

struct Dealer<'a>(&'a mut ChaCha8Rng);

impl Dealer<'_> {
    fn within(&mut self, range: Range<f64>) -> f64 {
        self.0.random_range(range)
    }

    fn pick<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.0.random_range(0..N as u32) as usize]
    }

    fn point(&mut self, distance: Range<f64>) -> DVec2 {
        DVec2::from_angle(self.within(0.0..TAU)) * self.within(distance)
    }

    fn similarity(&mut self, scale: Range<f64>, distance: Range<f64>) -> DAffine2 {
        similarity(self.within(scale), self.within(0.0..360.0), self.point(distance))
    }

    /// A final map that repeats the flame round the origin, or none.
    fn kaleidoscope(&mut self, chance: f64) -> Option<FlameMap> {
        let values =
            [("power", self.pick([2.0, 2.0, 3.0, 3.0, 4.0, 5.0])), ("dist", self.pick([1.0, 1.0, -1.0]))];
        let name = self.pick(["julian", "julian", "juliascope"]);
        let lens = map(0.0, [0.0; 2], self.similarity(1.0..1.001, 0.0..0.9), &[(name, 1.0, &values)]);
        self.0.random_bool(chance).then(|| rocking(lens, 0.3))
    }

    /// One map winds slowly inward, and another sets a bent copy of the whole on its way.
    fn spiral(&mut self) -> Draft {
        let scale = self.within(0.86..0.95);
        let winding = similarity(scale, self.within(15.0..165.0), DVec2::ZERO);
        let name = self.pick([
            "spherical",
            "spherical",
            "linear",
            "bubble",
            "eyefish",
            "hemisphere",
            "julia",
            "disc",
            "polar",
        ]);
        let mut copy = map(
            1.0,
            [1.0, 0.75],
            self.similarity(0.6..1.4, 0.0..1.2),
            &[(name, self.within(0.25..0.6), &[])],
        );
        copy.after.translation = self.point(1.0..1.6);
        let maps = vec![
            rocking(map(0.6 / (1.0 - scale), [0.0, 1.5 * (1.0 - scale)], winding, &[LINEAR]), 0.03),
            copy,
        ];
        Draft { maps, final_map: self.kaleidoscope(0.4), is_centred: true }
    }

    /// Roots of the plane turned inside out, and a soft ball in the middle that they repeat.
    fn rings(&mut self) -> Draft {
        let root = |power| [("power", power), ("dist", -1.0)];
        let before = self.similarity(0.9..1.1, 0.1..0.45);
        let mut maps =
            vec![map(4.0, [0.0, 0.35], before, &[("julian", 1.0, &root(self.pick([2.0, 2.0, 3.0])))])];
        for (colour, radii) in [(0.9, 0.35..0.6), (0.6, 0.7..1.2)] {
            let (values, radius) = (root(self.within(5.0..24.0).floor()), self.within(radii));
            maps.push(map(
                0.55,
                [colour, 0.7],
                self.similarity(0.8..1.2, 0.1..0.6),
                &[("julian", radius, &values)],
            ));
        }
        let ball = [("bubble", self.within(0.15..0.3), &[][..]), ("pre_blur", 2.0, &[])];
        maps.push(map(0.25, [1.0, 0.8], DAffine2::IDENTITY, &ball));
        Draft { maps, final_map: None, is_centred: true }
    }

    /// Two inversions and two shifts, which nearly tile the plane with circles.
    fn lace(&mut self) -> Draft {
        let (step, turn) = (self.within(2.0..3.6), self.pick([90.0, 90.0, 60.0, 120.0, 72.0]));
        let inversion = |colour, turn, shift| {
            map(3.0, [colour, 0.4], similarity(1.0, turn, DVec2::X * shift), &[("spherical", 1.0, &[])])
        };
        let shift =
            |colour, step| still(map(0.8, [colour, 0.25], similarity(1.0, 0.0, DVec2::X * step), &[LINEAR]));
        let maps = vec![
            rocking(inversion(0.0, turn, self.within(0.9..1.3)), 0.03),
            rocking(inversion(0.9, self.pick([90.0, turn]), 0.0), -0.03),
            shift(0.5, step),
            shift(1.0, -step),
        ];
        let bulge = [("c1", self.within(0.15..0.4))];
        let lens =
            rocking(map(0.0, [0.0; 2], self.similarity(1.0..1.001, 0.0..0.3), &[("curl", 1.0, &bulge)]), 0.3);
        Draft { maps, final_map: self.kaleidoscope(0.6).or(Some(lens)), is_centred: true }
    }

    /// The plane is torn apart and bent back, again and again.
    fn plumes(&mut self) -> Draft {
        let gaps = [("x", self.within(0.4..1.0)), ("y", self.pick([0.0, 0.0, 0.1]))];
        let tearing =
            similarity(self.within(1.0..1.7), 90.0 + self.within(-25.0..25.0), self.point(0.0..0.2));
        let bending = similarity(self.within(0.8..1.4), self.within(-30.0..30.0), self.point(0.0..0.3));
        let maps = vec![
            rocking(map(1.0, [0.0, 0.5], tearing, &[("splits", 1.0, &gaps)]), 0.3),
            rocking(map(self.within(1.2..2.0), [1.0, 0.3], bending, &[("elliptic", 1.0, &[])]), -0.2),
        ];
        Draft { maps, final_map: self.kaleidoscope(0.4), is_centred: true }
    }

    /// Rays and rings, smeared by a slow turn.
    fn rosette(&mut self) -> Draft {
        let root = [("power", self.within(3.0..9.0).floor()), ("dist", -1.0)];
        let turn = similarity(self.within(0.7..0.9), self.within(20.0..160.0), DVec2::ZERO);
        let maps = vec![
            map(2.0, [0.0, 0.5], self.similarity(0.8..2.0, 0.2..0.9), &[("disc", 1.0, &[])]),
            map(
                1.0,
                [1.0, 0.7],
                self.similarity(0.8..1.2, 0.1..0.6),
                &[("julian", self.within(0.4..1.0), &root)],
            ),
            still(map(self.within(0.2..1.2), [0.9, 0.3], turn, &[LINEAR])),
        ];
        Draft { maps, final_map: None, is_centred: true }
    }

    /// Two gently bent maps, as in the first flames.
    fn bent_maps(&mut self, scale: Range<f64>) -> Vec<FlameMap> {
        const BENDS: [&str; 10] = [
            "spherical",
            "spherical",
            "swirl",
            "sinusoidal",
            "horseshoe",
            "polar",
            "disc",
            "eyefish",
            "julia",
            "curl",
        ];

        let bent = |colour: f64| {
            let bend = self.within(0.15..0.8);
            let terms = [("linear", 1.0 - bend, &[][..]), (self.pick(BENDS), bend, &[])];
            map(self.within(1.0..3.0), [colour, 0.45], self.similarity(scale.clone(), 0.2..1.0), &terms)
        };
        [0.0, 1.0].map(bent).into()
    }

    fn silk(&mut self) -> Draft {
        let maps = self.bent_maps(0.6..1.05).into_iter().map(|map| rocking(map, 0.25)).collect();
        let final_map = self.kaleidoscope(0.6);
        Draft { maps, is_centred: final_map.is_some(), final_map }
    }

    /// The same, repeated round the origin at every level.
    fn blossom(&mut self) -> Draft {
        let mut maps = self.bent_maps(0.35..0.75);
        let (petals, weight) = (self.pick([2, 3, 3, 4, 5, 6]), maps[0].weight + maps[1].weight);
        let turn = |petal| similarity(1.0, 360.0 * f64::from(petal) / f64::from(petals), DVec2::ZERO);
        maps.extend((1..petals).map(|petal| still(map(weight, [0.0; 2], turn(petal), &[LINEAR]))));
        // A turn follows only a bent map, so that every petal is as bright.
        let after_turn = [1.0, 1.0].into_iter().chain((1..petals).map(|_| 0.0)).collect::<Vec<_>>();
        maps[2..].iter_mut().for_each(|map| map.xaos.clone_from(&after_turn));
        Draft { maps, final_map: None, is_centred: true }
    }
}
