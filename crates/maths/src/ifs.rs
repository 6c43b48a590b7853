//! Iterated function systems and the chaos game.

use std::ops::Range;

use glam::{DAffine2, DAffine3, DMat2, DVec2, DVec3};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::Branch;

/// The most maps in one system.
pub const MAX_MAPS: usize = 256;
/// An orbit can be entered at any multiple of this many steps.
pub const BATCH: u64 = 1 << 16;
/// Steps replayed ahead of a batch. The maps contract the error in the starting point meanwhile, so the
/// batches join into one orbit although each is computed alone.
pub const RUN_UP: u64 = 512;
/// A step's random choice is 16 bits, looked up in a table.
pub const CHOICES: usize = 1 << 16;
/// Keeps a long run of tone 0 out of slow subnormal numbers.
const SUBNORMAL_GUARD: f32 = 1e-9;

/// An affine map of the plane or of space.
#[warn(missing_docs)]
pub trait Affine: Copy + Send + Sync + 'static {
    /// What the map moves.
    type Point: Copy + Default + Send + Sync;

    /// The image of a point.
    fn apply(&self, point: Self::Point) -> Self::Point;

    /// How much the map scales a typical length.
    fn scale(&self) -> f64;
}

impl Affine for DAffine2 {
    type Point = DVec2;

    fn apply(&self, point: DVec2) -> DVec2 {
        self.transform_point2(point)
    }

    fn scale(&self) -> f64 {
        let DMat2 { x_axis, y_axis } = self.matrix2;
        f64::midpoint(x_axis.length_squared(), y_axis.length_squared()).sqrt()
    }
}

impl Affine for DAffine3 {
    type Point = DVec3;

    fn apply(&self, point: DVec3) -> DVec3 {
        self.transform_point3(point)
    }

    fn scale(&self) -> f64 {
        (self.matrix3.to_cols_array().iter().map(|entry| entry * entry).sum::<f64>() / 3.0).sqrt()
    }
}

/// One map of a system.
#[derive(Debug, Clone, Copy, PartialEq)]
#[warn(missing_docs)]
pub struct Map<A = DAffine2> {
    /// Where the map sends a point.
    pub affine: A,
    /// How often the chaos game picks it.
    pub probability: f64,
}

#[warn(missing_docs)]
impl Map {
    /// The map (x, y) → (ax + by + e, cx + dy + f) with probability p, from `[a, b, c, d, e, f, p]`.
    pub fn from_row([a, b, c, d, e, f, probability]: [f64; 7]) -> Self {
        Self { affine: DAffine2::from_cols_array(&[a, c, b, d, e, f]), probability }
    }
}

/// A system has no maps, or too many.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a system needs from 1 to {MAX_MAPS} maps, and this one has {0}")]
#[warn(missing_docs)]
pub struct MapCountError(usize);

/// A map, with what it does to a point's position in the palette: `tone * keep + add`.
#[derive(Debug, Clone, Copy)]
pub(super) struct IfsStep<A> {
    pub affine: A,
    pub keep: f32,
    pub add: f32,
    /// The share of all steps that really pick this map.
    pub share: f64,
}

/// An iterated function system: a list of affine maps whose attractor is the fractal.
#[derive(Debug, Clone)]
#[warn(missing_docs)]
pub struct Ifs<A = DAffine2> {
    pub(super) steps: Vec<IfsStep<A>>,
    pub(super) choices: Box<[u8; CHOICES]>,
}

#[warn(missing_docs)]
impl<A: Affine> Ifs<A> {
    /// Builds a system. Probabilities are not normalised: a step takes the first map whose
    /// running sum reaches a uniform number in [0, 1), or else the last.
    ///
    /// # Errors
    /// If there are no maps, or more than 256.
    pub fn new(maps: &[Map<A>]) -> Result<Self, MapCountError> {
        /// The share of its tone that a point keeps in a step follows the map's scale, within these.
        const MIN_TONE_KEPT: f64 = 0.25;
        const MAX_TONE_KEPT: f64 = 0.97;

        if !(1..=MAX_MAPS).contains(&maps.len()) {
            return Err(MapCountError(maps.len()));
        }
        let last = maps.len() - 1;
        let mut counts = vec![0u32; maps.len()];
        let mut index = 0;
        let mut sum = maps[0].probability;
        let choices = Box::new(std::array::from_fn(|choice| {
            while index < last && sum < (choice as f64 + 0.5) / CHOICES as f64 {
                index += 1;
                sum += maps[index].probability;
            }
            counts[index] += 1;
            index as u8
        }));
        let steps = (maps.iter().zip(counts))
            .map(|(map, count)| IfsStep {
                affine: map.affine,
                keep: map.affine.scale().clamp(MIN_TONE_KEPT, MAX_TONE_KEPT) as f32,
                add: 0.0,
                share: f64::from(count) / CHOICES as f64,
            })
            .collect();
        let tones: Vec<_> = (0..=last).map(|index| index as f32 / last.max(1) as f32).collect();
        Ok(Self { steps, choices }.with_tones(&tones))
    }

    /// Sets the tone toward which each map, in order, moves its points. By default they are evenly spread.
    #[must_use]
    pub fn with_tones(mut self, tones: &[f32]) -> Self {
        for (step, tone) in self.steps.iter_mut().zip(tones) {
            step.add = tone * (1.0 - step.keep);
        }
        self
    }

    /// The maps as the branches of a system of one state. `lift` makes each a map of space.
    pub(super) fn branches(&self, lift: impl Fn(A) -> DAffine3) -> impl Iterator<Item = Branch> {
        self.steps.iter().map(move |step| Branch {
            map: lift(step.affine),
            tone: step.add,
            tone_scale: step.keep,
            share: step.share,
            state: 0,
        })
    }

    /// Plays the chaos game from the origin and calls `each` with the points numbered `range`, each with
    /// a tone from 0 to 1 that follows the maps it came through.
    ///
    /// A point depends only on `rng` and its number, so ranges can be played in any order and on
    /// any thread.
    pub fn play(&self, rng: &ChaCha8Rng, range: Range<u64>, mut each: impl FnMut(A::Point, f32)) {
        let mut rng = rng.clone();
        let mut bytes = [0; 2 * RUN_UP as usize];
        for batch in batches(range) {
            let mut number = (batch.start / BATCH * BATCH).saturating_sub(RUN_UP);
            rng.set_word_pos(u128::from(number / 2));
            let mut point = A::Point::default();
            let mut tone = 0.0;
            while number < batch.end {
                rng.fill_bytes(&mut bytes);
                let choices = &bytes.as_chunks().0[..(batch.end - number).min(RUN_UP) as usize];
                for &choice in choices {
                    let map = self.choices[usize::from(u16::from_le_bytes(choice))];
                    let step = &self.steps[usize::from(map)];
                    point = step.affine.apply(point);
                    tone = tone * step.keep + (step.add + SUBNORMAL_GUARD);
                    if number >= batch.start {
                        each(point, tone);
                    }
                    number += 1;
                }
            }
        }
    }
}

/// Cuts a range of point numbers at the multiples of [`BATCH`].
pub fn batches(range: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    (range.start / BATCH..range.end.div_ceil(BATCH))
        .map(move |batch| range.start.max(batch * BATCH)..range.end.min((batch + 1) * BATCH))
}

/// Barnsley's fern, as rows for [`Map::from_row`].
pub const FERN: [[f64; 7]; 4] = [
    [0.0, 0.0, 0.0, 0.16, 0.0, 0.0, 0.01],
    [0.85, 0.04, -0.04, 0.85, 0.0, 1.6, 0.85],
    [0.2, -0.26, 0.23, 0.22, 0.0, 1.6, 0.07],
    [-0.15, 0.28, 0.26, 0.24, 0.0, 0.44, 0.07],
];

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::SeedableRng;

    use super::*;
    use crate::Bounds;

    fn fern_points(seed: u64, range: Range<u64>) -> Vec<DVec2> {
        let mut points = Vec::new();
        let fern = Ifs::new(&FERN.map(Map::from_row)).unwrap();
        fern.play(&ChaCha8Rng::seed_from_u64(seed), range, |point, _| points.push(point));
        points
    }

    #[test]
    fn the_fern_fills_its_known_bounds() {
        let Bounds { min, max } = Bounds::around(fern_points(1, 0..2_000_000));
        assert!((-2.182..-2.17).contains(&min.x) && (2.65..2.656).contains(&max.x));
        assert!((0.0..0.05).contains(&min.y) && (9.99..9.999).contains(&max.y));
    }

    #[test]
    fn batches_join_into_one_orbit_with_the_given_probabilities() {
        let mut counts = [0.0; 4];
        let mut from = DVec2::ZERO;
        let total = 4 * BATCH;
        for to in fern_points(2, 0..total) {
            let taken = FERN.iter().position(|&[a, b, c, d, e, f, _]| {
                let image = DVec2::new(a * from.x + b * from.y + e, c * from.x + d * from.y + f);
                image.abs_diff_eq(to, 1e-12)
            });
            counts[taken.expect("each point is the image of the one before")] += 1.0;
            from = to;
        }
        for (count, row) in counts.iter().zip(FERN) {
            assert!((count / total as f64 - row[6]).abs() < 0.003);
        }
    }

    #[test]
    fn the_running_sum_decides_and_the_last_map_takes_the_rest() {
        let shares = |probabilities: &[f64]| -> Vec<f64> {
            let row = |&p| Map::from_row([0.5, 0.0, 0.0, 0.5, 0.0, 0.0, p]);
            let maps: Vec<_> = probabilities.iter().map(row).collect();
            Ifs::new(&maps).unwrap().steps.iter().map(|step| step.share).collect()
        };
        assert_eq!(shares(&[0.25, 0.25]), [0.25, 0.75]);
        assert_eq!(shares(&[0.75, 0.75, 0.5]), [0.75, 0.25, 0.0]);
        assert_eq!(shares(&[0.5, -0.25, 0.5, 0.0]), [0.5, 0.0, 0.25, 0.25]);
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(16))]

        #[test]
        fn a_range_gives_the_same_points_however_it_is_cut(seed: u64, cut in 0..150_000u64) {
            let parts = [fern_points(seed, 0..cut), fern_points(seed, cut..150_000)].concat();
            prop_assert!(parts == fern_points(seed, 0..150_000));
        }
    }
}
