//! Blurs the canvas into the glow texture.

use std::sync::Arc;

use bevy::{math::DVec2, prelude::*};

use super::canvas::Canvas;
use crate::{
    BrightnessCurve, StageTexture, Texels,
    glow::{MARGIN, REACH, kernel, pixels_per_texel},
};

/// The light of one row of the canvas, summed by glow texel.
pub(super) struct Glow {
    row: usize,
    first_texel: usize,
    light: Vec<Vec4>,
}

impl Glow {
    /// `cells` start at `column`, and have been scaled so that 1 is full brightness.
    pub fn of_row(
        canvas: &Canvas,
        row: usize,
        column: usize,
        cells: &[Vec4],
        brightness_curve: BrightnessCurve,
    ) -> Self {
        let step = pixels_per_texel(canvas.lens);
        let knee = brightness_curve.glow_knee();
        let (head, rest) = cells.split_at((step - column % step).min(cells.len()));
        let sum = |cells: &[Vec4]| {
            cells.iter().filter(|cell| cell.w > 0.0).map(|&cell| cell / cell.w.max(knee)).sum()
        };
        Self {
            row,
            first_texel: column / step,
            light: std::iter::once(head).chain(rest.chunks(step)).map(sum).collect(),
        }
    }

    pub fn gather(canvas: &Canvas, rows: impl Iterator<Item = Self>) -> StageTexture {
        let step = pixels_per_texel(canvas.lens);
        let rows: Vec<_> = rows.collect();
        let left = rows.iter().map(|row| row.first_texel).min().unwrap_or(0);
        let right = rows.iter().map(|row| row.first_texel + row.light.len()).max().unwrap_or(1);
        let top = rows.first().map_or(0, |row| row.row / step);
        let bottom = rows.last().map_or(0, |row| row.row / step);
        let width = right - left + 2 * MARGIN;
        let height = bottom + 1 - top + 2 * MARGIN;

        let mut grid = vec![Vec4::ZERO; width * height];
        for row in rows {
            let start = (row.row / step - top + MARGIN) * width + row.first_texel - left + MARGIN;
            for (texel, light) in grid[start..].iter_mut().zip(row.light) {
                *texel += light / (step * step) as f32;
            }
        }
        let kernel = kernel(canvas.lens);
        let blurred = blur(&blur(&grid, 1, &kernel), width, &kernel);

        let corner = (DVec2::new(left as f64, top as f64) - MARGIN as f64) * step as f64;
        let to_bytes = |light: &Vec4| light.to_array().map(|channel| (channel.sqrt() * 255.0 + 0.5) as u8);
        let texels = Texels::Bytes(Arc::new(blurred.iter().flat_map(to_bytes).collect()));
        let size = UVec2::new(width as u32, height as u32);
        StageTexture::over(canvas.lens, corner - Canvas::BORDER, size, step, texels)
    }
}

/// Blurs along rows (`stride` 1) or columns. The grid's empty margin keeps rows apart.
fn blur(grid: &[Vec4], stride: usize, kernel: &[f32]) -> Vec<Vec4> {
    let mut blurred = vec![Vec4::ZERO; grid.len()];
    let inner = &grid[REACH * stride..grid.len() - REACH * stride];
    for (tap, &weight) in kernel.iter().enumerate() {
        for (to, &from) in blurred[tap * stride..].iter_mut().zip(inner) {
            *to += from * weight;
        }
    }
    blurred
}
