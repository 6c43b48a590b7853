//! Works out from the adapter's times how many samples of a flame a frame can have, and whether the flame may move.

use std::time::Duration;

use crate::{Demand, load::demand::MIN_SHORT_SIDE};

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
/// A clock may give no time at all for work that is this short.
const SHORTEST_TIME: Duration = Duration::from_millis(1);
/// Where the adapter may be saturated, a new shader *sprints*: it fills this share of each period, for so many moving
/// frames. That raises the adapter's clock, and so shows its top speed.
const SPRINT_SHARE: f64 = 0.99;
const SPRINT_FRAMES: u32 = 45;

/// In seconds.
#[derive(Debug, Clone, Copy)]
struct Speed {
    per_sample: f64,
    /// What a frame costs apart from its samples.
    overhead: f64,
}

impl Speed {
    /// What this share of a frame leaves. Where that is little, frames become fewer instead.
    fn sampling_time(self, share: f64, demand: &Demand) -> f64 {
        const LONGEST: f64 = 0.15;

        (share * demand.period.as_secs_f64() - self.overhead).max(self.overhead).min(LONGEST)
    }

    fn samples_within(self, share: f64, demand: &Demand) -> f64 {
        self.sampling_time(share, demand) / self.per_sample
    }
}

/// The governor steps in a little below the whole share.
fn usual_share(demand: &Demand) -> f64 {
    0.85 * demand.budget.busy_share
}

#[derive(Debug, Default)]
pub struct FlamePace {
    latest: Option<Speed>,
    /// As the last sprint found it.
    top: Option<Speed>,
    /// In seconds, of the frame whose cost comes next.
    sampling: f64,
    /// Since the shader changed.
    moving_frames: u32,
}

impl FlamePace {
    pub fn change_shader(&mut self) {
        self.moving_frames = 0;
    }

    fn is_sprinting(&self, demand: &Demand) -> bool {
        demand.may_saturate && self.moving_frames < SPRINT_FRAMES
    }

    pub fn record_samples(&mut self, count: u32, busy: Duration) {
        let seconds = busy.max(SHORTEST_TIME).as_secs_f64();
        self.sampling += seconds;
        if count >= MIN_TIMED_SAMPLES {
            let per_sample = seconds / f64::from(count);
            let mean = &mut self.latest.get_or_insert(Speed { per_sample, overhead: 0.0 }).per_sample;
            // The first run of a shader may include compiling it, so a quicker time counts at once.
            *mean = (*mean + LATEST_WEIGHT * (per_sample - *mean)).min(2.0 * per_sample);
        }
    }

    pub fn record_frame(&mut self, cost: Duration, demand: &Demand) {
        /// A frame that takes less of its period had too few samples to draw.
        const FULL: f64 = 0.8;

        let sampling = std::mem::take(&mut self.sampling);
        let is_full_sprint = self.is_sprinting(demand) && cost > demand.period.mul_f64(FULL);
        let Some(speed) = self.latest.as_mut().filter(|_| sampling > 0.0) else { return };
        speed.overhead += LATEST_WEIGHT * ((cost.as_secs_f64() - sampling).max(0.0) - speed.overhead);
        if is_full_sprint {
            self.top = self.latest;
        }
        self.moving_frames = self.moving_frames.saturating_add((!demand.is_at_rest).into());
    }

    /// The speed that the adapter has, or would reach if it had to.
    fn best(&self) -> Option<Speed> {
        self.latest.into_iter().chain(self.top).min_by(|a, b| a.per_sample.total_cmp(&b.per_sample))
    }

    pub fn samples_per_frame(&self, demand: &Demand) -> u64 {
        let samples = self.latest.zip(self.best()).map_or(FIRST_SAMPLES, |(latest, best)| {
            let in_time = latest.samples_within(SPRINT_SHARE, demand);
            let usual = best.samples_within(usual_share(demand), demand);
            if self.is_sprinting(demand) { in_time } else { in_time.min(usual) }
        });
        (samples as u64).max(MIN_TIMED_SAMPLES.into())
    }

    /// The longest short side at which a moving flame has enough samples, if there is one. `aspect` is the longer
    /// side over the shorter.
    pub fn moving_short_side(&self, demand: &Demand, aspect: f64) -> Option<f64> {
        let speed = self.best()?;
        let sampling = speed.sampling_time(usual_share(demand), demand);
        let period = demand.period.as_secs_f64().max((sampling + speed.overhead) / demand.budget.busy_share);
        let samples = 2.0 * FADE_SECONDS * sampling / speed.per_sample / period;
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
    use crate::{FrameBudget, Quality, load::tests::clock_after};

    const DEMAND: Demand = Demand {
        budget: FrameBudget::for_window(Quality::High),
        period: Duration::from_micros(16_667),
        short_side: 2_160.0,
        logical_short_side: 2_160.0,
        may_drop_samples: true,
        may_drop_pixels: true,
        may_saturate: false,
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
            pace.record_frame(Duration::from_secs_f64(cost), &DEMAND);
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

    /// At a quarter of its clock the adapter gives 250 million samples a second, which is too few even for 720p.
    #[test]
    fn a_sprint_finds_the_top_speed_of_a_clock_that_follows_the_load_and_the_flame_keeps_to_half_of_it() {
        let settled = |may_saturate| {
            let (mut pace, mut clock, mut count) = (FlamePace::default(), 0.25, 0);
            for frame in 0..600 {
                let demand = Demand { may_saturate, is_at_rest: frame < 60, ..DEMAND };
                count = pace.samples_per_frame(&demand);
                let sampling = Duration::from_secs_f64(count as f64 / 1e9 / clock);
                let cost = sampling + Duration::from_secs_f64(1e-3 / clock);
                assert!(frame < 200 || cost < demand.period, "{cost:?}");
                pace.record_samples(count as u32, sampling);
                pace.record_frame(cost, &demand);
                clock = clock_after(clock, 0.25, cost.div_duration_f64(demand.period));
            }
            (count, pace.moving_short_side(&DEMAND, 16.0 / 9.0))
        };
        assert_eq!(settled(false).1, None);
        // At the top clock, 0.85 of half a period leaves 6.1 ms for samples.
        assert!(matches!(settled(true), (5_500_000..6_200_000, Some(1_080.0))), "{:?}", settled(true));
    }

    #[test]
    fn work_that_seems_to_take_no_time_does_not_bring_endless_samples() {
        let mut pace = FlamePace::default();
        pace.record_samples(400_000, Duration::ZERO);
        assert!(pace.samples_per_frame(&DEMAND) < 4_000_000);
    }

    #[test]
    fn a_slow_adapter_still_spends_half_of_its_time_on_samples() {
        let (cost, side) = settled(1e7, 100.0);
        assert!((cost - 200.0).abs() < 1.0 && side.is_none(), "{cost}");
        assert_eq!(FlamePace::default().moving_short_side(&DEMAND, 1.0), None);
    }
}
