//! The Sierpiński carpet: cut a square in nine, remove the centre, repeat on the other eight.
//!
//! ```
//! assert_eq!(fiddlehead::carpet::holes(2).count(), 9);
//! ```
#![warn(missing_docs)]

use glam::DVec2;

pub use crate::carpet_pattern::Pattern;
use crate::{Disc, Piece, Tree};

/// How many holes a carpet of this depth has, or `u64::MAX` if there are more.
pub fn hole_count(depth: u32) -> u64 {
    Pattern::SIERPINSKI.hole_count(depth)
}

/// The lowest corner and the side of every hole in the unit square, largest first. It ends after 20 levels.
pub fn holes(depth: u32) -> impl Iterator<Item = (DVec2, f64)> {
    Pattern::SIERPINSKI.holes(depth)
}

/// A square that remains. Its middle third is a hole of level `level + 1`.
#[derive(Debug, Clone, Copy)]
pub struct CarpetSquare {
    /// Its middle.
    pub center: DVec2,
    /// The length of its side.
    pub side: f64,
    /// 0 for the whole carpet.
    pub level: u32,
}

impl Piece for CarpetSquare {
    fn magnified(self, about: DVec2, factor: f64) -> Self {
        Self { center: (self.center - about) * factor, side: self.side * factor, ..self }
    }
}

/// The carpet on the unit square, as a [`Tree`].
#[derive(Debug, Clone, Copy)]
pub struct Carpet;

impl Carpet {
    /// The whole figure, in model coordinates.
    pub fn root(&self) -> CarpetSquare {
        CarpetSquare { center: DVec2::splat(0.5), side: 1.0, level: 0 }
    }
}

impl Tree for Carpet {
    type Piece = CarpetSquare;

    fn disc(&self, square: &CarpetSquare) -> Disc {
        Disc { center: square.center, radius: square.side * std::f64::consts::FRAC_1_SQRT_2 }
    }

    fn children(&self, square: &CarpetSquare, _unit: f64, mut each: impl FnMut(CarpetSquare)) {
        let side = square.side / 3.0;
        for cell in Pattern::SIERPINSKI.kept() {
            let offset = cell.as_dvec2() - 1.0;
            each(CarpetSquare { center: square.center + offset * side, side, level: square.level + 1 });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn depth_five_has_the_known_holes_and_area() {
        assert_eq!((holes(5).count(), hole_count(5)), (4_681, 4_681));
        let removed: f64 = holes(5).map(|(_, side)| side * side).sum();
        assert!((1.0 - removed - (8.0f64 / 9.0).powi(5)).abs() < 1e-12);
    }

    #[test]
    fn holes_cover_exactly_the_cells_with_a_shared_middle_digit() {
        let mut panel_share = [[0; 81]; 81];
        for (corner, side) in holes(4) {
            let corner = (corner * 81.0).round().as_usizevec2();
            let side = (side * 81.0).round() as usize;
            for row in &mut panel_share[corner.y..corner.y + side] {
                row[corner.x..corner.x + side].iter_mut().for_each(|count| *count += 1);
            }
        }
        for (y, row) in panel_share.iter().enumerate() {
            for (x, &count) in row.iter().enumerate() {
                let in_hole = [1, 3, 9, 27].iter().any(|p| x / p % 3 == 1 && y / p % 3 == 1);
                assert_eq!(count, i32::from(in_hole), "cell {x}, {y}");
            }
        }
    }

    #[test]
    fn any_depth_can_be_asked_for() {
        assert_eq!(
            [0, 3, 22, 23, u32::MAX].map(hole_count),
            [0, 73, 0o1111111111111111111111, u64::MAX, u64::MAX]
        );
        assert_eq!(holes(u32::MAX).next(), Some((DVec2::splat(1.0 / 3.0), 1.0 / 3.0)));
    }
}
