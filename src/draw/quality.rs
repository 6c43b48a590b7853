//! How much work a moving picture may cost. A picture at rest is always the full one.

use std::{ops::RangeInclusive, time::Duration};

use bevy::prelude::*;

/// The factor by which a draft's resolution changes in one step.
const STEP: f64 = 0.84;

/// How much detail a picture keeps while it moves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Quality {
    /// At most 720 lines in motion; the default on a software driver
    Low,
    /// At most 1200 lines in motion; the default on integrated graphics
    Medium,
    /// Up to 2160 lines in motion; the default on a graphics card
    High,
}

impl Quality {
    pub fn for_adapter(kind: wgpu::DeviceType) -> Self {
        match kind {
            wgpu::DeviceType::Cpu => Self::Low,
            wgpu::DeviceType::DiscreteGpu => Self::High,
            _ => Self::Medium,
        }
    }

    /// The lines of a draft, unless the stage has fewer.
    fn lines(self) -> RangeInclusive<f64> {
        match self {
            Self::Low => 450.0..=720.0,
            Self::Medium => 270.0..=1200.0,
            Self::High => 270.0..=2160.0,
        }
    }

    /// The bytes that one draft may upload. A software driver pays for each, in time and in memory.
    pub(super) fn upload_budget(self) -> f64 {
        if self == Self::Low { 3.2e6 } else { 64e6 }
    }

    /// The time that painting one draft may take. A software driver's frames are long anyway.
    pub fn budget(self) -> Duration {
        Duration::from_millis(if self == Self::Low { 14 } else { 6 })
    }
}

#[derive(Resource, Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Drafts within a budget while things move, then the full picture from another thread.
    Live { quality: Quality, budget: Duration },
    /// The full picture in every frame, however long it takes.
    Exact,
    /// No picture: only the geometry on the easel is wanted.
    None,
}

impl Effort {
    pub fn live(quality: Quality) -> Self {
        Self::Live { quality, budget: quality.budget() }
    }
}

impl Default for Effort {
    fn default() -> Self {
        Self::live(Quality::Medium)
    }
}

/// Finds the resolution at which drafts fit their budget.
#[derive(Debug)]
pub(super) struct Throttle {
    /// The lines that a draft can afford.
    lines: f64,
    /// Counts up for drafts over the budget and down for those well under it.
    strain: i32,
}

impl Default for Throttle {
    fn default() -> Self {
        Self { lines: 720.0, strain: 0 }
    }
}

impl Throttle {
    /// The share of the stage's `lines` to draft at.
    pub fn factor(&mut self, quality: Quality, lines: f64) -> f64 {
        self.lines = self.lines.clamp(*quality.lines().start(), *quality.lines().end()).min(lines);
        self.lines / lines
    }

    /// `load` is the share of its budget that a draft used.
    /// `may_sharpen` is off for pictures that pile up and would be slow to start again.
    pub fn record(&mut self, load: f64, may_sharpen: bool) {
        self.strain = match load {
            1.0.. => self.strain.max(0) + load.min(3.0).round() as i32,
            ..0.3 if may_sharpen => self.strain.min(0) - 6,
            ..0.6 if may_sharpen => self.strain.min(0) - 1,
            _ => self.strain - self.strain.signum(),
        };
        // Quick to give way and slow to come back, so that sharpness does not pump.
        if !(-29..6).contains(&self.strain) {
            self.lines *= if self.strain > 0 { load.sqrt().recip().clamp(0.5, STEP) } else { STEP.recip() };
            self.strain = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drafts_settle_at_a_resolution_that_fits_the_budget() {
        let mut throttle = Throttle::default();
        let mut settle = |full_cost: f64| {
            for _ in 0..400 {
                let factor = throttle.factor(Quality::High, 2160.0);
                throttle.record(full_cost * factor * factor, true);
            }
            throttle.factor(Quality::High, 2160.0)
        };
        assert!((0.38..=0.5).contains(&settle(4.0)));
        assert_eq!(settle(0.3), 1.0);
    }
}
