//! Finds the number of samples that the adapter can take in a frame. Resolution is never traded.

use std::time::Duration;

use crate::draw::{
    curves::Detail,
    quality::{FrameBudget, Quality},
};

/// The share of a frame's period that drawing may take, which leaves the adapter mostly idle.
const TIME_SHARE: f64 = 0.5;
/// A job is seen to be complete only in a later frame, and may have queued behind others.
const USUAL_LAG_FRAMES: u32 = 2;
const MAX_LAG_FRAMES: u32 = 8;
/// Jobs over the budget after which the level falls, and jobs well under it after which it rises.
const OVERLOAD_LIMIT: i32 = 3;
const UNDERLOAD_LIMIT: i32 = 20;
/// A job is too slow if it takes this many periods, and at least this long.
const SLOW_FRAMES: u32 = 2;
const SLOW_JOB: Duration = Duration::from_millis(50);
/// The adapter cannot keep pace once so many jobs in a row were too slow, for so long in all.
const SLOW_JOBS: u32 = 8;
const SLOW_DURATION: Duration = Duration::from_secs(2);

/// With fewer samples than the first of these, a dive has visibly more grain than at rest.
const DETAILS: [Detail; 3] = [
    Detail { finest: 0.5, samples_per_pixel: 4.0 },
    Detail { finest: 0.39, samples_per_pixel: 5.6 },
    Detail::FULL,
];

/// How many samples a moving picture has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct DetailLevel(usize);

impl DetailLevel {
    pub const LOWEST: Self = Self(0);

    fn highest(quality: Quality) -> Self {
        match quality {
            Quality::Low => Self::LOWEST,
            Quality::Medium => Self(1),
            Quality::High => Self(2),
        }
    }

    pub fn detail(self) -> Detail {
        DETAILS[self.0]
    }
}

/// How long a job took.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Timing {
    /// On the adapter, if it has timestamp queries.
    pub measured: Option<Duration>,
    /// From submitting it to hearing that it was done.
    pub completed: Duration,
}

impl Timing {
    fn at_least(self, frame_period: Duration) -> Duration {
        let completed_after = |frames: u32| self.completed.saturating_sub(frame_period * frames);
        match self.measured {
            // Some drivers' timestamps miss most of the work.
            Some(measured) => measured.max(completed_after(MAX_LAG_FRAMES)),
            None => completed_after(USUAL_LAG_FRAMES),
        }
    }
}

#[derive(Debug)]
pub struct GpuThrottle {
    level: DetailLevel,
    /// Counts up for jobs over the budget and down for those well under it.
    overload: i32,
    slow_jobs: u32,
    slow_time: Duration,
}

impl Default for GpuThrottle {
    fn default() -> Self {
        Self { level: DetailLevel::LOWEST, overload: 0, slow_jobs: 0, slow_time: Duration::ZERO }
    }
}

impl GpuThrottle {
    pub fn level(&mut self, quality: Quality) -> DetailLevel {
        self.level = self.level.min(DetailLevel::highest(quality));
        self.level
    }

    /// `level` is the one that set the job's samples, if one did.
    pub fn record(
        &mut self,
        level: Option<DetailLevel>,
        timing: Timing,
        budget: FrameBudget,
        frame_period: Duration,
    ) {
        const VERY_LIGHT_LOAD: f64 = 0.3;
        const VERY_LIGHT_STEP: i32 = 5;
        const LIGHT_LOAD: f64 = 0.55;

        let time = timing.at_least(frame_period);
        let had_no_choice = level.is_none_or(|level| level == DetailLevel::LOWEST);
        if had_no_choice && time > SLOW_JOB.max(frame_period * SLOW_FRAMES) {
            self.slow_jobs += 1;
            self.slow_time += time;
        } else {
            self.slow_jobs = 0;
            self.slow_time = Duration::ZERO;
        }

        // Reports lag by a few frames, so some are of a level that has been left.
        if level != Some(self.level) {
            return;
        }
        self.overload = match time.div_duration_f64(budget.time(frame_period, TIME_SHARE)) {
            load @ 1.0.. => self.overload.max(0) + load.min(OVERLOAD_LIMIT.into()) as i32,
            ..VERY_LIGHT_LOAD if timing.measured.is_some() => self.overload.min(0) - VERY_LIGHT_STEP,
            ..LIGHT_LOAD => self.overload.min(0) - 1,
            _ => 0,
        };
        if self.overload >= OVERLOAD_LIMIT {
            self.level = DetailLevel(self.level.0.saturating_sub(1));
            self.overload = 0;
        } else if self.overload <= -UNDERLOAD_LIMIT {
            self.level = DetailLevel(self.level.0 + 1).min(DetailLevel::highest(budget.quality));
            self.overload = 0;
        }
    }

    /// Whether the adapter has been too slow for a while, with no samples left to give up.
    pub fn is_too_slow(&self) -> bool {
        self.slow_jobs >= SLOW_JOBS && self.slow_time >= SLOW_DURATION
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PERIOD: Duration = Duration::from_millis(16);

    fn timestamped(time: Duration) -> Timing {
        Timing { measured: Some(time), completed: time + 3 * PERIOD }
    }

    fn queued(time: Duration) -> Timing {
        Timing { measured: None, completed: time + 2 * PERIOD }
    }

    /// Runs an adapter that takes so many milliseconds for one sample a pixel.
    fn settled(quality: Quality, milliseconds: f64, timing: fn(Duration) -> Timing) -> GpuThrottle {
        let mut throttle = GpuThrottle::default();
        for _ in 0..300 {
            let level = throttle.level(quality);
            let time = Duration::from_secs_f64(level.detail().samples_per_pixel * milliseconds / 1e3);
            throttle.record(Some(level), timing(time), FrameBudget { quality, time_factor: 1.0 }, PERIOD);
        }
        throttle
    }

    fn samples(quality: Quality, milliseconds: f64) -> f64 {
        settled(quality, milliseconds, timestamped).level.detail().samples_per_pixel
    }

    #[test]
    fn samples_fill_at_most_half_the_period_and_a_higher_quality_never_has_fewer() {
        assert_eq!(samples(Quality::High, 0.1), 8.0);
        assert_eq!(samples(Quality::High, 1.05), 5.6);
        assert_eq!(samples(Quality::High, 1.9), 4.0);
        for milliseconds in (0..60).map(|step| 0.1 * 1.1f64.powi(step)) {
            assert!(
                [Quality::Low, Quality::Medium, Quality::High].map(|q| samples(q, milliseconds)).is_sorted()
            );
        }
    }

    #[test]
    fn only_an_adapter_that_is_slow_at_the_fewest_samples_loses_pace() {
        for timing in [timestamped, queued] {
            assert!(!settled(Quality::High, 8.0, timing).is_too_slow());
            assert!(settled(Quality::High, 20.0, timing).is_too_slow());
        }
        let mismeasured = |time| Timing { measured: Some(Duration::from_micros(5)), completed: time };
        assert!(settled(Quality::High, 200.0, mismeasured).is_too_slow());
        let mut throttle = GpuThrottle::default();
        let after_a_sleep = queued(Duration::from_secs(30));
        throttle.record(
            None,
            after_a_sleep,
            FrameBudget { quality: Quality::High, time_factor: 1.0 },
            PERIOD,
        );
        assert!(!throttle.is_too_slow());
    }
}
