//! The principal axes of a cloud of points.

use glam::{DMat3, DVec3};

#[derive(Debug, Clone, Copy)]
pub struct Axes {
    /// Turns the cloud so that it is widest along x and thinnest along z.
    pub turn: DMat3,
    /// The standard deviations along those axes.
    pub spread: DVec3,
}

impl Axes {
    pub fn of(points: &[DVec3]) -> Self {
        /// The guesses are oblique, so that they lie along no axis of a symmetric figure.
        const FIRST_GUESS: DVec3 = DVec3::new(0.9, 0.31, 0.17);
        const SECOND_GUESS: DVec3 = DVec3::new(0.13, 0.9, 0.29);
        const ITERATIONS: u32 = 60;

        let count = points.len().max(1) as f64;
        let mean = points.iter().sum::<DVec3>() / count;
        let outer = |v: DVec3| DMat3::from_cols(v * v.x, v * v.y, v * v.z);
        let covariance = points.iter().map(|&point| outer(point - mean)).sum::<DMat3>() / count;
        // Power iteration, kept at right angles to the axis already found.
        let widest = |start: DVec3, found: DVec3| {
            let improve = |axis: DVec3, _| {
                let stretched = covariance * axis;
                let kept = stretched - found * stretched.dot(found);
                if kept.length() > 1e-9 * (covariance * found).length() {
                    kept.normalize_or(axis)
                } else {
                    axis
                }
            };
            (0..ITERATIONS).fold(start, improve)
        };
        let x = widest(FIRST_GUESS.normalize(), DVec3::ZERO);
        let y = widest(SECOND_GUESS.reject_from(x).normalize_or(x.any_orthonormal_vector()), x);
        let axes = [x, y, x.cross(y)];
        Self {
            turn: DMat3::from_cols(axes[0], axes[1], axes[2]).transpose(),
            spread: DVec3::from_array(axes.map(|axis| axis.dot(covariance * axis).max(0.0).sqrt())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tilted_box_gives_its_sides_longest_first() {
        let tilt = DMat3::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 1.1);
        for sides in [DVec3::new(1.0, 5.0, 2.0), DVec3::new(0.0, 5.0, 0.0)] {
            let corner =
                |bits: u8| DVec3::from_array([1, 2, 4].map(|bit| if bits & bit == 0 { -1.0 } else { 1.0 }));
            let corners: Vec<_> = (0..8).map(|bits| tilt * (corner(bits) * sides) + 7.0).collect();
            let axes = Axes::of(&corners);
            assert!(axes.spread.abs_diff_eq(DVec3::new(sides.y, sides.z, sides.x), 1e-6));
            assert!((axes.turn.determinant() - 1.0).abs() < 1e-9);
        }
    }
}
