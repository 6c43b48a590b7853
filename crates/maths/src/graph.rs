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

impl Branch {
    /// A piece as its own child.
    pub fn whole(state: usize) -> Self {
        Self { map: DAffine3::IDENTITY, tone: 0.0, tone_scale: 1.0, share: 1.0, state }
    }

    /// The branches of a state that is a straight line from -½ to ½ on the x axis.
    pub fn halves(state: usize) -> Vec<Self> {
        let half = |middle: f64| {
            let map = DAffine3::from_translation(DVec3::X * middle) * DAffine3::from_scale(DVec3::splat(0.5));
            Self { map, share: 0.5, ..Self::whole(state) }
        };
        vec![half(-0.25), half(0.25)]
    }

    /// The branch to a child of this child.
    pub fn then(&self, next: &Self) -> Self {
        Self {
            map: self.map * next.map,
            tone: self.tone + self.tone_scale * next.tone,
            tone_scale: self.tone_scale * next.tone_scale,
            share: self.share * next.share,
            state: next.state,
        }
    }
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
}

impl AnchoredSystem {
    /// `branches` count from the origin and from tone 0. The anchor is the point of `sample` nearest
    /// to its mean, which itself may lie in a hole.
    pub(super) fn new(branches: impl Iterator<Item = Branch>, sample: &[DVec3], anchor_tone: f32) -> Self {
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
        }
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
