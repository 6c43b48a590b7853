//! Decides what to give up when frames keep the adapter too busy.
//!
//! It gives way in this order, and recovers in the reverse:
//!
//! 1. Fewer samples, where a moving picture has any.
//! 2. Fewer frames, for as long as the budget calls them smooth.
//! 3. Fewer pixels in a moving picture, down to 720p.
//! 4. Longer pauses between frames.
//!
//! The period of the frames follows straight from their cost. Samples and pixels are steps that have to be tried.
//! Where the adapter may be saturated, `Lateness` takes the same steps for another reason.

use std::{collections::VecDeque, time::Duration};

use super::{demand::LONGEST_PERIOD, lateness::Lateness};
use crate::{Demand, Step};

/// A reading is the mean cost of at least so many frames, over at least so long.
const FRAMES_PER_READING: usize = 4;
const READING_TIME: Duration = Duration::from_millis(300);
/// Room for frames that cost more than the last ones did.
const MARGIN: f64 = 1.06;
/// Anything is taken back only after so many readings that are all below this share of what it allows.
const CALM_READINGS: usize = 4;
const RECOVERY_SHARE: f64 = 0.85;
/// After a step, the costs of this many frames from before it may still arrive.
const FRAMES_IN_FLIGHT: usize = 3;
/// The adapter cannot keep pace once frames at the last step have each cost this much for so long.
const SLOW_FRAME: Duration = Duration::from_millis(50);
const SLOW_TIME: Duration = Duration::from_secs(2);

/// A step down that was taken.
#[derive(Debug, Clone, Copy)]
enum Descent {
    /// What a frame cost before it. What one costs now is not yet known.
    From(Duration),
    /// By what factor it made frames cheaper, and what one then cost.
    Saved(f64, Duration),
}

impl Descent {
    /// What a frame that now has this cost would cost on the step above.
    fn cost_above(self, cost: Duration) -> Option<Duration> {
        /// Once frames are this much cheaper, the factor may be out of date, so a smaller one is given a try.
        const CHANGED: f64 = 0.7;

        let Self::Saved(factor, then) = self else { return None };
        Some(cost.mul_f64(if cost < then.mul_f64(CHANGED) { factor.sqrt() } else { factor }))
    }
}

#[derive(Debug, Default)]
pub struct Governor {
    descents: Vec<Descent>,
    stale_frames: usize,
    frames: Vec<Duration>,
    /// The latest at this step.
    readings: VecDeque<Duration>,
    shortest_period: Duration,
    slow_time: Duration,
    lateness: Lateness,
    /// As the demand was for all of the above.
    may_saturate: bool,
    /// In the latest frame.
    is_at_rest: bool,
}

impl Governor {
    pub fn step(&self, demand: &Demand) -> Step {
        let steps = demand.steps();
        steps[self.steps_down().min(steps.len() - 1)]
    }

    fn steps_down(&self) -> usize {
        self.descents.len().max(self.lateness.steps_down())
    }

    /// Frames that come sooner than this keep the adapter too busy.
    pub fn shortest_period(&self) -> Duration {
        self.shortest_period.max(self.late_period())
    }

    /// What moving frames have cost says nothing of those at rest, which would never be tried for a shorter period.
    fn late_period(&self) -> Duration {
        if self.is_at_rest { Duration::ZERO } else { self.lateness.period() }
    }

    /// The demand with the period that a flame has to fill, if it is to saturate the adapter.
    pub fn granted(&self, demand: Demand) -> Demand {
        Demand { period: demand.period.max(self.late_period()), ..demand }
    }

    /// Whether the adapter has been too slow for a while, with nothing left to give up but frames.
    pub fn is_too_slow(&self) -> bool {
        self.slow_time >= SLOW_TIME
    }

    /// `cost` is how long a frame kept the adapter busy.
    pub fn record(&mut self, cost: Duration, demand: &Demand) {
        if self.may_saturate != demand.may_saturate {
            *self = Self { may_saturate: demand.may_saturate, ..Self::default() };
        }
        self.is_at_rest = demand.is_at_rest;
        let Some((reading, time)) = self.read(cost, demand) else { return };
        let steps_down = self.steps_down();
        if !demand.may_saturate {
            self.keep_to_share(reading, demand);
        } else if !demand.is_at_rest {
            self.lateness.record(reading.div_f64(MARGIN), time, demand);
        }
        let has_stepped = self.steps_down() != steps_down;
        if has_stepped {
            self.readings.clear();
            self.stale_frames = FRAMES_IN_FLIGHT;
        }
        if !demand.is_at_rest {
            let is_slow = !has_stepped
                && steps_down + 1 == demand.steps().len()
                && reading > SLOW_FRAME.max(2 * demand.period);
            self.slow_time = if is_slow { self.slow_time + time } else { Duration::ZERO };
        }
    }

    fn keep_to_share(&mut self, reading: Duration, demand: &Demand) {
        self.readings.truncate(CALM_READINGS - 1);
        self.readings.push_front(reading);
        let calm = self.readings.iter().copied().max().filter(|_| self.readings.len() == CALM_READINGS);

        let period_for = |cost: Duration| cost.div_f64(demand.budget.busy_share).min(LONGEST_PERIOD);
        let lower =
            calm.map(period_for).filter(|&period| period < self.shortest_period.mul_f64(RECOVERY_SHARE));
        let is_first_at_step = self.readings.len() == 1;
        let held = if is_first_at_step { Duration::ZERO } else { lower.unwrap_or(self.shortest_period) };
        self.shortest_period = held.max(period_for(reading));
        if !demand.is_at_rest {
            self.choose_step(reading, calm, demand);
        }
    }

    /// Once there are enough frames: their mean cost with the margin, and the time that they took.
    fn read(&mut self, cost: Duration, demand: &Demand) -> Option<(Duration, Duration)> {
        /// A frame that compiled a shader, or that the machine slept through, counts as this many usual ones.
        const LONGEST_COUNTED: u32 = 3;

        if self.stale_frames > 0 {
            self.stale_frames -= 1;
            return None;
        }
        self.frames.push(cost);
        let count = self.frames.len();
        let time = demand.period.max(self.shortest_period()) * count as u32;
        if count < FRAMES_PER_READING
            || time < READING_TIME && self.frames.iter().sum::<Duration>() < READING_TIME
        {
            return None;
        }
        let most = *self.frames.select_nth_unstable(count / 2).1 * LONGEST_COUNTED;
        let total: Duration = self.frames.drain(..).map(|cost| cost.min(most)).sum();
        Some((total.mul_f64(MARGIN / count as f64), time.max(total)))
    }

    fn choose_step(&mut self, reading: Duration, calm: Option<Duration>, demand: &Demand) {
        let steps = demand.steps();
        self.descents.truncate(steps.len() - 1);
        let index = self.descents.len();
        let most_cost = |from, to| demand.longest_period(from, to).mul_f64(demand.budget.busy_share);
        if let Some(descent @ &mut Descent::From(before)) = self.descents.last_mut() {
            let most_saved = steps[index - 1].work() / steps[index].work();
            *descent = Descent::Saved(before.div_duration_f64(reading).max(1.0).min(most_saved), reading);
        }

        if steps.get(index + 1).is_some_and(|&next| reading > most_cost(steps[index], next)) {
            self.descents.push(Descent::From(reading));
        } else if let Some(cost) =
            calm.zip(self.descents.last()).and_then(|(calm, descent)| descent.cost_above(calm))
            && cost < most_cost(steps[index - 1], steps[index]).mul_f64(RECOVERY_SHARE)
        {
            self.descents.pop();
            self.shortest_period = self.shortest_period.max(cost.div_f64(demand.budget.busy_share));
        }
    }
}
