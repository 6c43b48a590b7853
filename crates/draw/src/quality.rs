//! How much work a moving picture may cost. A picture at rest is always the full one.

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead_formats::Keyword;

/// How much detail a picture keeps while it moves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quality {
    /// The default on a software driver
    Low,
    /// The default on integrated graphics
    Medium,
    /// The default on a graphics card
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
}

impl Keyword for Quality {
    const ALL: &[(&str, Self)] = &[("low", Self::Low), ("medium", Self::Medium), ("high", Self::High)];
}

/// Whether a picture is about to be replaced, or will be looked at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fidelity {
    Draft,
    Full,
}

/// What the frames of a live show may cost.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FrameBudget {
    pub quality: Quality,
    /// The share of the usual time that the CPU renderer may spend.
    pub time_factor: f64,
    /// The share of the time for which the adapter may be busy.
    pub busy_share: f64,
    /// Whether a GPU may be busy all the time instead.
    pub may_saturate: bool,
    /// Pixels are given up rather than let frames come further apart than this.
    pub smooth_period: Duration,
}

const fn period_of(frames_per_second: u64) -> Duration {
    Duration::from_nanos(1_000_000_000 / frames_per_second)
}

impl FrameBudget {
    /// However few frames are asked for, a key is answered about this soon.
    const LONGEST: Duration = Duration::from_millis(100);

    pub const fn for_window(quality: Quality) -> Self {
        Self {
            quality,
            time_factor: 1.0,
            busy_share: 1.0 / 2.0,
            may_saturate: true,
            smooth_period: period_of(30),
        }
    }

    /// Less, so that the fan stays quiet. A GPU then stays at its lowest clock, so frames go long before pixels.
    pub const fn for_screensaver(quality: Quality) -> Self {
        Self {
            quality,
            time_factor: 0.35,
            busy_share: 1.0 / 3.0,
            may_saturate: false,
            smooth_period: period_of(12),
        }
    }

    /// Nearly nothing, because it plays beside the user's work.
    pub const fn for_wallpaper(quality: Quality) -> Self {
        Self {
            quality,
            time_factor: 0.1,
            busy_share: 1.0 / 10.0,
            may_saturate: false,
            smooth_period: period_of(4),
        }
    }

    pub fn divided_by(self, parts: usize) -> Self {
        Self {
            time_factor: self.time_factor / parts as f64,
            busy_share: self.busy_share / parts as f64,
            ..self
        }
    }

    /// The time for drawing one frame, where the usual is `share` of its period.
    pub(super) fn time(self, frame_period: Duration, share: f64) -> Duration {
        frame_period.mul_f64(share * self.time_factor).min(Self::LONGEST)
    }
}

#[derive(Resource, Debug, Clone, Copy, PartialEq)]
pub enum RenderMode {
    /// Drafts within a budget while things move, then the full picture.
    Live(FrameBudget),
    /// The full picture in every frame, however long it takes.
    Exact,
    /// No picture: only the display list is wanted.
    Skip,
}

impl RenderMode {
    pub fn live(quality: Quality) -> Self {
        Self::Live(FrameBudget::for_window(quality))
    }
}

impl Default for RenderMode {
    fn default() -> Self {
        Self::live(Quality::Medium)
    }
}
