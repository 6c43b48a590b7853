//! The Sierpiński carpet and its kin: pieces are cut out of a square, level by level.

mod cutting;
mod gems;
mod mask;
mod migration;
mod rule;
mod settings;
mod sheet;

use bevy::prelude::*;
use fiddlehead::{BuildStep, FastStart, Scene, carpet::Pattern, prelude::*, show::Migration};

use self::{
    cutting::Cutting,
    gems::Gems,
    mask::Mask,
    settings::{CarpetStyle, MASK, NAMELESS, PATTERN, STYLE},
    sheet::{PARTING_SECONDS, Sheet},
};

const FIRST_HOLE_AT: f64 = 0.6;
const SECONDS_PER_LEVEL: f64 = 2.8;

pub fn plugin(app: &mut App) {
    app.add_scene::<Carpet, _>((cut_holes, part_squares, caption, rule::offer, draw).chain());
}

#[derive(Component)]
#[require(CutLevels)]
struct Carpet {
    title: &'static str,
    pattern: Pattern,
    style: CarpetStyle,
    depth: Depth,
    motion: Motion,
    fast_start: FastStart,
}

/// The levels that have been cut by this frame. Its fraction says how far the latest has opened.
#[derive(Component, Default)]
struct CutLevels(f64);

impl Scene for Carpet {
    const NAME: &'static str = "carpet";
    const TITLE: &'static str = "Sierpiński carpet";
    const RULE: &'static str =
        "Cut a square into cells, take some out, and do the same to those that are left.";
    const KEY: Option<char> = Some('4');
    const SETTINGS: &'static [&'static dyn AnySetting] = settings::ALL;
    const PALETTES: &'static [&'static str] = &["lagoon", "aurora", "tide", "ember", "gilt", "orchid"];
    const TOUR_PLACE: u32 = 50;
    const TOUR: &'static str = include_str!("tour.toml");
    const OTHER_NAMES: &'static [(&'static str, &'static str)] = settings::OTHER_NAMES;
    const COLUMNS: &'static [&'static str] = &["x", "y", "size"];
    const MIGRATION: Option<Migration> = Some(migration::MIGRATION);

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        const SECONDS_GAINED: f64 = 1.6;

        let (pattern, title) = settings::pattern(setup)?;
        let style = if pattern == Pattern::SIERPINSKI { setup.get(&STYLE)? } else { CarpetStyle::Holes };
        let (depth, motion) = (settings::depth(setup, pattern)?, setup.motion());
        let fast_start = setup.opening()?.fast_start(motion, SECONDS_GAINED);
        // A required component cannot know the settings, so this one is attached here.
        setup.attach(Sheet { pattern, gaps: [0.0; 2] });
        Ok(Self { title, pattern, style, depth, motion, fast_start })
    }

    fn timeline(&self) -> Timeline {
        const SETTLING_SECONDS: f64 = 0.1;

        let cut = FIRST_HOLE_AT + f64::from(self.depth.levels()) * SECONDS_PER_LEVEL + SETTLING_SECONDS;
        Timeline::living(self.motion, self.fast_start.show_time(cut), 2.0 * PARTING_SECONDS)
            .with_dive_if(!self.depth.is_pinned())
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        let cut_at = |level| self.fast_start.show_time(FIRST_HOLE_AT + f64::from(level) * SECONDS_PER_LEVEL);
        (1..=self.depth.levels())
            .map(|level| BuildStep::new(cut_at(level), format!("level {level}")))
            .collect()
    }

    /// A dive into a sparse pattern would be mostly empty.
    fn tour_dive(&self) -> Option<f64> {
        settings::is_dense(self.pattern).then(|| self.timeline().finished())
    }

    fn vary(variation: &mut Variation) {
        settings::vary(variation);
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        for (corner, side) in self.pattern.holes(self.levels_at(time).ceil() as u32) {
            row(&[corner.x, corner.y, side]);
        }
    }
}

impl Carpet {
    fn levels_at(&self, time: f64) -> f64 {
        let seconds = self.fast_start.build_up_time(time) - FIRST_HOLE_AT;
        (seconds / SECONDS_PER_LEVEL).clamp(0.0, self.depth.levels().into())
    }
}

fn cut_holes(scene: Single<(&Carpet, &mut CutLevels)>, stage: Stage) {
    let (carpet, mut levels) = scene.into_inner();
    levels.0 = carpet.levels_at(stage.time());
}

fn part_squares(scene: Single<(&Carpet, &mut Sheet)>, stage: Stage) {
    let (carpet, mut sheet) = scene.into_inner();
    if carpet.style == CarpetStyle::Holes {
        let since_finished = stage.time() - carpet.timeline().finished();
        *sheet = Sheet::parting(carpet.pattern, carpet.depth.levels(), since_finished, carpet.motion);
    }
}

fn caption(scene: Single<(&Carpet, &CutLevels)>, mut stage: Stage) {
    let (&Carpet { title, pattern, .. }, CutLevels(levels)) = *scene;
    let level = levels.ceil() as u32;
    stage.set_title(title);
    if title == NAMELESS {
        stage.identify(&PATTERN, "sierpinski");
        stage.identify(&MASK, Mask::write(pattern));
    }
    stage.caption(format!("level {level}, {}", counted(pattern.hole_count(level), "hole")));
}

fn draw(scene: Single<(&Carpet, &Sheet, &CutLevels)>, mut stage: Stage) {
    let (&Carpet { pattern, style, depth, motion, .. }, &sheet, &CutLevels(levels)) = *scene;
    let time = stage.time();
    stage.flow_colours(motion.strength_after(time));
    let stage =
        stage.framed(Bounds::around([DVec2::ZERO, DVec2::ONE])).follow_shot(|_| sheet::cell_centers(pattern));
    if style == CarpetStyle::Gems {
        return Gems { depth }.draw(stage, levels);
    }
    let (stage, roots) = stage.follow_dive(&sheet, [Sheet::ROOT]);
    let cutting = Cutting { sheet, depth, levels, motion };
    // While the key stays the same, nothing is drawn again.
    let key = (levels.to_bits(), motion.is_on().then_some(time.to_bits()));
    stage.draw(Figure::marks(key, Blend::Add, move |pen| cutting.draw(pen, &roots)));
}
