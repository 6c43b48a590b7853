//! The paper fold: a copy of the curve swings about its end until it stands at a right angle.

mod drawing;
mod fold;
mod pinwheel;
mod rule;

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{
    AddScene, AnySetting, Blend, Bounds, BuildStep, FastStart, Figure, Motion, Opening, Pen, Scene, Setting,
    SettingError, Setup, Shot, SmoothFraming, Stage, Timeline, Variation, Whole, counted, dragon, ease,
};

use self::{
    drawing::points_per_corner,
    fold::{FIRST_FOLD_AT, Fold, SECONDS_PER_FOLD},
    pinwheel::{DragonCopy, OPEN_UNTIL},
};

const ORDER: Setting<Whole> = Setting::new("order", Whole(0..=22), "16", "folds; each doubles the segments")
    .labelled("Folds")
    .featured();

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
    opening: Opening,
    fast_start: FastStart,
}

impl DragonSteps {
    fn unfolded_at(self) -> f64 {
        self.folded_at(self.order)
    }

    fn folded_at(self, folds: u32) -> f64 {
        self.fast_start.show_time(FIRST_FOLD_AT + f64::from(folds) * SECONDS_PER_FOLD)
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
        (self.opening == Opening::Brisk && light > 0.0)
            .then_some((Fold { order: fold.order + MORE_FOLDS, ..fold }, faint))
    }

    fn bounds_at(self, time: f64) -> Bounds {
        let bounds = self.fold_at(time).bounds(self.copies_at(time).iter().map(|copy| copy.turn));
        self.preview_at(time)
            .map_or(bounds, |(finer, faint)| bounds.union(finer.bounds([faint.turn].into_iter())))
    }

    fn points_at(self, time: f64) -> Vec<DVec2> {
        const MEASURED_ORDER: u32 = 13;

        let fold = self.fold_at(time);
        let of_copy = |copy: DragonCopy| {
            fold.vertices(fold.order.saturating_sub(MEASURED_ORDER)).map(move |at| copy.turn.rotate(at))
        };
        self.copies_at(time).into_iter().flat_map(of_copy).collect()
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
    const SETTINGS: &'static [&'static dyn AnySetting] = &[&ORDER, &Opening::SETTING, &Shot::SETTING];
    const TOUR_PLACE: u32 = 30;
    const TOUR: &'static str = include_str!("../../../assets/tour/dragon.toml");
    const OTHER_NAMES: &'static [(&'static str, &'static str)] = &[("heighway", "")];
    const COLUMNS: &'static [&'static str] = &["x", "y"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        const SECONDS_GAINED: f64 = 3.5;

        let (motion, opening) = (setup.motion(), setup.opening()?);
        let fast_start = opening.fast_start(motion, SECONDS_GAINED);
        let steps = DragonSteps { order: setup.get(&ORDER)?, motion, opening, fast_start };
        Ok(Self { steps, smooth_framing: SmoothFraming::default() })
    }

    fn timeline(&self) -> Timeline {
        Timeline::living(
            self.steps.motion,
            self.steps.unfolded_at() + SmoothFraming::LAG,
            OPEN_UNTIL - SmoothFraming::LAG,
        )
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        (1..=self.steps.order)
            .map(|fold| BuildStep::new(self.steps.folded_at(fold), format!("fold {fold}")))
            .collect()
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

    stage.flow_colours(steps.motion.strength_after(time - steps.unfolded_at() + SECONDS_PER_FOLD));

    let fold = steps.fold_at(time);
    let copies = steps.copies_at(time);
    let count = copies.len() as u64;
    let dragons = if count > 1 { format!("{count} dragons of ") } else { String::new() };
    stage.caption(format!("fold {}, {dragons}{}", fold.order, counted(1 << fold.order, "segment")));

    stage.offer_rule(|| rule::halves(fold, copies.first().map_or(DVec2::X, |copy| copy.turn)));

    let bounds = dragon.smooth_framing.frame(time, |time| steps.bounds_at(time));
    let stage = stage.framed(bounds).follow_shot(|time| steps.points_at(time)).without_dive();
    let key = (fold.progress().to_bits(), steps.motion.is_on().then_some(time.to_bits()));
    let draw_dragons = move |pen: &mut Pen| {
        fold.draw(pen, &copies, steps.opening);
        if steps.opening == Opening::Plain {
            fold.draw_glint(pen);
        }
    };
    let figure = if let Some((finer, faint)) = steps.preview_at(time) {
        // The line lies over the preview, and is repeated beneath itself for its glow.
        let preview = Figure::marks(key, Blend::Add, move |pen| {
            finer.draw(pen, &[faint], steps.opening);
            fold.draw(pen, &[DragonCopy::PLAIN], steps.opening);
        });
        preview.with_overlay(key, 1.0, draw_dragons)
    } else {
        let points = (count * u64::from(points_per_corner(stage.lens().scale()))) << fold.order;
        Figure::marks(key, Blend::cover_if_few(points), draw_dragons)
    };
    stage.draw(figure);
}
