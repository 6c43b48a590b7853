//! The show clock, the steps of a build-up, and when the next frame is needed.

pub mod clock;
pub mod pacing;
pub mod steps;
