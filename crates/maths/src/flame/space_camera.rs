//! Flattens the points of a flame in space, and blurs those that are out of focus.

use glam::{DAffine2, DVec2, FloatExt};

use super::{
    formula::{Complex, Formula, Point, xy},
    genome::{Flame, FlameCamera, Jitter},
};

/// Angles are in radians. With every number at 0 it looks straight down, and changes nothing.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct SpaceCamera {
    pub pitch: f64,
    pub yaw: f64,
    pub roll: f64,
    /// Of the point that it looks at.
    pub height: f64,
    pub perspective: f64,
    pub depth_of_field: f64,
    /// Unless it is 0, the blur grows toward the edges of the picture, and the more the smaller this is.
    pub blur_curve: f64,
    /// JWildfire blurs only what is farther than this, and leaves out what is behind the camera.
    pub focus: Option<f64>,
    /// The share of the viewer's orbit that it ignores. That rises to 1 on the way to a flat flame.
    pub flatness: f64,
}

impl SpaceCamera {
    pub fn is_plain(self) -> bool {
        [self.pitch, self.yaw, self.roll, self.perspective, self.depth_of_field] == [0.0; 5]
    }

    /// After the viewer has gone so many degrees round the flame, and over its top.
    pub fn orbited(self, degrees: DVec2) -> Self {
        let [round, over] = (degrees * (1.0 - self.flatness)).to_array().map(f64::to_radians);
        Self { yaw: self.yaw + round, pitch: self.pitch - over, ..self }
    }

    pub(super) fn blended(cameras: [Option<Self>; 2], share: f64) -> Option<Self> {
        let Self { blur_curve, focus, .. } = cameras[0].or(cameras[1])?;
        let flat = Self { blur_curve, focus, flatness: 1.0, ..Self::default() };
        let [first, second] = cameras.map(|camera| camera.unwrap_or(flat));
        let mix = |number: fn(Self) -> f64| number(first).lerp(number(second), share);
        let has_curves = first.blur_curve * second.blur_curve != 0.0;
        let nearer = if share < 0.5 { first } else { second };
        Some(Self {
            pitch: mix(|camera| camera.pitch),
            yaw: mix(|camera| camera.yaw),
            roll: mix(|camera| camera.roll),
            height: mix(|camera| camera.height),
            perspective: mix(|camera| camera.perspective),
            depth_of_field: mix(|camera| camera.depth_of_field),
            blur_curve: if has_curves { mix(|camera| camera.blur_curve) } else { nearer.blur_curve },
            focus: nearer.focus.map(|_| mix(|camera| camera.focus.unwrap_or(0.0))),
            flatness: mix(|camera| camera.flatness),
        })
    }

    fn flattened<'a>(self, camera: FlameCamera, formula: &'a Formula, point: Point<'a>) -> Complex<'a> {
        /// Fractorium measures its blur against a picture that is wider and taller by so many pixels.
        const MARGIN: f64 = 20.0;
        const OUT_OF_SIGHT: f64 = 1e20;

        let turned = |point: Complex<'a>, angle| point.mapped(DAffine2::from_angle(angle));
        let ground = turned(point.plane, -self.yaw);
        let across = turned(xy(ground.x, point.height - self.height), -self.roll);
        let Complex { x: y, y: nearness } = turned(xy(ground.y, across.y), self.pitch);
        let mut seen = xy(across.x, y);
        if self.depth_of_field != 0.0 {
            let mut blur = self.focus.map_or(nearness, |focus| (focus - nearness).max(0.0));
            if self.blur_curve != 0.0 {
                let to_shares = camera.pixels_per_unit() / (camera.size.as_dvec2() + MARGIN);
                blur = blur
                    * seen.mapped(DAffine2::from_scale(to_shares)).length_squared()
                    * (100.0 / self.blur_curve);
            }
            seen =
                seen + formula.random().turned() * (formula.random() * blur * (self.depth_of_field / 10.0));
        }
        let distance = 1.0 - nearness * self.perspective;
        let seen = seen / distance;
        if self.focus.is_some() { xy(distance.above(0.0).select(seen.x, OUT_OF_SIGHT), seen.y) } else { seen }
    }
}

/// Where in the plane a point is plotted. `pixel` is the length of one there.
pub(super) fn seen<'a>(flame: &Flame, pixel: f64, formula: &'a Formula, point: Point<'a>) -> Complex<'a> {
    let seen = flame.camera.space.map_or(point.plane, |space| space.flattened(flame.camera, formula, point));
    let Jitter { chance, spread, unit } = flame.jitter;
    if chance <= 0.0 {
        return seen;
    }
    // Where the number is below the chance, their ratio is as good as another.
    let number = formula.random() * (1.0 / chance);
    let distance = (((-number.ln()).sqrt() * spread).exp() - 1.0) * (unit * pixel);
    seen + formula.random().turned() * number.below(1.0).select(distance, 0.0)
}
