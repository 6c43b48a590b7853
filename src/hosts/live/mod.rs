//! What the window and the screensaver share.

mod blanking;
mod frame_interval;
pub mod frames;
pub mod launch;
