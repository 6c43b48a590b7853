//! The invader fractal: every ink cell dissolves into a smaller invader.

use bevy::prelude::*;
use fiddlehead::{
    BuildStep, FastStart, Opening, Rule, RuleEdit, RulePart, Scene, Shot,
    draw::Framing,
    maths::{
        Highlights, Invader, InvaderCell, InvaderTree, NestedInvader, PathHash,
        invader::{FRAMED_SIDE, SIDE},
    },
    prelude::*,
    show::{
        SpritePose,
        scene_parts::sprites::{ARCADE_PALETTES, HIGHLIGHTS, draw_nested, to_and_fro},
    },
};
use rand::RngExt;

const ID: Setting<OrAuto<Whole>> = Setting::new(
    "id",
    OrAuto(Whole(0..=524_287)),
    "auto",
    "the outermost invader; up to 32767 without highlights",
)
.labelled("Invader number")
.featured();
const DEPTH: Setting<OrAuto<Whole>> = Setting::new(
    "depth",
    OrAuto(Whole(1..=6)),
    "auto",
    "levels of invaders; auto is 3, and more as you zoom in",
)
.labelled("Levels")
.featured();

const AUTO_DEPTH: u32 = 3;
const ARRIVAL_SECONDS: f64 = 1.0;
const FIRST_DISSOLVE_AT: f64 = 2.4;
const SECONDS_PER_LEVEL: f64 = 4.6;
/// The share of a level's time spent dissolving.
const DISSOLVE: f64 = 0.7;
const MARCHING_SECONDS: f64 = 8.0;

pub fn plugin(app: &mut App) {
    app.add_scene::<InvaderScene, _>(draw);
}

#[derive(Component, Clone, Copy)]
struct InvaderScene {
    tree: InvaderTree,
    /// In smallest cells.
    root: NestedInvader,
    depth: Depth,
    motion: Motion,
    fast_start: FastStart,
    /// It would march out of a close shot.
    marches: bool,
}

impl Scene for InvaderScene {
    const NAME: &'static str = "invader";
    const TITLE: &'static str = "Invader fractal";
    const RULE: &'static str =
        "Fifteen coin tosses make a mirrored sprite. Then each of its cells becomes another.";
    const KEY: Option<char> = Some('9');
    const SETTINGS: &'static [&'static dyn AnySetting] =
        &[&ID, &DEPTH, &HIGHLIGHTS, &Opening::SETTING, &Shot::SETTING];
    const PALETTES: &'static [&'static str] = ARCADE_PALETTES;
    const TOUR_PLACE: u32 = 100;
    const TOUR: &'static str = include_str!("tour.toml");
    const COLUMNS: &'static [&'static str] = &["x", "y", "size"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        /// Lower indices are the hashes of the invader's own cells.
        const FIRST_ATTEMPT: u64 = 100;
        const SECONDS_GAINED: f64 = 2.0;

        let highlights = setup.get(&HIGHLIGHTS)?;
        let pinned_depth = setup.get(&DEPTH)?;
        let hash = PathHash(setup.rng().random());
        let too_high = || {
            ID.refuse(format!(
                "without highlights the highest that fits is {}",
                Invader::highest_id(highlights)
            ))
        };
        let invader = match setup.get(&ID)? {
            Some(id) => Invader::from_id(id, highlights).ok_or_else(too_high)?,
            None => Invader::from_hash(
                (FIRST_ATTEMPT..)
                    .map(|attempt| hash.child(attempt))
                    .find(|&hash| is_well_filled(hash))
                    .unwrap_or(hash),
                highlights,
            ),
        };
        let depth = pinned_depth.unwrap_or(AUTO_DEPTH);
        setup.report(&ID, invader.id(highlights));
        setup.report(&DEPTH, depth);
        let cell = f64::from(FRAMED_SIDE.pow(depth - 1));
        let root = NestedInvader::outermost(invader, hash, DVec2::new(2.5, -2.5) * cell, cell, 0.5);
        Ok(Self {
            tree: InvaderTree::new(highlights, cell),
            root,
            depth: Depth::new(pinned_depth, AUTO_DEPTH).with_sizes(cell, FRAMED_SIDE.into()),
            motion: setup.motion(),
            fast_start: setup.opening()?.fast_start(setup.motion(), SECONDS_GAINED),
            marches: setup.get(&Shot::SETTING)? == Shot::Whole,
        })
    }

    fn timeline(&self) -> Timeline {
        const SETTLING_SECONDS: f64 = 0.1;

        let dissolved =
            FIRST_DISSOLVE_AT + f64::from(self.depth.levels() - 1) * SECONDS_PER_LEVEL + SETTLING_SECONDS;
        Timeline::living(self.motion, self.fast_start.show_time(dissolved), MARCHING_SECONDS)
            .with_dive_if(!self.depth.is_pinned())
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        let dissolved_at =
            |level| FIRST_DISSOLVE_AT + (f64::from(level) - 2.0 + DISSOLVE) * SECONDS_PER_LEVEL;
        let step =
            |level| BuildStep::new(self.fast_start.show_time(dissolved_at(level)), format!("level {level}"));
        (2..=self.depth.levels()).map(step).collect()
    }

    /// Each level fills only a quarter of the last, so a dive is mostly empty.
    fn tour_dive(&self) -> Option<f64> {
        None
    }

    fn vary(variation: &mut Variation) {
        variation.pick(&HIGHLIGHTS, &[false, false, true]);
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        let depth = self.dissolves_at(time).ceil() as u32 + 1;
        let size = f64::from(FRAMED_SIDE.pow(self.depth.levels() - depth));
        self.tree.each_cell(self.root, depth, &mut |cell| row(&[cell.x * size, cell.y * size, size]));
    }
}

/// Whether an invader can carry the whole picture: neither sparse nor solid, and in every row and column.
fn is_well_filled(hash: PathHash) -> bool {
    const MIN_MARKS: usize = 14;
    const MAX_MARKS: usize = 19;

    let marks: Vec<_> = Invader::from_hash(hash, Highlights::Off).marks().map(|(at, _)| at).collect();
    let is_in_line = |line| marks.iter().any(|at| at.x == line) && marks.iter().any(|at| at.y == line);
    (MIN_MARKS..=MAX_MARKS).contains(&marks.len()) && (0..SIDE).all(is_in_line)
}

impl InvaderScene {
    fn dissolves_at(&self, time: f64) -> f64 {
        let seconds = self.fast_start.build_up_time(time) - FIRST_DISSOLVE_AT;
        (seconds / SECONDS_PER_LEVEL).clamp(0.0, (self.depth.levels() - 1).into())
    }

    /// The cells of its third level.
    fn cells(&self) -> Vec<DVec2> {
        let size = self.root.cell / f64::from(FRAMED_SIDE.pow(AUTO_DEPTH - 1));
        let mut cells = Vec::new();
        self.tree
            .each_cell(self.root, AUTO_DEPTH, &mut |cell| cells.push((cell + 0.5) * DVec2::new(size, -size)));
        cells
    }

    /// How far the whole invader has marched from the middle of a stage that is `room` wide.
    fn marched(&self, pose: SpritePose, room: f64) -> f64 {
        const STRIDE_IN_CELLS: f64 = 0.5;
        const MARGIN_IN_CELLS: f64 = 0.3;
        const MAX_STEPS: f64 = 5.0;

        let spare_cells = (room / self.root.cell - f64::from(SIDE)) / 2.0 - MARGIN_IN_CELLS;
        let steps_aside = (spare_cells / STRIDE_IN_CELLS).floor().min(MAX_STEPS);
        if steps_aside < 1.0 || !self.marches {
            return 0.0;
        }
        to_and_fro(pose.steps(), steps_aside) * STRIDE_IN_CELLS * self.root.cell * self.motion.strength()
    }
}

/// The cells of the outermost invader, each of which a click fills or clears.
fn rule(root: NestedInvader, highlights: Highlights) -> Rule {
    const TONE: f32 = 0.9;

    let part = |index: u32| {
        let (x, y) = (index % SIDE, index / SIDE);
        let center = root.center + DVec2::new(f64::from(x) - 2.0, 2.0 - f64::from(y)) * root.cell;
        let corners = Bounds::around([center]).grown(root.cell / 2.0).corners();
        let toggled = Some(root.invader.toggled(x, y)).filter(|toggled| toggled.marks().next().is_some());
        let edit = toggled.map(|toggled| RuleEdit::set(&ID, toggled.id(highlights)));
        let part = match root.invader.cell(x, y) {
            InvaderCell::Blank => RulePart::new("This cell is blank.", TONE).with_area(corners).faint(),
            _ => {
                RulePart::new("This cell is filled, and becomes a smaller invader.", TONE).with_area(corners)
            }
        };
        part.with_click(edit.ok_or_else(|| "An invader needs at least one cell.".into()))
    };
    Rule::new((0..SIDE * SIDE).map(part))
        .with_note("Each filled cell becomes a smaller invader. Click a cell to fill or clear it, with its mirror image.")
}

fn draw(scene: Single<&InvaderScene>, mut stage: Stage) {
    const FIRST_SIZE: f64 = 0.3;
    const GAINED_SIZE: f64 = 0.7;
    const ROUNDING_MARGIN: f64 = 1e-6;

    let InvaderScene { mut tree, mut root, depth, motion, fast_start, .. } = **scene;
    let time = stage.time();
    let dissolves = scene.dissolves_at(time);
    let side = root.cell * f64::from(SIDE);
    let remark = if root.invader.marks().next().is_none() { ", the empty one" } else { "" };
    stage.caption(format!(
        "invader {}{remark}, level {}",
        root.invader.id(tree.highlights),
        dissolves.ceil() + 1.0
    ));

    let arrival = FIRST_SIZE
        + GAINED_SIZE * (1.0 - (1.0 - (fast_start.build_up_time(time) / ARRIVAL_SECONDS).min(1.0)).powi(3));
    let mut pose = SpritePose { seconds: time, strength: motion.strength(), ..SpritePose::STILL };
    let framed = stage.framed_as(Bounds::around([DVec2::ZERO, DVec2::new(side, -side)]), Framing::Grid);
    let framed = framed.follow_shot(|_| scene.cells());
    root.center.x += scene.marched(pose, framed.room().size().x);
    tree.sidestep = pose.sidestep() * ease(dissolves);
    root.cell *= arrival;
    let (ready, roots) = framed.follow_dive(&tree, [root]);
    if motion.is_on() {
        pose = pose.in_dive(ready.dive_doublings());
    }
    let drawing = move |pen: &mut Pen| {
        let lens = pen.lens;
        let level = |nested: &NestedInvader| depth.apparent_level(lens, nested.level, nested.cell);
        for &nested in &*roots {
            draw_nested(pen, tree, pose, &pen.lens.project_piece(nested), &|nested| {
                ease((dissolves - level(nested) - ROUNDING_MARGIN) / DISSOLVE)
            });
        }
    };
    let key = (arrival.to_bits(), dissolves.to_bits(), motion.is_on().then_some(time.to_bits()));
    ready.draw(Figure::marks(key, Blend::Add, drawing));
    stage.offer_rule(|| rule(root, tree.highlights));
}
