//! The Sierpiński carpet with each hole set as a faceted gem.

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead::{
    ColourRamp, FramedStage, Placement, RadialGrowth, Stamp, StampShape,
    carpet::{Carpet, CarpetSquare},
    prelude::*,
    shaded,
};

/// The share of a level's time by which the corners lag behind the middle.
const CORNER_LAG: f64 = 0.45;
/// The distance from the middle, in sides of the carpet, at which the lag is greatest.
const FULL_LAG_DISTANCE: f64 = 1.0 / 1.45;
/// Squares narrower than this many pixels have no hole worth drawing.
const FINEST: f64 = 0.9;
/// Holes from this many pixels across, at 720p, have four sloping sides.
const MIN_FACETED_SIDE: f64 = 15.0;
/// The light on the bottom, right, top and left facet.
const FACET_LIGHT: [f32; 4] = [1.0, 0.85, 0.45, 0.62];
/// How many times smaller than its square a hole or a child is.
const SHRINK_FACTOR: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Gems {
    pub depth: Depth,
}

impl Gems {
    pub fn draw(self, stage: FramedStage, levels: f64) {
        let (stage, roots) = stage.follow_dive(&Carpet, [Carpet.root()]);
        let faceted_roots = roots.clone();
        let flat =
            Figure::marks(levels.to_bits(), Blend::Add, move |pen| self.draw_flat(pen, &roots, levels));
        // Levels too fine for facets leave them as they are, and need no new mesh.
        let lens = stage.lens();
        let size = if self.depth.is_pinned() { lens.scale() } else { lens.unzoomed_scale() };
        let faceted_levels = (size / (MIN_FACETED_SIDE * lens.line_unit())).log(SHRINK_FACTOR);
        stage.draw(flat.with_overlay(levels.min(faceted_levels).to_bits(), 1.0, move |pen| {
            self.draw_facets(pen, &faceted_roots, levels)
        }));
    }

    /// Calls `each` with every hole in view that is large enough for facets, and returns the first squares
    /// that are not.
    fn each_large_hole(
        self,
        pen: &mut Pen,
        roots: &[CarpetSquare],
        levels: f64,
        mut each: impl FnMut(&mut Pen, Hole),
    ) -> Vec<CarpetSquare> {
        let lens = pen.lens;
        let mut small = Vec::new();
        let mut open: Vec<_> = roots.iter().map(|&root| lens.project_piece(root)).collect();
        while let Some(square) = open.pop() {
            if !pen.sees(Carpet.disc(&square)) {
                continue;
            }
            if square.side < SHRINK_FACTOR * MIN_FACETED_SIDE * lens.line_unit() {
                small.push(square);
                continue;
            }
            let levels_left = levels - self.depth.apparent_level(lens, square.level, square.side);
            let opacity = self.depth.opacity(pen.lens, square.side);
            if levels_left > 0.0 && opacity > 0.0 {
                let side = square.side / SHRINK_FACTOR * growth(lens, levels_left).size_at(square.center);
                each(pen, Hole { square, side, opacity });
            }
            if levels_left > 1.0 {
                Carpet.children(&square, lens.unzoomed_scale(), |child| open.push(child));
            }
        }
        small
    }

    /// One stamp for each level of holes in a small square.
    fn stamps(self, pen: &Pen, square: CarpetSquare, levels: f64) -> Vec<Arc<Stamp>> {
        let mut stamps = Vec::new();
        let mut squares = vec![CarpetSquare { center: DVec2::ZERO, ..square }];
        let mut levels_left = levels - self.depth.apparent_level(pen.lens, square.level, square.side);
        while levels_left > 0.0 && squares[0].side >= FINEST {
            stamps.push(Arc::new(Stamp {
                shape: StampShape::Squares {
                    side: squares[0].side / SHRINK_FACTOR,
                    growth: growth(pen.lens, levels_left),
                },
                points: squares.iter().map(|square| (square.center, 0.0)).collect(),
                ramp: ColourRamp::solid(level_colour(pen, &squares[0], 0.0)),
            }));
            levels_left -= 1.0;
            if levels_left <= 0.0 || squares[0].side < SHRINK_FACTOR * FINEST {
                break;
            }
            for parent in std::mem::take(&mut squares) {
                Carpet.children(&parent, 1.0, |child| squares.push(child));
            }
        }
        stamps
    }

    /// The background square and all holes, flat.
    fn draw_flat(self, pen: &mut Pen, roots: &[CarpetSquare], levels: f64) {
        const FILL_TONE: f32 = 0.05;
        const FILL_OPACITY: f32 = 0.06;
        const DEPTH_SHADE: f32 = 0.3;

        let fill = pen.palette.at(FILL_TONE).with_alpha(FILL_OPACITY);
        for root in roots {
            let square = pen.lens.project_piece(*root);
            pen.square(
                square.center,
                square.side,
                fill.with_alpha(
                    fill.alpha * self.depth.opacity(pen.lens, square.side) * f32::from(square.level == 0),
                ),
            );
        }
        let small = self.each_large_hole(pen, roots, levels, |pen, Hole { square, side, opacity }| {
            let colour = shaded(level_colour(pen, &square, 0.0), 1.0 - DEPTH_SHADE * relief(pen, &square));
            pen.square(square.center, side, colour.with_alpha(opacity.powi(4)));
        });
        // All of them have the same size.
        for stamp in small.first().map(|&square| self.stamps(pen, square, levels)).unwrap_or_default() {
            small.iter().for_each(|square| pen.stamp(&stamp, Placement::at(square.center)));
        }
    }

    /// The four sloping sides of each large hole.
    fn draw_facets(self, pen: &mut Pen, roots: &[CarpetSquare], levels: f64) {
        const RIM_TONE_SHIFT: f32 = 0.04;
        const FLOOR_TONE_SHIFT: f32 = -0.2;
        const FLOOR_LIGHT: f32 = 0.2;

        self.each_large_hole(pen, roots, levels, |pen, Hole { ref square, side, opacity }| {
            let corners = Bounds::centred(DVec2::splat(side)).corners().map(|corner| square.center + corner);
            let relief = relief(pen, square);
            let lit = |pen: &Pen, shift: f32, light: f32| {
                shaded(level_colour(pen, square, shift * relief), 1.0 - (1.0 - light) * relief)
                    .with_alpha(opacity)
            };
            for (facet, light) in FACET_LIGHT.into_iter().enumerate() {
                let rim = lit(pen, RIM_TONE_SHIFT, light);
                let floor = lit(pen, FLOOR_TONE_SHIFT, light * FLOOR_LIGHT);
                pen.polygon(&[
                    (corners[facet], rim),
                    (corners[(facet + 1) % 4], rim),
                    (square.center, floor),
                ]);
            }
        });
    }
}

/// The hole in the middle of a square.
struct Hole {
    square: CarpetSquare,
    side: f64,
    opacity: f32,
}

/// How the holes of a level open, where the build-up is `levels_left` beyond it.
fn growth(lens: Lens, levels_left: f64) -> RadialGrowth {
    /// Lets a level that has just ended count as fully open.
    const ROUNDING_MARGIN: f64 = 1e-6;

    let max_lag = CORNER_LAG / (1.0 - CORNER_LAG);
    RadialGrowth {
        progress: (levels_left + ROUNDING_MARGIN) / (1.0 - CORNER_LAG),
        lag_per_pixel: max_lag / (FULL_LAG_DISTANCE * lens.unzoomed_scale()),
        max_lag,
    }
}

/// How deeply a hole is cut, from 0 for those too small to show it to 1.
fn relief(pen: &Pen, square: &CarpetSquare) -> f32 {
    /// The relief is full when a hole is this much wider than `MIN_FACETED_SIDE`, as a share.
    const RELIEF_RANGE: f64 = 0.7;

    ease((square.side / (SHRINK_FACTOR * MIN_FACETED_SIDE * pen.lens.line_unit()) - 1.0) / RELIEF_RANGE)
        as f32
}

/// Five levels span the palette, and deeper ones run back and forth over it.
fn level_colour(pen: &Pen, square: &CarpetSquare, shift: f32) -> LinearRgba {
    const MIN_TONE: f32 = 0.04;
    const TONE_RANGE: f32 = 0.8;

    let steps = (square.level % 8).abs_diff(4) as f32;
    pen.palette.at((MIN_TONE + TONE_RANGE * steps / 4.0 + shift).clamp(0.0, 1.0))
}
