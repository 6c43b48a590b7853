//! n-flakes: step out to the corners of a regular polygon, and repeat from each with shorter arms.

use glam::DVec2;

use super::{
    geometry::{Disc, direction},
    path_hash::PathHash,
    tree::{Piece, Tree},
};

#[derive(Debug, Clone)]
pub struct Flake {
    /// The first points straight up, and the rest follow anticlockwise.
    pub arms: Vec<DVec2>,
    /// The factor at which neighbouring children just touch.
    pub ratio: f64,
}

/// A centre, with all that will grow from it.
#[derive(Debug, Clone, Copy)]
pub struct FlakeNode {
    pub center: DVec2,
    pub arm: f64,
    pub level: u32,
    pub tone: f32,
    /// Follows from the path down to here.
    pub hash: PathHash,
    /// The direction in which it left its parent.
    outward: DVec2,
}

impl FlakeNode {
    pub fn with_hash(self, hash: PathHash) -> Self {
        Self { hash, ..self }
    }

    /// A child that has come this share of the way from its parent.
    pub fn toward(&self, child: Self, share: f64) -> Self {
        Self { center: self.center.lerp(child.center, share), ..child }
    }
}

impl Piece for FlakeNode {
    fn magnified(self, about: DVec2, factor: f64) -> Self {
        Self { center: (self.center - about) * factor, arm: self.arm * factor, ..self }
    }
}

impl Flake {
    /// The whole figure, in model coordinates.
    pub fn root(&self) -> FlakeNode {
        FlakeNode {
            center: DVec2::ZERO,
            arm: 1.0,
            level: 0,
            tone: 0.5,
            hash: PathHash(0),
            outward: DVec2::ZERO,
        }
    }

    pub fn new(sides: u32) -> Self {
        let corner = |index: u32| direction(360.0 * f64::from(index) / f64::from(sides));
        let ratio = 0.5 / (0..=sides / 4).map(|index| corner(index).x).sum::<f64>();
        Self { arms: (0..sides).map(|index| corner(index).perp()).collect(), ratio }
    }

    /// A node of the same size at the origin, which left its parent along the first arm. Its tone is
    /// far from where tones wrap.
    pub fn upright(&self, node: FlakeNode) -> FlakeNode {
        FlakeNode { center: DVec2::ZERO, tone: 1.0, outward: self.arms[0], ..node }
    }

    /// The turn that takes the descendants of an upright node to this one's. The root has none.
    pub fn turn_of(&self, node: &FlakeNode) -> DVec2 {
        -node.outward.perp()
    }

    /// Calls `each` with the sides^`depth` final centres.
    pub fn each_center(&self, node: FlakeNode, depth: u32, each: &mut impl FnMut(DVec2)) {
        if depth == 0 {
            each(node.center);
        } else {
            self.children(&node, 1.0, |child| self.each_center(child, depth - 1, each));
        }
    }
}

impl Tree for Flake {
    type Piece = FlakeNode;

    /// The polygon that the node's descendants fill has its corners on this circle.
    fn disc(&self, node: &FlakeNode) -> Disc {
        Disc { center: node.center, radius: node.arm / (1.0 - self.ratio) }
    }

    /// A child that goes on outward moves up the palette, and one that turns back moves down, so
    /// the colours keep the flake's symmetry.
    fn children(&self, node: &FlakeNode, unit: f64, mut each: impl FnMut(FlakeNode)) {
        const TONE_SPREAD: f64 = 0.3;

        let spread = TONE_SPREAD * (node.arm / self.ratio / unit).min(1.0).sqrt();
        for (index, &outward) in (0..).zip(&self.arms) {
            each(FlakeNode {
                center: node.center + outward * node.arm,
                arm: node.arm * self.ratio,
                level: node.level + 1,
                hash: node.hash.child(index),
                tone: (node.tone - (spread * outward.dot(node.outward)) as f32).rem_euclid(2.0),
                outward,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ratios_are_the_known_ones() {
        for (sides, known) in (3..).zip([0.5, 0.5, 0.381_966, 0.333_333, 0.307_979, 0.292_893]) {
            assert!((Flake::new(sides).ratio - known).abs() < 1e-6, "{sides}");
        }
    }

    #[test]
    fn centres_number_sides_to_the_depth_and_the_first_is_straight_up() {
        for sides in 3..=13 {
            let flake = Flake::new(sides);
            let mut centers = Vec::new();
            flake.each_center(flake.root(), 3, &mut |center| centers.push(center));
            assert_eq!(centers.len(), sides.pow(3) as usize);
            assert!(centers[0].abs_diff_eq(DVec2::Y * (1.0 + flake.ratio + flake.ratio.powi(2)), 1e-12));
            let turn = DVec2::from_angle(std::f64::consts::TAU / f64::from(sides));
            assert!(
                centers
                    .iter()
                    .all(|&center| centers.iter().any(|other| other.abs_diff_eq(turn.rotate(center), 1e-9)))
            );
        }
    }
}
