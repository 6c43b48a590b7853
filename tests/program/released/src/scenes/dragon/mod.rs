//! The paper fold: a copy of the curve swings about its end until it stands at a right angle.

mod drawing;
mod fold;
mod pinwheel;

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{
    AddScene, AnySetting, Bounds, FastStart, Motion, Scene, Setting, SettingError, Setup, SmoothFraming,
    Stage, Timeline, Variation, Whole, counted, dragon, ease,
};

use self::{
    drawing::points_per_corner,
    fold::{FIRST_FOLD_AT, Fold, SECONDS_PER_FOLD},
    pinwheel::{DragonCopy, OPEN_UNTIL},
};

const ORDER: Setting<Whole> = Setting::new("order", Whole(0..=22), "16", "folds; each doubles the segments");

pub fn plugin(app: &mut App) {
    app.add_scene::<DragonScene, _>(draw);
}

#[derive(Component)]
struct DragonScene {
    steps: DragonSteps,
    smooth_framing: SmoothFraming,
}

/// What the dragon does when.
#[derive(Clone, Copy)]
struct DragonSteps {
    order: u32,
    motion: Motion,
    fast_start: FastStart,
}

impl DragonSteps {
    fn unfolded_at(self) -> f64 {
        self.fast_start.show_time(FIRST_FOLD_AT + f64::from(self.order) * SECONDS_PER_FOLD)
    }

    fn fold_at(self, time: f64) -> Fold {
        Fold::at(self.fast_start.build_up_time(time), self.order)
    }

    /// Behind the first folds shows faintly what more would make of the same segments.
    fn preview_at(self, time: f64) -> Option<(Fold, DragonCopy)> {
        const MORE_FOLDS: u32 = 14;
        const LIGHT: f64 = 0.12;
        const GONE_BY_FOLD: u32 = 8;
        const FADING_FOLDS: f64 = 2.5;

        let fold = self.fold_at(time);
        let light = LIGHT * ease((f64::from(self.order.min(GONE_BY_FOLD)) - fold.progress()) / FADING_FOLDS);
        let stride = dragon::end(MORE_FOLDS);
        let turn = DVec2::new(stride.x, -stride.y) / stride.length_squared();
        let faint = DragonCopy { turn, light: light as f32, ..DragonCopy::PLAIN };
        (self.motion.is_on() && light > 0.0)
            .then_some((Fold { order: fold.order + MORE_FOLDS, ..fold }, faint))
    }

    fn bounds_at(self, time: f64) -> Bounds {
        let bounds = self.fold_at(time).bounds(self.copies_at(time).iter().map(|copy| copy.turn));
        self.preview_at(time)
            .map_or(bounds, |(finer, faint)| bounds.union(finer.bounds([faint.turn].into_iter())))
    }

    fn copies_at(self, time: f64) -> Vec<DragonCopy> {
        pinwheel::copies_at(if self.motion.is_on() { time - self.unfolded_at() } else { 0.0 })
    }
}

impl Scene for DragonScene {
    const NAME: &'static str = "dragon";
    const TITLE: &'static str = "Heighway dragon";
    const RULE: &'static str =
        "Fold a strip of paper in half again and again, then open every crease to a right angle.";
    const KEY: Option<char> = Some('2');
    const SETTINGS: &'static [&'static dyn AnySetting] = &[&ORDER];
    const TOUR_PLACE: u32 = 50;
    const COLUMNS: &'static [&'static str] = &["x", "y"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        const SECONDS_GAINED: f64 = 3.5;

        let motion = setup.motion();
        let steps =
            DragonSteps { order: setup.get(&ORDER)?, motion, fast_start: motion.fast_start(SECONDS_GAINED) };
        Ok(Self { steps, smooth_framing: SmoothFraming::default() })
    }

    fn timeline(&self) -> Timeline {
        Timeline::living(
            self.steps.motion,
            self.steps.unfolded_at() + SmoothFraming::LAG,
            OPEN_UNTIL - SmoothFraming::LAG,
        )
    }

    fn vary(variation: &mut Variation) {
        if !variation.is_first_lap() {
            variation.pick(&ORDER, &[11, 12, 13, 15, 16]);
        }
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        self.steps.fold_at(time).vertices(0).for_each(|vertex| row(&vertex.to_array()));
    }
}

fn draw(mut dragon: Single<&mut DragonScene>, mut stage: Stage) {
    let steps = dragon.steps;
    let time = stage.time();

    stage.frame(dragon.smooth_framing.frame(time, |time| steps.bounds_at(time)));
    stage.flow_colours(steps.motion.strength_after(time - steps.unfolded_at() + SECONDS_PER_FOLD));

    let fold = steps.fold_at(time);
    let copies = steps.copies_at(time);
    let count = copies.len() as u64;
    let dragons = if count > 1 { format!("{count} dragons of ") } else { String::new() };
    stage.caption(format!("fold {}, {dragons}{}", fold.order, counted(1 << fold.order, "segment")));
    let marks = (count * u64::from(points_per_corner(stage.lens().scale()))) << fold.order;
    let cache_key = if steps.motion.is_on() { time } else { fold.progress() };
    stage.draw(cache_key, marks, move |pen| copies.iter().for_each(|&copy| fold.draw(pen, copy)));
    // The line stays on the mesh, and is repeated beneath it for its glow.
    if let Some((finer, faint)) = steps.preview_at(time) {
        stage.draw_on_density(cache_key, move |pen| {
            finer.draw(pen, faint);
            fold.draw(pen, DragonCopy::PLAIN);
        });
    }
}
