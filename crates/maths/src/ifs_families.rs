//! Random function systems that are worth looking at.
#![warn(missing_docs)]

use std::ops::Range;

use glam::{DAffine2, DMat2, DVec2};
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Affine, Interest, Map, TintedIfs, direction, families::first_good};

/// The similarity dimensions that give neither dust nor a blur.
const DIMENSIONS: Range<f64> = 1.5..1.8;
/// The weight of a stem, which has no area.
const STEM_WEIGHT: f64 = 0.01;

/// A map that keeps shapes, before its size is known.
#[derive(Clone, Copy)]
struct Similarity {
    degrees: f64,
    is_mirrored: bool,
    shift: DVec2,
    tone: f32,
}

impl Similarity {
    /// Its size is such that it takes `weight` of a figure of this dimension.
    fn map(self, weight: f64, dimension: f64) -> (Map, f32) {
        let along = direction(self.degrees) * weight.powf(dimension.recip());
        let matrix = DMat2::from_cols(if self.is_mirrored { -along } else { along }, along.perp());
        (Map { affine: DAffine2::from_mat2_translation(matrix, self.shift), probability: weight }, self.tone)
    }
}

fn either_way(rng: &mut impl Rng, degrees: Range<f64>) -> f64 {
    rng.random_range(degrees) * if rng.random() { 1.0 } else { -1.0 }
}

/// One map winds inward, nearly by a whole share of a turn so that arms form, and another plants small copies.
fn spiral(rng: &mut impl Rng, dimension: f64) -> Vec<(Map, f32)> {
    let arms = rng.random_range(1..=5);
    let degrees = 360.0 / f64::from(arms) + either_way(rng, 14.0..32.0) / f64::from(arms).sqrt();
    let weight = rng.random_range(0.86..0.93);
    let winding = Similarity { degrees, is_mirrored: false, shift: DVec2::ZERO, tone: 1.0 };
    let degrees = rng.random_range(0.0..360.0);
    let bud = Similarity { degrees, is_mirrored: rng.random(), shift: DVec2::X, tone: 0.0 };
    vec![winding.map(weight, dimension), bud.map(1.0 - weight, dimension)]
}

/// One map goes on up the stem, and two put a leaf on either side of it.
fn frond(rng: &mut impl Rng, dimension: f64) -> Vec<(Map, f32)> {
    let weight = rng.random_range(0.66..0.86);
    let leaf_weight = (1.0 - weight - STEM_WEIGHT) / 2.0;
    let degrees = either_way(rng, 2.0..13.0);
    let (tip, tone) =
        Similarity { degrees, is_mirrored: false, shift: DVec2::Y, tone: 1.0 }.map(weight, dimension);
    let spread = rng.random_range(38.0..80.0);
    let left = Similarity { degrees: spread, is_mirrored: rng.random(), shift: DVec2::Y, tone: 0.12 };
    let shift = DVec2::Y * rng.random_range(0.4..1.0);
    let right = Similarity { degrees: -spread, is_mirrored: !left.is_mirrored, shift, tone: 0.0 };
    let stem = Map::from_row([0.0, 0.0, 0.0, 1.0 - tip.affine.scale(), 0.0, 0.0, STEM_WEIGHT]);
    vec![(tip, tone), left.map(leaf_weight, dimension), right.map(leaf_weight, dimension), (stem, 0.5)]
}

/// A twisted copy in the middle, and a ring of smaller ones round it.
fn crystal(rng: &mut impl Rng, dimension: f64) -> Vec<(Map, f32)> {
    let sides = rng.random_range(3..=7);
    let weight = rng.random_range(0.45..0.7);
    let middle = Similarity {
        degrees: either_way(rng, 12.0..36.0),
        is_mirrored: false,
        shift: DVec2::ZERO,
        tone: 0.0,
    };
    let twist = rng.random_range(0.0..360.0);
    let ring = (0..sides).map(|side| {
        let degrees = 360.0 * f64::from(side) / f64::from(sides);
        let outer =
            Similarity { degrees: degrees + twist, is_mirrored: false, shift: direction(degrees), tone: 1.0 };
        outer.map((1.0 - weight) / f64::from(sides), dimension)
    });
    [middle.map(weight, dimension)].into_iter().chain(ring).collect()
}

fn score(system: &TintedIfs) -> f64 {
    const POINTS: Range<u64> = 100..12_100;

    let Ok(ifs) = system.ifs() else { return 0.0 };
    let mut points = Vec::new();
    ifs.play(&ChaCha8Rng::seed_from_u64(0), POINTS, |point, _| points.push(point.extend(0.0)));
    Interest::of_points(&points, std::iter::repeat((points.len() as f64).recip())).score()
}

impl TintedIfs {
    /// A random spiral, frond or crystal that passes the measure of interest, with its likeliest map first.
    pub fn random(rng: &mut impl Rng) -> Self {
        let family = [spiral, spiral, frond, crystal][rng.random_range(0..4)];
        let make = || {
            let dimension = rng.random_range(DIMENSIONS);
            let (maps, tones): (Vec<_>, Vec<_>) = family(rng, dimension).into_iter().unzip();
            Self::new(&maps, &tones)
        };
        first_good(make, score)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Attractor, interest::WORTH_SHOWING};

    #[test]
    fn random_systems_pass_the_measure_and_have_attractors_all_the_way_between() {
        let systems: Vec<_> =
            (0..40).map(|seed| TintedIfs::random(&mut ChaCha8Rng::seed_from_u64(seed))).collect();
        for [from, to] in systems.array_windows() {
            assert!(from != to && score(from) >= WORTH_SHOWING, "{from:?} scores {}", score(from));
            for step in 0..5 {
                assert!(
                    Attractor::find_roughly(from.morphed(to, f64::from(step) / 5.0).ifs().unwrap()).is_ok()
                );
            }
        }
    }
}
