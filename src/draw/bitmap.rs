//! A small grid of cells in two colours, as one mark.

use bevy::{math::DVec2, prelude::*};

use super::pen::Pen;
use crate::fractals::geometry::{Bounds, Disc};

/// Bitmaps with larger cells than this many pixels are clipped as rectangles, which keeps `f32` enough.
const LARGEST_WHOLE_CELL: f64 = 256.0;

#[derive(Debug, Clone, Copy)]
pub struct Bitmap {
    pub center: DVec2,
    /// The side of a cell.
    pub cell: f64,
    /// For each colour, a bit for each cell that has it, row by row from the top left.
    pub layers: [(u32, LinearRgba); 2],
}

impl Bitmap {
    pub const SIDE: u32 = 5;
}

impl Pen<'_> {
    pub(crate) fn bitmap(&mut self, bitmap: &Bitmap) {
        const SIDE: u32 = Bitmap::SIDE;
        let half = f64::from(SIDE) / 2.0;
        let Bitmap { center, cell, layers } = *bitmap;
        if !self.sees(Disc { center, radius: cell * half * std::f64::consts::SQRT_2 })
            || cell <= LARGEST_WHOLE_CELL && self.target().bitmap(bitmap)
        {
            return;
        }
        let corner = |x: u32, y: u32| center + DVec2::new(f64::from(x) - half, half - f64::from(y)) * cell;
        for y in 0..SIDE {
            for (cells, colour) in layers {
                let mut row = (cells >> (y * SIDE)) & ((1 << SIDE) - 1);
                while row != 0 {
                    let start = row.trailing_zeros();
                    let end = start + (row >> start).trailing_ones();
                    self.rectangle(Bounds { min: corner(start, y + 1), max: corner(end, y) }, colour);
                    row = row >> end << end;
                }
            }
        }
    }
}
