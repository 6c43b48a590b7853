//! The whole program with a scene of one's own: the H tree joins the tour, the keys, the panel, `list`,
//! `render` and the screensaver.
//!
//! ```sh
//! cargo run --release --example custom_scene -- htree
//! cargo run --release --example custom_scene -- render htree -o h.png
//! ```

use std::{f64::consts::SQRT_2, process::ExitCode};

use bevy::prelude::*;
use fiddlehead::{Scene, prelude::*};

const DEPTH: Setting<Whole> = Setting::new("depth", Whole(1..=16), "12", "levels of branches");
const SECONDS_PER_LEVEL: f64 = 0.9;
/// In line units: the width of the finest lines, and what the first line has beyond that.
const MIN_WIDTH: f64 = 1.0;
const TRUNK_WIDTH: f64 = 9.0;
const TONE_PER_LEVEL: f32 = 0.08;

fn main() -> ExitCode {
    fiddlehead::run_with(plugin)
}

fn plugin(app: &mut App) {
    app.add_scene::<HTree, _>(draw);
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

fn draw(tree: Single<&HTree>, mut stage: Stage) {
    let levels = (stage.time() / SECONDS_PER_LEVEL).min(tree.depth);
    let lines = (1 << levels.ceil() as u32) - 1;
    stage.caption(counted(lines, "line"));
    let figure = Figure::marks(levels.to_bits(), Blend::cover_if_few(lines), move |pen| {
        draw_branch(pen, DVec2::ZERO, DVec2::X, levels, 0.0)
    });
    stage.framed(Bounds::centred(DVec2::new(4.0, 2.0 * SQRT_2))).draw(figure);
}

/// `arm` goes from the line's middle to one end.
fn draw_branch(pen: &mut Pen, middle: DVec2, arm: DVec2, levels_left: f64, tone: f32) {
    let width = (MIN_WIDTH + TRUNK_WIDTH * arm.length()) * pen.lens.line_unit();
    pen.lift();
    for end in [-arm, arm] {
        let at = pen.lens.project(middle + end * levels_left.min(1.0));
        pen.line_to(Nib { at, width, colour: pen.palette.at(tone) });
    }
    if levels_left > 1.0 {
        for end in [-arm, arm] {
            draw_branch(pen, middle + end, arm.perp() / SQRT_2, levels_left - 1.0, tone + TONE_PER_LEVEL);
        }
    }
}
