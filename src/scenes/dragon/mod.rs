//! The paper fold: a copy of the curve swings about its end until it stands at a right angle.

mod drawing;
mod fold;
mod pinwheel;
mod rule;
mod steps;

use bevy::prelude::*;
use fiddlehead::{BuildStep, Opening, Scene, Shot, prelude::*};

use self::{
    drawing::points_per_corner,
    fold::{Fold, SECONDS_PER_FOLD},
    pinwheel::{OPEN_UNTIL, Pinwheel},
    steps::Steps,
};

const ORDER: Setting<Whole> = Setting::new("order", Whole(0..=22), "16", "folds; each doubles the segments")
    .labelled("Folds")
    .featured();

pub fn plugin(app: &mut App) {
    app.add_scene::<Dragon, _>((fold_paper, caption, rule::offer, draw).chain());
}

/// Bevy adds the two required components, which hold the dragon as it is in this frame.
#[derive(Component)]
#[require(Fold, Pinwheel)]
struct Dragon {
    steps: Steps,
    smooth_framing: SmoothFraming,
}

impl Scene for Dragon {
    const NAME: &'static str = "dragon";
    const TITLE: &'static str = "Heighway dragon";
    const RULE: &'static str =
        "Fold a strip of paper in half again and again, then open every crease to a right angle.";
    const KEY: Option<char> = Some('2');
    const SETTINGS: &'static [&'static dyn AnySetting] = &[&ORDER, &Opening::SETTING, &Shot::SETTING];
    const TOUR_PLACE: u32 = 30;
    const TOUR: &'static str = include_str!("tour.toml");
    const OTHER_NAMES: &'static [(&'static str, &'static str)] = &[("heighway", "")];
    const COLUMNS: &'static [&'static str] = &["x", "y"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        const SECONDS_GAINED: f64 = 3.5;

        let (motion, opening) = (setup.motion(), setup.opening()?);
        let fast_start = opening.fast_start(motion, SECONDS_GAINED);
        let steps = Steps { order: setup.get(&ORDER)?, motion, opening, fast_start };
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

fn fold_paper(scene: Single<(&Dragon, &mut Fold, &mut Pinwheel)>, stage: Stage) {
    let (Dragon { steps, .. }, mut fold, mut pinwheel) = scene.into_inner();
    *fold = steps.fold_at(stage.time());
    pinwheel.0 = steps.copies_at(stage.time());
}

fn caption(scene: Single<(&Fold, &Pinwheel)>, mut stage: Stage) {
    let (fold, Pinwheel(copies)) = *scene;
    let dragons = if copies.len() > 1 { format!("{} dragons of ", copies.len()) } else { String::new() };
    stage.caption(format!("fold {}, {dragons}{}", fold.order, counted(1 << fold.order, "segment")));
}

fn draw(scene: Single<(&mut Dragon, &Fold, &Pinwheel)>, mut stage: Stage) {
    let (mut dragon, &fold, Pinwheel(copies)) = scene.into_inner();
    let (steps, time) = (dragon.steps, stage.time());
    stage.flow_colours(steps.motion.strength_after(time - steps.unfolded_at() + SECONDS_PER_FOLD));

    let bounds = dragon.smooth_framing.frame(time, |time| steps.bounds_at(time));
    let stage = stage.framed(bounds).follow_shot(|time| steps.points_at(time)).without_dive();
    // While the key stays the same, nothing is drawn again.
    let key = (fold.progress().to_bits(), steps.motion.is_on().then_some(time.to_bits()));
    let (count, copies) = (copies.len() as u64, copies.clone());
    let draw_dragons = move |pen: &mut Pen| {
        fold.draw(pen, &copies, steps.opening);
        if steps.opening == Opening::Plain {
            fold.draw_glint(pen);
        }
    };
    let points = (count * u64::from(points_per_corner(stage.lens().scale()))) << fold.order;
    stage.draw(match steps.preview_at(time) {
        None => Figure::marks(key, Blend::cover_if_few(points), draw_dragons),
        Some(preview) => fold.with_preview(key, preview, steps.opening).with_overlay(key, 1.0, draw_dragons),
    });
}
