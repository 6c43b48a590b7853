//! Shows an affine map as the picture that it makes of a box, with handles that change the map.
//!
//! ```text
//!   ┌───●───┐    ● turns and scales the frame about its foot
//!   │   ■   ◆    ■ moves it
//!   └───┴───┘    ◆ widens and slants it
//! ```
#![warn(missing_docs)]

use std::sync::Arc;

use bevy::math::{DAffine2, DMat2, DVec2};
use fiddlehead_maths::Bounds;

use crate::{HandleKind, RuleEdit, RulePart};

/// An affine map as a part of a [`Rule`](crate::rule::Rule): the *frame* into which it takes a box.
#[derive(Debug, Clone, Copy)]
pub struct MapFrame {
    /// The box, which is usually the one round the whole figure.
    pub bounds: Bounds,
    /// The map.
    pub map: DAffine2,
}

impl MapFrame {
    /// The middles of the box's lower side, of the box, of its upper side, and of its right side.
    fn grips(self) -> [DVec2; 4] {
        let (middle, half) = (self.bounds.center(), self.bounds.size() / 2.0);
        [middle - half * DVec2::Y, middle, middle + half * DVec2::Y, middle + half * DVec2::X]
    }

    /// Draws the frame into a part.
    pub fn outline(self, part: RulePart) -> RulePart {
        let [foot, _, tip, _] = self.grips().map(|point| self.map.transform_point2(point));
        part.with_area(self.bounds.corners().map(|corner| self.map.transform_point2(corner)))
            .with_guide([foot, tip])
    }

    /// Adds handles that move, turn, scale and stretch the frame. `edit` gives the settings in which another map
    /// takes this one's place, or the reason why it cannot.
    pub fn add_handles(
        self,
        mut part: RulePart,
        edit: impl Fn(DAffine2) -> Result<RuleEdit, String> + Send + Sync + 'static,
    ) -> RulePart {
        /// A frame that is narrower than this share of its height has no room for a handle at its side.
        const MIN_BREADTH: f64 = 0.01;

        let [foot, middle, tip, side] = self.grips().map(|point| self.map.transform_point2(point));
        let edit = Arc::new(edit);
        for (kind, at) in [(HandleKind::Move, middle), (HandleKind::Turn, tip), (HandleKind::Stretch, side)] {
            if kind != HandleKind::Stretch || side.distance(middle) > MIN_BREADTH * tip.distance(foot) {
                let edit = edit.clone();
                part = part.with_handle(kind, at, move |to| edit(self.dragged(kind, to)?));
            }
        }
        part
    }

    /// The map whose handle of this kind is at a point.
    fn dragged(self, kind: HandleKind, to: DVec2) -> Result<DAffine2, String> {
        let [own_foot, own_middle, _, own_side] = self.grips();
        let [foot, middle, tip, _] = self.grips().map(|point| self.map.transform_point2(point));
        let matrix = self.map.matrix2;
        let (matrix, own_anchor, anchor) = match kind {
            HandleKind::Move => (matrix, own_middle, to),
            HandleKind::Turn => {
                let (before, after) = (tip - foot, to - foot);
                let factor = DVec2::new(before.dot(after), before.perp_dot(after)) / before.length_squared();
                (DMat2::from_cols(factor, factor.perp()) * matrix, own_foot, foot)
            }
            HandleKind::Stretch => {
                let across = (to - middle) / (own_side.x - own_middle.x);
                (DMat2::from_cols(across, matrix.y_axis), own_middle, middle)
            }
        };
        Some(DAffine2::from_mat2_translation(matrix, anchor - matrix * own_anchor))
            .filter(|map| map.is_finite())
            .ok_or_else(|| "This frame is too flat for that handle.".into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_handle_follows_the_pointer_and_keeps_the_rest_of_the_frame() {
        // It takes the box to the one from (1, 0) to (2, 2).
        let frame = MapFrame {
            bounds: Bounds { min: DVec2::ZERO, max: DVec2::new(2.0, 4.0) },
            map: DAffine2::from_cols_array(&[0.5, 0.0, 0.0, 0.5, 1.0, 0.0]),
        };
        let corners = |kind, to: [f64; 2]| {
            let map = frame.dragged(kind, to.into()).unwrap();
            frame.bounds.corners().map(|corner| map.transform_point2(corner).to_array())
        };
        assert_eq!(corners(HandleKind::Move, [0.5, 2.0]), [[0.0, 1.0], [1.0, 1.0], [1.0, 3.0], [0.0, 3.0]]);
        // A quarter turn to the right about (1.5, 0), at half the size.
        assert_eq!(
            corners(HandleKind::Turn, [2.5, 0.0]),
            [[1.5, 0.25], [1.5, -0.25], [2.5, -0.25], [2.5, 0.25]]
        );
        assert_eq!(
            corners(HandleKind::Stretch, [2.5, 1.0]),
            [[0.5, 0.0], [2.5, 0.0], [2.5, 2.0], [0.5, 2.0]]
        );
    }
}
