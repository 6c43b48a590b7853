//! A scene of one's own: the H tree joins the tour, the keys and the panel.

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{
    AddScene, AnySetting, Bounds, Nib, Pen, Scene, Setting, SettingError, Setup, ShowPlugin, Stage, Timeline,
    Whole,
};

const DEPTH: Setting<Whole> = Setting::new("depth", Whole(1..=16), "12", "levels of branches");
const SECONDS_PER_LEVEL: f64 = 0.9;

fn main() {
    App::new().add_plugins((DefaultPlugins, ShowPlugin::default())).add_scene::<HTree, _>(grow).run();
}

#[derive(Component)]
struct HTree {
    depth: f64,
}

impl Scene for HTree {
    const NAME: &'static str = "htree";
    const TITLE: &'static str = "H tree";
    const RULE: &'static str = "Cross both ends of a line with shorter lines. Repeat.";
    const KEY: Option<char> = Some('X');
    const SETTINGS: &'static [&'static dyn AnySetting] = &[&DEPTH];
    const TOUR_PLACE: u32 = 0;

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        Ok(Self { depth: setup.get(&DEPTH)?.into() })
    }

    fn timeline(&self) -> Timeline {
        Timeline::resting_from(self.depth * SECONDS_PER_LEVEL)
    }
}

fn grow(tree: Single<&HTree>, mut stage: Stage) {
    let levels = (stage.time() / SECONDS_PER_LEVEL).min(tree.depth);
    let lines = (1 << levels.ceil() as u32) - 1;
    stage.frame(Bounds::centred(DVec2::new(4.0, 8f64.sqrt())));
    stage.caption(format!("{lines} lines"));
    stage.draw(levels, lines, move |pen| branch(pen, DVec2::ZERO, DVec2::X, levels, 0.0));
}

fn branch(pen: &mut Pen, middle: DVec2, arm: DVec2, levels_left: f64, tone: f32) {
    let width = (1.0 + 9.0 * arm.length()) * pen.lens.line_unit();
    pen.lift();
    for end in [-arm, arm] {
        let at = pen.lens.project(middle + end * levels_left.min(1.0));
        pen.line_to(Nib { at, width, colour: pen.palette.at(tone) });
    }
    if levels_left > 1.0 {
        for end in [-arm, arm] {
            branch(pen, middle + end, arm.perp() / 2f64.sqrt(), levels_left - 1.0, tone + 0.08);
        }
    }
}
