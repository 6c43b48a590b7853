//! n-flakes: children slide out from their parents to the corners of a polygon.

use std::sync::Arc;

use bevy::{math::DVec2, prelude::*};

use rand::RngExt;

use super::sprites::draw_invader;
use crate::{
    draw::{palette::shaded, pen::Pen},
    formats::text::{counted, grouped},
    fractals::{
        flake::{Flake, Hub},
        geometry::{Bounds, ease},
        invader::{Highlights, Invader},
        key::Key,
        tree::Tree,
    },
    show::{
        catalogue::AddScene,
        kinds::{Choice, OrAuto, Whole},
        scene::{Scene, Setup, Timeline, Variation},
        settings::{AnySetting, Setting, SettingError},
        stage::Stage,
    },
};

const SIDES: Setting<Whole> = Setting::new("sides", Whole(3..=32), "5", "corners of the polygon");
const DEPTH: Setting<OrAuto<Whole>> = Setting::new(
    "depth",
    OrAuto(Whole(0..=13)),
    "auto",
    "levels of children; auto stops at small figures, and goes on as you zoom in",
);
const FIGURE: Setting<Choice<Figure>> = Setting::new(
    "figure",
    Choice(&[
        ("polygon", Figure::Polygon),
        ("star", Figure::Star),
        ("dot", Figure::Dot),
        ("invader", Figure::Invader),
    ]),
    "polygon",
    "what stands at each centre",
);

const MAX_FIGURES: u64 = 2_000_000;
/// `depth=auto` keeps figures at least this share of the whole across, and stops at five levels.
const SMALLEST_SHARE: f64 = 0.0075;
const DEEPEST_AUTO: u32 = 5;
const FIRST_SLIDE_AT: f64 = 0.9;
const SECONDS_PER_LEVEL: f64 = 2.8;
/// The share of a level's time spent sliding.
const SLIDE: f64 = 0.8;
/// Figures with a radius under this many pixels have no children worth drawing.
const FINEST: f64 = 0.7;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Figure {
    Polygon,
    Star,
    Dot,
    Invader,
}

pub fn plugin(app: &mut App) {
    app.add_scene::<Flakes, _>(slide);
}

#[derive(Component, Clone)]
struct Flakes {
    flake: Arc<Flake>,
    figure: Figure,
    key: Key,
    depth: u32,
    is_depth_pinned: bool,
}

impl Scene for Flakes {
    const NAME: &'static str = "flake";
    const TITLE: &'static str = "n-flake";
    const RULE: &'static str =
        "Send a smaller copy to each corner, just large enough to touch its neighbours. Repeat.";
    const KEY: Option<char> = Some('7');
    const SETTINGS: &'static [&'static dyn AnySetting] = &[&SIDES, &DEPTH, &FIGURE];
    const PALETTES: &'static [&'static str] = &["aurora", "ember", "lagoon", "orchid", "gilt", "tide"];
    const TOUR_PLACE: u32 = 80;
    const COLUMNS: &'static [&'static str] = &["x", "y"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        let (sides, pinned) = (setup.get(&SIDES)?, setup.get(&DEPTH)?);
        let flake = Flake::new(sides);
        let figure = setup.get(&FIGURE)?;
        // An invader needs room for its cells.
        let smallest = if figure == Figure::Invader { 4.0 * SMALLEST_SHARE } else { SMALLEST_SHARE };
        let depth = pinned.unwrap_or((smallest.log(flake.ratio) as u32).min(DEEPEST_AUTO));
        let deepest = MAX_FIGURES.ilog(sides.into());
        if depth > deepest {
            let most = grouped(MAX_FIGURES);
            return Err(DEPTH.refuse(format!(
                "{depth} levels of {sides} make more than {most} figures; the highest that fits is {deepest}"
            )));
        }
        setup.report(&DEPTH, depth);
        Ok(Self {
            flake: Arc::new(flake),
            figure,
            key: Key(setup.rng().random()),
            depth,
            is_depth_pinned: pinned.is_some(),
        })
    }

    fn timeline(&self) -> Timeline {
        Timeline::resting_from(FIRST_SLIDE_AT + f64::from(self.depth) * SECONDS_PER_LEVEL + 0.1)
            .diving_if(!self.is_depth_pinned)
    }

    fn vary(variation: &mut Variation) {
        if !variation.is_debut() {
            variation.pick(&SIDES, &[3, 5, 5, 6, 6, 7, 7, 8, 9]);
            variation.pick(&FIGURE, &["polygon", "polygon", "star", "dot", "invader"]);
        }
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        self.flake.each_center(self.flake.root(), self.levels_at(time).ceil() as u32, &mut |center| {
            row(&center.to_array())
        });
    }
}

impl Flakes {
    fn levels_at(&self, time: f64) -> f64 {
        ((time - FIRST_SLIDE_AT) / SECONDS_PER_LEVEL).clamp(0.0, self.depth.into())
    }

    fn draw(&self, pen: &mut Pen, roots: &[Hub], levels: f64) {
        let (flake, lens) = (&*self.flake, pen.lens);
        let mut corners = Vec::new();
        let mut open: Vec<_> = roots.iter().map(|&root| lens.place(root)).collect();
        while let Some(hub) = open.pop() {
            let disc = flake.disc(&hub);
            if !pen.sees(disc) {
                continue;
            }
            // Unless the depth is pinned, a hub counts as the level that its size on screen suggests.
            let level = if self.is_depth_pinned {
                hub.level.into()
            } else {
                (hub.arm / lens.unit()).log(flake.ratio)
            };
            let slid = ease((levels - level - 1e-6) / SLIDE);
            if slid == 0.0 || disc.radius < FINEST {
                self.draw_figure(pen, &mut corners, &hub, disc.radius, pen.palette.at(hub.tone));
                continue;
            }
            self.draw_ghost(pen, &mut corners, &hub, slid);
            // Unlike the other figures, child invaders do not add up to their parent.
            let presence = if self.figure == Figure::Invader { ease(slid * 4.0) as f32 } else { 1.0 };
            if presence < 1.0 {
                self.draw_figure(
                    pen,
                    &mut corners,
                    &hub,
                    disc.radius,
                    pen.palette.at(hub.tone).with_alpha(1.0 - presence),
                );
            }
            flake.children(&hub, lens.unit(), |child| {
                if slid == 1.0 {
                    open.push(child);
                } else {
                    // They shrink a little ahead of their travel, so that they part at once.
                    let radius = disc.radius * (flake.ratio + (1.0 - flake.ratio) * (1.0 - slid).powi(4));
                    let colour = pen.palette.at(hub.tone).mix(&pen.palette.at(child.tone), slid as f32);
                    self.draw_figure(
                        pen,
                        &mut corners,
                        &hub.toward(child, slid),
                        radius,
                        colour.with_alpha(presence),
                    );
                }
            });
        }
    }

    /// A faint trace of where a parent stood. It fades out as a zoom makes it fill the stage.
    fn draw_ghost(&self, pen: &mut Pen, corners: &mut Vec<(DVec2, LinearRgba)>, hub: &Hub, slid: f64) {
        let radius = self.flake.disc(hub).radius;
        let presence = slid
            * ease((3.0 - hub.arm / pen.lens.unit()) / 2.0)
            * ease(radius / pen.lens.line_unit() / 12.0 - 1.0);
        if presence > 0.0 && self.figure != Figure::Invader {
            let colour = shaded(pen.palette.at(hub.tone), 0.8).with_alpha(0.022 * presence as f32);
            self.draw_figure(pen, corners, hub, radius, colour);
        }
    }

    fn draw_figure(
        &self,
        pen: &mut Pen,
        corners: &mut Vec<(DVec2, LinearRgba)>,
        hub: &Hub,
        radius: f64,
        colour: LinearRgba,
    ) {
        let (arms, center) = (&self.flake.arms, hub.center);
        let between = |index: usize| arms[index].midpoint(arms[(index + 1) % arms.len()]);
        // Large figures are lit from above. The mean stays the same as they shrink.
        let relief = 0.2 * ease(radius / pen.lens.line_unit() / 40.0);
        let corner = |offset: DVec2| {
            (center + offset * radius, shaded(colour, (1.0 - relief * (1.0 - offset.y)) as f32))
        };
        corners.clear();
        match self.figure {
            Figure::Polygon => corners.extend(arms.iter().copied().map(corner)),
            Figure::Star => corners
                .extend((0..arms.len()).flat_map(|index| [arms[index], between(index) * 0.56]).map(corner)),
            Figure::Invader => {
                let cell = radius * between(0).length() * 0.3;
                return draw_invader(pen, Invader::from_key(hub.key, Highlights::Off), center, cell, colour);
            }
            Figure::Dot => return pen.disc(center, radius * between(0).length(), colour),
        }
        pen.polygon(corners);
    }
}

fn slide(flakes: Single<&Flakes>, mut stage: Stage) {
    let flakes = flakes.clone();
    let (levels, sides) = (flakes.levels_at(stage.time()), flakes.flake.arms.len() as u64);
    let radius = flakes.flake.disc(&flakes.flake.root()).radius;
    stage.frame(Bounds::around(flakes.flake.arms.iter().map(|&arm| arm * radius)));

    let count = sides.pow(levels.ceil() as u32);
    stage.retitle(match sides {
        3 => "Sierpiński triangle".into(),
        5 => "Pentaflake".into(),
        6 => "Hexaflake".into(),
        _ => format!("{sides}-flake"),
    });
    stage.caption(format!("level {}, {}", levels.ceil(), counted(count, "figure")));
    let roots = stage.roots(&*flakes.flake, flakes.flake.root().keyed(flakes.key));
    // A figure costs lyon as much as a line for each side, a zoomed view has any number, and an
    // invader's rows would show seams.
    let marks = if stage.lens().zoom > 1.0 && !flakes.is_depth_pinned || flakes.figure == Figure::Invader {
        u64::MAX
    } else {
        count * sides * 2
    };
    stage.draw(levels, marks, move |pen| flakes.draw(pen, &roots, levels));
}
