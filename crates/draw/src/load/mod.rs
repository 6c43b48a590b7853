//! Keeps the adapter from being busy for more than its share of the time.
//!
//! ```text
//!  render world                      main world
//!  stopwatch ─► Span ─► GpuChannel ─► meter ─► the cost of a frame ─► governor ─► samples, pixels, frame period
//! ```

pub mod demand;
pub mod governor;
mod lateness;
pub mod meter;
#[cfg(test)]
pub mod tests;
