//! Places smaller, dimmer relatives beside a narrow figure, so that a wide stage is used.
#![warn(missing_docs)]

use bevy::math::{DAffine2, DVec2};
use fiddlehead_draw::View;
use fiddlehead_maths::{Bounds, ease};

/// The largest size of each relative, from the figure outward: on the left, and on the right.
const MAX_SCALES: [[f64; 3]; 2] = [[0.7, 0.5, 0.36], [0.6, 0.54, 0.32]];
/// Relatives fade in between these sizes.
const MIN_SCALE: f64 = 0.2;
const FULL_SCALE: f64 = 0.3;
/// The share of its width that a relative takes up. Plants are narrow at the foot, so their boxes may overlap.
const PACKING: f64 = 0.92;
/// The height of the horizon, toward which the smaller ones stand, as a share of the figure's.
const HORIZON: f64 = 0.16;
/// The share of the stage's width that is used.
const USED_WIDTH: f64 = 0.95;

/// The place of a smaller, dimmer copy beside a figure.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Relative {
    /// From 0 to 5. It stays with the place, so it can choose a shape or a phase.
    pub number: u32,
    /// Its size against the figure's.
    pub scale: f64,
    /// How bright it is beside the figure, from 0 to 1.
    pub light: f64,
    /// The middle of the lower edge of the figure's box, and of its own.
    feet: [DVec2; 2],
}

impl Relative {
    /// The map from the figure to this copy. Every other one is mirrored.
    pub fn map(&self) -> DAffine2 {
        let flip = if self.number.is_multiple_of(2) { -1.0 } else { 1.0 };
        let scaling = DVec2::new(flip, 1.0) * self.scale;
        DAffine2::from_scale_angle_translation(scaling, 0.0, self.feet[1] - self.feet[0] * scaling)
    }

    /// The relatives of the figure that a view has framed.
    pub(super) fn in_view(view: &View) -> Vec<Self> {
        Self::beside(view.figure(), view.room().size().x)
    }

    /// The relatives of a figure in the middle of a stage that is `room` wide. They change smoothly with both.
    fn beside(figure: Bounds, room: f64) -> Vec<Self> {
        let size = figure.size();
        let foot = DVec2::new(figure.center().x, figure.min.y);
        let mut relatives = Vec::new();
        for ((first_number, side), max_scales) in [(0, -1.0), (3, 1.0)].into_iter().zip(MAX_SCALES) {
            let mut taken = size.x * PACKING / 2.0;
            for (number, max_scale) in (first_number..).zip(max_scales) {
                let scale = ((room * USED_WIDTH / 2.0 - taken) / size.x).min(max_scale);
                let presence = ease((scale - MIN_SCALE) / (FULL_SCALE - MIN_SCALE));
                if presence > 0.0 {
                    let across = side * (taken + scale * size.x / 2.0);
                    let own_foot = foot + DVec2::new(across, (1.0 - scale) * HORIZON * size.y);
                    relatives.push(Self { number, scale, light: presence * scale, feet: [foot, own_foot] });
                }
                taken += scale.max(0.0) * size.x * PACKING;
            }
        }
        relatives
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIGURE: Bounds = Bounds { min: DVec2::new(-1.0, 0.0), max: DVec2::new(3.0, 10.0) };

    #[test]
    fn relatives_are_whole_smaller_and_dimmer_and_need_room() {
        for room in [4.5, 8.0, 12.0, 20.0, 40.0] {
            let relatives = Relative::beside(FIGURE, room);
            assert_eq!(relatives.is_empty(), room < 5.0);
            for relative in relatives {
                let placed =
                    Bounds::around(FIGURE.corners().map(|corner| relative.map().transform_point2(corner)));
                assert!(placed.min.x > 1.0 - room / 2.0 && placed.max.x < 1.0 + room / 2.0);
                assert!(placed.min.y > 0.0 && placed.max.y < 10.0 && relative.light < 0.75);
            }
        }
    }

    #[test]
    fn none_pops_in_as_the_stage_widens() {
        let light = |step: u32| -> f64 {
            Relative::beside(FIGURE, f64::from(step) / 100.0).iter().map(|relative| relative.light).sum()
        };
        assert!((400..3_000).all(|step| (light(step + 1) - light(step)).abs() < 0.02));
    }
}
