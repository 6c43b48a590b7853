//! n-flakes: step out to the corners of a regular polygon, and repeat from each with shorter arms.

use glam::DVec2;

use crate::{Disc, PathHash, Piece, Tree, direction};

pub const TURNING_LEVELS: usize = 3;

#[derive(Debug, Clone)]
pub struct Flake {
    /// The first points straight up, and the rest follow anticlockwise.
    pub arms: Vec<DVec2>,
    /// The factor at which neighbouring children just touch.
    pub ratio: f64,
    /// For the figures of the first levels, the unit vector by which each is turned within its place, and the
    /// factor by which it shrinks to stay there.
    spins: [(DVec2, f64); TURNING_LEVELS],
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
    /// The unit vector that its x axis is turned to.
    pub turn: DVec2,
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
        let (turn, arm) = self.spin(0);
        FlakeNode {
            center: DVec2::ZERO,
            arm,
            turn,
            level: 0,
            tone: 0.5,
            hash: PathHash(0),
            outward: DVec2::ZERO,
        }
    }

    pub fn new(sides: u32) -> Self {
        let corner = |index: u32| direction(360.0 * f64::from(index) / f64::from(sides));
        let ratio = 0.5 / (0..=sides / 4).map(|index| corner(index).x).sum::<f64>();
        Self {
            arms: (0..sides).map(|index| corner(index).perp()).collect(),
            ratio,
            spins: [(DVec2::X, 1.0); TURNING_LEVELS],
        }
    }

    /// The same flake with the figures of each of the first levels turned by so many corners. Each stays within
    /// its polygon, and after a whole number of corners fills it again.
    pub fn turned(&self, corners: [f64; TURNING_LEVELS]) -> Self {
        let step = 360.0 / self.arms.len() as f64;
        let spin = |corners: f64| {
            let shrink = direction(step / 2.0).x / direction(step * (corners.rem_euclid(1.0) - 0.5)).x;
            (direction(step * corners), shrink)
        };
        Self { spins: corners.map(spin), ..self.clone() }
    }

    fn spin(&self, level: u32) -> (DVec2, f64) {
        self.spins.get(level as usize).copied().unwrap_or((DVec2::X, 1.0))
    }

    /// A node's arm as it would be if nothing were turned.
    pub fn unturned_arm(&self, node: &FlakeNode) -> f64 {
        node.arm / self.spins.iter().take(node.level as usize + 1).map(|spin| spin.1).product::<f64>()
    }

    /// A node of the same size at the origin, which left its parent along the first arm. Its tone is
    /// far from where tones wrap.
    pub fn upright(&self, node: FlakeNode) -> FlakeNode {
        FlakeNode {
            center: DVec2::ZERO,
            tone: 1.0,
            outward: self.arms[0],
            turn: self.spin(node.level).0,
            ..node
        }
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
        let (turn, shrink) = self.spin(node.level + 1);
        for (index, &arm) in (0..).zip(&self.arms) {
            let outward = node.turn.rotate(arm);
            each(FlakeNode {
                center: node.center + outward * node.arm,
                arm: node.arm * self.ratio * shrink,
                turn: node.turn.rotate(turn),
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
    fn a_turning_flake_stays_within_its_polygon_and_a_whole_corner_changes_nothing() {
        let plain = Flake::new(5);
        let centers = |corners| {
            let flake = plain.turned(corners);
            let mut centers = Vec::new();
            flake.each_center(flake.root(), 4, &mut |center| centers.push(center));
            centers
        };
        let inradius = plain.disc(&plain.root()).radius * 36f64.to_radians().cos();
        for center in centers([0.3, -0.5, 0.8]) {
            assert!(plain.arms.iter().all(|&arm| center.dot(-arm) < inradius));
        }
        let at_rest = centers([0.0; 3]);
        assert!(centers([1.0, -2.0, 1.0]).iter().all(|a| at_rest.iter().any(|b| a.abs_diff_eq(*b, 1e-9))));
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
