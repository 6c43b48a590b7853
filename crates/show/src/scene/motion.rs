//! The `motion` setting that every scene has, and the quick start that comes with it.

use fiddlehead_maths::ease;

use crate::{Choice, Setting, Settings};

pub const MOTION: Setting<Choice<Motion>> = Setting::new(
    "motion",
    Choice(&[("true", Motion::Full), ("calm", Motion::Calm), ("false", Motion::Off)]),
    "true",
    "whether the finished figure lives on; false lets it rest",
)
.for_staging();

impl Settings {
    pub fn motion(&self) -> Motion {
        self.read(&MOTION).unwrap_or_default()
    }
}

/// How much a figure moves besides its build-up. Every scene has it as its `motion` setting.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[warn(missing_docs)]
pub enum Motion {
    /// The plain build-up, and then the plain figure at rest.
    Off,
    /// Half as much as `Full`.
    Calm,
    /// A figure that never stands still.
    #[default]
    Full,
}

#[warn(missing_docs)]
impl Motion {
    /// Whether it is anything but `Off`.
    pub fn is_on(self) -> bool {
        self != Self::Off
    }

    /// The factor for the size of a sway or a ripple: 0, ½ or 1.
    pub fn strength(self) -> f64 {
        match self {
            Self::Off => 0.0,
            Self::Calm => 0.5,
            Self::Full => 1.0,
        }
    }

    /// The same for a movement that sets in gently, `seconds` after it began.
    pub fn strength_after(self, seconds: f64) -> f64 {
        const FADE_IN_SECONDS: f64 = 2.0;

        self.strength() * ease(seconds / FADE_IN_SECONDS)
    }

    /// A start that gains so many seconds of a build-up at full motion, and none without.
    pub fn fast_start(self, seconds: f64) -> FastStart {
        FastStart { gain: seconds.max(0.0) * self.strength() }
    }

    /// As the setting has it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Off => "false",
            Self::Calm => "calm",
            Self::Full => "true",
        }
    }
}

/// Runs the first three seconds of a build-up faster, and slows smoothly to the usual pace.
///
/// ```
/// let start = fiddlehead::Motion::Full.fast_start(4.0);
/// assert_eq!([0.0, 1.5, 10.0].map(|time| start.build_up_time(time)), [0.0, 4.5, 14.0]);
/// assert_eq!(start.show_time(14.0), 10.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[warn(missing_docs)]
pub struct FastStart {
    gain: f64,
}

#[warn(missing_docs)]
impl FastStart {
    const SECONDS: f64 = 3.0;

    /// How far the build-up has come at a show time, in seconds of its usual pace.
    pub fn build_up_time(self, show_time: f64) -> f64 {
        let left = (1.0 - show_time / Self::SECONDS).max(0.0);
        show_time + self.gain * (1.0 - left * left)
    }

    /// The show time at which the build-up has come so far.
    pub fn show_time(self, build_up_time: f64) -> f64 {
        if self.gain == 0.0 || build_up_time >= Self::SECONDS + self.gain {
            return build_up_time - self.gain;
        }
        let slowing = self.gain / Self::SECONDS.powi(2);
        let first_speed = 1.0 + 2.0 * self.gain / Self::SECONDS;
        2.0 * build_up_time / (first_speed + (first_speed.powi(2) - 4.0 * slowing * build_up_time).sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fast_start_never_runs_back_and_can_be_undone() {
        for motion in [Motion::Off, Motion::Calm, Motion::Full] {
            let start = motion.fast_start(6.0);
            let times: Vec<_> = (0..100).map(|step| f64::from(step) / 20.0).collect();
            assert!(times.iter().map(|&time| start.build_up_time(time)).is_sorted());
            assert!(
                times.iter().all(|&time| (start.show_time(start.build_up_time(time)) - time).abs() < 1e-9)
            );
        }
        assert_eq!(Motion::Off.fast_start(6.0).build_up_time(1.0), 1.0);
    }
}
