//! Works out from the adapter's times how many samples of a flame a frame can have, and whether the flame may move.

use std::time::Duration;

use super::governor::{Demand, MIN_SHORT_SIDE};

/// While a flame moves, its samples fade to a third in this much of its own time. Any longer would smear it.
pub const FADE_SECONDS: f64 = 0.06;
/// With fewer samples in each pixel, a moving flame is a grainy blur.
const MIN_MOVING_QUALITY: f64 = 12.0;
/// Until a frame has been timed, and where none can be.
const FIRST_SAMPLES: f64 = 400_000.0;
/// The time of fewer says more of the driver than of the samples.
const MIN_TIMED_SAMPLES: u32 = 100_000;
/// The weight of the latest frame in a running mean.
const LATEST_WEIGHT: f64 = 0.25;

/// Times are in seconds.
#[derive(Debug, Default)]
pub struct FlamePace {
    per_sample: Option<f64>,
    /// What a frame costs apart from its samples.
    overhead: f64,
    /// Of the frame whose cost comes next.
    sampling: f64,
}

impl FlamePace {
    pub fn record_samples(&mut self, count: u32, busy: Duration) {
        self.sampling += busy.as_secs_f64();
        if count >= MIN_TIMED_SAMPLES {
            let latest = busy.as_secs_f64() / f64::from(count);
            // The first run of a shader may include compiling it, so a quicker time counts at once.
            self.per_sample = Some(
                self.per_sample
                    .map_or(latest, |mean| (mean + LATEST_WEIGHT * (latest - mean)).min(2.0 * latest)),
            );
        }
    }

    pub fn record_frame(&mut self, cost: Duration) {
        let sampling = std::mem::take(&mut self.sampling);
        if sampling > 0.0 {
            self.overhead += LATEST_WEIGHT * ((cost.as_secs_f64() - sampling).max(0.0) - self.overhead);
        }
    }

    /// What the frame's share of the adapter leaves. Where that is little, frames become fewer instead.
    fn sampling_time(&self, demand: &Demand) -> f64 {
        /// The governor steps in a little below the whole share.
        const USED: f64 = 0.85;
        const LONGEST: f64 = 0.15;

        let allowed = USED * demand.budget.busy_share * demand.period.as_secs_f64();
        (allowed - self.overhead).max(self.overhead).min(LONGEST)
    }

    pub fn samples_per_frame(&self, demand: &Demand) -> u64 {
        let samples = self.per_sample.map_or(FIRST_SAMPLES, |each| self.sampling_time(demand) / each);
        (samples as u64).max(MIN_TIMED_SAMPLES.into())
    }

    /// The longest short side at which a moving flame has enough samples, if there is one. `aspect` is the longer
    /// side over the shorter.
    pub fn moving_short_side(&self, demand: &Demand, aspect: f64) -> Option<f64> {
        let sampling = self.sampling_time(demand);
        let period = demand.period.as_secs_f64().max((sampling + self.overhead) / demand.budget.busy_share);
        let samples = 2.0 * FADE_SECONDS * sampling / self.per_sample? / period;
        let smaller = [1_440.0, 1_080.0, MIN_SHORT_SIDE].into_iter();
        let smaller = smaller.filter(|&side| demand.may_drop_pixels && side < demand.short_side);
        [demand.short_side]
            .into_iter()
            .chain(smaller)
            .find(|side| samples >= MIN_MOVING_QUALITY * side * side * aspect)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::quality::{FrameBudget, Quality};

    const DEMAND: Demand = Demand {
        budget: FrameBudget::for_window(Quality::High),
        period: Duration::from_micros(16_667),
        short_side: 2_160.0,
        logical_short_side: 2_160.0,
        may_drop_samples: true,
        may_drop_pixels: true,
        is_at_rest: false,
    };

    /// The cost of a frame in milliseconds, and the short side of a moving flame.
    fn settled(samples_per_second: f64, overhead_ms: f64) -> (f64, Option<f64>) {
        let mut pace = FlamePace::default();
        let mut cost = 0.0;
        for frame in 0..60 {
            let count = pace.samples_per_frame(&DEMAND);
            let sampling = count as f64 / samples_per_second + if frame == 0 { 0.5 } else { 0.0 };
            cost = sampling + overhead_ms / 1e3;
            pace.record_samples(count as u32, Duration::from_secs_f64(sampling));
            pace.record_frame(Duration::from_secs_f64(cost));
        }
        (cost * 1e3, pace.moving_short_side(&DEMAND, 16.0 / 9.0))
    }

    /// Of each second, 0.3 goes to samples, and 0.12 seconds' worth are in the picture. 4K needs 100 million of
    /// them, 1080p 25 and 720p 11.
    #[test]
    fn a_flame_fills_its_share_of_the_adapter_and_moves_only_with_enough_samples() {
        for (speed, short_side) in
            [(4e9, Some(2_160.0)), (1e9, Some(1_080.0)), (4e8, Some(720.0)), (2e8, None)]
        {
            let (cost, side) = settled(speed, 2.0);
            assert!((6.5..16.667 / 2.0).contains(&cost) && side == short_side, "{speed}: {cost} {side:?}");
        }
    }

    #[test]
    fn a_slow_adapter_still_spends_half_of_its_time_on_samples() {
        let (cost, side) = settled(1e7, 100.0);
        assert!((cost - 200.0).abs() < 1.0 && side.is_none(), "{cost}");
        assert_eq!(FlamePace::default().moving_short_side(&DEMAND, 1.0), None);
    }
}
