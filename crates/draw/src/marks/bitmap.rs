//! A small grid of cells in two colours, as one mark.

use bevy::{math::DVec2, prelude::*};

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
