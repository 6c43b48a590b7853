//! Boxes and discs in the plane, and exact trigonometry in degrees.
#![warn(missing_docs)]

use glam::DVec2;

/// An axis-aligned box.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    /// The corner with the lowest coordinates.
    pub min: DVec2,
    /// The corner with the highest coordinates.
    pub max: DVec2,
}

impl Bounds {
    /// They hold nothing, so a union can start from them.
    pub const EMPTY: Self = Self { min: DVec2::INFINITY, max: DVec2::NEG_INFINITY };

    /// The smallest box that holds all the points.
    pub fn around(points: impl IntoIterator<Item = DVec2>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::including)
    }

    /// The box of a given size, centred on the origin.
    pub fn centred(size: DVec2) -> Self {
        Self { min: -size / 2.0, max: size / 2.0 }
    }

    /// The middle of the box.
    pub fn center(self) -> DVec2 {
        self.min.midpoint(self.max)
    }

    /// Width and height.
    pub fn size(self) -> DVec2 {
        self.max - self.min
    }

    pub(crate) fn including(self, point: DVec2) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    /// The smallest box that holds both.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The box with a margin added on every side.
    #[must_use]
    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Whether the point is inside or on the edge.
    pub fn contains(self, point: DVec2) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }

    /// Whether the box and the disc overlap.
    pub fn meets(self, disc: Disc) -> bool {
        let nearest = disc.center.max(self.min).min(self.max);
        nearest.distance_squared(disc.center) <= disc.radius * disc.radius
    }

    /// The corners, anticlockwise from `min`.
    pub fn corners(self) -> [DVec2; 4] {
        let Self { min, max } = self;
        [min, DVec2::new(max.x, min.y), max, DVec2::new(min.x, max.y)]
    }
}

/// A filled circle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Disc {
    /// Its middle.
    pub center: DVec2,
    /// Its radius.
    pub radius: f64,
}

/// The unit vector at an angle in degrees. Quarter turns are exact.
pub fn direction(degrees: f64) -> DVec2 {
    let degrees = degrees.rem_euclid(360.0);
    let quarters = (degrees / 90.0).round();
    let rest = DVec2::from_angle((degrees - 90.0 * quarters).to_radians());
    (0..quarters as u32).fold(rest, |turned, _| turned.perp())
}

/// Rises from 0 to 1 as `progress` does, starting and ending at rest.
pub fn ease(progress: f64) -> f64 {
    let t = progress.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quarter_turns_are_exact() {
        assert_eq!(direction(90.0), DVec2::Y);
        assert_eq!(direction(-90.0), DVec2::NEG_Y);
        assert_eq!(direction(540.0), DVec2::NEG_X);
        assert!(direction(120.0).abs_diff_eq(DVec2::new(-0.5, 0.75f64.sqrt()), 1e-15));
    }

    #[test]
    fn a_disc_beside_a_corner_misses_the_box() {
        let unit = Bounds::centred(DVec2::splat(2.0));
        let center = DVec2::splat(2.0);
        assert!(!unit.meets(Disc { center, radius: 1.4 }));
        assert!(unit.meets(Disc { center, radius: 1.5 }));
    }
}
