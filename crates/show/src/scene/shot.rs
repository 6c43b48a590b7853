//! The `shot` setting, which says what the camera does once a figure is finished, and when.
//!
//! ```text
//!  close            ________________
//!                  /                \
//!  whole  ________/                  \________ and again
//!          hold   in      stay      out
//! ```
#![warn(missing_docs)]

use fiddlehead_maths::ease;

use crate::{Choice, Setting, Settings};

const HOLD_SECONDS: f64 = 1.5;
const IN_SECONDS: f64 = 6.0;
const STAY_SECONDS: f64 = 9.5;
const OUT_SECONDS: f64 = 6.0;
const WORDS: [(&str, Shot); 5] = [
    ("whole", Shot::Whole),
    ("push", Shot::Push),
    ("glide", Shot::Glide),
    ("spread", Shot::Spread),
    ("low", Shot::Low),
];

/// What the camera does once a figure is finished. A scene that offers the choice lists [`Shot::SETTING`] among its
/// settings, and calls [`FramedStage::follow_shot`](crate::stage::steps::FramedStage::follow_shot).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shot {
    /// It keeps the whole figure in view.
    Whole,
    /// It pushes in until the figure overflows the frame.
    Push,
    /// It pushes in, and glides along the figure's edge.
    Glide,
    /// It stays close while the figure grows past the corners.
    Spread,
    /// It goes down to the figure's foot, and moves past it.
    Low,
}

/// How far a shot has come.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ShotPhase {
    /// The show time at which the camera is close in this round of the shot, and that at which it starts to leave.
    pub stay: [f64; 2],
    /// From 0 for the whole figure to 1.
    pub closeness: f64,
    /// The share of the close path that is behind it.
    pub travelled: f64,
    /// How much nearer than its path the close camera is. It keeps changing, so that the picture never stands still.
    pub creep: f64,
}

impl Shot {
    /// The setting `shot`.
    pub const SETTING: Setting<Choice<Self>> = Setting::new(
        "shot",
        Choice(&WORDS),
        "whole",
        "whether the camera keeps the finished figure whole, or how it goes in",
    )
    .labelled("Camera")
    .for_staging();

    /// The seconds after which the camera is back at the whole figure.
    pub const ROUND_SECONDS: f64 = HOLD_SECONDS + IN_SECONDS + STAY_SECONDS + OUT_SECONDS;

    /// The one that some settings give.
    pub fn of(settings: &Settings) -> Self {
        settings.read(&Self::SETTING).unwrap_or(Self::Whole)
    }

    /// As the setting has it.
    pub fn word(self) -> &'static str {
        WORDS.iter().find(|named| named.1 == self).map_or("", |named| named.0)
    }

    /// The seconds from its start at which the camera is first close, and at which it starts to leave.
    pub fn stay(self) -> [f64; 2] {
        let arrives = if self == Self::Spread { 0.0 } else { HOLD_SECONDS + IN_SECONDS };
        [arrives, arrives + STAY_SECONDS]
    }

    /// For a shot that starts at the show time `start`.
    pub fn phase(self, start: f64, time: f64) -> ShotPhase {
        const ARRIVES: f64 = HOLD_SECONDS + IN_SECONDS;
        /// The camera sets off along its path before it is close, so that it does not stop in between.
        const HEAD_START: f64 = IN_SECONDS / 2.0;
        const CREEP_ALONG_PATH: f64 = 1.16;
        /// A spread draws back by this factor in each of its last seconds.
        const SPREAD_CREEP: f64 = 1.016;
        const SPREAD_CREEP_SECONDS: f64 = 40.0;

        let first_round = start + self.stay()[0] - ARRIVES;
        let rounds = ((time - first_round) / Self::ROUND_SECONDS).floor().max(0.0);
        let arrives = first_round + rounds * Self::ROUND_SECONDS + ARRIVES;
        let leaves = arrives + STAY_SECONDS;
        let is_close_already = self == Self::Spread && rounds == 0.0;
        let come = if is_close_already { 1.0 } else { ease(1.0 - (arrives - time) / IN_SECONDS) };
        let travelled = ease((time - arrives + HEAD_START) / (STAY_SECONDS + HEAD_START));
        ShotPhase {
            stay: [arrives, leaves],
            closeness: come * (1.0 - ease((time - leaves) / OUT_SECONDS)),
            travelled,
            creep: match self {
                Self::Spread => SPREAD_CREEP.powf((leaves + OUT_SECONDS - time).min(SPREAD_CREEP_SECONDS)),
                _ => CREEP_ALONG_PATH.powf(travelled),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_camera_never_jumps_and_changes_its_path_only_at_the_whole_figure() {
        for shot in [Shot::Push, Shot::Spread] {
            let phases: Vec<_> = (0..6_000).map(|frame| shot.phase(12.0, f64::from(frame) / 60.0)).collect();
            assert_eq!(phases[0].closeness, f64::from(shot == Shot::Spread));
            for [before, after] in phases.array_windows() {
                assert!((after.closeness - before.closeness).abs() < 0.005);
                let is_same_path = before.stay == after.stay && after.travelled - before.travelled < 0.003;
                assert!(is_same_path || after.closeness == 0.0);
            }
        }
        assert_eq!([13.0, 20.0, 35.5].map(|time| Shot::Push.phase(12.0, time).closeness), [0.0, 1.0, 0.0]);
    }
}
