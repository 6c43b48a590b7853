//! Framing that keeps a moving figure whole, with no jerk.
#![warn(missing_docs)]

use std::collections::BTreeMap;

use fiddlehead_maths::Bounds;

/// Seconds between measurements of the figure.
const INTERVAL: f64 = 0.2;
/// Measurements on either side that are merged, and then again that are averaged.
const REACH: i64 = 3;
/// Keeps the count of measurements far from overflow.
const MAX_SECONDS: f64 = 1e15;

/// Smooth bounds for a figure that changes with time, to hand to `Stage::framed`.
///
/// The figure is measured five times a second. Each measurement is grown to hold its neighbours and then
/// averaged over no more than those, so the result still holds the figure. It depends on the time alone; this
/// value only caches the measurements, so keep it in the scene's component.
///
/// ```
/// use fiddlehead::{Bounds, SmoothFraming, glam::DVec2};
///
/// // A square that jumps to twice its size at 10 s.
/// let bounds_at = |time: f64| Bounds::centred(DVec2::splat(if time < 10.0 { 1.0 } else { 2.0 }));
/// let mut framing = SmoothFraming::default();
/// let width = framing.frame(9.4, bounds_at).size().x;
/// assert!(1.0 < width && width < 2.0);
/// ```
#[derive(Debug, Clone, Default)]
pub struct SmoothFraming {
    measured: BTreeMap<i64, Bounds>,
}

impl SmoothFraming {
    /// The camera starts this many seconds before the figure does, and stops as long after it.
    pub const LAG: f64 = INTERVAL * (2 * REACH + 1) as f64;

    /// What to frame at `time`, given the figure's bounds at any time from zero on.
    pub fn frame(&mut self, time: f64, mut bounds_at: impl FnMut(f64) -> Bounds) -> Bounds {
        let place = time.clamp(0.0, MAX_SECONDS) / INTERVAL;
        let now = place.floor() as i64;
        self.measured.retain(|&tick, _| (tick - now).abs() <= 2 * REACH + 1);
        let mut grown = |tick: i64| {
            let nearby = (tick - REACH..=tick + REACH).map(|tick| tick.max(0));
            nearby
                .map(|tick| *self.measured.entry(tick).or_insert_with(|| bounds_at(tick as f64 * INTERVAL)))
                .fold(Bounds::EMPTY, Bounds::union)
        };
        // Summing differences makes the result exact, and so the picture still, at rest.
        let base = grown(now);
        let mut result = base;
        for tick in now - REACH + 1..=now + REACH {
            let angle = (tick as f64 - place) / REACH as f64 * std::f64::consts::PI;
            let weight = (1.0 + angle.cos()) / (2 * REACH) as f64;
            let bounds = grown(tick);
            result.min += (bounds.min - base.min) * weight;
            result.max += (bounds.max - base.max) * weight;
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::DVec2;

    use super::*;

    #[test]
    fn a_figure_that_jumps_stays_whole_in_a_frame_that_does_not() {
        let figure = |time: f64| Bounds::centred(DVec2::splat(if time < 5.0 { 1.0 } else { 2.0 }));
        let mut smooth_framing = SmoothFraming::default();
        let mut before = 1.0;
        for frame in 0..600 {
            let time = f64::from(frame) / 60.0;
            let width = smooth_framing.frame(time, figure).size().x;
            assert!(width >= figure(time).size().x - 1e-9 && (width - before).abs() < 0.03);
            before = width;
        }
        assert_eq!(smooth_framing.frame(5.0 + SmoothFraming::LAG, figure), figure(9.0));
    }
}
