//! Wind that bends a plant, its tips more than its trunk.

use bevy::math::{DVec2, Vec2, Vec3, Vec4};

#[derive(Debug, Clone, Copy)]
pub struct Wind {
    /// In turns, for the two slow gusts and the flutter of the tips.
    phases: [f32; 3],
    strength: f32,
}

impl Wind {
    const SECONDS_PER_TURN: [f64; 3] = [6.7, 4.1, 2.3];

    /// `strength` is from 0 to 1.
    pub fn at(time: f64, strength: f64) -> Self {
        Self {
            phases: Self::SECONDS_PER_TURN.map(|seconds| (time / seconds).fract() as f32),
            strength: strength as f32,
        }
    }

    /// How far a point is moved, as a share of the plant's size. `reach` is how far along the branches from the
    /// root it lies, from 0 to 1. Both are the same on either side of a joint, so nothing comes apart.
    #[inline]
    pub fn shift(self, point: Vec3, reach: f32) -> DVec2 {
        const BEND: f32 = 0.03;
        const FLUTTER: f32 = 0.0075;
        /// In turns: how far the tips lag behind the root, and one side behind the other.
        const LAG_ALONG: f32 = 0.22;
        const LAG_ACROSS: f32 = 0.3;
        const FLUTTERS_ACROSS: Vec3 = Vec3::new(2.3, 1.7, 2.1);

        let lag = LAG_ALONG * reach + LAG_ACROSS * point.x;
        let flutter = self.phases[2] - point.dot(FLUTTERS_ACROSS);
        let [slow, quick, across, up] =
            waves(Vec4::new(self.phases[0] - lag, self.phases[1] - lag, flutter, flutter + 0.25)).into();
        let gust = 0.65 * slow + 0.35 * quick;
        // A branch that is blown outward dips, and one that is blown inward rises.
        let bend = Vec2::new(1.0, -point.x) * BEND * gust;
        let tremble = Vec2::new(across, 0.6 * up) * FLUTTER * reach * reach;
        ((bend + tremble) * reach * reach * self.strength).as_dvec2()
    }
}

/// Nearly the sines of so many turns, and far quicker.
#[inline]
fn waves(turns: Vec4) -> Vec4 {
    let from_middle = 1.0 - 2.0 * turns.fract_gl();
    4.0 * from_middle * (1.0 - from_middle.abs())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_root_stays_and_tips_move_most_but_never_jump() {
        let path = |reach: f32| -> Vec<_> {
            (0..1_200)
                .map(|frame| Wind::at(f64::from(frame) / 60.0, 1.0).shift(Vec3::Y * (reach - 0.5), reach))
                .collect()
        };
        let farthest = |reach| path(reach).iter().map(|shift| shift.length()).fold(0.0, f64::max);
        assert_eq!(farthest(0.0), 0.0);
        assert!(farthest(1.0) > 0.02 && farthest(1.0) < 0.05 && farthest(0.3) < farthest(1.0) / 10.0);
        assert!(path(1.0).array_windows().all(|[a, b]| a.distance(*b) < 0.002));
    }
}
