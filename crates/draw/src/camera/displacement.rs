//! Moves a figure off the middle of the stage, so that it does not always light the same pixels.

use bevy::math::DVec2;

/// The share of the stage that a framed figure may fill.
pub(super) const FILL: f64 = 0.89;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Displacement {
    /// Its size against the usual.
    pub scale: f64,
    /// In shares of its usual size.
    pub shift: DVec2,
}

impl Displacement {
    pub const NONE: Self = Self { scale: 1.0, shift: DVec2::ZERO };

    /// One that keeps the figure whole. Each number is from 0 to 1.
    pub fn within_stage([size, across, up]: [f64; 3]) -> Self {
        const MAX_SHRINKING: f64 = 0.14;
        /// Of the margin that a framed figure has.
        const USED_MARGIN: f64 = 0.7;

        let scale = 1.0 - MAX_SHRINKING * size;
        let room = 1.0 - scale + USED_MARGIN * (1.0 - FILL);
        Self { scale, shift: (DVec2::new(across, up) - 0.5) * room }
    }
}
