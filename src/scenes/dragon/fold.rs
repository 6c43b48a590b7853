//! The dragon at one time of its unfolding.

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{Bounds, direction, dragon, ease};

pub const FIRST_FOLD_AT: f64 = 0.5;
pub const SECONDS_PER_FOLD: f64 = 1.5;
/// The share of a fold's time spent swinging. The rest is a pause.
const SWING: f64 = 0.85;

/// The curve of some order, with its second half perhaps still swinging into place.
#[derive(Component, Debug, Clone, Copy, Default)]
pub struct Fold {
    pub order: u32,
    /// From 0, lying on the first half, to 1.
    pub openness: f64,
}

impl Fold {
    pub fn at(time: f64, last_order: u32) -> Self {
        let folds = ((time - FIRST_FOLD_AT) / SECONDS_PER_FOLD).clamp(0.0, last_order.into());
        let order = folds.ceil();
        Self { order: order as u32, openness: ease((folds - (order - 1.0)) / SWING) }
    }

    /// The order as it grows smoothly, which also serves as the cache key.
    pub fn progress(self) -> f64 {
        f64::from(self.order) - 1.0 + self.openness
    }

    /// Takes a vertex of the second half from its final place to where it is now.
    pub fn swing(self) -> impl Fn(DVec2) -> DVec2 {
        let hinge = dragon::end(self.order.saturating_sub(1));
        let still_to_turn = direction(90.0 * (1.0 - self.openness));
        move |vertex| hinge + still_to_turn.rotate(vertex - hinge)
    }

    /// Every 2^`skipped`th vertex. `skipped` must be 0, or less than the order.
    pub fn vertices(self, skipped: u32) -> impl Iterator<Item = DVec2> {
        let half = (1usize << (self.order - skipped)) / 2;
        let swing = self.swing();
        let swing = move |(index, vertex): (usize, DVec2)| if index > half { swing(vertex) } else { vertex };
        dragon::outline(self.order, skipped).enumerate().map(swing)
    }

    /// Of copies that are turned so.
    pub fn bounds(self, turns: impl Iterator<Item = DVec2>) -> Bounds {
        const MEASURED_ORDER: u32 = 10;
        const MARGIN_IN_SEGMENTS: f64 = 0.3;

        let skipped = self.order.saturating_sub(MEASURED_ORDER);
        let margin = MARGIN_IN_SEGMENTS * dragon::end(skipped).length();
        let of_copy = |turn: DVec2| {
            Bounds::around(self.vertices(skipped).map(|vertex| turn.rotate(vertex)))
                .grown(margin * turn.length())
        };
        turns.map(of_copy).reduce(Bounds::union).unwrap_or_else(|| of_copy(DVec2::X))
    }

    /// The swinging half starts in the colours of the half it lies on, and both then slide to
    /// their halves of the palette.
    pub fn tone(self, along: f64) -> f64 {
        let folded = 1.0 - (2.0 * along - 1.0).abs();
        folded + (along - folded) * self.openness
    }
}
