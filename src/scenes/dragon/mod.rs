//! The paper fold: a copy of the curve swings about its end until it stands at a right angle.

mod drawing;

use bevy::{math::DVec2, prelude::*};

use self::drawing::points_per_corner;
use crate::{
    draw::camera::smooth_framing::SmoothFraming,
    formats::text::counted,
    fractals::{
        dragon,
        geometry::{Bounds, direction, ease},
    },
    show::{
        scene::{
            Scene,
            kinds::Whole,
            registry::AddScene,
            settings::{AnySetting, Setting, SettingError},
            setup::Setup,
            timeline::Timeline,
            variation::Variation,
        },
        stage::Stage,
    },
};

const ORDER: Setting<Whole> = Setting::new("order", Whole(0..=22), "16", "folds; each doubles the segments");

const FIRST_FOLD_AT: f64 = 0.5;
const SECONDS_PER_FOLD: f64 = 1.5;
/// The share of a fold's time spent swinging. The rest is a pause.
const SWING: f64 = 0.85;

pub fn plugin(app: &mut App) {
    app.add_scene::<DragonScene, _>(unfold);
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

/// The curve of some order, with its second half perhaps still swinging into place.
#[derive(Debug, Clone, Copy)]
struct Fold {
    order: u32,
    /// From 0, lying on the first half, to 1.
    openness: f64,
}

impl Fold {
    fn at(time: f64, last_order: u32) -> Self {
        let folds = ((time - FIRST_FOLD_AT) / SECONDS_PER_FOLD).clamp(0.0, last_order.into());
        let order = folds.ceil();
        Self { order: order as u32, openness: ease((folds - (order - 1.0)) / SWING) }
    }

    /// The order as it grows smoothly, which also serves as the cache key.
    fn progress(self) -> f64 {
        f64::from(self.order) - 1.0 + self.openness
    }

    /// Takes a vertex of the second half from its final place to where it is now.
    fn swing(self) -> impl Fn(DVec2) -> DVec2 {
        let hinge = dragon::end(self.order.saturating_sub(1));
        let still_to_turn = direction(90.0 * (1.0 - self.openness));
        move |vertex| hinge + still_to_turn.rotate(vertex - hinge)
    }

    /// Every 2^`skipped`th vertex. `skipped` must be 0, or less than the order.
    fn vertices(self, skipped: u32) -> impl Iterator<Item = DVec2> {
        let half = (1usize << (self.order - skipped)) / 2;
        let swing = self.swing();
        let swing = move |(index, vertex): (usize, DVec2)| if index > half { swing(vertex) } else { vertex };
        dragon::outline(self.order, skipped).enumerate().map(swing)
    }

    fn bounds(self) -> Bounds {
        let skipped = self.order.saturating_sub(10);
        Bounds::around(self.vertices(skipped)).grown(0.3 * dragon::end(skipped).length())
    }

    /// The swinging half starts in the colours of the half it lies on, and both then slide to
    /// their halves of the palette.
    fn tone(self, along: f64) -> f64 {
        let folded = 1.0 - (2.0 * along - 1.0).abs();
        folded + (along - folded) * self.openness
    }
}

fn unfold(mut dragon: Single<&mut DragonScene>, mut stage: Stage) {
    let order = dragon.order;
    let fold = Fold::at(stage.time(), order);
    stage.frame(dragon.smooth_framing.frame(stage.time(), |time| Fold::at(time, order).bounds()));
    stage.caption(format!("fold {}, {}", fold.order, counted(1 << fold.order, "segment")));
    let marks = u64::from(points_per_corner(stage.lens().scale())) << fold.order;
    stage.draw(fold.progress(), marks, move |pen| fold.draw(pen));
}
