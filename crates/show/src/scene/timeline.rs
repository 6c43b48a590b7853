//! When a scene finishes, when the tour leaves it, and from when it allows a dive.
#![warn(missing_docs)]

use std::ops::RangeInclusive;

use crate::{Motion, SettingError};

/// The show times that can be asked for: up to ten years.
pub const TIME_RANGE: RangeInclusive<f64> = 0.0..=315_360_000.0;

/// Seconds for which the tour rests on a finished figure.
const REST_SECONDS: f64 = 6.0;
const SECONDS_BEFORE_DIVE: f64 = 2.0;

/// When a scene is finished and when the tour leaves it, in seconds of show time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Timeline {
    #[doc(hidden)]
    pub finished: f64,
    #[doc(hidden)]
    pub end: f64,
    #[doc(hidden)]
    pub keeps_moving: bool,
    /// The time from which a dive is possible, if it ever is.
    pub dives_from: Option<f64>,
    #[doc(hidden)]
    pub shots_from: f64,
}

/// The nearest time that the clock can show. What is no number is 0.
pub fn show_time(seconds: f64) -> f64 {
    if seconds.is_nan() { 0.0 } else { seconds.clamp(*TIME_RANGE.start(), *TIME_RANGE.end()) }
}

impl Timeline {
    /// A figure that stops changing `finished` seconds after it began. The show then stops drawing frames.
    pub fn resting_from(finished: f64) -> Self {
        let finished = show_time(finished);
        Self {
            finished,
            end: finished + REST_SECONDS,
            keeps_moving: false,
            dives_from: None,
            shots_from: finished,
        }
    }

    /// A figure that goes on moving after it is finished. The tour leaves it at `end`.
    pub fn moving(finished: f64, end: f64) -> Self {
        Self { end: show_time(end), keeps_moving: true, ..Self::resting_from(finished) }
    }

    /// A figure that with `motion` lives on for `seconds` of the tour after it is finished, and without it rests.
    pub fn living(motion: Motion, finished: f64, seconds: f64) -> Self {
        if motion.is_on() { Self::moving(finished, finished + seconds) } else { Self::resting_from(finished) }
    }

    /// The time at which the figure is finished.
    pub fn finished(self) -> f64 {
        self.finished
    }

    /// The time at which the tour usually starts a dive.
    pub(crate) fn soon_after_finish(self) -> f64 {
        self.finished + SECONDS_BEFORE_DIVE
    }

    /// Allows the endless zoom once the figure is finished, if its detail has no limit. The scene must then
    /// draw the pieces that [`FramedStage::follow_dive`](crate::stage::steps::FramedStage::follow_dive) gives.
    #[must_use]
    pub fn with_dive_if(self, has_unlimited_detail: bool) -> Self {
        self.with_dive_from(has_unlimited_detail.then_some(self.finished))
    }

    /// Makes a [`Shot`](crate::scene::shot::Shot) start at this time, and not when the figure is finished.
    #[must_use]
    pub fn with_shots_from(self, time: f64) -> Self {
        Self { shots_from: show_time(time), ..self }
    }

    /// Allows the endless zoom from this time, if there is one.
    pub fn with_dive_from(self, dives_from: Option<f64>) -> Self {
        Self { dives_from, ..self }
    }

    /// The time from which a dive can start.
    pub(crate) fn earliest_dive(self) -> Result<f64, SettingError> {
        self.dives_from.ok_or_else(|| {
            SettingError("there is no endless zoom here; it needs a figure with no bottom, such as fern, or monster with depth at auto".into())
        })
    }
}
