//! Angle-list curves in the plane: xcont's "fractal monsters".
//!
//! ```text
//!         D            A split by α replaces A→B with A→D and D→B, where
//!       /   \          D = A + (B − A)·cos α·e^(iα) lies on the circle with diameter AB.
//!     / α     \        Segment j of a level uses angle j mod N, and has children 2j and 2j + 1.
//!   A --------- B
//! ```

use std::{collections::HashMap, sync::OnceLock};

use glam::{DAffine2, DAffine3, DVec2};

use crate::{
    Angles, Bounds, Chord, Disc, Piece, Splitting, Tree, direction,
    graph::lifted,
    splitting::{MAX_PIECES, child_tones, mean_entropy, straight_states},
    tree::subdivide,
};

/// Which children have their ends swapped before they split.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Reverse {
    #[default]
    None,
    First,
    Second,
    Both,
}

/// A part of a [`Curve`]: a straight segment, and all that it splits into.
#[derive(Debug, Clone, Copy)]
#[warn(missing_docs)]
pub struct Segment {
    start: DVec2,
    span: DVec2,
    tone: f32,
    /// Twice the segment's index in the angle list, plus one if its ends are swapped.
    state: u32,
}

#[warn(missing_docs)]
impl Segment {
    /// Its start and its end.
    pub fn ends(&self) -> [DVec2; 2] {
        [self.start, self.start + self.span]
    }

    /// The index in the list of the angle that splits it.
    pub fn place_in_list(&self) -> usize {
        self.state as usize / 2
    }

    /// The angle, from −90° to 90°, that splits it at the point of its circle nearest to `target`.
    pub fn degrees_toward(&self, target: DVec2) -> f64 {
        let along = if self.state.is_multiple_of(2) { self.span } else { -self.span };
        let outward = target - self.at(0.5);
        along.perp_dot(outward).atan2(along.dot(outward)).to_degrees() / 2.0
    }

    /// Tones run through the palette and back from 0 to 2.
    pub fn with_tone(self, tone: f32) -> Self {
        Self { tone: tone.rem_euclid(2.0), ..self }
    }
}

impl Chord for Segment {
    type Point = DVec2;

    fn start(&self) -> DVec2 {
        self.start
    }

    fn span(&self) -> DVec2 {
        self.span
    }

    fn length_squared(&self) -> f64 {
        self.span.length_squared()
    }

    fn tone(&self) -> f32 {
        self.tone
    }

    fn state(&self) -> usize {
        self.state as usize
    }

    fn placement(&self) -> DAffine3 {
        lifted(DAffine2::from_cols(self.span, self.span.perp(), self.at(0.5)))
    }
}

impl Piece for Segment {
    fn magnified(self, about: DVec2, factor: f64) -> Self {
        Self { start: (self.start - about) * factor, span: self.span * factor, ..self }
    }
}

/// How a segment in one state splits.
#[derive(Debug, Clone, Copy, PartialEq)]
struct PlaneSplit {
    /// D for the segment from 0 to 1. Its real part is also the first child's share.
    apex: DVec2,
    next: [u32; 2],
}

/// The curve that a list of angles makes of the segment from (0, 0) to (1, 0).
#[derive(Debug, Clone)]
#[warn(missing_docs)]
pub struct Curve {
    splits: Vec<PlaneSplit>,
    straight: Vec<bool>,
    entropy: f64,
    /// How far the curve over a unit segment strays from the segment's middle.
    reach: OnceLock<f64>,
}

#[warn(missing_docs)]
impl Curve {
    /// The curve of a list of angles.
    pub fn new(angles: &Angles) -> Self {
        Self::of(angles.degrees(), Reverse::None)
    }

    /// `degrees` must not be empty.
    pub fn of(degrees: &[f64], reverse: Reverse) -> Self {
        let swaps_first = matches!(reverse, Reverse::First | Reverse::Both);
        let swaps_second = matches!(reverse, Reverse::Second | Reverse::Both);
        let state = |index: usize, swapped: bool| (2 * (index % degrees.len())) as u32 + u32::from(swapped);
        let splits: Vec<_> = (degrees.iter().enumerate())
            .flat_map(|(j, &angle)| {
                // cos α·e^(iα), written so that 45° and 90° come out exact.
                let apex = (DVec2::X + direction(2.0 * angle)) / 2.0;
                [
                    PlaneSplit { apex, next: [state(2 * j, swaps_first), state(2 * j + 1, swaps_second)] },
                    PlaneSplit {
                        apex: DVec2::X - apex,
                        next: [state(2 * j, !swaps_second), state(2 * j + 1, !swaps_first)],
                    },
                ]
            })
            .collect();
        let shares = |state: usize| {
            let PlaneSplit { apex, next } = splits[state];
            [(next[0] as usize, apex.x), (next[1] as usize, 1.0 - apex.x)]
        };
        Self {
            straight: straight_states(splits.len(), shares),
            entropy: mean_entropy(splits.len(), shares),
            splits,
            reach: OnceLock::new(),
        }
    }

    /// The whole curve as a piece of its [`Tree`].
    pub fn root(&self) -> Segment {
        self.first()
    }

    /// The 2^`depth` + 1 vertices in path order.
    ///
    /// # Panics
    /// If they do not fit in memory.
    pub fn vertices(&self, depth: u32) -> Vec<DVec2> {
        let segments = 1usize.checked_shl(depth).expect("the vertices fit in memory");
        let mut vertices = vec![DVec2::ZERO; segments + 1];
        let mut states = vec![0u8; segments];
        vertices[1] = DVec2::X;
        // Level by level and from the back, so that each level overwrites the last in place.
        for level in 0..depth {
            let count = 1 << level;
            let mut end = vertices[count];
            vertices[2 * count] = end;
            for j in (0..count).rev() {
                let start = vertices[j];
                let split = &self.splits[usize::from(states[j])];
                vertices[2 * j..2 * j + 2].copy_from_slice(&[start, start + split.apex.rotate(end - start)]);
                states[2 * j..2 * j + 2].copy_from_slice(&split.next.map(|state| state as u8));
                end = start;
            }
        }
        vertices
    }

    /// Like [`Tree::visible_pieces`], for segments in pixels, with how many times over each is there.
    ///
    /// On a lattice, hundreds of branches can lie exactly on one another deep in a knot. Drawn one
    /// by one they would use up the budget of dots, and their colours would mix to grey.
    pub fn merged_visible_pieces(
        &self,
        roots: impl Iterator<Item = Segment>,
        window: Bounds,
        unit: f64,
        radius: f64,
    ) -> Vec<(Segment, f32)> {
        const GRID_OFFSET: f64 = 0.37;
        const MAX_OVERLAP: f32 = 1e9;

        let mut pieces: Vec<_> = roots.map(|root| (root, 1.0)).collect();
        loop {
            pieces = subdivide(
                pieces,
                MAX_PIECES,
                |(piece, _)| self.meets(piece, window),
                |(piece, _)| self.disc(piece).radius <= radius,
                |&(piece, times), open| self.children(&piece, unit, |child| open.push_back((child, times))),
            );
            let count = pieces.len();
            if count < MAX_PIECES / 2 {
                return pieces;
            }
            let mut places = HashMap::new();
            let mut merged: Vec<(Segment, f32)> = Vec::new();
            for (piece, times) in pieces {
                // The offset keeps whole numbers, where lattices tend to lie, away from the rounding.
                let place = (
                    [piece.start, piece.at(1.0)].map(|end| (end + GRID_OFFSET).floor().as_i64vec2()),
                    piece.state,
                );
                let index = *places.entry(place).or_insert(merged.len());
                match merged.get_mut(index) {
                    Some(earlier) => earlier.1 += times,
                    None => merged.push((piece, times)),
                }
            }
            pieces = merged;
            if pieces.len() * 4 > count * 3 || pieces.iter().any(|&(_, times)| times > MAX_OVERLAP) {
                return pieces;
            }
        }
    }

    /// Whether it is the Heighway dragon or its mirror image, by whichever list.
    pub fn is_dragon(&self) -> bool {
        const LEVELS: u32 = 8;

        let own = self.vertices(LEVELS);
        [[45.0, -45.0], [-45.0, 45.0]]
            .iter()
            .any(|dragon| Self::of(dragon, Reverse::None).vertices(LEVELS) == own)
    }

    /// Whether another has the same rule.
    pub fn splits_like(&self, other: &Self) -> bool {
        self.splits == other.splits
    }

    /// How far from a segment's middle its curve may stray, in lengths of the segment.
    pub fn reach(&self) -> f64 {
        const SAMPLE_POINTS: f64 = 300.0;
        const SPARE_REACH: f64 = 1.3;

        *self.reach.get_or_init(|| {
            let from_state = |state: usize| {
                let points = self.sample(Segment { state: state as u32, ..self.first() }, SAMPLE_POINTS);
                points.iter().map(|point| point.distance(DVec2::X / 2.0)).fold(0.0, f64::max)
            };
            // The sample is coarse, so leave room for what lies between its points.
            (0..self.splits.len()).step_by(self.splits.len() / 32 * 2 + 1).map(from_state).fold(0.0, f64::max)
                * SPARE_REACH
        })
    }
}

impl Splitting for Curve {
    type Chord = Segment;

    fn first(&self) -> Segment {
        Segment { start: DVec2::ZERO, span: DVec2::X, tone: 0.5, state: 0 }
    }

    fn unit_chord(&self, state: usize) -> Segment {
        Segment { start: DVec2::NEG_X / 2.0, span: DVec2::X, tone: 0.0, state: state as u32 }
    }

    #[inline]
    fn split(&self, segment: &Segment, per_unit_squared: f64) -> [Segment; 2] {
        let PlaneSplit { apex, next } = self.splits[segment.state as usize];
        let span = apex.rotate(segment.span);
        let tones = child_tones(segment, apex.x, per_unit_squared);
        [
            Segment { start: segment.start, span, tone: tones[0], state: next[0] },
            Segment {
                start: segment.start + span,
                span: segment.span - span,
                tone: tones[1],
                state: next[1],
            },
        ]
    }

    #[inline]
    fn stays_straight(&self, segment: &Segment) -> bool {
        self.straight[segment.state as usize]
    }

    fn entropy(&self) -> f64 {
        self.entropy
    }
}

impl Tree for Curve {
    type Piece = Segment;

    fn disc(&self, segment: &Segment) -> Disc {
        Disc { center: segment.at(0.5), radius: segment.span.length() * self.reach() }
    }

    fn children(&self, segment: &Segment, unit: f64, mut each: impl FnMut(Segment)) {
        // A straight segment is halved, so that it too can be followed into a deep view.
        let children = if self.stays_straight(segment) {
            let span = segment.span / 2.0;
            [Segment { span, ..*segment }, Segment { start: segment.start + span, span, ..*segment }]
        } else {
            self.split(segment, unit.powi(-2))
        };
        for child in children.into_iter().filter(|child| child.span != DVec2::ZERO) {
            each(child.with_tone(child.tone));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dragon;

    fn vertices(degrees: &[f64], depth: u32) -> Vec<DVec2> {
        Curve::of(degrees, Reverse::None).vertices(depth)
    }

    fn agree(a: &[DVec2], b: &[DVec2], tolerance: f64) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.abs_diff_eq(*b, tolerance))
    }

    #[test]
    fn the_wheel_of_flowers_has_the_known_vertices() {
        let known = [(0.0, 0.0), (0.375, 0.649_519), (0.75, 0.433_013), (0.75, 0.0), (1.0, 0.0)];
        assert!(agree(&vertices(&[30.0, -30.0, -60.0, 60.0], 2), &known.map(DVec2::from), 1e-6));
    }

    #[test]
    fn the_dragon_is_known_by_any_of_its_lists_and_no_other_curve_is_taken_for_it() {
        let is_dragon = |degrees: &[f64]| Curve::of(degrees, Reverse::None).is_dragon();
        let dragons: [&[f64]; 3] = [&[45.0, -45.0], &[-45.0, 45.0], &[45.0, -45.0, 45.0, -45.0]];
        let others: [&[f64]; 3] = [&[45.0], &[44.0, -44.0], &[45.0, -45.0, -45.0, 45.0]];
        assert_eq!((dragons.map(is_dragon), others.map(is_dragon)), ([true; 3], [false; 3]));
    }

    #[test]
    fn the_dragon_list_is_the_folded_strip_mirrored() {
        let end = dragon::end(10);
        let to_unit = DVec2::new(end.x, -end.y) / end.length_squared();
        let folded: Vec<_> =
            dragon::vertices(10).map(|v| to_unit.rotate(v) * DVec2::new(1.0, -1.0)).collect();
        assert!(agree(&vertices(&[45.0, -45.0], 10), &folded, 1e-12));
    }

    #[test]
    fn reversing_the_second_child_turns_levy_into_the_dragon() {
        let reversed = Curve::of(&[45.0], Reverse::Second).vertices(8);
        assert!(agree(&reversed, &vertices(&[45.0, -45.0], 8), 1e-12));
    }

    #[test]
    fn slow_and_degenerate_angles_refine_in_bounded_work() {
        for degrees in [&[0.0][..], &[90.0], &[120.0], &[89.0], &[1e-6], &[45.0, 90.0], &[0.0, 90.0, 1.0]] {
            let curve = Curve::of(degrees, Reverse::None);
            let mut pieces = 0;
            let mut mass = 0.0;
            curve.refine(curve.first(), curve.grain_for(1.0, 10_000.0), 1.0, |piece| {
                pieces += 1;
                mass += piece.length_squared();
            });
            assert!(pieces < 31_000, "{degrees:?} made {pieces} pieces");
            assert!((mass - 1.0).abs() < 1e-9, "{degrees:?} has mass {mass}");
        }
    }

    fn lists() -> impl Strategy<Value = Vec<f64>> {
        prop::collection::vec(-180.0..180.0, 1..9)
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]

        #[test]
        fn squared_lengths_are_conserved(degrees in lists(), depth in 0..10u32) {
            let path = vertices(&degrees, depth);
            prop_assert_eq!(path.len(), (1 << depth) + 1);
            let total: f64 = path.windows(2).map(|edge| edge[0].distance_squared(edge[1])).sum();
            prop_assert!((total - 1.0).abs() < 1e-9);
        }

        #[test]
        fn negation_mirrors_and_half_turns_change_nothing(degrees in lists()) {
            let changed = |change: fn(f64) -> f64| vertices(&degrees.iter().copied().map(change).collect::<Vec<_>>(), 7);
            let mirrored: Vec<_> = changed(|a| -a).iter().map(|v| DVec2::new(v.x, -v.y)).collect();
            prop_assert!(agree(&vertices(&degrees, 7), &mirrored, 1e-9));
            prop_assert!(agree(&vertices(&degrees, 7), &changed(|a| a + 180.0), 1e-9));
        }

        #[test]
        fn depth_first_and_level_by_level_agree(degrees in lists(), reverse in 0..4usize) {
            let curve = Curve::of(&degrees, [Reverse::None, Reverse::First, Reverse::Second, Reverse::Both][reverse]);
            let mut walked = Vec::new();
            curve.each_vertex(8, |vertex| walked.push(vertex));
            prop_assert!(agree(&walked, &curve.vertices(8), 1e-9));
        }

        #[test]
        fn a_disc_holds_all_descendants(degrees in prop::collection::vec(10.0..80.0, 1..6)) {
            let curve = Curve::of(&degrees, Reverse::None);
            let disc = curve.disc(&curve.first());
            prop_assert!(curve.sample(curve.first(), 50_000.0).iter().all(|p| p.distance(disc.center) <= disc.radius));
        }
    }
}
