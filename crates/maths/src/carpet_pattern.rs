//! Carpets of any grid: cut a square into cells, keep some, and repeat on those.
#![warn(missing_docs)]

use glam::{DVec2, UVec2, Vec2Swizzles};
use rand::{Rng, RngExt};

/// The cells of a square grid that survive a cut.
///
/// ```
/// use fiddlehead::carpet::Pattern;
///
/// assert_eq!(Pattern::VICSEK.kept().count(), 5);
/// assert_eq!(Pattern::VICSEK.hole_count(2), 4 + 5 * 4);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pattern {
    grid: u32,
    /// A bit for each cell, row by row from the lowest corner.
    kept: u32,
}

impl Pattern {
    /// All but the middle of nine.
    pub const SIERPINSKI: Self = Self { grid: 3, kept: 0b111_101_111 };
    /// An upright cross, after Tamás Vicsek.
    pub const VICSEK: Self = Self { grid: 3, kept: 0b010_111_010 };
    /// The same on the diagonals.
    pub const SALTIRE: Self = Self { grid: 3, kept: 0b101_010_101 };
    /// The four corners.
    pub const CANTOR_DUST: Self = Self { grid: 3, kept: 0b101_000_101 };

    /// The pattern whose cells `keeps` chooses by their column and row, which count from the lower left. `None` unless
    /// `grid` is from 3 to 5, at least two cells are kept, and at least one is not.
    pub fn new(grid: u32, keeps: impl Fn(UVec2) -> bool) -> Option<Self> {
        let grid = Some(grid).filter(|grid| (3..=5).contains(grid))?;
        let kept: u32 = cells(grid).zip(0..).map(|(cell, bit)| u32::from(keeps(cell)) << bit).sum();
        (2..grid * grid).contains(&kept.count_ones()).then_some(Self { grid, kept })
    }

    /// A pattern that a quarter turn leaves as it is, and that keeps from a half to seven eighths of its cells.
    /// `grid` is brought within 3 to 5.
    pub fn random(grid: u32, rng: &mut impl Rng) -> Self {
        let grid = grid.clamp(3, 5);
        let quarter_turn = |cell: &UVec2| Some(UVec2::new(grid - 1 - cell.y, cell.x));
        loop {
            let coins: u32 = rng.random();
            let is_kept = |cell: UVec2| {
                let alike = std::iter::successors(Some(cell), quarter_turn).take(4);
                alike.map(|cell| cell.y * grid + cell.x).min().is_some_and(|first| coins >> first & 1 == 1)
            };
            let pattern = Self::new(grid, is_kept);
            if let Some(pattern) = pattern.filter(|pattern| (0.5..0.88).contains(&pattern.kept_share())) {
                return pattern;
            }
        }
    }

    /// Like [`random`](Self::random), but a mirror leaves it as it is too. So it never has hooked arms, which can
    /// look like a swastika.
    pub fn random_mirrored(grid: u32, rng: &mut impl Rng) -> Self {
        loop {
            let pattern = Self::random(grid, rng);
            if pattern.kept().all(|cell| pattern.keeps(cell.yx())) {
                return pattern;
            }
        }
    }

    /// The cells along a side.
    pub fn grid(self) -> u32 {
        self.grid
    }

    /// The column and row of each cell that stays.
    pub fn kept(self) -> impl Iterator<Item = UVec2> + Clone {
        cells(self.grid).filter(move |&cell| self.keeps(cell))
    }

    /// The same for each that is cut out.
    pub fn removed(self) -> impl Iterator<Item = UVec2> + Clone {
        cells(self.grid).filter(move |&cell| !self.keeps(cell))
    }

    fn keeps(self, cell: UVec2) -> bool {
        self.kept >> (cell.y * self.grid + cell.x) & 1 == 1
    }

    /// The share of the area that a cut leaves.
    pub fn kept_share(self) -> f64 {
        f64::from(self.kept.count_ones()) / f64::from(self.grid * self.grid)
    }

    /// From the middle of a unit square to the middle of one of its cells.
    pub fn offset(self, cell: UVec2) -> DVec2 {
        (cell.as_dvec2() + 0.5) / f64::from(self.grid) - 0.5
    }

    /// How many cells have been cut out at this depth, or `u64::MAX` if there are more.
    pub fn hole_count(self, depth: u32) -> u64 {
        let kept = u64::from(self.kept.count_ones());
        let removed = u64::from(self.grid * self.grid) - kept;
        (0..depth.min(u64::BITS)).fold(0, |holes: u64, _| holes.saturating_mul(kept).saturating_add(removed))
    }

    /// The lowest corner and the side of every cell that is cut out of the unit square, largest first. It ends
    /// when the cells along a side no longer fit a `u32`.
    pub fn holes(self, depth: u32) -> impl Iterator<Item = (DVec2, f64)> {
        let count = u64::from(self.kept.count_ones());
        (0..depth.min(u32::MAX.ilog(self.grid))).flat_map(move |level| {
            let across = f64::from(self.grid.pow(level + 1));
            let kept: Vec<_> = self.kept().collect();
            (0..count.pow(level)).flat_map(move |path| {
                let cell_at = |digit: u32| kept[(path / count.pow(digit) % count) as usize];
                let square =
                    (0..level).rev().fold(UVec2::ZERO, |square, digit| square * self.grid + cell_at(digit));
                self.removed()
                    .map(move |cell| ((square * self.grid + cell).as_dvec2() / across, 1.0 / across))
            })
        })
    }
}

fn cells(grid: u32) -> impl Iterator<Item = UVec2> + Clone {
    (0..grid * grid).map(move |index| UVec2::new(index % grid, index / grid))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn holes_leave_the_known_areas() {
        for (pattern, kept) in [(Pattern::VICSEK, 5.0), (Pattern::SALTIRE, 5.0), (Pattern::CANTOR_DUST, 4.0)]
        {
            let removed: f64 = pattern.holes(4).map(|(_, side)| side * side).sum();
            assert!((1.0 - removed - f64::powi(kept / 9.0, 4)).abs() < 1e-12);
            assert_eq!(pattern.holes(4).count() as u64, pattern.hole_count(4));
        }
    }

    #[test]
    fn a_mirrored_pattern_reads_the_same_from_the_right() {
        for (grid, seed) in [4, 5].into_iter().flat_map(|grid| (0..50).map(move |seed| (grid, seed))) {
            let pattern = Pattern::random_mirrored(grid, &mut ChaCha8Rng::seed_from_u64(seed));
            assert!(pattern.kept().all(|cell| pattern.keeps(UVec2::new(grid - 1 - cell.x, cell.y))));
        }
    }

    #[test]
    fn random_patterns_have_four_fold_symmetry_and_differ_with_the_seed() {
        for (grid, at_least) in [(4, 8), (5, 25)] {
            let patterns = (0..100).map(|seed| Pattern::random(grid, &mut ChaCha8Rng::seed_from_u64(seed)));
            let mut masks = HashSet::new();
            for pattern in patterns {
                assert!(pattern.kept().all(|cell| pattern.keeps(UVec2::new(cell.y, grid - 1 - cell.x))));
                masks.insert(pattern.kept);
            }
            assert!(masks.len() >= at_least, "{} on a grid of {grid}", masks.len());
        }
    }
}
