//! The `opening` setting, which says how a figure builds itself.
#![warn(missing_docs)]

use crate::{Choice, FastStart, Motion, Setting};

/// How a figure builds itself. A scene that offers the choice lists [`Opening::SETTING`] among its settings, and
/// reads it with [`Setup::opening`](crate::scene::setup::Setup::opening).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Opening {
    /// Step by step, with bold strokes and nothing given away.
    Plain,
    /// Quickly, and with a hint of what is to come.
    Brisk,
    /// Step by step and unadorned. It is the only opening without motion.
    Sober,
}

impl Opening {
    /// The setting `opening`.
    pub const SETTING: Setting<Choice<Self>> = Setting::new(
        "opening",
        Choice(&[("plain", Self::Plain), ("brisk", Self::Brisk)]),
        "plain",
        "plain shows every step of the rule; brisk hurries to the finished figure, if it has motion",
    )
    .for_staging();

    /// [`Motion::fast_start`] for a brisk opening, and the usual pace for any other.
    pub fn fast_start(self, motion: Motion, seconds: f64) -> FastStart {
        motion.fast_start(if self == Self::Brisk { seconds } else { 0.0 })
    }
}
