//! Keeps the adapter from being busy for more than its share of the time.
//!
//! ```text
//!  render world                      main world
//!  stopwatch ─► Span ─► GpuLink ─► meter ─► the cost of a frame ─► governor ─► samples, lines, frame period
//! ```

pub mod governor;
pub mod meter;
#[cfg(test)]
mod tests;
