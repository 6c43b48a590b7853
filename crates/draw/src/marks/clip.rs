//! Clips lines and polygons to a box.

use bevy::{math::DVec2, prelude::*};
use fiddlehead_maths::Bounds;

use crate::Corner;

/// The shares of the way from `from` to `to` at which a line enters and leaves a box.
pub fn clip_line(window: Bounds, from: DVec2, to: DVec2) -> Option<(f64, f64)> {
    let span = to - from;
    let to_min = (window.min - from) / span;
    let to_max = (window.max - from) / span;
    let enter = to_min.min(to_max).max_element().max(0.0);
    let leave = to_min.max(to_max).min_element().min(1.0);
    (enter < leave && span.is_finite()).then_some((enter, leave))
}

pub fn clip_polygon(window: Bounds, corners: &[Corner]) -> Vec<Corner> {
    let sides = [
        (DVec2::X, window.max.x),
        (DVec2::Y, window.max.y),
        (DVec2::NEG_X, -window.min.x),
        (DVec2::NEG_Y, -window.min.y),
    ];
    sides.into_iter().fold(corners.to_vec(), |corners, (outward, limit)| {
        let mut kept = Vec::with_capacity(corners.len() + 2);
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let from_beyond = from.0.dot(outward) - limit;
            let to_beyond = to.0.dot(outward) - limit;
            if from_beyond <= 0.0 {
                kept.push(from);
            }
            if from_beyond * to_beyond < 0.0 {
                let share = from_beyond / (from_beyond - to_beyond);
                kept.push((from.0.lerp(to.0, share), from.1.mix(&to.1, share as f32)));
            }
        }
        kept
    })
}
