//! Draws invaders, plain and nested, for the scenes that have them.

use bevy::{math::DVec2, prelude::*};
use fiddlehead_draw::{Bitmap, Pen};
use fiddlehead_maths::{
    Bounds, Highlights, Invader, InvaderCell, InvaderTree, NestedInvader, Tree, ease,
    invader::{FRAMED_SIDE, SIDE},
};

use crate::{Choice, Setting};

pub const HIGHLIGHTS: Setting<Choice<Highlights>> = Setting::new(
    "highlights",
    Choice(&[("false", Highlights::Off), ("true", Highlights::On)]),
    "false",
    "give some cells an accent colour; ids then have 19 bits",
)
.featured();
pub const ARCADE_PALETTES: &[&str] = &["arcade", "arcade", "aurora", "tide", "ember"];

/// The cover of a square that stands for an invader too small to make out.
const BLUR_COVER: f32 = 0.5;
/// Cells at least this many pixels wide shrink away one by one; smaller ones just fade.
const MIN_SHRINKING_CELL: f64 = 4.0;

/// How well cells of this many pixels can be told apart, from 0 to 1. Finer ones would only beat
/// against the pixel grid, so they give way to their mean.
fn clarity_of(cell: f64) -> f64 {
    const BLURRED_CELL: f64 = 0.55;
    const SHARPENING_RANGE: f64 = 0.45;

    ease((cell - BLURRED_CELL) / SHARPENING_RANGE)
}

pub fn draw_invader(pen: &mut Pen, invader: Invader, center: DVec2, cell: f64, colour: LinearRgba) {
    let clarity = clarity_of(cell) as f32;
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
    let layer = |kind: InvaderCell, colour: LinearRgba, opacity: f32| {
        (invader.cells_of(kind), colour.with_alpha(opacity))
    };
    let opacity = colour.alpha * clarity;
    let layers =
        [layer(InvaderCell::Ink, colour, opacity), layer(InvaderCell::Accent, pen.palette.accent(), opacity)];
    pen.bitmap(&Bitmap { center, cell, layers });
}

/// Where invaders are in their march and their blinking.
#[derive(Debug, Clone, Copy)]
pub struct SpritePose {
    pub seconds: f64,
    /// From 0, for invaders that stand still, to 1.
    pub strength: f64,
    /// How much shows of the cells that have dissolved, from 0 to 1.
    pub backgrounds: f32,
}

impl SpritePose {
    pub const STILL: Self = Self { seconds: 0.0, strength: 0.0, backgrounds: 1.0 };
    pub const SECONDS_PER_STEP: f64 = 1.1;

    /// The steps taken so far. Each eases in and out, and is followed by a short stand.
    pub fn steps(self) -> f64 {
        const STEPPING: f64 = 0.7;

        let steps = self.seconds / Self::SECONDS_PER_STEP;
        steps.floor() + ease(steps.fract() / STEPPING)
    }

    /// From -1 to 1: two steps to the right, and two back.
    pub fn sidestep(self) -> f64 {
        self.strength * to_and_fro(self.steps(), 1.0)
    }

    /// The same during a dive, in which the backgrounds of many levels would add up to a muddy ground.
    pub fn in_dive(self, doublings: f64) -> Self {
        Self { backgrounds: 1.0 - ease(doublings) as f32, ..self }
    }

    /// Lowers the lids of an invader that is blinking. Each blinks in its own time.
    pub fn draw_eyelids(self, pen: &mut Pen, nested: &NestedInvader, colour: LinearRgba) {
        const BLINK_HASH: u64 = 300;
        const SECONDS_BETWEEN_BLINKS: f64 = 4.3;
        const BLINK_SECONDS: f64 = 0.9;
        const MIN_CELL: f64 = 2.0;

        if self.strength == 0.0 || nested.cell < MIN_CELL {
            return;
        }
        let delay = SECONDS_BETWEEN_BLINKS * f64::from(nested.hash.child(BLINK_HASH).fraction());
        let through = (self.seconds + delay) % SECONDS_BETWEEN_BLINKS / BLINK_SECONDS;
        let lowered = ease(1.0 - (2.0 * through - 1.0).abs()) * (2.0 * self.strength).min(1.0);
        for eye in nested.invader.eyes().filter(|_| lowered > 0.0) {
            let top_left =
                nested.center + DVec2::new(f64::from(eye.x) - 2.5, 2.5 - f64::from(eye.y)) * nested.cell;
            pen.rectangle(
                Bounds::around([top_left, top_left + DVec2::new(1.0, -lowered) * nested.cell]),
                colour,
            );
        }
    }
}

/// Where a walk of this length ends, if it sets out from 0 and turns back at `reach` on either side.
pub fn to_and_fro(length: f64, reach: f64) -> f64 {
    ((length + 3.0 * reach) % (4.0 * reach) - 2.0 * reach).abs() - reach
}

fn colour_of(pen: &Pen, nested: &NestedInvader) -> LinearRgba {
    const ACCENT_SHARE: f32 = 0.85;

    if nested.is_accent {
        pen.palette.at(nested.tone).mix(&pen.palette.accent(), ACCENT_SHARE)
    } else {
        pen.palette.at(nested.tone)
    }
}

/// What is left of a cell once it has dissolved, so that the larger invader still reads. Large
/// cells keep little, and those that a zoom has made larger than the stage nothing.
fn background_opacity(pen: &Pen, cell: f64) -> f32 {
    const OPACITY_TIMES_SIZE: f64 = 2.4;
    const MAX_OPACITY: f64 = 0.36;
    const GONE_AT_SIZE: f64 = 900.0;
    const FADE_RANGE: f64 = 600.0;

    let size = cell / pen.lens.line_unit();
    ((OPACITY_TIMES_SIZE / size).min(MAX_OPACITY) * ease((GONE_AT_SIZE - size) / FADE_RANGE)) as f32
}

/// Draws a nested invader that is in pixels. `dissolved` says how far an invader's cells have turned into
/// invaders themselves, from 0 to 1.
pub fn draw_nested(
    pen: &mut Pen,
    tree: InvaderTree,
    pose: SpritePose,
    nested: &NestedInvader,
    dissolved: &impl Fn(&NestedInvader) -> f64,
) {
    /// Shares of the dissolve.
    const MAX_CHILD_DELAY: f64 = 0.35;
    const CHILD_DURATION: f64 = 0.65;
    /// A lid is as bright as the dissolved cells round it.
    const MAX_DISSOLVED_LID_OPACITY: f32 = 0.5;

    if !pen.sees(tree.disc(nested)) {
        return;
    }
    let colour = colour_of(pen, nested);
    let inner_cell = nested.cell / f64::from(FRAMED_SIDE);
    let progress = dissolved(nested) * clarity_of(inner_cell);
    let background_opacity = background_opacity(pen, nested.cell) * pose.backgrounds;
    let dissolved_lid_opacity = (2.0 * background_opacity).min(MAX_DISSOLVED_LID_OPACITY);
    pose.draw_eyelids(pen, nested, colour.with_alpha(1.0 + (dissolved_lid_opacity - 1.0) * progress as f32));
    if progress <= 0.0 {
        return draw_invader(pen, nested.invader, nested.center, nested.cell, colour);
    }
    tree.children(nested, pen.lens.unzoomed_scale(), |child| {
        let own_colour = colour_of(pen, &child);
        if progress >= 1.0 {
            pen.square(child.center, nested.cell, own_colour.with_alpha(background_opacity));
            return draw_nested(pen, tree, pose, &child, dissolved);
        }
        // Each cell starts after its own delay.
        let progress = ease((progress - MAX_CHILD_DELAY * f64::from(child.hash.fraction())) / CHILD_DURATION);
        let start_colour = if child.is_accent { pen.palette.accent() } else { colour };
        let colour = start_colour.mix(&own_colour, progress as f32);
        if inner_cell >= MIN_SHRINKING_CELL {
            pen.square(child.center, nested.cell, colour.with_alpha(background_opacity));
            draw_dissolving_cells(pen, &child, progress, colour);
        } else {
            pen.square(
                child.center,
                nested.cell,
                colour.with_alpha(1.0 + (background_opacity - 1.0) * progress as f32),
            );
        }
        draw_invader(pen, child.invader, child.center, child.cell, colour.with_alpha(progress as f32));
    });
}

/// The 49 small cells of a dissolving one, of which the blank ones shrink away in random order.
fn draw_dissolving_cells(pen: &mut Pen, nested: &NestedInvader, progress: f64, colour: LinearRgba) {
    const MAX_DELAY: f64 = 0.65;
    const FIRST_HASH: u64 = 100;
    const SHRINK_DURATION: f64 = 0.35;

    for index in 0..FRAMED_SIDE * FRAMED_SIDE {
        let x = index % FRAMED_SIDE;
        let y = index / FRAMED_SIDE;
        let center = nested.center + DVec2::new(f64::from(x) - 3.0, 3.0 - f64::from(y)) * nested.cell;
        if (1..=SIDE).contains(&x)
            && (1..=SIDE).contains(&y)
            && nested.invader.cell(x - 1, y - 1) != InvaderCell::Blank
        {
            pen.square(center, nested.cell, colour.with_alpha(1.0 - progress as f32));
        } else {
            let delay = MAX_DELAY * f64::from(nested.hash.child(FIRST_HASH + u64::from(index)).fraction());
            pen.square(center, nested.cell * (1.0 - ease((progress - delay) / SHRINK_DURATION)), colour);
        }
    }
}
