//! The faint halo round a figure, blurred on a grid so coarse that it costs almost nothing.

use bevy::{math::DVec2, prelude::*};

use super::{
    canvas::Canvas,
    plate::{Texels, Tone},
};

/// Glow texels along the shorter side of the stage.
const TEXELS_ACROSS: f64 = 90.0;
/// How far the halo reaches, in texels.
const REACH: usize = 7;

/// The light of one row of the canvas, summed by glow texel.
pub(super) struct Glow {
    row: usize,
    first_texel: usize,
    light: Vec<Vec4>,
}

fn cells_per_texel(canvas: &Canvas) -> usize {
    (canvas.lens.size.min_element() / TEXELS_ACROSS).round().max(1.0) as usize
}

impl Glow {
    /// `cells` start at `column`, and have been scaled so that 1 is full brightness.
    pub fn of_row(canvas: &Canvas, row: usize, column: usize, cells: &[Vec4], tone: Tone) -> Self {
        let step = cells_per_texel(canvas);
        // Beyond this weight a cell gives no more light: a cheap stand-in for the tone curve.
        let knee = if tone == Tone::Coverage { 1.0 } else { 0.5 };
        let (head, rest) = cells.split_at((step - column % step).min(cells.len()));
        let sum = |cells: &[Vec4]| cells.iter().map(|&cell| cell / cell.w.max(knee)).sum();
        Self {
            row,
            first_texel: column / step,
            light: std::iter::once(head).chain(rest.chunks(step)).map(sum).collect(),
        }
    }

    pub fn gather(canvas: &Canvas, rows: impl Iterator<Item = Self>) -> Texels {
        let step = cells_per_texel(canvas);
        let rows: Vec<_> = rows.collect();
        let left = rows.iter().map(|row| row.first_texel).min().unwrap_or(0);
        let right = rows.iter().map(|row| row.first_texel + row.light.len()).max().unwrap_or(1);
        let (top, bottom) =
            (rows.first().map_or(0, |row| row.row / step), rows.last().map_or(0, |row| row.row / step));
        let margin = REACH + 1;
        let (width, height) = (right - left + 2 * margin, bottom + 1 - top + 2 * margin);

        let mut grid = vec![Vec4::ZERO; width * height];
        for row in rows {
            let start = (row.row / step - top + margin) * width + row.first_texel - left + margin;
            for (texel, light) in grid[start..].iter_mut().zip(row.light) {
                *texel += light / (step * step) as f32;
            }
        }
        let texel_share = step as f64 * TEXELS_ACROSS / canvas.lens.size.min_element();
        let kernel = kernel(texel_share as f32);
        let blurred = blur(&blur(&grid, 1, &kernel), width, &kernel);

        let corner = (DVec2::new(left as f64, top as f64) - margin as f64) * step as f64;
        let mut texels = Texels::over(canvas, corner, UVec2::new(width as u32, height as u32), step);
        // Bytes are far quicker than half floats for a software driver to sample. Their root keeps the faint end fine.
        texels.bytes = blurred
            .iter()
            .flat_map(|light| light.to_array().map(|channel| (channel.sqrt() * 255.0 + 0.5) as u8))
            .collect();
        texels
    }
}

/// A tight core and a wide skirt, which falls to nothing at the reach.
fn kernel(texel_share: f32) -> [f32; 2 * REACH + 1] {
    let weights = std::array::from_fn(|tap| {
        let distance = tap.abs_diff(REACH) as f32;
        let bell = |width: f32| (-0.5 * (distance * texel_share / width).powi(2)).exp();
        (bell(1.0) + 0.3 * bell(3.2)) * (1.0 - (distance / (REACH + 1) as f32).powi(2))
    });
    let total: f32 = weights.iter().sum();
    weights.map(|weight| weight / total)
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
