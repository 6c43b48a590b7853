//! What plane and space curves share: a segment splits in two, again and again.
//!
//! Squared lengths are conserved by every split, so a segment's squared length is its share of
//! the curve. That share weighs its dots, places it in the palette and predicts its cost.

use std::ops::{Add, Mul, Sub};

use glam::DAffine3;

use crate::Branch;

/// The most pieces into which the visible part of a curve is cut before the work is shared out.
pub const MAX_PIECES: usize = 4_000;
/// Splitting gives up on a segment after this many times the splits it was expected to need.
const SPLIT_ALLOWANCE: f64 = 3.0;

/// A straight piece of a curve.
pub trait Chord: Copy + Send + Sync {
    type Point: Copy
        + Send
        + Sync
        + Add<Output = Self::Point>
        + Sub<Output = Self::Point>
        + Mul<f64, Output = Self::Point>;

    fn start(&self) -> Self::Point;
    fn span(&self) -> Self::Point;
    fn length_squared(&self) -> f64;
    /// The position of its middle in the palette.
    fn tone(&self) -> f32;
    /// What decides how it splits.
    fn state(&self) -> usize;
    /// Takes the chord from -½ to ½ on the x axis to this one.
    fn placement(&self) -> DAffine3;

    fn at(&self, along: f64) -> Self::Point {
        self.start() + self.span() * along
    }
}

/// The tones of two children, where the first takes `first_share` of a parent's squared length.
pub fn child_tones(parent: &impl Chord, first_share: f64, per_unit_squared: f64) -> [f32; 2] {
    let spread = (parent.length_squared() * per_unit_squared).min(1.0) / 2.0;
    [parent.tone() - (spread * (1.0 - first_share)) as f32, parent.tone() + (spread * first_share) as f32]
}

/// The mean entropy of a split, in nats, over the states that the curve's mass passes through.
///
/// `split` gives each child's next state and share. Refining a unit chord to pieces under ε
/// leaves about 1 / (entropy · ε²) of them.
pub fn mean_entropy(states: usize, split: impl Fn(usize) -> [(usize, f64); 2]) -> f64 {
    const MIN_ENTROPY: f64 = 0.002;
    const LEVELS: usize = 32;
    let entropy_of = |share: f64| if share > 0.0 { -share * share.ln() } else { 0.0 };
    let splits: Vec<_> = (0..states)
        .map(split)
        .map(|children| children.map(|(next, share)| (next, share, entropy_of(share))))
        .collect();
    let mut masses = vec![0.0; states];
    masses[0] = 1.0;
    let mut total = 0.0;
    for _ in 0..LEVELS {
        let before = std::mem::replace(&mut masses, vec![0.0; states]);
        for (mass, children) in before.iter().zip(&splits) {
            for &(next, share, entropy) in children {
                masses[next] += mass * share;
                total += mass * entropy;
            }
        }
    }
    (total / LEVELS as f64).max(MIN_ENTROPY)
}

pub trait Splitting: Send + Sync {
    type Chord: Chord;

    /// The segment from the origin to 1 on the x axis.
    fn first(&self) -> Self::Chord;

    /// The chord from -½ to ½ on the x axis, with tone 0.
    fn unit_chord(&self, state: usize) -> Self::Chord;

    /// The two children in path order. `per_unit_squared` is 1 / (the unzoomed first chord)².
    fn split(&self, chord: &Self::Chord, per_unit_squared: f64) -> [Self::Chord; 2];

    /// Whether no number of splits will ever bend this chord, as at 0° and 90°.
    fn stays_straight(&self, chord: &Self::Chord) -> bool;

    /// See [`mean_entropy`].
    fn entropy(&self) -> f64;

    /// How a chord in this state splits. One that stays straight is halved, so that it too can be refined.
    fn branches(&self, state: usize) -> Vec<Branch> {
        let chord = self.unit_chord(state);
        if self.stays_straight(&chord) {
            return Branch::halves(state);
        }
        let branch = |child: Self::Chord| {
            let share = child.length_squared();
            Branch {
                map: child.placement(),
                tone: child.tone(),
                tone_scale: share as f32,
                share,
                state: child.state(),
            }
        };
        self.split(&chord, 1.0).map(branch).into_iter().filter(|branch| branch.share > 0.0).collect()
    }

    /// Calls `each`, in path order, with the segments `depth` splits below `chord` and how deep each
    /// lies. A segment for which `is_final` holds is not split.
    fn walk(
        &self,
        chord: Self::Chord,
        depth: u32,
        per_unit_squared: f64,
        is_final: impl Fn(&Self::Chord) -> bool,
        mut each: impl FnMut(&Self::Chord, u32),
    ) {
        let mut open = vec![(chord, 0)];
        while let Some((mut chord, mut level)) = open.pop() {
            while level < depth && !is_final(&chord) {
                let [first, second] = self.split(&chord, per_unit_squared);
                level += 1;
                open.push((second, level));
                chord = first;
            }
            each(&chord, level);
        }
    }

    /// Calls `each`, in no particular order, with segments no longer than `grain` that make up `chord`.
    ///
    /// The work is bounded: angles near 0° and 90° shrink so slowly that some segments may be
    /// still longer.
    fn refine(
        &self,
        chord: Self::Chord,
        grain: f64,
        per_unit_squared: f64,
        mut each: impl FnMut(&Self::Chord),
    ) {
        const MAX_SPLITS: f64 = 1e15;
        const SPARE_SPLITS: u64 = 256;

        let grain_squared = grain * grain;
        let expected = chord.length_squared() / (grain_squared * self.entropy());
        let mut splits_left = (SPLIT_ALLOWANCE * expected).min(MAX_SPLITS) as u64 + SPARE_SPLITS;
        let mut open = Vec::with_capacity(32);
        open.push(chord);
        while let Some(mut chord) = open.pop() {
            while chord.length_squared() > grain_squared && splits_left > 0 && !self.stays_straight(&chord) {
                splits_left -= 1;
                let [first, second] = self.split(&chord, per_unit_squared);
                // Taking the shorter child first keeps the stack logarithmic.
                let first_is_shorter = first.length_squared() < second.length_squared();
                let (shorter, longer) = if first_is_shorter { (first, second) } else { (second, first) };
                open.push(longer);
                chord = shorter;
            }
            if chord.length_squared() > 0.0 {
                each(&chord);
            }
        }
    }

    /// The grain at which chords with this total squared length refine to about `pieces`.
    fn grain_for(&self, length_squared: f64, pieces: f64) -> f64 {
        (length_squared / (self.entropy() * pieces)).sqrt()
    }

    /// About `pieces` points that trace the limit curve of `chord`, its ends among them.
    fn sample(&self, chord: Self::Chord, pieces: f64) -> Vec<<Self::Chord as Chord>::Point> {
        let grain = self.grain_for(chord.length_squared(), pieces).min(chord.length_squared().sqrt() / 4.0);
        let mut points = vec![chord.at(1.0)];
        self.refine(chord, grain, 1.0, |piece| points.push(piece.start()));
        points
    }

    /// Calls `each` with the 2^`depth` + 1 vertices in path order.
    fn each_vertex(&self, depth: u32, mut each: impl FnMut(<Self::Chord as Chord>::Point)) {
        self.walk(self.first(), depth, 1.0, |_| false, |chord, _| each(chord.start()));
        each(self.first().at(1.0));
    }
}

/// For each state, whether it only ever passes its whole length on to one child.
pub fn straight_states(states: usize, split: impl Fn(usize) -> [(usize, f64); 2]) -> Vec<bool> {
    let sole_child = |state| split(state).into_iter().find(|&(_, share)| share == 1.0).map(|(next, _)| next);
    (0..states).map(|state| (0..states).try_fold(state, |state, _| sole_child(state)).is_some()).collect()
}
