//! The dragon at any time. The camera asks about later times too, so that it can move ahead of the figure.

use bevy::math::DVec2;
use fiddlehead::{Bounds, FastStart, Motion, Opening, dragon, ease};

use super::{
    fold::{FIRST_FOLD_AT, Fold, SECONDS_PER_FOLD},
    pinwheel::{self, DragonCopy},
};

#[derive(Clone, Copy)]
pub struct Steps {
    pub order: u32,
    pub motion: Motion,
    pub opening: Opening,
    pub fast_start: FastStart,
}

impl Steps {
    pub fn unfolded_at(self) -> f64 {
        self.folded_at(self.order)
    }

    pub fn folded_at(self, folds: u32) -> f64 {
        self.fast_start.show_time(FIRST_FOLD_AT + f64::from(folds) * SECONDS_PER_FOLD)
    }

    pub fn fold_at(self, time: f64) -> Fold {
        Fold::at(self.fast_start.build_up_time(time), self.order)
    }

    /// Behind the first folds shows faintly what more would make of the same segments.
    pub fn preview_at(self, time: f64) -> Option<(Fold, DragonCopy)> {
        const MORE_FOLDS: u32 = 14;
        const LIGHT: f64 = 0.12;
        const GONE_BY_FOLD: u32 = 8;
        const FADING_FOLDS: f64 = 2.5;

        let fold = self.fold_at(time);
        let light = LIGHT * ease((f64::from(self.order.min(GONE_BY_FOLD)) - fold.progress()) / FADING_FOLDS);
        let stride = dragon::end(MORE_FOLDS);
        let turn = DVec2::new(stride.x, -stride.y) / stride.length_squared();
        let faint = DragonCopy { turn, light: light as f32, ..DragonCopy::PLAIN };
        (self.opening == Opening::Brisk && light > 0.0)
            .then_some((Fold { order: fold.order + MORE_FOLDS, ..fold }, faint))
    }

    pub fn bounds_at(self, time: f64) -> Bounds {
        let bounds = self.fold_at(time).bounds(self.copies_at(time).iter().map(|copy| copy.turn));
        self.preview_at(time)
            .map_or(bounds, |(finer, faint)| bounds.union(finer.bounds([faint.turn].into_iter())))
    }

    pub fn points_at(self, time: f64) -> Vec<DVec2> {
        const MEASURED_ORDER: u32 = 13;

        let fold = self.fold_at(time);
        let of_copy = |copy: DragonCopy| {
            fold.vertices(fold.order.saturating_sub(MEASURED_ORDER)).map(move |at| copy.turn.rotate(at))
        };
        self.copies_at(time).into_iter().flat_map(of_copy).collect()
    }

    pub fn copies_at(self, time: f64) -> Vec<DragonCopy> {
        pinwheel::copies_at(if self.motion.is_on() { time - self.unfolded_at() } else { 0.0 })
    }
}
