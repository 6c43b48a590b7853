//! How a figure in space is seen: in perspective, and dimmer with distance.

use bevy::math::{DAffine3, DMat3, DVec2, DVec3};

use crate::Lens;

/// From the eye to the figure's centre, in radii of the figure.
const EYE_DISTANCE: f64 = 3.2;
/// Strays beyond this many radii toward or away from the eye are drawn as if they were no farther.
const DEEPEST: f64 = 1.5;
/// The light at the figure's centre, and what each radius toward the eye adds to it.
const CENTER_LIGHT: f64 = 0.9;
const LIGHT_PER_RADIUS: f64 = 0.85;
/// The light on the farthest point; the nearest have 1.
const FAR_LIGHT: f64 = 0.28;

/// Where a figure in space is seen from at one time. A `Turntable` gives it.
#[derive(Debug, Clone, Copy)]
#[warn(missing_docs)]
pub struct Perspective {
    /// Of the sphere round the figure.
    pub center: DVec3,
    /// From the figure's axes to the eye's.
    pub turn: DMat3,
    /// Of that sphere.
    pub radius: f64,
}

#[warn(missing_docs)]
impl Perspective {
    /// Where a model point is seen, in the coordinates that the scene frames.
    #[inline]
    pub fn flatten(self, point: DVec3) -> DVec2 {
        foreshorten(self.turn * (point - self.center), self.radius).0
    }

    /// Where a point appears, and how near it is.
    #[inline]
    pub fn see(self, point: DVec3) -> SeenPoint {
        let turned = self.turn * (point - self.center);
        let (at, light) = foreshorten(turned, self.radius);
        let magnification = foreshorten(turned.with_x(1.0), self.radius).0.x;
        SeenPoint { at, nearness: turned.z / self.radius, magnification, light }
    }

    /// From the model to eye space: centred, turned and in pixels.
    pub(crate) fn to_eye(self, lens: Lens) -> DAffine3 {
        DAffine3::from_mat3(self.turn * lens.scale()) * DAffine3::from_translation(-self.center)
    }

    /// Takes a point in eye space to its place on the stage and its light.
    pub fn projection(self, lens: Lens) -> impl Fn(DVec3) -> (DVec2, f32) + Copy + Sync {
        let radius = self.radius * lens.scale();
        let shift = lens.project(DVec2::ZERO);
        move |point| {
            let (at, light) = foreshorten(point, radius);
            (at + shift, light)
        }
    }

    /// The same projection in homogeneous coordinates: the place on the stage is xy / z.
    pub(crate) fn homogeneous(self, lens: Lens) -> DAffine3 {
        let center = lens.project(DVec2::ZERO).extend(1.0);
        let z_axis = -center / (EYE_DISTANCE * self.radius * lens.scale());
        DAffine3::from_cols(DVec3::X, DVec3::Y, z_axis, center)
    }

    /// The light at a homogeneous z is `base + slope * z`, but no less than `least`.
    pub(crate) fn lighting() -> Lighting {
        let slope = -LIGHT_PER_RADIUS * EYE_DISTANCE;
        Lighting { base: (CENTER_LIGHT - slope) as f32, slope: slope as f32, least: FAR_LIGHT as f32 }
    }
}

/// How a model point looks.
#[derive(Debug, Clone, Copy)]
pub struct SeenPoint {
    /// In the coordinates that the scene frames.
    pub at: DVec2,
    /// How far it is in front of the centre, in radii of the figure.
    pub nearness: f64,
    /// How much larger it looks than it would at the centre.
    pub magnification: f64,
    pub light: f32,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lighting {
    pub base: f32,
    pub slope: f32,
    pub least: f32,
}

impl Lighting {
    pub const FLAT: Self = Self { base: 1.0, slope: 0.0, least: 1.0 };

    /// The light at a homogeneous z.
    pub fn at(self, z: f32) -> f32 {
        (self.base + self.slope * z).clamp(self.least, 1.0)
    }
}

#[inline]
fn foreshorten(point: DVec3, radius: f64) -> (DVec2, f32) {
    let nearness = (point.z * radius.recip()).clamp(-DEEPEST, DEEPEST);
    let light = (CENTER_LIGHT + nearness * LIGHT_PER_RADIUS).clamp(FAR_LIGHT, 1.0);
    (point.truncate() * (EYE_DISTANCE / (EYE_DISTANCE - nearness)), light as f32)
}
