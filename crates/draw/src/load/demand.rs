//! What a live show asks of the adapter, and the steps by which it can ask for less.

use std::time::Duration;

use crate::{Detail, FrameBudget, Quality};

/// Keys have to be answered some time.
pub(super) const LONGEST_PERIOD: Duration = Duration::from_secs(3);
pub(crate) const MIN_SHORT_SIDE: f64 = 720.0;
/// With fewer samples than the last of these, a moving picture is visibly grainy.
const DETAILS: [Detail; 3] = [
    Detail::FULL,
    Detail { finest: 0.39, samples_per_pixel: 5.6 },
    Detail { finest: 0.5, samples_per_pixel: 4.0 },
];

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
    /// Whether the adapter may be busy all the time, whatever the budget's share. Only then does it raise its clock.
    pub may_saturate: bool,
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
    pub(super) fn work(self) -> f64 {
        self.detail.samples_per_pixel * self.short_side * self.short_side
    }
}

impl Demand {
    /// The best first.
    pub(super) fn steps(&self) -> Vec<Step> {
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

    /// The period beyond which the show goes from one step to the next.
    pub(super) fn longest_period(&self, from: Step, to: Step) -> Duration {
        if from.short_side == to.short_side {
            self.period
        } else {
            self.period.max(self.budget.smooth_period)
        }
    }
}
