//! The paper fold: a copy of the curve swings about its end until it stands at a right angle.

mod drawing;
mod fold;

use bevy::prelude::*;
use fiddlehead::{
    AddScene, AnySetting, Scene, Setting, SettingError, Setup, SmoothFraming, Stage, Timeline, Variation,
    Whole, counted,
};

use self::{
    drawing::points_per_corner,
    fold::{FIRST_FOLD_AT, Fold, SECONDS_PER_FOLD},
};

const ORDER: Setting<Whole> = Setting::new("order", Whole(0..=22), "16", "folds; each doubles the segments");

pub fn plugin(app: &mut App) {
    app.add_scene::<DragonScene, _>(draw);
}

#[derive(Component)]
struct DragonScene {
    order: u32,
    smooth_framing: SmoothFraming,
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
        Ok(Self { order: setup.get(&ORDER)?, smooth_framing: SmoothFraming::default() })
    }

    fn timeline(&self) -> Timeline {
        Timeline::resting_from(FIRST_FOLD_AT + f64::from(self.order) * SECONDS_PER_FOLD + SmoothFraming::LAG)
    }

    fn vary(variation: &mut Variation) {
        if !variation.is_first_lap() {
            variation.pick(&ORDER, &[11, 12, 13, 15, 16]);
        }
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        Fold::at(time, self.order).vertices(0).for_each(|vertex| row(&vertex.to_array()));
    }
}

fn draw(mut dragon: Single<&mut DragonScene>, mut stage: Stage) {
    let order = dragon.order;
    let fold = Fold::at(stage.time(), order);
    stage.frame(dragon.smooth_framing.frame(stage.time(), |time| Fold::at(time, order).bounds()));
    stage.caption(format!("fold {}, {}", fold.order, counted(1 << fold.order, "segment")));
    let marks = u64::from(points_per_corner(stage.lens().scale())) << fold.order;
    stage.draw(fold.progress(), marks, move |pen| fold.draw(pen));
}
