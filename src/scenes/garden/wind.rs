//! Wind that bends a plant, its tips more than its trunk.

use bevy::math::{DVec2, Mat4, Vec2, Vec3, Vec4};

#[derive(Debug, Clone, Copy)]
pub struct Wind {
    /// In turns, for four waves: two slow gusts, and the flutter of the tips across and up.
    phases: Vec4,
    strength: f32,
}

impl Wind {
    const SECONDS_PER_TURN: [f64; 3] = [6.7, 4.1, 2.3];

    /// `strength` is from 0 to 1.
    pub fn at(time: f64, strength: f64) -> Self {
        let [slow, quick, flutter] = Self::SECONDS_PER_TURN.map(|seconds| (time / seconds).fract() as f32);
        Self { phases: Vec4::new(slow, quick, flutter, flutter + 0.25), strength: strength as f32 }
    }

    /// How far a point is moved, as a share of the plant's size. `reach` is how far along the branches from the
    /// root it lies, from 0 to 1. Both are the same on either side of a joint, so nothing comes apart.
    #[inline]
    pub fn shift(self, point: Vec3, reach: f32) -> DVec2 {
        const BEND: f32 = 0.03;
        const FLUTTER: f32 = 0.0075;
        const HEIGHTS: Vec4 = Vec4::new(0.65 * BEND, 0.35 * BEND, FLUTTER, 0.6 * FLUTTER);
        /// The turns by which each wave lags for each unit of x, y, z and reach.
        const LAGS: Mat4 = Mat4::from_cols_array_2d(&[
            [0.3, 0.3, 2.3, 2.3],
            [0.0, 0.0, 1.7, 1.7],
            [0.0, 0.0, 2.1, 2.1],
            [0.22, 0.22, 0.0, 0.0],
        ]);

        let give = reach * reach;
        let shifts = waves(self.phases - LAGS * point.extend(reach)) * HEIGHTS * (give * self.strength);
        let [slow, quick, across, up] = shifts.into();
        // A branch that is blown outward dips, and one that is blown inward rises.
        let bend = Vec2::new(1.0, -point.x) * (slow + quick);
        (bend + Vec2::new(across, up) * give).as_dvec2()
    }
}

/// Nearly the sines of so many turns, and far quicker.
#[inline]
fn waves(turns: Vec4) -> Vec4 {
    /// Adding 1.5 x 2^23 rounds to a whole number, which SSE2 has no instruction for.
    const ROUNDING_OFFSET: f32 = 12_582_912.0;

    let to_middle = 0.5 - turns;
    let from_middle = 2.0 * (to_middle - (to_middle + ROUNDING_OFFSET - ROUNDING_OFFSET));
    4.0 * from_middle * (1.0 - from_middle.abs())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waves_are_nearly_sines_on_either_side_of_zero() {
        for turns in (-300..300).map(|step| step as f32 / 100.0) {
            assert!(
                (waves(Vec4::splat(turns)).x - (turns * std::f32::consts::TAU).sin()).abs() < 0.06,
                "{turns}"
            );
        }
    }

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
