//! n-flakes: children slide out from their parents to the corners of a polygon.

mod drawing;
mod rule;

use std::{ops::RangeInclusive, sync::Arc};

use bevy::prelude::*;
use fiddlehead::{
    BuildStep, FastStart, Opening, RuleEdit, Scene, Shot,
    formats::grouped,
    maths::{Flake, PathHash, flake::TURNING_LEVELS},
    prelude::*,
};
use rand::RngExt;

use self::drawing::{FlakeDrawing, FlakeShape};

const SIDES_RANGE: RangeInclusive<u32> = 3..=32;
const SIDES: Setting<Whole> =
    Setting::new("sides", Whole(SIDES_RANGE), "5", "corners of the polygon").labelled("Corners").featured();
const DEPTH: Setting<OrAuto<Whole>> = Setting::new(
    "depth",
    OrAuto(Whole(0..=13)),
    "auto",
    "levels of children; auto stops at small figures, and goes on as you zoom in",
)
.labelled("Levels")
.featured();
const FIGURE: Setting<Choice<FlakeShape>> = Setting::new(
    "figure",
    Choice(&[
        ("polygon", FlakeShape::Polygon),
        ("star", FlakeShape::Star),
        ("dot", FlakeShape::Dot),
        ("invader", FlakeShape::Invader),
    ]),
    "polygon",
    "what stands at each centre",
)
.labelled("Shape")
.featured();

const MAX_FIGURES: u64 = 2_000_000;
/// Figures with more edges than this between them are too slow to draw with [`Blend::Cover`].
const MAX_COVERING_EDGES: u64 = 2_250;
/// `depth=auto` keeps figures at least this share of the whole across, and stops at five levels.
const SMALLEST_SHARE: f64 = 0.0075;
const DEEPEST_AUTO: u32 = 5;
const FIRST_SLIDE_AT: f64 = 0.9;
const SECONDS_PER_LEVEL: f64 = 2.8;
/// The levels turn one after another, each starting before the last has stopped.
const SECONDS_PER_TURN: f64 = 5.0;
const SECONDS_BETWEEN_TURNS: f64 = 3.2;

pub fn plugin(app: &mut App) {
    app.add_scene::<FlakeScene, _>(draw);
}

#[derive(Component)]
struct FlakeScene {
    drawing: FlakeDrawing,
    hash: PathHash,
    motion: Motion,
    fast_start: FastStart,
}

impl Scene for FlakeScene {
    const NAME: &'static str = "flake";
    const TITLE: &'static str = "n-flake";
    const RULE: &'static str =
        "Send a smaller copy to each corner, just large enough to touch its neighbours. Repeat.";
    const KEY: Option<char> = Some('7');
    const SETTINGS: &'static [&'static dyn AnySetting] =
        &[&SIDES, &DEPTH, &FIGURE, &Opening::SETTING, &Shot::SETTING];
    const PALETTES: &'static [&'static str] = &["aurora", "ember", "lagoon", "orchid", "gilt", "tide"];
    const TOUR_PLACE: u32 = 60;
    const TOUR: &'static str = include_str!("tour.toml");
    const OTHER_NAMES: &'static [(&'static str, &'static str)] = &[
        ("pentaflake", "sides=5"),
        ("hexaflake", "sides=6"),
        ("gasket", "sides=3"),
        ("sierpinski", "sides=3"),
        ("sierpinski-triangle", "sides=3"),
    ];
    const COLUMNS: &'static [&'static str] = &["x", "y"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        const INVADER_ROOM: f64 = 4.0;
        const SECONDS_GAINED: f64 = 3.0;

        let sides = setup.get(&SIDES)?;
        let pinned = setup.get(&DEPTH)?;
        let flake = Flake::new(sides);
        let shape = setup.get(&FIGURE)?;
        // An invader needs room for its cells.
        let smallest =
            if shape == FlakeShape::Invader { INVADER_ROOM * SMALLEST_SHARE } else { SMALLEST_SHARE };
        let depth = pinned.unwrap_or((smallest.log(flake.ratio) as u32).min(DEEPEST_AUTO));
        let deepest = MAX_FIGURES.ilog(sides.into());
        if depth > deepest {
            let most = grouped(MAX_FIGURES);
            return Err(DEPTH.refuse(format!(
                "{depth} levels of {sides} make more than {most} figures; the highest that fits is {deepest}"
            )));
        }
        setup.report(&DEPTH, depth);
        let depth = Depth::new(pinned, depth).with_sizes(1.0, flake.ratio.recip());
        Ok(Self {
            drawing: FlakeDrawing { flake: Arc::new(flake), shape, depth, traces: 1.0 },
            hash: PathHash(setup.rng().random()),
            motion: setup.motion(),
            fast_start: setup.opening()?.fast_start(setup.motion(), SECONDS_GAINED),
        })
    }

    fn timeline(&self) -> Timeline {
        const SETTLING_SECONDS: f64 = 0.1;

        let grown =
            FIRST_SLIDE_AT + f64::from(self.drawing.depth.levels()) * SECONDS_PER_LEVEL + SETTLING_SECONDS;
        Timeline::living(
            self.motion,
            self.fast_start.show_time(grown),
            2.0 * SECONDS_BETWEEN_TURNS + SECONDS_PER_TURN,
        )
        .with_dive_if(!self.drawing.depth.is_pinned())
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        let slid_at =
            |level| self.fast_start.show_time(FIRST_SLIDE_AT + f64::from(level) * SECONDS_PER_LEVEL);
        (1..=self.drawing.depth.levels())
            .map(|level| BuildStep::new(slid_at(level), format!("level {level}")))
            .collect()
    }

    /// A dive into a triangle, a thin ring or small figures is mostly empty, and one into a square is flat.
    fn tour_dive(&self) -> Option<f64> {
        const DENSE_SIDES: [usize; 2] = [5, 6];

        let is_dense =
            DENSE_SIDES.contains(&self.drawing.flake.arms.len()) && self.drawing.shape == FlakeShape::Polygon;
        is_dense.then(|| self.timeline().finished)
    }

    fn vary(variation: &mut Variation) {
        if !variation.is_first_lap() {
            variation.pick(&SIDES, &[3, 5, 5, 6, 6, 7, 7, 8, 9]);
            variation.pick(&FIGURE, &["polygon", "polygon", "star", "dot", "invader"]);
        }
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        self.drawing.flake.each_center(
            self.drawing.flake.root(),
            self.levels_at(time).ceil() as u32,
            &mut |center| row(&center.to_array()),
        );
    }
}

impl FlakeScene {
    fn levels_at(&self, time: f64) -> f64 {
        let seconds = self.fast_start.build_up_time(time) - FIRST_SLIDE_AT;
        (seconds / SECONDS_PER_LEVEL).clamp(0.0, self.drawing.depth.levels().into())
    }

    /// Of the figures at the first level that has thousands.
    fn centers_at(&self, time: f64) -> Vec<DVec2> {
        const MOST: usize = 30_000;

        let turns = if self.motion.is_on() { self.turns_at(time) } else { default() };
        let flake = self.drawing.flake.turned(turns);
        let mut centers = Vec::new();
        flake.each_center(flake.root(), MOST.ilog(flake.arms.len()), &mut |center| centers.push(center));
        centers
    }

    /// The corners by which the figures of each level have turned: first the children, then theirs the other
    /// way, and then the whole.
    fn turns_at(&self, time: f64) -> [f64; TURNING_LEVELS] {
        const CYCLE_SECONDS: f64 = TURNING_LEVELS as f64 * SECONDS_BETWEEN_TURNS;

        [(2.0, 1.0), (0.0, -1.0), (1.0, 1.0)].map(|(place, way)| {
            let seconds = (time - self.timeline().finished - place * SECONDS_BETWEEN_TURNS).max(0.0);
            way * ((seconds / CYCLE_SECONDS).floor() + ease(seconds % CYCLE_SECONDS / SECONDS_PER_TURN))
        })
    }
}

fn draw(scene: Single<&FlakeScene>, mut stage: Stage) {
    let mut drawing = scene.drawing.clone();
    let time = stage.time();
    let levels = scene.levels_at(time);
    let sides = drawing.flake.arms.len() as u64;
    let radius = drawing.flake.disc(&drawing.flake.root()).radius;
    let bounds = Bounds::around(drawing.flake.arms.iter().map(|&arm| arm * radius));

    let count = sides.pow(levels.ceil() as u32);
    stage.set_title(match sides {
        3 => "Sierpiński triangle".into(),
        5 => "Pentaflake".into(),
        6 => "Hexaflake".into(),
        _ => format!("{sides}-flake"),
    });
    stage.caption(format!("level {}, {}", levels.ceil(), counted(count, "figure")));
    if scene.motion.is_on() {
        drawing.flake = Arc::new(drawing.flake.turned(scene.turns_at(time)));
        stage.flow_colours(scene.motion.strength_after(time));
    }

    stage.offer_rule(|| rule::children(&drawing.flake, SIDES_RANGE, |sides| RuleEdit::set(&SIDES, sides)));

    let stage = stage.framed(bounds).follow_shot(|time| scene.centers_at(time));
    let (stage, roots) = stage.follow_dive(&*drawing.flake, [drawing.flake.root().with_hash(scene.hash)]);
    if scene.motion.is_on() {
        // From close by, the traces of many levels would add up to a muddy ground, and each would cost a
        // pass over the whole stage. So they are gone when a shot is half-way in.
        drawing.traces = 1.0 - ease(stage.dive_doublings().max(2.0 * stage.closeness()));
    }
    // A zoomed view has any number of figures, and an invader's rows would show seams if they covered each other.
    let is_refined = stage.lens().zoom > 1.0 && !drawing.depth.is_pinned();
    let covers = count * sides <= MAX_COVERING_EDGES && !is_refined && drawing.shape != FlakeShape::Invader;
    let blend = if covers { Blend::Cover } else { Blend::Add };
    let key = (levels.to_bits(), scene.motion.is_on().then_some(time.to_bits()));
    stage.draw(Figure::marks(key, blend, move |pen| drawing.draw(pen, &roots, levels)));
}
