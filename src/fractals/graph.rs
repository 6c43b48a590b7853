//! Graph-directed systems: what angle lists and iterated function systems both are.
//!
//! A piece has a placement and a state. The state decides its branches: where each child lies in
//! the piece, which state it has, and what share of the piece's mass.

use glam::{DAffine2, DAffine3, DVec3};

/// One child of a piece. Coordinates and tones count from a point that stands for the whole piece.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Branch {
    /// From the child's coordinates to its parent's.
    pub map: DAffine3,
    /// A tone of the child is `tone + tone_scale * that` in its parent.
    pub tone: f32,
    pub tone_scale: f32,
    pub share: f64,
    pub state: usize,
}

/// A map of the plane as one of space, which it flattens to z = 0.
pub fn lifted(map: DAffine2) -> DAffine3 {
    let DAffine2 { matrix2, translation } = map;
    DAffine3::from_cols(
        matrix2.x_axis.extend(0.0),
        matrix2.y_axis.extend(0.0),
        DVec3::ZERO,
        translation.extend(0.0),
    )
}

/// An iterated function system as a system of one state.
#[derive(Debug, Clone)]
pub struct AnchoredSystem {
    /// The maps that are ever picked, in their order.
    pub branches: Vec<Branch>,
    /// The point of the attractor, and the tone, from which the branches count.
    pub anchor: DVec3,
    pub anchor_tone: f32,
    /// How far the attractor reaches from the anchor.
    pub reach: f64,
}

impl AnchoredSystem {
    /// `branches` count from the origin and from tone 0. The anchor is the point of `sample` nearest
    /// to its mean, which itself may lie in a hole.
    pub(super) fn new(branches: impl Iterator<Item = Branch>, sample: &[DVec3], anchor_tone: f32) -> Self {
        /// The sample misses the rarest points.
        const SPARE_REACH: f64 = 1.3;
        let mean = sample.iter().sum::<DVec3>() / sample.len() as f64;
        let nearest =
            sample.iter().min_by(|a, b| a.distance_squared(mean).total_cmp(&b.distance_squared(mean)));
        let anchor = nearest.copied().unwrap_or_default();
        let anchored = |branch: Branch| Branch {
            map: DAffine3::from_translation(-anchor) * branch.map * DAffine3::from_translation(anchor),
            tone: branch.tone + (branch.tone_scale - 1.0) * anchor_tone,
            ..branch
        };
        Self {
            branches: branches.filter(|branch| branch.share > 0.0).map(anchored).collect(),
            anchor,
            anchor_tone,
            reach: sample.iter().map(|point| point.distance(anchor)).fold(0.0, f64::max) * SPARE_REACH,
        }
    }

    /// The entropy of a step, in nats.
    pub fn entropy(&self) -> f64 {
        self.branches.iter().map(|branch| -branch.share * branch.share.ln()).sum()
    }

    /// The mean logarithm of the factor by which a step shrinks a length, at the least.
    pub fn contraction(&self) -> f64 {
        const MIN_EIGENVALUE: f64 = 0.01;

        let shrinking = |branch: &Branch| {
            let gram = branch.map.matrix3.transpose() * branch.map.matrix3;
            // No eigenvalue is larger than the largest sum of a row.
            -(gram.abs() * DVec3::ONE).max_element().max(MIN_EIGENVALUE).ln() / 2.0
        };
        self.branches.iter().map(|branch| branch.share * shrinking(branch)).sum()
    }
}
