//! Measurements of the running show.

pub mod bench;
mod runner;
pub mod soak;
