//! Finds the resolution at which the CPU's drafts fit their budget.
//!
//! All qualities use the same list of resolutions, and a higher one has more time
//! and a higher limit. So it is never the blurrier.

use std::time::Duration;

use crate::{FrameBudget, Quality};

/// The short sides that a draft may have, unless the stage has a shorter one.
const STEPS: [f64; 8] = [720.0, 840.0, 960.0, 1080.0, 1200.0, 1440.0, 1800.0, 2160.0];
/// The counts at which the resolution falls, and at which it rises again. The first is
/// far sooner reached, so that the resolution does not oscillate.
const OVERLOAD_LIMIT: i32 = 6;
const UNDERLOAD_LIMIT: i32 = 30;

struct Limits {
    short_side: f64,
    /// Of the frame's period.
    time_share: f64,
}

fn limits(quality: Quality) -> Limits {
    match quality {
        Quality::Low => Limits { short_side: 720.0, time_share: 0.8 },
        Quality::Medium => Limits { short_side: 1200.0, time_share: 0.85 },
        Quality::High => Limits { short_side: 2160.0, time_share: 0.9 },
    }
}

/// The share of its budget that a draft used.
pub fn load(budget: FrameBudget, frame_period: Duration, took: Duration) -> f64 {
    let limits = limits(budget.quality);
    took.div_duration_f64(budget.time(frame_period, limits.time_share))
}

#[derive(Debug, Default)]
pub struct CpuThrottle {
    step: usize,
    /// Counts up for drafts over the budget and down for those well under it.
    overload: i32,
}

impl CpuThrottle {
    /// The short side to draft at.
    pub fn short_side(&mut self, quality: Quality, stage_short_side: f64) -> f64 {
        let most = limits(quality).short_side.min(stage_short_side);
        self.step = self.step.min(STEPS.partition_point(|&short_side| short_side < most));
        STEPS[self.step].min(most)
    }

    /// `may_sharpen` is off for pictures that accumulate and would be slow to start again.
    pub fn record(&mut self, load: f64, may_sharpen: bool) {
        const MAX_COUNTED_LOAD: f64 = 3.0;
        const VERY_LIGHT_LOAD: f64 = 0.3;
        const VERY_LIGHT_STEP: i32 = 6;
        const LIGHT_LOAD: f64 = 0.6;

        self.overload = match load {
            1.0.. => self.overload.max(0) + load.min(MAX_COUNTED_LOAD).round() as i32,
            ..VERY_LIGHT_LOAD if may_sharpen => self.overload.min(0) - VERY_LIGHT_STEP,
            ..LIGHT_LOAD if may_sharpen => self.overload.min(0) - 1,
            _ => self.overload - self.overload.signum(),
        };
        if self.overload >= OVERLOAD_LIMIT {
            // Cost goes with the square of the short side.
            let affordable = STEPS[self.step] / load.sqrt();
            self.step = STEPS.partition_point(|&short_side| short_side < affordable).saturating_sub(1);
        } else if self.overload <= -UNDERLOAD_LIMIT {
            self.step = (self.step + 1).min(STEPS.len() - 1);
        } else {
            return;
        }
        self.overload = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The short side on a 4K stage, if a draft of 1080p takes so many milliseconds.
    fn settled_short_side(quality: Quality, fps: u32, milliseconds: f64) -> f64 {
        let mut throttle = CpuThrottle::default();
        let budget = FrameBudget::for_window(quality);
        for _ in 0..600 {
            let pixels = (throttle.short_side(quality, 2160.0) / 1080.0).powi(2);
            let took = Duration::from_secs_f64(milliseconds * pixels / 1e3);
            throttle.record(load(budget, Duration::from_secs(1) / fps, took), true);
        }
        throttle.short_side(quality, 2160.0)
    }

    #[test]
    fn drafts_settle_at_a_resolution_that_fits_the_frame_period() {
        for fps in [20, 30, 60] {
            let took = 20.0 * (settled_short_side(Quality::High, fps, 20.0) / 1080.0).powi(2);
            assert!(
                (0.5..0.9).contains(&(took * f64::from(fps) / 1e3)),
                "{took} ms at {fps} frames a second"
            );
        }
        assert_eq!(settled_short_side(Quality::High, 60, 1.0), 2160.0);
        assert_eq!(settled_short_side(Quality::High, 60, 500.0), 720.0);
    }

    #[test]
    fn a_higher_quality_is_never_blurrier() {
        for milliseconds in (0..160).map(|step| 1.04f64.powi(step)) {
            for fps in [24, 60, 144] {
                let short_side = [Quality::Low, Quality::Medium, Quality::High]
                    .map(|quality| settled_short_side(quality, fps, milliseconds));
                assert!(
                    short_side.is_sorted(),
                    "{short_side:?} for {milliseconds} ms at {fps} frames a second"
                );
            }
        }
    }
}
