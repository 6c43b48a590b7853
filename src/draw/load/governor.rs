//! Decides what to give up when frames keep the adapter too busy.
//!
//! It gives way in this order, and recovers in the reverse:
//!
//! 1. Fewer samples, where a moving picture has any.
//! 2. Fewer frames, down to 30 a second.
//! 3. Fewer pixels in a moving picture, down to 720p.
//! 4. Longer pauses between frames.
//!
//! The period of the frames follows straight from their cost. Samples and pixels are steps that have to be tried.

use std::{collections::VecDeque, time::Duration};

use crate::draw::{
    curves::Detail,
    quality::{FrameBudget, Quality},
};

/// Pixels are given up rather than let frames come further apart than this.
const LONGEST_SMOOTH_PERIOD: Duration = Duration::from_nanos(1_000_000_000 / 30);
/// Keys have to be answered some time.
const LONGEST_PERIOD: Duration = Duration::from_secs(3);
pub(super) const MIN_SHORT_SIDE: f64 = 720.0;
/// With fewer samples than the last of these, a moving picture is visibly grainy.
const DETAILS: [Detail; 3] = [
    Detail::FULL,
    Detail { finest: 0.39, samples_per_pixel: 5.6 },
    Detail { finest: 0.5, samples_per_pixel: 4.0 },
];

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

/// What the show would like, and may give up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Demand {
    pub budget: FrameBudget,
    /// From one frame to the next.
    pub period: Duration,
    /// The stage's shorter side in pixels, and in the larger logical pixels of a dense display.
    pub short_side: f64,
    pub logical_short_side: f64,
    pub may_drop_samples: bool,
    pub may_drop_pixels: bool,
    /// A picture at rest is always full, so its cost says nothing of the steps.
    pub is_at_rest: bool,
}

/// What a moving picture is drawn with.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    pub detail: Detail,
    pub short_side: f64,
}

impl Step {
    /// In proportion to the most that a frame can cost.
    fn work(self) -> f64 {
        self.detail.samples_per_pixel * self.short_side * self.short_side
    }
}

impl Demand {
    /// The best first.
    fn steps(&self) -> Vec<Step> {
        /// A step that keeps more of the short side than this is not worth taking.
        const MOST_KEPT: f64 = 0.9;

        let best = match self.budget.quality {
            Quality::High => 0,
            Quality::Medium => 1,
            Quality::Low => 2,
        };
        let details = &DETAILS[best..if self.may_drop_samples { DETAILS.len() } else { best + 1 }];
        let mut steps: Vec<_> =
            details.iter().map(|&detail| Step { detail, short_side: self.short_side }).collect();
        let mut last = steps[steps.len() - 1];
        for short_side in [self.logical_short_side.max(MIN_SHORT_SIDE), 1_440.0, 1_080.0, MIN_SHORT_SIDE] {
            if self.may_drop_pixels && short_side <= last.short_side * MOST_KEPT {
                last.short_side = short_side;
                steps.push(last);
            }
        }
        steps
    }

    /// The cost of a frame beyond which the show goes from one step to the next.
    fn most_cost(&self, from: Step, to: Step) -> Duration {
        let period = if from.short_side == to.short_side {
            self.period
        } else {
            self.period.max(LONGEST_SMOOTH_PERIOD)
        };
        period.mul_f64(self.budget.busy_share)
    }
}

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
}

impl Governor {
    pub fn step(&self, demand: &Demand) -> Step {
        let steps = demand.steps();
        steps[self.descents.len().min(steps.len() - 1)]
    }

    /// Frames that come sooner than this keep the adapter too busy.
    pub fn shortest_period(&self) -> Duration {
        self.shortest_period
    }

    /// Whether the adapter has been too slow for a while, with nothing left to give up but frames.
    pub fn is_too_slow(&self) -> bool {
        self.slow_time >= SLOW_TIME
    }

    /// `cost` is how long a frame kept the adapter busy.
    pub fn record(&mut self, cost: Duration, demand: &Demand) {
        let Some((reading, time)) = self.read(cost, demand) else { return };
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
            let is_slow = !self.readings.is_empty()
                && self.descents.len() + 1 == demand.steps().len()
                && reading > SLOW_FRAME.max(2 * demand.period);
            self.slow_time = if is_slow { self.slow_time + time } else { Duration::ZERO };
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
        let time = demand.period.max(self.shortest_period) * count as u32;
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
        if let Some(descent @ &mut Descent::From(before)) = self.descents.last_mut() {
            let most_saved = steps[index - 1].work() / steps[index].work();
            *descent = Descent::Saved(before.div_duration_f64(reading).max(1.0).min(most_saved), reading);
        }

        if steps.get(index + 1).is_some_and(|&next| reading > demand.most_cost(steps[index], next)) {
            self.descents.push(Descent::From(reading));
        } else if let Some(cost) =
            calm.zip(self.descents.last()).and_then(|(calm, descent)| descent.cost_above(calm))
            && cost < demand.most_cost(steps[index - 1], steps[index]).mul_f64(RECOVERY_SHARE)
        {
            self.descents.pop();
            self.shortest_period = self.shortest_period.max(cost.div_f64(demand.budget.busy_share));
        } else {
            return;
        }
        self.readings.clear();
        self.stale_frames = FRAMES_IN_FLIGHT;
    }
}
