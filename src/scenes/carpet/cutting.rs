//! Draws the sheet while pieces are cut out of it and fall away.

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead::{ColourRamp, Palette, Placement, RadialGrowth, Stamp, StampShape, prelude::*, shaded};

use super::sheet::{Sheet, Square};

/// The share of a level's time that the cut takes. The piece falls in the rest.
const CUTTING: f64 = 0.3;
/// Squares narrower than this many pixels, at 720p, are all copies of one stamp, whose pieces only fade.
const STAMPED_SIDE: f64 = 40.0;
/// Cells narrower than the first number of pixels are left to their mean, and from the second on drawn in full.
const BLURRED_CELL: f64 = 1.0;
const SHARP_CELL: f64 = 1.5;
const RAMP_STEPS: u16 = 128;

#[derive(Clone, Copy)]
pub struct Cutting {
    pub sheet: Sheet,
    pub depth: Depth,
    /// The cuts so far. A fraction is one under way.
    pub levels: f64,
    /// Without it, holes grow open from their centres.
    pub motion: Motion,
}

/// The colour of the sheet. A large flat area at the palette's full brightness would glare.
fn sheet_colour(palette: &Palette, tone: f32) -> LinearRgba {
    const LIGHT: f32 = 0.8;

    shaded(palette.at(tone), LIGHT)
}

/// How far a piece has gone, from 0 to 1, when its level has come so far.
fn fallen(progress: f64) -> f64 {
    ease((progress - CUTTING) / (1.0 - CUTTING))
}

impl Cutting {
    pub fn draw(self, pen: &mut Pen, roots: &[Square]) {
        let lens = pen.lens;
        let mut stamps = None;
        let mut open: Vec<_> = roots.iter().map(|&root| lens.project_piece(root)).collect();
        while let Some(square) = open.pop() {
            if !pen.sees(self.sheet.disc(&square)) {
                continue;
            }
            let progress = self.progress(lens, &square);
            if square.side < STAMPED_SIDE * lens.line_unit() {
                // The first squares that are this small all have the same size.
                for stamp in stamps.get_or_insert_with(|| self.stamps(pen, square)) {
                    pen.stamp(stamp, Placement { tone: square.tone, ..Placement::at(square.center) });
                }
            } else if progress >= 1.0 {
                self.sheet.children(&square, lens.unzoomed_scale(), |child| open.push(child));
            } else {
                self.draw_cut(pen, square, progress);
            }
        }
    }

    /// How far the build-up is beyond a square's own level.
    fn progress(self, lens: Lens, square: &Square) -> f64 {
        /// Lets a level that has just ended count as complete.
        const ROUNDING_MARGIN: f64 = 1e-6;

        let parted: f64 = self.sheet.gaps.iter().take(square.level as usize).map(|gap| 1.0 - gap).product();
        self.levels + ROUNDING_MARGIN - self.depth.apparent_level(lens, square.level, square.side / parted)
    }

    /// The cells of a square, which take on their own colours as its pieces go.
    fn cells(self, lens: Lens, square: Square, progress: f64) -> [Vec<Square>; 2] {
        let cell = |cell| {
            let own = self.sheet.cell(&square, cell, lens.unzoomed_scale());
            let shift = (own.tone - square.tone + 1.0).rem_euclid(2.0) - 1.0;
            Square { tone: square.tone + shift * ease(progress) as f32, ..own }
        };
        [self.sheet.pattern.kept().map(cell).collect(), self.sheet.pattern.removed().map(cell).collect()]
    }

    fn draw_cut(self, pen: &mut Pen, square: Square, progress: f64) {
        /// The share of a level's time by which the corners of the stage lag behind the middle.
        const MAX_LAG: f64 = 0.25;

        if progress <= 0.0 {
            return pen.square(square.center, square.side, sheet_colour(pen.palette, square.tone));
        }
        let [kept, removed] = self.cells(pen.lens, square, progress);
        kept.iter().for_each(|cell| pen.square(cell.center, cell.side, sheet_colour(pen.palette, cell.tone)));
        let lag = MAX_LAG * (square.center.length() / pen.lens.unzoomed_scale() * 1.5).min(1.0);
        let progress = (progress - lag) / (1.0 - lag);
        // A dive runs through the levels too fast for cuts to be followed.
        let shows_cut = self.motion.is_on() && pen.lens.zoom() <= 1.0;
        for piece in removed {
            if shows_cut {
                draw_falling(pen, piece, progress)
            } else {
                draw_opening(pen, piece, ease(progress))
            }
        }
    }

    /// All that is left of a small square: its last cells, and the pieces that are still fading.
    fn stamps(self, pen: &Pen, like: Square) -> Vec<Arc<Stamp>> {
        /// Far from where tones wrap.
        const TONE: f32 = 1.0;

        let pattern = self.sheet.pattern;
        let mut squares = vec![Square { center: DVec2::ZERO, tone: TONE, ..like }];
        let mut pieces = Vec::new();
        let mut gone = 1.0;
        let mut levels_left = self.progress(pen.lens, &like);
        // The levels that are too fine to draw only dim the cells.
        let mut blurred_levels = levels_left.max(0.0).floor() + fallen(levels_left.fract());
        while gone == 1.0 {
            let cell_side = squares[0].side / f64::from(pattern.grid());
            gone = fallen(levels_left) * ease((cell_side - BLURRED_CELL) / (SHARP_CELL - BLURRED_CELL));
            if gone > 0.0 {
                let cells = squares.iter().map(|&square| self.cells(pen.lens, square, gone));
                let (kept, removed): (Vec<_>, Vec<_>) = cells.map(<(_, _)>::from).unzip();
                squares = kept.concat();
                pieces = if gone < 1.0 { removed.concat() } else { Vec::new() };
            }
            blurred_levels -= gone;
            levels_left -= 1.0;
        }
        let cover = pattern.kept_share().powf(blurred_levels);
        let stamp = |(squares, opacity): (Vec<Square>, f64)| {
            Some(Arc::new(Stamp {
                shape: StampShape::Squares { side: squares.first()?.side, growth: RadialGrowth::FINISHED },
                points: squares.iter().map(|square| (square.center, square.tone - TONE)).collect(),
                ramp: ColourRamp::sampled(RAMP_STEPS, |tone| {
                    sheet_colour(pen.palette, tone).with_alpha(opacity as f32)
                }),
            }))
        };
        [(squares, cover), (pieces, cover * (1.0 - gone))].into_iter().filter_map(stamp).collect()
    }
}

/// A piece with a hole that has grown this far from its centre.
fn draw_opening(pen: &mut Pen, piece: Square, opened: f64) {
    let colour = sheet_colour(pen.palette, piece.tone);
    let corners =
        |side: f64| Bounds::centred(DVec2::splat(side)).corners().map(|corner| piece.center + corner);
    let outer = corners(piece.side);
    let inner = corners(piece.side * opened);
    for side in 0..4 {
        let next = (side + 1) % 4;
        // Each strip reaches from one outer corner to just short of the next, so the four do not overlap.
        let along = (outer[next] - outer[side]).abs().normalize();
        let end = inner[next] * along + outer[next] * (1.0 - along);
        pen.rectangle(Bounds::around([outer[side], end, inner[side]]), colour);
    }
}

/// A piece round which a bright cut runs, and which then tips over and drops into the dark.
fn draw_falling(pen: &mut Pen, piece: Square, progress: f64) {
    const MAX_TURN: f64 = 0.9;
    /// As a share of the room that its shrinking leaves.
    const DROP: f64 = 0.42;
    const CUT_WIDTH: f64 = 2.4;
    const MAX_CUT_SHARE: f64 = 0.07;
    /// Outweighs the sheet, with which it is blended.
    const CUT_WEIGHT: f64 = 3.0;
    const CUT_FADES_BY: f64 = 0.45;

    let fallen = fallen(progress);
    let side = piece.side * (1.0 - fallen);
    let way = if piece.center.x < -1.0 { -1.0 } else { 1.0 };
    let turn = DVec2::from_angle(way * MAX_TURN * fallen * fallen);
    let center = piece.center - DVec2::Y * (piece.side - side) * DROP * fallen;
    let corners = Bounds::centred(DVec2::splat(side)).corners().map(|corner| center + turn.rotate(corner));
    let colour = sheet_colour(pen.palette, piece.tone).with_alpha(((1.0 - fallen) * (1.0 - fallen)) as f32);
    if fallen == 0.0 {
        pen.square(center, side, colour);
    } else {
        pen.polygon(&corners.map(|corner| (corner, colour)));
    }

    let sides_cut = 4.0 * ease(progress / CUTTING);
    let weight = CUT_WEIGHT * (1.0 - ease(fallen / CUT_FADES_BY)).powi(3);
    if sides_cut > 0.0 && weight > 0.0 {
        let width = (CUT_WIDTH * pen.lens.line_unit()).min(MAX_CUT_SHARE * piece.side);
        let colour = pen.palette.accent().with_alpha(weight as f32);
        pen.lift();
        for corner in 0..=sides_cut.ceil() as usize {
            let share = (sides_cut + 1.0 - corner as f64).min(1.0);
            let at = corners[(corner + 3) % 4].lerp(corners[corner % 4], share);
            pen.line_to(Nib { at, width, colour });
        }
    }
}
