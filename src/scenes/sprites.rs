//! Draws invaders, plain and nested, for the scenes that have them.

use bevy::{math::DVec2, prelude::*};

use crate::{
    draw::{bitmap::Bitmap, pen::Pen},
    fractals::{
        geometry::ease,
        invader::{Cell, FRAMED_SIDE, Highlights, Invader, Nest, Nesting, SIDE},
        tree::Tree,
    },
    show::{kinds::Choice, settings::Setting},
};

pub const HIGHLIGHTS: Setting<Choice<Highlights>> = Setting::new(
    "highlights",
    Choice(&[("false", Highlights::Off), ("true", Highlights::On)]),
    "false",
    "give some cells an accent colour; ids then have 19 bits",
);
pub const ARCADE_PALETTES: &[&str] = &["arcade", "arcade", "aurora", "tide", "ember"];

/// The cover of a square that stands for an invader too small to make out.
const BLUR_COVER: f32 = 0.5;
/// Cells at least this many pixels wide crumble one by one; smaller ones just fade.
const CRUMBLING_CELL: f64 = 4.0;

/// How well cells of this many pixels can be told apart, from 0 to 1. Finer ones would only beat
/// against the pixel grid, so they give way to their mean.
fn resolved(cell: f64) -> f64 {
    ease((cell - 0.55) / 0.45)
}

pub fn draw_invader(pen: &mut Pen, invader: Invader, center: DVec2, cell: f64, colour: LinearRgba) {
    let clarity = resolved(cell) as f32;
    if clarity < 1.0 {
        pen.square(
            center,
            cell * f64::from(SIDE),
            colour.with_alpha(colour.alpha * BLUR_COVER * (1.0 - clarity)),
        );
    }
    if clarity == 0.0 {
        return;
    }
    let layer =
        |kind: Cell, colour: LinearRgba, opacity: f32| (invader.cells_of(kind), colour.with_alpha(opacity));
    let opacity = colour.alpha * clarity;
    let layers = [layer(Cell::Ink, colour, opacity), layer(Cell::Accent, pen.palette.accent(), opacity)];
    pen.bitmap(&Bitmap { center, cell, layers });
}

fn colour_of(pen: &Pen, nest: &Nest) -> LinearRgba {
    if nest.is_accent {
        pen.palette.at(nest.tone).mix(&pen.palette.accent(), 0.85)
    } else {
        pen.palette.at(nest.tone)
    }
}

/// What is left of a cell once it has dissolved, so that the larger invader still reads. Large
/// cells keep little, and those that a zoom has made larger than the stage nothing.
fn residue(pen: &Pen, cell: f64) -> f32 {
    let size = cell / pen.lens.line_unit();
    ((2.4 / size).min(0.36) * ease((900.0 - size) / 600.0)) as f32
}

/// Draws a nest that is in pixels. `dissolved` says how far an invader's cells have turned into
/// invaders themselves, from 0 to 1.
pub fn draw_nested(pen: &mut Pen, nesting: Nesting, nest: &Nest, dissolved: &impl Fn(&Nest) -> f64) {
    if !pen.sees(nesting.disc(nest)) {
        return;
    }
    let colour = colour_of(pen, nest);
    let inner_cell = nest.cell / f64::from(FRAMED_SIDE);
    let progress = dissolved(nest) * resolved(inner_cell);
    if progress <= 0.0 {
        return draw_invader(pen, nest.invader, nest.center, nest.cell, colour);
    }
    let residue = residue(pen, nest.cell);
    nesting.children(nest, pen.lens.unzoomed_scale(), |child| {
        let own_colour = colour_of(pen, &child);
        if progress >= 1.0 {
            pen.square(child.center, nest.cell, own_colour.with_alpha(residue));
            return draw_nested(pen, nesting, &child, dissolved);
        }
        // Each cell has its own moment.
        let progress = ease((progress - 0.35 * f64::from(child.key.fraction())) / 0.65);
        let start_colour = if child.is_accent { pen.palette.accent() } else { colour };
        let colour = start_colour.mix(&own_colour, progress as f32);
        if inner_cell >= CRUMBLING_CELL {
            pen.square(child.center, nest.cell, colour.with_alpha(residue));
            crumble(pen, &child, progress, colour);
        } else {
            pen.square(child.center, nest.cell, colour.with_alpha(1.0 + (residue - 1.0) * progress as f32));
        }
        draw_invader(pen, child.invader, child.center, child.cell, colour.with_alpha(progress as f32));
    });
}

/// The 49 small cells of a dissolving one, of which the blank ones shrink away in random order.
fn crumble(pen: &mut Pen, nest: &Nest, progress: f64, colour: LinearRgba) {
    for index in 0..FRAMED_SIDE * FRAMED_SIDE {
        let x = index % FRAMED_SIDE;
        let y = index / FRAMED_SIDE;
        let center = nest.center + DVec2::new(f64::from(x) - 3.0, 3.0 - f64::from(y)) * nest.cell;
        if (1..=SIDE).contains(&x)
            && (1..=SIDE).contains(&y)
            && nest.invader.cell(x - 1, y - 1) != Cell::Blank
        {
            pen.square(center, nest.cell, colour.with_alpha(1.0 - progress as f32));
        } else {
            let delay = 0.65 * f64::from(nest.key.child(100 + u64::from(index)).fraction());
            pen.square(center, nest.cell * (1.0 - ease((progress - delay) / 0.35)), colour);
        }
    }
}
