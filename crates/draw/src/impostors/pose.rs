//! Sorts pieces by how they look, so that those that look alike can share an impostor.
//!
//! A piece's *pose* is its state, its size on the stage, and in space the direction from which it is seen. Size and
//! direction are rounded. The impostor is painted in the rounded pose, and the quad makes up the difference. So in
//! the plane every point lands where it belongs, and only the width of the filter is a little off. In space, depth
//! leaves an error of a fraction of a pixel.

use bevy::math::{Affine3A, Mat2, Mat3A, Vec2, Vec3A};

use super::system::{Part, State, System};
use crate::rounding::{nearest_whole, rough_exp2, rough_log2};

/// The finest steps in which sizes are counted.
const STEPS_PER_DOUBLING: f32 = 12.0;
/// A radius in pixels below which a piece is a point.
const SMALLEST: f32 = 0.25;

/// The images on the stage of a piece's three axes.
pub type Axes = [Vec2; 3];

/// How finely poses are told apart.
#[derive(Debug, Clone, Copy)]
pub struct Rounding {
    /// In steps, from one size to the next.
    size_step: f32,
    /// In steps, by which all sizes are larger than usual.
    slide: f32,
    /// Directions along half a face of a cube, for each pixel of a piece's radius.
    directions_per_pixel: f32,
}

impl Rounding {
    /// For a figure in the plane with so many pixels to its unit.
    ///
    /// The sizes grow with the figure, so that no piece changes to another in a zoom. Many figures have pieces of
    /// just one size, which would all change their sharpness at once.
    pub fn flat(scale: f64) -> Self {
        let size_step = 3.0f32;
        let slide = (scale.log2() * f64::from(STEPS_PER_DOUBLING)).rem_euclid(size_step.into()) as f32;
        Self { size_step, slide, directions_per_pixel: 0.0 }
    }

    /// For a figure in space with so many states, whose largest pieces have this radius in pixels.
    pub fn in_space(largest: f32, states: usize) -> Self {
        const DIRECTIONS_PER_PIXEL: f32 = 0.4;
        /// The texels grow with the square of this. It binds only where pixels are very small, or states many.
        const MOST_DIRECTIONS_TIMES_RADIUS: f32 = 130.0;

        let affordable = MOST_DIRECTIONS_TIMES_RADIUS / (largest * largest * (states as f32).sqrt());
        Self { size_step: 4.0, slide: 0.0, directions_per_pixel: DIRECTIONS_PER_PIXEL.min(affordable) }
    }

    /// `radius` is in pixels.
    #[inline]
    pub fn pose(self, state: usize, radius: f32, axes: Axes) -> Pose {
        let steps = rough_log2(radius.max(SMALLEST)) * STEPS_PER_DOUBLING;
        let size = nearest_whole(
            nearest_whole((steps - self.slide) / self.size_step) as f32 * self.size_step + self.slide,
        ) as i16;
        let direction = if axes[2] == Vec2::ZERO {
            Direction::FACE_ON
        } else {
            Direction::of_view(axes, nearest_whole(radius_of(size) * self.directions_per_pixel).max(1) as f32)
        };
        Pose { state: state as u32, size, direction }
    }
}

/// A direction, as a point on one of three faces of a cube.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Direction {
    face: u8,
    place: [i8; 2],
}

impl Direction {
    const FACE_ON: Self = Self { face: 2, place: [0, 0] };
    const HALF_FACE: f32 = i8::MAX as f32;

    /// The direction from which a piece is seen, rounded to so many steps along half a face.
    #[inline]
    fn of_view([x, y, z]: Axes, steps: f32) -> Self {
        let [across, up] = [Vec3A::new(x.x, y.x, z.x), Vec3A::new(x.y, y.y, z.y)];
        // A piece that is seen as a line looks the same from any direction at a right angle to that line.
        let view = Some(across.cross(up)).filter(|&view| view != Vec3A::ZERO);
        let view =
            view.unwrap_or_else(|| if across == Vec3A::ZERO { up } else { across }.any_orthogonal_vector());
        let face = view.abs().max_position();
        let view = [view.x, view.y, view.z, view.x, view.y];
        let place = [1, 2].map(|axis| {
            let step = nearest_whole(view[face + axis] / view[face] * steps);
            nearest_whole(step as f32 / steps * Self::HALF_FACE) as i8
        });
        Self { face: face as u8, place }
    }

    /// Two unit vectors at right angles to it and to each other.
    fn plane(self) -> [Vec3A; 2] {
        let axis = |step: usize| Vec3A::AXES[(usize::from(self.face) + step) % 3];
        let [first, second] = self.place.map(|place| f32::from(place) / Self::HALF_FACE);
        let across = axis(1) - axis(0) * first;
        [across, (axis(0) + axis(1) * first + axis(2) * second).cross(across)].map(Vec3A::normalize)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pose {
    state: u32,
    /// The logarithm of the radius in pixels, in steps.
    size: i16,
    direction: Direction,
}

impl Pose {
    /// The state in this pose, turned so that its box is small, and the way back from there.
    pub fn part(self, system: &System) -> (Part, Unprojection) {
        /// Keeps a state that is a single point from being enlarged without end.
        const MIN_RADIUS: f32 = 1e-12;
        /// A spread below this share of the squared radius says nothing about depth.
        const NO_SPREAD: f32 = 1e-3;

        let state = self.state as usize;
        let State { radius, spread, .. } = system.states[state];
        let radius = radius.max(MIN_RADIUS);
        let [across, up] = self.direction.plane();
        let covariance = |a: Vec3A, b: Vec3A| a.dot(spread * b);
        let angle =
            (2.0 * covariance(across, up)).atan2(covariance(across, across) - covariance(up, up)) / 2.0;
        let turn = Vec2::from_angle(angle);
        let plane = [turn, turn.perp()].map(|turn| across * turn.x + up * turn.y);

        let scale = radius_of(self.size) / radius;
        let toward_eye = across.cross(up);
        let slope =
            |axis| covariance(toward_eye, axis) / (covariance(axis, axis) + NO_SPREAD * radius * radius);
        let matrix3 = Mat3A::from_cols(plane[0], plane[1], Vec3A::ZERO).transpose() * scale;
        let part = Part { map: Affine3A { matrix3, translation: Vec3A::ZERO }, ..Part::whole(state) };
        (part, Unprojection(plane.map(|axis| (axis + toward_eye * slope(axis)) / scale)))
    }
}

/// From an impostor's pixels to the state's coordinates, on the plane that fits the state's points best.
pub struct Unprojection([Vec3A; 2]);

impl Unprojection {
    /// The map from the impostor's pixels to the stage, for a piece with these axes.
    #[inline]
    pub fn then(&self, [x, y, z]: Axes) -> Mat2 {
        let [x_axis, y_axis] = self.0.map(|axis| x * axis.x + y * axis.y + z * axis.z);
        Mat2::from_cols(x_axis, y_axis)
    }
}

#[inline]
fn radius_of(size: i16) -> f32 {
    rough_exp2(f32::from(size) / STEPS_PER_DOUBLING)
}
