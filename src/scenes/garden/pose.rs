//! Where the points of a figure are in one frame: turned, placed in the grove, and bent by the wind.

use bevy::math::{DAffine2, DMat3, DVec2, DVec3, Vec3};
use fiddlehead::{Perspective, draw::camera::perspective::SeenPoint, maths::lsystem::TurtleFigure};

use super::wind::Wind;

/// Where a plant of the grove stands.
#[derive(Clone, Copy)]
pub struct Placing {
    /// Into the model of the main plant.
    pub to_main: DMat3,
    /// From where the main plant is seen to the relative's place.
    pub aside: DAffine2,
    pub light: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Pose {
    pub perspective: Option<Perspective>,
    pub wind: Option<Wind>,
    pub placing: Option<Placing>,
}

impl Pose {
    /// How much larger than in its own model the figure is shown.
    #[inline]
    pub fn enlargement(&self) -> f64 {
        self.placing.as_ref().map_or(1.0, |placing| placing.aside.matrix2.y_axis.y * placing.to_main.y_axis.y)
    }

    /// `reach` is the age at which growth comes to the point.
    #[inline(always)]
    pub fn see(&self, figure: &TurtleFigure, point: Vec3, reach: f32) -> SeenPoint {
        let shift = self
            .wind
            .as_ref()
            .map_or(DVec2::ZERO, |wind| wind.shift(point, reach) * (figure.size * self.enlargement()));
        let look = |point: DVec3| match &self.perspective {
            Some(perspective) => perspective.see(point),
            None => SeenPoint { at: point.truncate(), nearness: 0.0, magnification: 1.0, light: 1.0 },
        };
        let in_model = figure.in_model(point);
        let Some(Placing { to_main, aside, light }) = &self.placing else {
            let seen = look(in_model);
            return SeenPoint { at: seen.at + shift, ..seen };
        };
        let seen = look(*to_main * in_model);
        SeenPoint { at: aside.transform_point2(seen.at) + shift, light: seen.light * light, ..seen }
    }
}
