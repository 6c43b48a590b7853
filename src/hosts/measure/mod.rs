//! Measurements of the running show.

pub mod bench;
pub mod check;
mod runner;
pub mod soak;

pub use self::runner::StageHost;
