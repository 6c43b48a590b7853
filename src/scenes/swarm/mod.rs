//! Fractal invaders: random squares fill the window, tile by tile.

mod rule;
mod tiles;

use std::{ops::Range, sync::Arc};

use bevy::prelude::*;
use fiddlehead::{
    BuildStep, FastStart, Opening, Scene,
    draw::Framing,
    formats::grouped,
    maths::{InvaderTree, PathHash, tiling::Grid},
    prelude::*,
    show::{
        SpritePose, VariationCause,
        scene_parts::sprites::{ARCADE_PALETTES, HIGHLIGHTS},
    },
};
use rand::RngExt;

use self::tiles::{TileStyle, Tiles};

const LAYOUT: Setting<Choice<Layout>> = Setting::new(
    "layout",
    Choice(&[("pinwheel", Layout::Pinwheel), ("scatter", Layout::Scatter)]),
    "pinwheel",
    "pinwheel covers every cell; scattered tiles never touch",
)
.featured();
const TILE: Setting<Choice<TileStyle>> = Setting::new(
    "tile",
    Choice(&[
        ("invader", TileStyle::Invader),
        ("fractal", TileStyle::Fractal),
        ("colour", TileStyle::Colour),
        ("grey", TileStyle::Grey),
        ("primary", TileStyle::Primary),
    ]),
    "invader",
    "what fills each square",
)
.labelled("Tiles")
.featured();
const COLUMNS: Setting<OrAuto<Whole>> =
    Setting::new("columns", OrAuto(Whole(1..=1_000_000)), "auto", "cells across; auto follows the window");
const ROWS: Setting<OrAuto<Whole>> =
    Setting::new("rows", OrAuto(Whole(1..=1_000_000)), "auto", "cells down; auto follows the window");
const MAX_SIZE: Setting<OrAuto<Whole>> = Setting::new(
    "max-size",
    OrAuto(Whole(1..=1_000_000)),
    "auto",
    "the side of the largest tile, in cells; auto is a quarter of the grid's shorter side, or nearly half for fractal tiles",
)
.labelled("Largest tile");

/// A cell for each pixel of a 4K screen, and some to spare.
const MAX_CELLS: u32 = 10_000_000;
/// A dive begins with a piece for every tile.
const MAX_DIVED_INTO: usize = 100_000;
/// More tiles than this are too slow to draw in every frame, so they stand still.
const MAX_MOVING: usize = 12_000;
const MARCHING_SECONDS: f64 = 9.0;
const FILLING_SECONDS: f64 = 15.0;
const FADE_IN_SECONDS: f64 = 0.45;
/// When more tiles than this arrive at once, the eye follows none of them, and they do not fade in.
const MAX_FADING: usize = 400;
/// The layout, tile and highlights of each visit of the tour.
const VARIANTS: [(&str, &str, bool); 8] = [
    ("pinwheel", "invader", false),
    ("pinwheel", "fractal", false),
    ("pinwheel", "colour", false),
    ("scatter", "invader", true),
    ("pinwheel", "primary", false),
    ("pinwheel", "invader", true),
    ("pinwheel", "grey", false),
    ("scatter", "fractal", true),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Layout {
    Pinwheel,
    Scatter,
}

pub fn plugin(app: &mut App) {
    app.add_scene::<SwarmScene, _>(draw);
}

#[derive(Component)]
struct SwarmScene {
    tiles: Arc<Tiles>,
    layout: Layout,
    motion: Motion,
    fast_start: FastStart,
}

impl Scene for SwarmScene {
    const NAME: &'static str = "swarm";
    const TITLE: &'static str = "Fractal invaders";
    const RULE: &'static str = "Drop a square of random size, then fill the space around it in the same way.";
    const KEY: Option<char> = Some('0');
    const SETTINGS: &'static [&'static dyn AnySetting] =
        &[&LAYOUT, &TILE, &COLUMNS, &ROWS, &MAX_SIZE, &HIGHLIGHTS, &Opening::SETTING];
    const PALETTES: &'static [&'static str] = ARCADE_PALETTES;
    const TOUR_PLACE: u32 = 70;
    const TOUR: &'static str = include_str!("tour.toml");
    const COLUMNS: &'static [&'static str] = &["x", "y", "size", "id"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        /// Shares of the grid's shorter side.
        const LARGEST_FRACTAL_TILE: f64 = 0.46;
        const LARGEST_PLAIN_TILE: f64 = 0.25;
        const COLOURFUL_CELLS_ACROSS: f64 = 6.0;
        const SECONDS_GAINED: f64 = 5.0;

        let style = setup.get(&TILE)?;
        let (grid, frame) = lay_out_grid(setup, style)?;
        let share = if style == TileStyle::Fractal { LARGEST_FRACTAL_TILE } else { LARGEST_PLAIN_TILE };
        let max_size =
            setup.get(&MAX_SIZE)?.unwrap_or(((f64::from(grid.0.min_element()) * share) as u32).max(1));
        setup.report(&COLUMNS, grid.0.x);
        setup.report(&ROWS, grid.0.y);
        setup.report(&MAX_SIZE, max_size);

        let hash = PathHash(setup.rng().random());
        let layout = setup.get(&LAYOUT)?;
        let list = match layout {
            Layout::Pinwheel => grid.pinwheel(max_size, setup.rng()),
            Layout::Scatter => grid.scatter(max_size, setup.rng()),
        };
        let tree = InvaderTree::new(
            setup.get(&HIGHLIGHTS)?,
            f64::from(grid.0.min_element()) / COLOURFUL_CELLS_ACROSS,
        );
        let motion = if list.len() <= MAX_MOVING { setup.motion() } else { Motion::Off };
        let fast_start = setup.opening()?.fast_start(setup.motion(), SECONDS_GAINED);
        Ok(Self {
            tiles: Arc::new(Tiles { list, grid, frame, style, tree, hash }),
            layout,
            motion,
            fast_start,
        })
    }

    fn timeline(&self) -> Timeline {
        Timeline::living(self.motion, self.filled_at() + FADE_IN_SECONDS, MARCHING_SECONDS)
            .with_dive_if(self.tiles.style == TileStyle::Fractal && self.tiles.list.len() <= MAX_DIVED_INTO)
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        BuildStep::powers_of_ten("tile", self.filled_at(), |time| self.placed_at(time).ceil() as u64)
    }

    /// As for one invader, a dive is mostly empty.
    fn tour_dive(&self) -> Option<f64> {
        None
    }

    fn vary(variation: &mut Variation) {
        let turn = match variation.cause {
            VariationCause::Tour(lap) => lap,
            VariationCause::NewSeed => variation.rng.random_range(0..VARIANTS.len()),
        };
        let (layout, tile, highlights) = VARIANTS[turn % VARIANTS.len()];
        variation.set(&LAYOUT, layout);
        variation.set(&TILE, tile);
        variation.set(&HIGHLIGHTS, highlights);
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        let tiles = &self.tiles;
        for (index, &tile) in tiles.list[..self.placed_at(time).ceil() as usize].iter().enumerate() {
            let corner = tiles.grid.corner(tile);
            row(&[corner.x, corner.y, tile.size, tiles.nested(index).invader.id(tiles.tree.highlights)]
                .map(f64::from));
        }
    }
}

/// The grid, and what the stage shows of the model.
fn lay_out_grid(setup: &mut Setup, style: TileStyle) -> Result<(Grid, Bounds), SettingError> {
    let too_many = |setting: &Setting<OrAuto<Whole>>, highest: u32| {
        setting.refuse(format!(
            "the grid would have more than {} cells; the highest that fits is {highest}",
            grouped(MAX_CELLS.into())
        ))
    };
    // The other side follows the stage: `ratio` is its length against the given one's.
    let other_side = |setting, given: u32, ratio: f64| {
        let other = |given: u32| ((f64::from(given) * ratio).round() as u32).max(1);
        let highest = (1..=given)
            .rfind(|&fewer| fewer.checked_mul(other(fewer)).is_some_and(|cells| cells <= MAX_CELLS))
            .unwrap_or(1);
        if highest == given { Ok(other(given)) } else { Err(too_many(setting, highest)) }
    };
    let size = match (setup.get(&COLUMNS)?, setup.get(&ROWS)?) {
        (Some(columns), Some(rows)) if rows > MAX_CELLS / columns => {
            return Err(too_many(&ROWS, MAX_CELLS / columns));
        }
        (Some(columns), Some(rows)) => UVec2::new(columns, rows),
        (columns, rows) => {
            let stage = setup.layout_size().as_dvec2();
            match (columns, rows) {
                (Some(columns), _) => UVec2::new(columns, other_side(&COLUMNS, columns, stage.y / stage.x)?),
                (_, Some(rows)) => UVec2::new(other_side(&ROWS, rows, stage.x / stage.y)?, rows),
                _ => return Ok(pixel_exact_grid(stage, style)),
            }
        }
    };
    Ok((Grid(size), Bounds::around([DVec2::ZERO, size.as_dvec2() * DVec2::new(1.0, -1.0)])))
}

/// Cells of a multiple of seven pixels, starting on a pixel, make every invader's edges sharp.
fn pixel_exact_grid(stage: DVec2, style: TileStyle) -> (Grid, Bounds) {
    const FRACTAL_ROWS: f64 = 15.0;
    const PLAIN_ROWS: f64 = 48.0;

    let rows_wanted = if style == TileStyle::Fractal { FRACTAL_ROWS } else { PLAIN_ROWS };
    let cell = 7.0 * (stage.min_element() / rows_wanted / 7.0).round().max(1.0);
    let size = (stage / cell).floor().max(DVec2::ONE);
    let border = ((stage - size * cell) / 2.0).floor();
    let corners = [-border, stage - border].map(|corner| corner / cell * DVec2::new(1.0, -1.0));
    (Grid(size.as_uvec2()), Bounds::around(corners))
}

impl SwarmScene {
    fn filled_at(&self) -> f64 {
        self.fast_start.show_time(FILLING_SECONDS)
    }

    /// One by one at first, then in a rush.
    fn placed_at(&self, time: f64) -> f64 {
        const EVENLY_PLACED_TILES: f64 = 45.0;
        const RUSH_DELAY: f64 = 1.1;

        let total = self.tiles.list.len() as f64;
        let progress = (self.fast_start.build_up_time(time) / FILLING_SECONDS).clamp(0.0, 1.0);
        let placed_evenly = total.min(EVENLY_PLACED_TILES);
        placed_evenly * progress + (total - placed_evenly) * ease(progress.powf(RUSH_DELAY))
    }
}

fn draw(swarm: Single<&SwarmScene>, mut stage: Stage) {
    const LIVELY_BEFORE_FILLED: f64 = 3.0;
    const TILES_PER_FRAME: u64 = 20_000;

    let time = stage.time();
    let filled_at = swarm.filled_at();
    let placed = swarm.placed_at(time);
    let settled = swarm.placed_at(time - FADE_IN_SECONDS);
    let count = placed.ceil() as usize;
    stage.caption(format!(
        "{} on {} by {} cells",
        counted(count as u64, "tile"),
        swarm.tiles.grid.0.x,
        swarm.tiles.grid.0.y
    ));

    // The tiles come to life as the last of them arrive.
    let strength = swarm.motion.strength_after(time - filled_at + LIVELY_BEFORE_FILLED);
    let pose = SpritePose { seconds: time, strength, ..SpritePose::STILL };
    stage.flow_colours(strength);
    stage.offer_rule(|| match swarm.layout {
        Layout::Pinwheel => rule::pinwheel(&swarm.tiles),
        Layout::Scatter => rule::scatter(&swarm.tiles),
    });
    let tiles = swarm.tiles.clone();
    let (stage, dived_into) = stage
        .framed_as(tiles.frame, Framing::EdgeToEdgeGrid)
        .follow_dive_with(&tiles.tree, || (0..count).map(|index| tiles.posed(index, pose)).collect());
    if let Some(invaders) = dived_into {
        let pose = if swarm.motion.is_on() { pose.in_dive(stage.dive_doublings()) } else { pose };
        return stage.draw(Figure::marks("dive", Blend::Add, move |pen| {
            invaders.iter().for_each(|&nested| tiles.draw_fractal(pen, &pen.lens.project_piece(nested), pose))
        }));
    }
    let draw_tiles =
        move |pen: &mut Pen, range: Range<u64>| range.for_each(|index| tiles.draw(pen, index as usize, pose));
    let mut figure = if strength > 0.0 {
        Figure::marks(time.to_bits(), Blend::Add, move |pen| draw_tiles(pen, 0..count as u64))
    } else {
        Figure::sequence((), count as u64, TILES_PER_FRAME, draw_tiles)
    };
    // A new tile is drawn in full at once, under a patch of ground that fades away.
    let tiles = swarm.tiles.clone();
    let fading = settled as usize..count;
    if (1..=MAX_FADING).contains(&fading.len()) {
        let covers = move |pen: &mut Pen| {
            for index in fading.clone() {
                let shown = ease(
                    (placed - index as f64)
                        / (placed - settled + 1.0 - ease((time - filled_at) / FADE_IN_SECONDS)),
                );
                pen.rectangle(
                    tiles.area(pen, index).grown(0.5),
                    pen.palette.ground().with_alpha(1.0 - (shown * shown) as f32),
                );
            }
        };
        figure = figure.with_overlay(time.to_bits(), 1.0, covers);
    }
    stage.draw(figure);
}
