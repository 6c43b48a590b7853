//! Shows a figure in space: slowly turning, in perspective, dimmer with distance.
#![warn(missing_docs)]

use bevy::math::{DMat3, DVec2, DVec3};
use fiddlehead_draw::{Framing, Perspective, SmoothFraming};
use fiddlehead_maths::{Bounds, axes::Axes};

use crate::{FramedStage, Stage};

const RADIANS_PER_SECOND: f64 = 0.15;
/// The show time at which a figure is seen broadside on, which is about when it is finished.
const BROADSIDE_AT: f64 = 14.0;
const MARGIN_IN_RADII: f64 = 0.02;

/// Turns a figure in space slowly about the y axis, frames it, and lets the viewer orbit it. Keep it in the
/// scene's component.
#[derive(Debug, Clone)]
pub struct Turntable {
    center: DVec3,
    radius: f64,
    /// Stands the figure on the table, whose axis is y.
    placing: DMat3,
    /// How steeply the eye looks down on the table, in radians.
    elevation: f64,
    smooth_framing: SmoothFraming,
    /// The viewer's orbit that the framing has been measuring.
    orbit: DVec2,
}

impl Turntable {
    /// For the figure that `points` sample, laid on its broadest side. The flatter it is, the more it is seen
    /// from above.
    pub fn lying(points: &[DVec3]) -> Self {
        const THICKNESS_GAIN: f64 = 1.5;
        const FLAT_ELEVATION: f64 = 1.05;
        const ELEVATION_RANGE: f64 = 0.4;

        let axes = Axes::of(points);
        let thickness = (axes.spread.z / axes.spread.y.max(1e-12) * THICKNESS_GAIN).min(1.0);
        Self::new(
            points,
            DMat3::from_rotation_x(-std::f64::consts::FRAC_PI_2) * axes.turn,
            FLAT_ELEVATION - ELEVATION_RANGE * thickness,
        )
    }

    /// For the figure that `points` sample, with y up, unless it is so flat that it would vanish edge on.
    pub fn standing(points: &[DVec3]) -> Self {
        const MIN_THICKNESS: f64 = 0.02;
        const STANDING_ELEVATION: f64 = 0.3;

        let spread = Axes::of(points).spread;
        if spread.z < MIN_THICKNESS * spread.y {
            Self::lying(points)
        } else {
            Self::new(points, DMat3::IDENTITY, STANDING_ELEVATION)
        }
    }

    fn new(points: &[DVec3], placing: DMat3, elevation: f64) -> Self {
        let placed = || points.iter().map(|&point| placing * point);
        let center = placing.transpose()
            * placed().fold(DVec3::MAX, DVec3::min).midpoint(placed().fold(DVec3::MIN, DVec3::max));
        let radius = points.iter().map(|point| point.distance(center)).fold(1e-9, f64::max);
        Self {
            center,
            radius,
            placing,
            elevation,
            smooth_framing: SmoothFraming::default(),
            orbit: DVec2::ZERO,
        }
    }

    fn perspective(&self, time: f64, orbit: DVec2) -> Perspective {
        let turn = DMat3::from_rotation_x(self.elevation + orbit.y.to_radians())
            * DMat3::from_rotation_y((time - BROADSIDE_AT) * RADIANS_PER_SECOND + orbit.x.to_radians());
        Perspective { center: self.center, radius: self.radius, turn: turn * self.placing }
    }

    /// Takes the place of [`Stage::framed`], and also returns how the figure is seen. `points_at` gives a sample
    /// of the figure at any time.
    pub fn framed<'s>(
        &mut self,
        stage: &'s mut Stage,
        points_at: impl Fn(f64) -> Vec<DVec3>,
    ) -> (FramedStage<'s>, Perspective) {
        let orbit = stage.view.viewpoint.orbit;
        let mut smooth_framing = std::mem::take(&mut self.smooth_framing);
        if std::mem::replace(&mut self.orbit, orbit) != orbit {
            smooth_framing = SmoothFraming::default();
        }
        let bounds = smooth_framing
            .frame(stage.time(), |time| self.bounds(self.perspective(time, orbit), &points_at(time)));
        self.smooth_framing = smooth_framing;
        let perspective = self.perspective(stage.time(), orbit);
        (stage.framed_as(bounds, Framing::Orbiting), perspective)
    }

    /// Where points of the figure are seen at a time, for [`FramedStage::follow_shot`].
    pub fn flattened(&self, time: f64, points: impl IntoIterator<Item = DVec3>) -> Vec<DVec2> {
        let perspective = self.perspective(time, self.orbit);
        points.into_iter().map(|point| perspective.flatten(point)).collect()
    }

    /// Frames a figure that turns only when the viewer orbits it.
    pub fn framed_still<'s>(&self, stage: &'s mut Stage, points: &[DVec3]) -> (FramedStage<'s>, Perspective) {
        /// Seen broadside on, a cube would look flat.
        const SECONDS_PAST_BROADSIDE: f64 = 3.0;

        let perspective = self.perspective(BROADSIDE_AT + SECONDS_PAST_BROADSIDE, stage.view.viewpoint.orbit);
        (stage.framed_as(self.bounds(perspective, points), Framing::Orbiting), perspective)
    }

    fn bounds(&self, perspective: Perspective, points: &[DVec3]) -> Bounds {
        Bounds::around(points.iter().map(|&point| perspective.flatten(point)))
            .grown(self.radius * MARGIN_IN_RADII)
    }
}
