//! Random angle lists that are worth looking at.

use rand::{Rng, RngExt, seq::IndexedRandom};

use crate::{Angles, Curve, Interest, Reverse, SpaceCurve, interest::WORTH_SHOWING};

/// Lists tried before the best of them has to do.
const TRIES: usize = 24;

/// A set of angles from which random lists are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// ±45.
    Square,
    /// ±30 and ±60.
    Hexagonal,
    /// The non-zero multiples of 15 up to ±75.
    Wild,
}

impl Family {
    pub fn any(rng: &mut impl Rng) -> Self {
        [Self::Square, Self::Hexagonal, Self::Hexagonal, Self::Wild, Self::Wild, Self::Wild]
            [rng.random_range(0..6)]
    }

    fn sizes(self) -> &'static [f64] {
        match self {
            Self::Square => &[45.0],
            Self::Hexagonal => &[30.0, 60.0],
            Self::Wild => &[15.0, 30.0, 45.0, 60.0, 75.0],
        }
    }

    fn list(self, rng: &mut impl Rng) -> Vec<f64> {
        let length = if self == Self::Square { rng.random_range(3..=12) } else { rng.random_range(2..=8) };
        (0..length)
            .filter_map(|_| Some(self.sizes().choose(rng)? * if rng.random() { 1.0 } else { -1.0 }))
            .collect()
    }

    pub fn pick(self, reverse: Reverse, rng: &mut impl Rng) -> Angles {
        first_good_list(|| self.list(rng), |angles| flat_score(angles, reverse))
    }
}

pub fn flat_interest(curve: &Curve) -> Interest {
    Interest::of(curve, |point| point.extend(0.0))
}

pub fn flat_score(angles: &Angles, reverse: Reverse) -> f64 {
    flat_interest(&Curve::of(angles.degrees(), reverse)).score()
}

/// From 1 to 8 pairs, with bends from 5° to 85° by fives and twists by fifteens.
pub fn pick_pairs(rng: &mut impl Rng) -> Angles {
    let list = || {
        let pairs = 0..rng.random_range(1..=8);
        pairs
            .flat_map(|_| [5 * rng.random_range(1..=17), 15 * rng.random_range(0..24)])
            .map(f64::from)
            .collect()
    };
    first_good_list(list, |angles| {
        SpaceCurve::new(angles).map_or(0.0, |curve| Interest::of(&curve, |point| point).score())
    })
}

fn first_good_list(mut list: impl FnMut() -> Vec<f64>, score: impl Fn(&Angles) -> f64) -> Angles {
    first_good(|| Angles::new(list()).expect("a family's lists are short and finite"), score)
}

/// The first figure that is worth showing, or the best of a few.
pub fn first_good<T>(mut make: impl FnMut() -> T, score: impl Fn(&T) -> f64) -> T {
    let mut try_one = || {
        let figure = make();
        (score(&figure), figure)
    };
    let mut best = try_one();
    for _ in 1..TRIES {
        if best.0 >= WORTH_SHOWING {
            break;
        }
        best = std::cmp::max_by(best, try_one(), |a, b| a.0.total_cmp(&b.0));
    }
    best.1
}

/// The list `progress` of the way from one to another.
///
/// Both are repeated to a common length, which changes neither curve. The angles set off one after
/// another, so that they do not all pass through 0°, and flatten the curve, at once.
pub fn morph(from: &Angles, to: &Angles, progress: f64) -> Vec<f64> {
    const GOLDEN_RATIO_FRACTION: f64 = 0.618_034;
    const STAGGER: f64 = 0.4;
    let from = from.degrees();
    let to = to.degrees();
    let length = (1..=to.len())
        .map(|times| times * from.len())
        .find(|length| length % to.len() == 0)
        .unwrap_or(from.len());
    let angle = |index: usize| {
        let from = from[index % from.len()];
        let to = to[index % to.len()];
        // Angles half a turn apart are the same split, so take the shorter way round.
        let way = (to - from + 90.0).rem_euclid(180.0) - 90.0;
        let delay = STAGGER * (index as f64 * GOLDEN_RATIO_FRACTION).fract();
        from + way * super::geometry::ease((progress - delay) / (1.0 - STAGGER))
    };
    (0..length).map(angle).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(24))]

        #[test]
        fn picks_stay_in_their_families(seed: u64) {
            let rng = &mut ChaCha8Rng::seed_from_u64(seed);
            let mut sizes = |family: Family| family.pick(Reverse::None, rng).degrees().iter().map(|angle| angle.abs()).collect::<Vec<_>>();
            prop_assert!(sizes(Family::Square).iter().all(|&size| size == 45.0));
            prop_assert!(sizes(Family::Hexagonal).iter().all(|&size| size == 30.0 || size == 60.0));
            prop_assert!(sizes(Family::Wild).iter().all(|&size| size % 15.0 == 0.0 && (15.0..=75.0).contains(&size)));
            let pairs = pick_pairs(rng);
            prop_assert!(pairs.degrees().len() <= 16);
            for pair in pairs.degrees().chunks(2) {
                prop_assert!(pair[0] % 5.0 == 0.0 && (5.0..=85.0).contains(&pair[0]) && pair[1] % 15.0 == 0.0 && pair[1] <= 345.0);
            }
        }

        #[test]
        fn a_morph_begins_and_ends_on_its_two_curves(seed: u64) {
            let rng = &mut ChaCha8Rng::seed_from_u64(seed);
            let [from, to] = [(); 2].map(|()| Angles::new(Family::Wild.list(rng)).unwrap());
            for (progress, end) in [(0.0, &from), (1.0, &to)] {
                let morphed = Curve::of(&morph(&from, &to, progress), Reverse::None).vertices(8);
                prop_assert!(morphed.iter().zip(Curve::new(end).vertices(8)).all(|(a, b)| a.abs_diff_eq(b, 1e-9)));
            }
        }
    }
}
