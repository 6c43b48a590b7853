//! Adds the quads of impostors to the canvas.

use std::ops::Range;

use bevy::{math::Affine2, prelude::*};

use super::canvas::{Canvas, CanvasCell, STRIPE, add};
use crate::impostors::{
    ImpostorPicture,
    impostor::{Impostor, place},
    quad::Quad,
};

impl Canvas {
    /// `gain` multiplies their amounts. Each cell receives its quads in order, whatever the number of threads.
    pub fn add_quads(&mut self, picture: &ImpostorPicture, gain: f32) {
        let to_cells = Affine2::from_cols(Vec2::X, Vec2::NEG_Y, self.origin().as_vec2() - 0.5);
        let grid = IVec2::new(self.width as i32, self.height as i32);
        let footprint = |quad: &Quad| {
            let brightened =
                Quad { amount: quad.amount * gain, amount_per_tone: quad.amount_per_tone * gain, ..*quad };
            Footprint::new(brightened.moved(to_cells, 1.0), &picture.impostors[quad.impostor], grid)
        };
        let footprints: Vec<_> = picture.quads.iter().map(footprint).collect();
        let mut by_stripe = vec![Vec::new(); self.spans.len()];
        for footprint in &footprints {
            let stripes = footprint.rows.start / STRIPE..footprint.rows.end.div_ceil(STRIPE);
            by_stripe[stripes.clone()].iter_mut().for_each(|own| own.push(footprint));
            self.spans[stripes].iter_mut().for_each(|span| span.include(footprint.columns.clone()));
        }
        let width = self.width;
        let stripes = self.cells.chunks_mut(width * STRIPE).zip(by_stripe).enumerate();
        self.pool.scope(|scope| {
            for (stripe, (cells, footprints)) in stripes.filter(|(_, (_, footprints))| !footprints.is_empty())
            {
                scope.spawn(async move {
                    for footprint in footprints {
                        let first = stripe * STRIPE;
                        for row in footprint.rows.start.max(first)..footprint.rows.end.min(first + STRIPE) {
                            footprint.add_row(row, &mut cells[(row - first) * width..][..width]);
                        }
                    }
                });
            }
        });
        self.samples += picture.samples();
    }
}

/// A quad on the canvas, whose cells have their centres at whole numbers.
struct Footprint<'a> {
    quad: Quad,
    impostor: &'a Impostor,
    /// Where the row through its middle enters each pair of its edges and leaves each, and the change for each row.
    edges: Vec4,
    edges_per_row: Vec4,
    columns: Range<usize>,
    rows: Range<usize>,
}

impl<'a> Footprint<'a> {
    fn new(quad: Quad, impostor: &'a Impostor, grid: IVec2) -> Self {
        /// An edge that is nearer to level than this is taken to have this slope.
        const LEAST_SLOPE: f32 = 1e-6;

        let [low, high] = quad.cells(grid).map(|cell| cell.as_usizevec2());
        let to_sides = quad.half_sides.inverse();
        let half_spans = to_sides.x_axis.abs().max(Vec2::splat(LEAST_SLOPE)).recip();
        let per_row = -to_sides.y_axis * half_spans.copysign(to_sides.x_axis);
        Self {
            quad,
            impostor,
            edges: Vec4::from((-half_spans, half_spans)),
            edges_per_row: Vec4::from((per_row, per_row)),
            columns: low.x..high.x,
            rows: low.y..high.y,
        }
    }

    #[inline]
    fn add_row(&self, row: usize, cells: &mut [CanvasCell]) {
        let Self { quad, impostor, ref columns, .. } = *self;
        let down = row as i32 as f32 - quad.center.y;
        let [low, high] = [columns.start, columns.end].map(|column| Vec4::splat(column as i32 as f32));
        let edges =
            (self.edges + self.edges_per_row * down + (quad.center.x + 1.0)).max(low).min(high).as_ivec4();
        let end = edges.z.min(edges.w);
        let start = edges.x.max(edges.y).min(end);
        let from_center = Vec2::new(start as f32 - quad.center.x, down);
        let mut at = place(quad.to_texels * from_center + impostor.middle());
        let per_column = place(quad.to_texels.x_axis);
        let reader = impostor.reader();
        let cells = &mut cells[start as usize..end as usize];
        let Some(taps) = quad.taps else {
            for cell in cells {
                let texel = reader.at(at);
                if texel.x > 0.0 {
                    add(cell, quad.amount_at(texel));
                }
                at += per_column;
            }
            return;
        };
        let step = place(quad.to_texels * taps.across);
        let mut offset = taps.across.dot(from_center);
        for cell in cells {
            let mut texel = Vec4::ZERO;
            taps.each(offset, |distance, share| {
                texel += reader.at(reader.inside(at + step * distance)) * share
            });
            add(cell, quad.amount_at(texel));
            at += per_column;
            offset += taps.across.x;
        }
    }
}
