//! The show clock, and when the next frame is needed.

pub mod clock;
pub mod pacing;
