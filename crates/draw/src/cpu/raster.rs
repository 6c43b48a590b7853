//! Lines and shapes on the density canvas, each weighted by the area it covers in a cell.
//!
//! Exact areas are what keep fine grids from shimmering.

use std::ops::Range;

use bevy::{math::DVec2, prelude::*};
use fiddlehead_maths::{Bounds, Disc};

use super::canvas::{Canvas, CanvasCell, add};
use crate::{Corner, Fidelity, Nib, Overlap, Pen, PenTarget};

/// Up to this width, a line is a row of dots.
const HAIRLINE: f64 = 1.25;

/// In a draft, a polygon narrower than this many cells is a square of the same area.
const SIMPLIFIED_POLYGON_SIZE: f64 = 4.0;

/// A colour as the canvas stores it, its opacity being its weight.
fn amount(colour: LinearRgba) -> Vec4 {
    colour.with_alpha(1.0).to_vec4() * colour.alpha
}

/// The cells, of `count`, that the interval from `low` to `high` touches.
fn touched(low: f64, high: f64, count: usize) -> Range<usize> {
    const ROUNDING_MARGIN: f64 = 1e-9;

    let end = ((high + 1.0 - ROUNDING_MARGIN) as usize).min(count);
    (low as usize).min(end)..end
}

fn overlap(cell: usize, low: f64, high: f64) -> f32 {
    (high.min(cell as f64 + 1.0) - low.max(cell as f64)) as f32
}

/// Marks smaller than a few cells are always added, since they hide little.
#[inline]
fn paint(cell: &mut CanvasCell, amount: Vec4, overlap: Overlap) {
    match overlap {
        Overlap::Add => add(cell, amount),
        Overlap::Cover => *cell = (Vec4::from_array(*cell) * (1.0 - amount.w).max(0.0) + amount).to_array(),
    }
}

impl Canvas {
    /// Draws with a pen. The weights that result are coverage.
    pub fn draw(&mut self, drawing: impl FnOnce(&mut Pen)) {
        let palette = self.palette.clone();
        self.overlap = Overlap::Add;
        drawing(&mut Pen::new(self.lens, &palette, self));
    }

    fn to_cells(&self, at: DVec2) -> DVec2 {
        self.origin() + DVec2::new(at.x, -at.y)
    }

    #[inline]
    fn splat(&mut self, at: DVec2, amount: Vec4) {
        let at = (at - 0.5).as_vec2();
        let column = at.x as usize;
        let row = at.y as usize;
        if at.min_element() < 0.0 || column + 1 >= self.width || row + 1 >= self.height {
            return;
        }
        let right = at.x - column as f32;
        let down = at.y - row as f32;
        for (row, amount) in [(row, amount * (1.0 - down)), (row + 1, amount * down)] {
            let cells = self.row_mut(row, column..column + 2);
            add(&mut cells[0], amount * (1.0 - right));
            add(&mut cells[1], amount * right);
        }
    }

    #[inline]
    fn run(&mut self, row: usize, left: f64, right: f64, amount: Vec4) {
        let columns = touched(left, right, self.width);
        match self.row_mut(row, columns.clone()) {
            [] => {}
            [only] => add(only, amount * overlap(columns.start, left, right)),
            [first, between @ .., last] => {
                add(first, amount * overlap(columns.start, left, right));
                between.iter_mut().for_each(|cell| add(cell, amount));
                add(last, amount * overlap(columns.end - 1, left, right));
            }
        }
    }

    /// Adds `shade` of each cell's centre to the cells of a row between two edges.
    fn shade_row(&mut self, row: usize, left: f64, right: f64, shade: impl Fn(DVec2) -> Vec4) {
        let columns = touched(left, right, self.width);
        let overlap = self.overlap;
        for (column, cell) in columns.clone().zip(self.row_mut(row, columns)) {
            paint(cell, shade(DVec2::new(column as f64, row as f64) + 0.5), overlap);
        }
    }
}

impl PenTarget for Canvas {
    fn set_overlap(&mut self, overlap: Overlap) {
        self.overlap = overlap;
    }

    fn line(&mut self, from: Nib, to: Nib, _joined: bool) {
        const MIN_LENGTH: f64 = 0.05;
        const DOTS_PER_PIXEL: f64 = 1.2;
        const OVERHANG_PER_WIDTH: f64 = 0.3;

        self.samples += 1;
        let start = self.to_cells(from.at);
        let end = self.to_cells(to.at);
        let length = start.distance(end);
        let widest = from.width.max(to.width);
        let first = amount(from.colour);
        let last = amount(to.colour);
        if widest <= HAIRLINE || length < MIN_LENGTH {
            let dots = (length * DOTS_PER_PIXEL) as u32 + 1;
            let step = 1.0 / f64::from(dots);
            let first = first * (from.width * length * step) as f32;
            let last = last * (to.width * length * step) as f32;
            for along in (0..dots).map(|dot| (f64::from(dot) + 0.5) * step) {
                self.splat(start.lerp(end, along), first.lerp(last, along as f32));
            }
            return;
        }
        let heading = (end - start) / length;
        // Wide lines reach a little past their ends, which closes the notch at a corner.
        let overhang = 0.5 + (widest - HAIRLINE) * OVERHANG_PER_WIDTH;
        let reach = widest / 2.0 + 0.5;
        let area = Bounds::around([start - heading * overhang, end + heading * overhang]).grown(reach);
        for row in touched(area.min.y + 0.5, area.max.y - 0.5, self.height) {
            let middle = start.x + (row as f64 + 0.5 - start.y) * heading.x / heading.y;
            let half = reach / heading.y.abs();
            let left = area.min.x.max(middle - half);
            let right = area.max.x.min(middle + half);
            self.shade_row(row, left + 0.5, right - 0.5 + 1e-6, |cell| {
                let along = (cell - start).dot(heading);
                let across = (cell - start).perp_dot(heading).abs();
                let share = (along / length).clamp(0.0, 1.0);
                let width = from.width + (to.width - from.width) * share;
                let sideways = (width / 2.0 + 0.5 - across).clamp(0.0, width.min(1.0));
                let lengthways =
                    (along + overhang).clamp(0.0, 1.0) + (length - along + overhang).clamp(0.0, 1.0) - 1.0;
                first.lerp(last, share as f32) * (sideways * lengthways) as f32
            });
        }
    }

    fn disc(&mut self, Disc { center, radius }: Disc, colour: LinearRgba) {
        /// A smaller disc is one dot of the same area.
        const MIN_DRAWN_RADIUS: f64 = 0.8;

        self.samples += 1;
        let center = self.to_cells(center);
        let amount = amount(colour);
        if radius < MIN_DRAWN_RADIUS {
            self.splat(center, amount * (std::f64::consts::PI * radius * radius) as f32);
            return;
        }
        for row in touched(center.y - radius, center.y + radius, self.height) {
            self.shade_row(row, center.x - radius, center.x + radius, |cell| {
                amount * (radius + 0.5 - cell.distance(center)).clamp(0.0, 1.0) as f32
            });
        }
    }

    /// Each edge notes in the cells it crosses how much the cover changes there; a running sum
    /// along each row then gives every cell's exact share.
    fn polygon(&mut self, corners: &[Corner]) {
        const MIN_COVERAGE: f32 = 1e-4;

        let amount = corners.iter().map(|corner| amount(corner.1)).sum::<Vec4>() / corners.len() as f32;
        let area = Bounds::around(corners.iter().map(|corner| self.to_cells(corner.0)));
        if self.fidelity == Fidelity::Draft && area.size().max_element() < SIMPLIFIED_POLYGON_SIZE {
            let first = corners[0].0;
            let size = corners
                .windows(2)
                .map(|edge| (edge[0].0 - first).perp_dot(edge[1].0 - first))
                .sum::<f64>()
                .abs()
                / 2.0;
            let square = Bounds::centred(DVec2::splat(size.sqrt()));
            let center = corners.iter().map(|corner| corner.0).sum::<DVec2>() / corners.len() as f64;
            return self
                .rectangle(Bounds { min: center + square.min, max: center + square.max }, corners[0].1);
        }
        self.samples += 1;
        let corner = area.min.floor().as_ivec2();
        let size = (area.max - corner.as_dvec2()).as_usizevec2() + 3;
        let mut changes = std::mem::take(&mut self.scratch);
        changes.clear();
        changes.resize(size.x * size.y, 0.0);
        let local = |at: DVec2| {
            (self.to_cells(at) - corner.as_dvec2()).as_vec2().clamp(Vec2::ZERO, size.as_vec2() - 1.5)
        };
        let mut from = corners.last().map_or(Vec2::ZERO, |last| local(last.0));
        for to in corners.iter().map(|corner| local(corner.0)) {
            note_edge(&mut changes, size.x, std::mem::replace(&mut from, to), to);
        }

        let columns = touched(area.min.x, area.max.x, self.width);
        let overlap = self.overlap;
        let skipped = (columns.start as i32 - corner.x).max(0) as usize;
        for row in touched(area.min.y, area.max.y, self.height) {
            let (before, within) =
                changes[(row as i32 - corner.y) as usize * size.x..][..size.x].split_at(skipped.min(size.x));
            let mut cover: f32 = before.iter().sum();
            for (cell, change) in self.row_mut(row, columns.clone()).iter_mut().zip(within) {
                cover += change;
                if cover.abs() > MIN_COVERAGE {
                    paint(cell, amount * cover.abs(), overlap);
                }
            }
        }
        self.scratch = changes;
    }

    fn rectangle(&mut self, area: Bounds, colour: LinearRgba) {
        self.samples += 1;
        let low = self.to_cells(area.min);
        let high = self.to_cells(area.max);
        let amount = amount(colour);
        for row in touched(high.y, low.y, self.height) {
            self.run(row, low.x, high.x, amount * overlap(row, high.y, low.y));
        }
    }

    fn is_abandoned(&self) -> bool {
        self.cancel.is_set()
    }
}

fn note_edge(changes: &mut [f32], width: usize, from: Vec2, to: Vec2) {
    let (top, bottom, sign) = if from.y < to.y { (from, to, 1.0) } else { (to, from, -1.0) };
    let slope = (bottom.x - top.x) / (bottom.y - top.y);
    let mut at = top;
    let mut row = top.y as usize;
    while at.y < bottom.y {
        let y = bottom.y.min(row as f32 + 1.0);
        let next =
            Vec2::new((top.x + (y - top.y) * slope).clamp(top.x.min(bottom.x), top.x.max(bottom.x)), y);
        let left = at.x.min(next.x);
        let right = at.x.max(next.x);
        let height = (y - at.y) * sign;
        let first = left as usize;
        let last = right as usize;
        for column in first..=last {
            let start = left.max(column as f32);
            let end = right.min(column as f32 + 1.0);
            let share = if first == last { height } else { height * (end - start) / (right - left) };
            let beyond = share * (f32::midpoint(start, end) - column as f32);
            changes[row * width + column] += share - beyond;
            changes[row * width + column + 1] += beyond;
        }
        at = next;
        row += 1;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::cpu::canvas::tests::{blank, total_weight};

    const WHITE: LinearRgba = LinearRgba::WHITE;

    fn area(drawing: impl FnOnce(&mut Pen)) -> f64 {
        let mut canvas = blank(100.0);
        canvas.draw(drawing);
        total_weight(&canvas).into()
    }

    #[test]
    fn shapes_far_larger_than_the_stage_are_clipped_to_it() {
        let cells = 102.0 * 102.0;
        assert_eq!(area(|pen| pen.square(DVec2::ZERO, 1e15, WHITE)), cells);
        assert!((area(|pen| pen.disc(DVec2::ZERO, 1e9, WHITE)) - cells).abs() < 0.1);
        assert_eq!(area(|pen| pen.square(DVec2::splat(1e9), 10.0, WHITE)), 0.0);
    }

    #[test]
    fn a_polygon_may_start_a_hair_before_a_cell_or_beside_the_canvas() {
        for shift in [1e-13, -1e-13, 50.0 + 1e-13, 52.5, -52.5, 61.0].map(DVec2::splat) {
            let drawn = area(|pen| {
                pen.polygon(
                    &Bounds::centred(DVec2::splat(2.0)).corners().map(|corner| (corner + shift, WHITE)),
                )
            });
            assert!((drawn - if shift.x.abs() < 51.0 { 4.0 } else { 0.0 }).abs() < 1e-3, "{shift}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]

        #[test]
        fn a_square_weighs_its_area_wherever_it_lies(x in -9.0..9.0, y in -9.0..9.0, side in 0.01..30.0) {
            let drawn = area(|pen| pen.square(DVec2::new(x, y), side, WHITE));
            prop_assert!((drawn / (side * side) - 1.0).abs() < 1e-4);
        }

        #[test]
        fn a_triangle_weighs_its_area(corners in [(-45.0..45.0, -45.0..45.0), (-45.0..45.0, -45.0..45.0), (-45.0..45.0, -45.0..45.0)]) {
            let [a, b, c] = corners.map(DVec2::from);
            let drawn = area(|pen| pen.polygon(&[a, b, c].map(|corner| (corner, WHITE))));
            prop_assert!((drawn - (b - a).perp_dot(c - a).abs() / 2.0).abs() < 0.05);
        }

        #[test]
        fn a_line_weighs_its_area_at_any_angle(angle in 0.0..6.3, width in 0.1..4.0) {
            let drawn = area(|pen| {
                for end in [-40.0, 40.0] {
                    pen.line_to(Nib { at: DVec2::from_angle(angle) * end, width, colour: WHITE });
                }
            });
            prop_assert!((drawn / (80.0 * width) - 1.0).abs() < 0.08, "{drawn}");
        }
    }

    #[test]
    fn a_covering_polygon_hides_what_an_added_one_blends_with() {
        for (covers, expected) in [(false, [1.0, 0.0, 1.0, 2.0]), (true, [0.0, 0.0, 1.0, 1.0])] {
            let mut canvas = blank(10.0);
            canvas.draw(|pen| {
                if covers {
                    pen.cover_earlier_marks();
                }
                for colour in [LinearRgba::RED, LinearRgba::BLUE] {
                    pen.polygon(&Bounds::centred(DVec2::splat(6.0)).corners().map(|corner| (corner, colour)));
                }
            });
            assert_eq!(canvas.cells[6 * canvas.width + 6], expected);
        }
    }
}
