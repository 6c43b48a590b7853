//! The Sierpiński carpet and its kin: pieces are cut out of a square, level by level.

mod cutting;
mod gems;
mod mask;
mod rule;
mod sheet;

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{
    AddScene, AnySetting, Blend, Bounds, BuildStep, Choice, Depth, FastStart, Figure, Motion, Opening,
    OrAuto, RuleEdit, SavedSettings, Scene, Setting, SettingError, Setup, Shot, Stage, Timeline, Variation,
    Whole, carpet::Pattern, counted, ease,
};

use self::{cutting::Cutting, gems::Gems, mask::Mask, sheet::Sheet};

const PATTERN: Setting<Choice<PatternChoice>> = Setting::new(
    "pattern",
    Choice(&[
        ("sierpinski", PatternChoice::Named(Pattern::SIERPINSKI, CarpetScene::TITLE)),
        ("vicsek", PatternChoice::Named(Pattern::VICSEK, "Vicsek cross")),
        ("saltire", PatternChoice::Named(Pattern::SALTIRE, "Vicsek saltire")),
        ("dust", PatternChoice::Named(Pattern::CANTOR_DUST, "Cantor dust")),
        ("4x4", PatternChoice::Random(4)),
        ("5x5", PatternChoice::Random(5)),
    ]),
    "sierpinski",
    "the cells that a cut keeps; the seed chooses those of 4x4 and 5x5",
)
.yielding_to(&["mask"])
.featured();
const MASK: Setting<OrAuto<Mask>> = Setting::new(
    "mask",
    OrAuto(Mask),
    "auto",
    "a pattern of your own, row by row, with 1 for a cell that stays",
)
.labelled("Own pattern");
const MIRRORED: Setting<Choice<bool>> = Setting::new(
    "mirrored",
    Choice(&[("true", true), ("false", false)]),
    "true",
    "whether the patterns 4x4 and 5x5 look the same in a mirror",
)
.for_old_recipes();
const DEPTH: Setting<OrAuto<Whole>> = Setting::new(
    "depth",
    OrAuto(Whole(0..=8)),
    "auto",
    "levels of holes; auto is 5 for Sierpiński's, and more as you zoom in",
)
.labelled("Levels")
.featured();
const STYLE: Setting<Choice<CarpetStyle>> = Setting::new(
    "style",
    Choice(&[("holes", CarpetStyle::Holes), ("gems", CarpetStyle::Gems)]),
    "holes",
    "gems sets a faceted stone in each hole of Sierpiński's pattern",
)
.yielding_to(&["pattern", "mask"])
.featured();

const MAX_HOLES: u64 = 2_500_000;
const FIRST_HOLE_AT: f64 = 0.6;
const SECONDS_PER_LEVEL: f64 = 2.8;
/// The squares of the first cut part and join again in this time, and then those of the second.
const PARTING_SECONDS: f64 = 5.0;

#[derive(Debug, Clone, Copy)]
enum PatternChoice {
    /// With its title.
    Named(Pattern, &'static str),
    /// With the cells along a side.
    Random(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum CarpetStyle {
    Holes,
    Gems,
}

/// The title of a pattern that is typed or random.
const NAMELESS: &str = "Carpet";

pub fn plugin(app: &mut App) {
    app.add_scene::<CarpetScene, _>(draw);
}

#[derive(Component, Clone, Copy)]
struct CarpetScene {
    title: &'static str,
    pattern: Pattern,
    style: CarpetStyle,
    depth: Depth,
    motion: Motion,
    fast_start: FastStart,
}

impl Scene for CarpetScene {
    const NAME: &'static str = "carpet";
    const TITLE: &'static str = "Sierpiński carpet";
    const RULE: &'static str =
        "Cut a square into cells, take some out, and do the same to those that are left.";
    const KEY: Option<char> = Some('4');
    const SETTINGS: &'static [&'static dyn AnySetting] =
        &[&PATTERN, &MASK, &MIRRORED, &DEPTH, &STYLE, &Opening::SETTING, &Shot::SETTING];
    const PALETTES: &'static [&'static str] = &["lagoon", "aurora", "tide", "ember", "gilt", "orchid"];
    const TOUR_PLACE: u32 = 50;
    const TOUR: &'static str = include_str!("../../../assets/tour/carpet.toml");
    const OTHER_NAMES: &'static [(&'static str, &'static str)] = &[
        ("cantor", "pattern=dust"),
        ("sierpinski", ""),
        ("sierpinski-carpet", ""),
        ("vicsek", "pattern=vicsek"),
    ];
    const COLUMNS: &'static [&'static str] = &["x", "y", "size"];
    const RECIPE_VERSION: u64 = 6;

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        const SECONDS_GAINED: f64 = 1.6;

        setup.overridden_by(&STYLE, &PATTERN);
        setup.overridden_by(&PATTERN, &MASK);
        let random = if setup.get(&MIRRORED)? { Pattern::random_mirrored } else { Pattern::random };
        let (pattern, title) = match (setup.get(&MASK)?, setup.get(&PATTERN)?) {
            (Some(pattern), _) => (pattern, NAMELESS),
            (None, PatternChoice::Named(pattern, title)) => (pattern, title),
            (None, PatternChoice::Random(grid)) => (random(grid, setup.rng()), NAMELESS),
        };
        let style = if pattern == Pattern::SIERPINSKI { setup.get(&STYLE)? } else { CarpetStyle::Holes };
        let depth =
            Depth::new(setup.get(&DEPTH)?, auto_depth(pattern)).with_sizes(1.0, pattern.grid().into());
        let deepest =
            (0..=depth.levels()).rfind(|&levels| pattern.hole_count(levels) <= MAX_HOLES).unwrap_or(0);
        if deepest < depth.levels() {
            let most = counted(MAX_HOLES, "hole");
            return Err(
                DEPTH.refuse(format!("that makes more than {most}; the highest that fits is {deepest}"))
            );
        }
        setup.report(&DEPTH, depth.levels());
        let motion = setup.motion();
        Ok(Self {
            title,
            pattern,
            style,
            depth,
            motion,
            fast_start: setup.opening()?.fast_start(motion, SECONDS_GAINED),
        })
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
        is_dense(self.pattern).then(|| self.timeline().finished())
    }

    fn vary(variation: &mut Variation) {
        if !variation.is_first_lap() {
            variation.pick(
                &PATTERN,
                &["sierpinski", "vicsek", "saltire", "dust", "4x4", "4x4", "5x5", "5x5", "5x5"],
            );
        }
    }

    fn upgrade(saved: &mut SavedSettings) {
        const HOLES_VERSION: u64 = 4;

        if saved.version() < HOLES_VERSION {
            saved.add(&STYLE, "gems");
        }
        saved.add(&MIRRORED, false);
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        for (corner, side) in self.pattern.holes(self.levels_at(time).ceil() as u32) {
            row(&[corner.x, corner.y, side]);
        }
    }
}

fn is_dense(pattern: Pattern) -> bool {
    const MIN_KEPT_SHARE: f64 = 0.7;

    pattern.kept_share() >= MIN_KEPT_SHARE
}

/// As many levels as leave cells that can be told apart, and enough of the sheet to be seen.
fn auto_depth(pattern: Pattern) -> u32 {
    const MAX_CELLS_ACROSS: u32 = 256;
    const MAX_SPARSE_DEPTH: u32 = 4;

    let levels = MAX_CELLS_ACROSS.ilog(pattern.grid());
    if is_dense(pattern) { levels } else { levels.min(MAX_SPARSE_DEPTH) }
}

/// Of the cells that are kept, at the first level that has thousands.
fn cell_centers(pattern: Pattern) -> Vec<DVec2> {
    const FEWEST: usize = 5_000;

    let (mut centers, mut side) = (vec![DVec2::splat(0.5)], 1.0);
    while centers.len() < FEWEST {
        centers = centers
            .iter()
            .flat_map(|&center| pattern.kept().map(move |cell| center + side * pattern.offset(cell)))
            .collect();
        side /= f64::from(pattern.grid());
    }
    centers
}

impl CarpetScene {
    fn levels_at(self, time: f64) -> f64 {
        let seconds = self.fast_start.build_up_time(time) - FIRST_HOLE_AT;
        (seconds / SECONDS_PER_LEVEL).clamp(0.0, self.depth.levels().into())
    }

    /// The finished carpet comes apart into its smaller copies, and closes again.
    fn gaps(self, since_finished: f64) -> [f64; 2] {
        const MAX_GAP: f64 = 0.16;

        [0, 1].map(|level| {
            let turns = (since_finished.max(0.0) / PARTING_SECONDS + f64::from(level)) % 2.0;
            let width = MAX_GAP * self.motion.strength() * ease(1.0 - (2.0 * turns - 1.0).abs());
            if level < self.depth.levels() { width } else { 0.0 }
        })
    }
}

fn draw(carpet: Single<&CarpetScene>, mut stage: Stage) {
    let CarpetScene { title, pattern, style, depth, motion, .. } = **carpet;
    let time = stage.time();
    let levels = carpet.levels_at(time);
    let level = levels.ceil() as u32;
    stage.set_title(title);
    if title == NAMELESS {
        stage.identify(&PATTERN, "sierpinski");
        stage.identify(&MASK, Mask::write(pattern));
    }
    stage.caption(format!("level {level}, {}", counted(pattern.hole_count(level), "hole")));
    stage.flow_colours(motion.strength_after(time));

    let gaps =
        if style == CarpetStyle::Gems { [0.0; 2] } else { carpet.gaps(time - carpet.timeline().finished()) };
    let sheet = Sheet { pattern, gaps };
    stage.offer_rule(|| rule::cells(sheet, |pattern| RuleEdit::set(&MASK, Mask::write(pattern))));

    let stage =
        stage.framed(Bounds::around([DVec2::ZERO, DVec2::ONE])).follow_shot(|_| cell_centers(pattern));
    if style == CarpetStyle::Gems {
        return Gems { depth }.draw(stage, levels);
    }
    let (stage, roots) = stage.follow_dive(&sheet, [Sheet::ROOT]);
    let cutting = Cutting { sheet, depth, levels, motion };
    let key = (levels.to_bits(), motion.is_on().then_some(time.to_bits()));
    stage.draw(Figure::marks(key, Blend::Add, move |pen| cutting.draw(pen, &roots)));
}
