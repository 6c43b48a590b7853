//! Angle-list curves in space. Each split has a second angle, β, that turns D about the axis AB.
//!
//! A segment's reference point matters only through the frame that it defines, so the frame itself
//! is handed down. That needs no cross products, and so has no trouble at 0° or 90°.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use crate::{
    Angles, Chord, Splitting, direction,
    splitting::{child_tones, mean_entropy, straight_states},
};

#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error("item {count}, {last}, has no partner; give pairs of a bend and a twist, such as 45/180/45/0")]
pub struct UnpairedAngle {
    count: usize,
    last: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct SpaceSegment {
    start: DVec3,
    length: f64,
    /// Along the segment, toward its reference point, and normal to both.
    frame: DMat3,
    tone: f32,
    pair: u32,
}

impl SpaceSegment {
    /// The same segment with `about` moved to the origin, then turned, then scaled.
    pub fn moved(self, about: DVec3, turn: DMat3, factor: f64) -> Self {
        Self {
            start: turn * (self.start - about) * factor,
            length: self.length * factor,
            frame: turn * self.frame,
            ..self
        }
    }
}

impl Chord for SpaceSegment {
    type Point = DVec3;

    fn start(&self) -> DVec3 {
        self.start
    }

    fn span(&self) -> DVec3 {
        self.frame.x_axis * self.length
    }

    fn length_squared(&self) -> f64 {
        self.length * self.length
    }

    fn tone(&self) -> f32 {
        self.tone
    }

    fn state(&self) -> usize {
        self.pair as usize
    }

    fn placement(&self) -> DAffine3 {
        DAffine3::from_mat3_translation(self.frame * self.length, self.at(0.5))
    }
}

#[derive(Debug, Clone, Copy)]
struct SpaceSplit {
    /// The first child's frame, in its parent's.
    frame: DMat3,
    /// Each child's share of the parent's length.
    lengths: DVec2,
    next: [u32; 2],
}

#[derive(Debug, Clone)]
pub struct SpaceCurve {
    splits: Vec<SpaceSplit>,
    starts_downward: bool,
    straight: Vec<bool>,
    entropy: f64,
}

impl SpaceCurve {
    pub fn new(angles: &Angles) -> Result<Self, UnpairedAngle> {
        let degrees = angles.degrees();
        let (pairs, unpaired) = degrees.as_chunks();
        if let [last] = *unpaired {
            return Err(UnpairedAngle { count: degrees.len(), last });
        }
        let splits: Vec<_> = (pairs.iter().enumerate())
            .map(|(j, &[bend, twist])| {
                let bend = direction(bend);
                let twist = direction(twist);
                let sideways = DVec3::new(0.0, twist.x, twist.y);
                let sign = |value: f64| if value < 0.0 { -1.0 } else { 1.0 };
                let to_apex = (DVec3::X * bend.x + sideways * bend.y) * sign(bend.x);
                let to_end = (DVec3::X * bend.y - sideways * bend.x) * sign(bend.y);
                SpaceSplit {
                    frame: DMat3::from_cols(to_apex, to_end, to_apex.cross(to_end)),
                    lengths: bend.abs(),
                    next: [2 * j, 2 * j + 1].map(|child| (child % pairs.len()) as u32),
                }
            })
            .collect();
        let shares = |pair: usize| {
            [0, 1].map(|child| (splits[pair].next[child] as usize, splits[pair].lengths[child].powi(2)))
        };
        Ok(Self {
            starts_downward: degrees[0] < 0.0,
            straight: straight_states(splits.len(), shares),
            entropy: mean_entropy(splits.len(), shares),
            splits,
        })
    }
}

impl Splitting for SpaceCurve {
    type Chord = SpaceSegment;

    fn first(&self) -> SpaceSegment {
        let up = if self.starts_downward { -1.0 } else { 1.0 };
        SpaceSegment {
            start: DVec3::ZERO,
            length: 1.0,
            frame: DMat3::from_diagonal(DVec3::new(1.0, up, up)),
            tone: 0.5,
            pair: 0,
        }
    }

    fn unit_chord(&self, state: usize) -> SpaceSegment {
        SpaceSegment {
            start: DVec3::NEG_X / 2.0,
            length: 1.0,
            frame: DMat3::IDENTITY,
            tone: 0.0,
            pair: state as u32,
        }
    }

    #[inline]
    fn split(&self, segment: &SpaceSegment, per_unit_squared: f64) -> [SpaceSegment; 2] {
        let SpaceSplit { frame, lengths, next } = self.splits[segment.pair as usize];
        let frame = segment.frame * frame;
        let tones = child_tones(segment, lengths.x * lengths.x, per_unit_squared);
        let first = SpaceSegment {
            start: segment.start,
            length: segment.length * lengths.x,
            frame,
            tone: tones[0],
            pair: next[0],
        };
        // The second child leaves the first at a right angle, and refers back to its start.
        let frame = DMat3::from_cols(frame.y_axis, -frame.x_axis, frame.z_axis);
        [
            first,
            SpaceSegment {
                start: first.at(1.0),
                length: segment.length * lengths.y,
                frame,
                tone: tones[1],
                pair: next[1],
            },
        ]
    }

    #[inline]
    fn stays_straight(&self, segment: &SpaceSegment) -> bool {
        self.straight[segment.pair as usize]
    }

    fn entropy(&self) -> f64 {
        self.entropy
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Curve;

    fn vertices(angles: &Angles, depth: u32) -> Vec<DVec3> {
        let mut vertices = Vec::new();
        SpaceCurve::new(angles).unwrap().each_vertex(depth, |vertex| vertices.push(vertex));
        vertices
    }

    fn agree(a: &[DVec3], b: &[DVec3], tolerance: f64) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.abs_diff_eq(*b, tolerance))
    }

    /// The construction as it is stated, with reference points.
    fn by_definition(degrees: &[f64], depth: u32) -> Vec<DVec3> {
        let mut segments = vec![(DVec3::ZERO, DVec3::X, DVec3::Y * degrees[0].signum())];
        for _ in 0..depth {
            let split = |(&(a, b, c), pair): (&(DVec3, DVec3, DVec3), &[f64])| {
                let alpha = pair[0].to_radians();
                let beta = pair[1].to_radians();
                let u = (b - a).normalize();
                let n = u.cross(c - a).normalize();
                let d = a + a.distance(b)
                    * alpha.cos()
                    * (alpha.cos() * u + alpha.sin() * (beta.cos() * n.cross(u) + beta.sin() * n));
                [(a, d, b), (d, b, a)]
            };
            segments = segments.iter().zip(degrees.chunks(2).cycle()).flat_map(split).collect();
        }
        segments.iter().map(|segment| segment.0).chain([DVec3::X]).collect()
    }

    #[test]
    fn the_worked_example_has_its_known_vertices() {
        let known =
            [(0.0, 0.0, 0.0), (0.0, -0.5, 0.0), (0.5, -0.5, 0.0), (0.75, -0.25, -0.353_553), (1.0, 0.0, 0.0)];
        assert!(agree(
            &vertices(&"45/180/-45/90/-45/90/45/180".parse().unwrap(), 2),
            &known.map(DVec3::from),
            1e-6
        ));
    }

    #[test]
    fn levy_and_the_dragon_are_flat_special_cases() {
        for (pairs, flat) in [("45/180", "-45"), ("45/180/45/0/45/0/45/180", "-45,45")] {
            let flat: Vec<_> = Curve::new(&flat.parse().unwrap())
                .vertices(8)
                .iter()
                .map(|vertex| vertex.extend(0.0))
                .collect();
            assert!(agree(&vertices(&pairs.parse().unwrap(), 8), &flat, 1e-12), "{pairs}");
        }
    }

    #[test]
    fn degenerate_angles_give_no_nan_and_an_odd_count_names_the_item() {
        for pairs in ["0/30", "90/45", "-90/0/45/90", "0/0/90/90/45/45"] {
            assert!(vertices(&pairs.parse().unwrap(), 7).iter().all(|vertex| vertex.is_finite()), "{pairs}");
        }
        assert!(
            SpaceCurve::new(&"45/180/30".parse().unwrap())
                .unwrap_err()
                .to_string()
                .starts_with("item 3, 30,")
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]

        #[test]
        fn frames_agree_with_reference_points(pairs in prop::collection::vec((10.0..80.0, -2..2i32, 0.0..360.0), 1..6)) {
            let degrees: Vec<f64> = pairs.iter().flat_map(|&(bend, quarter, twist)| [bend + 90.0 * f64::from(quarter), twist]).collect();
            prop_assert!(agree(&vertices(&Angles::new(degrees.clone()).unwrap(), 6), &by_definition(&degrees, 6), 1e-8));
        }
    }
}
