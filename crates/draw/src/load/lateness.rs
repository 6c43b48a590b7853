//! Gives way only when frames are really late.
//!
//! A GPU runs its clock just fast enough to keep up, so it looks nearly busy whatever it is given. The cost of a frame
//! says what it can do only while frames are late. So the way back cannot be worked out, and has to be tried.

use std::time::Duration;

use super::demand::LONGEST_PERIOD;
use crate::Demand;

/// Frames are late once they cost this share of their period.
const LATE: f64 = 1.03;
/// The first may be from before the clock has risen.
const LATE_READINGS: u32 = 2;
/// After so long with no late frames, one thing is taken back on trial. It has passed after as long again.
const CALM_TIME: Duration = Duration::from_millis(1_500);
/// Each trial that fails doubles the wait for the next, at most so often.
const MOST_DOUBLINGS: u32 = 5;

#[derive(Debug, Default)]
pub struct Lateness {
    steps_down: usize,
    period: Duration,
    late_readings: u32,
    calm_time: Duration,
    is_on_trial: bool,
    failed_trials: u32,
}

impl Lateness {
    pub fn steps_down(&self) -> usize {
        self.steps_down
    }

    /// Zero, or a whole number of the periods that are asked for.
    pub fn period(&self) -> Duration {
        self.period
    }

    /// Frames have had this mean `cost` for this much `time`.
    pub fn record(&mut self, cost: Duration, time: Duration, demand: &Demand) {
        self.steps_down = self.steps_down.min(demand.steps().len() - 1);
        if cost > self.period.max(demand.period).mul_f64(LATE) {
            self.late_readings += 1;
            if self.late_readings == LATE_READINGS {
                self.failed_trials += u32::from(std::mem::take(&mut self.is_on_trial));
                (self.late_readings, self.calm_time) = (0, Duration::ZERO);
                self.give_way(cost, demand);
            }
            return;
        }
        (self.late_readings, self.calm_time) = (0, self.calm_time + time);
        if self.is_on_trial && self.calm_time >= CALM_TIME {
            (self.is_on_trial, self.failed_trials) = (false, 0);
        }
        if self.calm_time >= CALM_TIME * (1 << self.failed_trials.min(MOST_DOUBLINGS)) {
            self.calm_time = Duration::ZERO;
            self.is_on_trial = self.take_back(demand);
        }
    }

    fn give_way(&mut self, cost: Duration, demand: &Demand) {
        let needed = demand.period.mul_f64(cost.div_duration_f64(demand.period).ceil());
        match period_of_step(self.steps_down + 1, demand) {
            Some(longest) if needed > longest => {
                (self.steps_down, self.period) = (self.steps_down + 1, longest)
            }
            _ => self.period = needed.min(LONGEST_PERIOD),
        }
    }

    /// Returns whether there was anything to take back.
    fn take_back(&mut self, demand: &Demand) -> bool {
        let shortest = period_of_step(self.steps_down, demand).unwrap_or(demand.period);
        if self.period > shortest {
            // From a long pause, one period at a time would take too long.
            let periods = (self.period.div_duration_f64(demand.period).round() * 2.0 / 3.0).floor();
            self.period = demand.period.mul_f64(periods).max(shortest);
        } else if self.steps_down > 0 {
            self.steps_down -= 1;
        } else {
            self.period = Duration::ZERO;
            return false;
        }
        true
    }
}

/// The period at which the show takes the step with this index, if there is a way down to it.
fn period_of_step(index: usize, demand: &Demand) -> Option<Duration> {
    /// A monitor of 59.94 Hz still counts as one of 60.
    const TOLERANCE: f64 = 1.02;

    let steps = demand.steps();
    let longest = demand.longest_period(steps[index.checked_sub(1)?], *steps.get(index)?);
    Some(demand.period.mul_f64((longest.div_duration_f64(demand.period) * TOLERANCE).floor()))
}
