//! Two ways to lay random squares on a grid, after JP Verkamp.

use glam::UVec2;
use rand::{Rng, RngExt};

/// Scattering gives up after this many failures in a row.
const MAX_FAILURES: u32 = 100;

/// A square of cells. There can be millions, so its corner is packed into one number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tile {
    cell: u32,
    pub size: u32,
}

/// Columns and rows, neither zero, whose product fits a `u32`. Rows run down.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Grid(pub UVec2);

impl Grid {
    /// A tile's top left cell.
    pub fn corner(self, tile: Tile) -> UVec2 {
        UVec2::new(tile.cell % self.0.x, tile.cell / self.0.x)
    }

    fn tile(self, corner: UVec2, size: u32) -> Tile {
        Tile { cell: corner.y * self.0.x + corner.x, size }
    }

    /// Covers every cell once: a square somewhere, then the four rectangles that wind around it.
    ///
    /// ```text
    /// ┌───────┬───┐
    /// │ above │   │      The tiles come in the order of the recursion, but the rectangles
    /// ├───┬───┤ r │      wait on a list, so no grid can overflow the stack.
    /// │   │ ■ │   │
    /// │ l ├───┴───┤
    /// │   │ below │
    /// └───┴───────┘
    /// ```
    pub fn pinwheel(self, max_size: u32, rng: &mut impl Rng) -> Vec<Tile> {
        let mut tiles = Vec::new();
        let mut open = vec![(UVec2::ZERO, self.0)];
        while let Some((corner, room)) = open.pop() {
            let (offset, size) = random_square(room, max_size, rng);
            tiles.push(self.tile(corner + offset, size));
            open.extend(rectangles_around(offset, size, room).map(|(offset, room)| (corner + offset, room)));
        }
        tiles
    }

    /// Keeps each random square that touches no earlier one, not even at a corner.
    pub fn scatter(self, max_size: u32, rng: &mut impl Rng) -> Vec<Tile> {
        let mut tiles = Vec::new();
        let mut failures = 0;
        let mut is_blocked = vec![false; self.0.element_product() as usize];
        let rows = |from: UVec2, to: UVec2| {
            (from.y..to.y)
                .map(move |row| (row * self.0.x + from.x) as usize..(row * self.0.x + to.x) as usize)
        };
        while failures < MAX_FAILURES {
            let (corner, size) = random_square(self.0, max_size, rng);
            if rows(corner, corner + size).any(|row| is_blocked[row].contains(&true)) {
                failures += 1;
            } else {
                rows(corner.saturating_sub(UVec2::ONE), (corner + size + 1).min(self.0))
                    .for_each(|row| is_blocked[row].fill(true));
                tiles.push(self.tile(corner, size));
                failures = 0;
            }
        }
        tiles
    }
}

/// The corner and the size of each rectangle that winds round a square at `offset` in a room.
pub fn rectangles_around(offset: UVec2, size: u32, room: UVec2) -> impl Iterator<Item = (UVec2, UVec2)> {
    let far = offset + size;
    let above = (UVec2::ZERO, UVec2::new(far.x, offset.y));
    let right = (UVec2::new(far.x, 0), UVec2::new(room.x - far.x, far.y));
    let below = (UVec2::new(offset.x, far.y), UVec2::new(room.x - offset.x, room.y - far.y));
    let left = (UVec2::new(0, offset.y), UVec2::new(offset.x, room.y - offset.y));
    [left, below, right, above].into_iter().filter(|(_, room)| room.min_element() > 0)
}

fn random_square(room: UVec2, max_size: u32, rng: &mut impl Rng) -> (UVec2, u32) {
    let size = rng.random_range(1..=room.min_element().min(max_size));
    (UVec2::new(rng.random_range(0..=room.x - size), rng.random_range(0..=room.y - size)), size)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn covers_every_cell_once(columns: u32, rows: u32, max_size: u32, seed: u64) -> bool {
        let grid = Grid(UVec2::new(columns, rows));
        let mut counts = vec![vec![0u8; columns as usize]; rows as usize];
        for tile in grid.pinwheel(max_size, &mut ChaCha8Rng::seed_from_u64(seed)) {
            assert!(tile.size <= max_size);
            let corner = grid.corner(tile).as_usizevec2();
            let size = tile.size as usize;
            for row in &mut counts[corner.y..corner.y + size] {
                row[corner.x..corner.x + size].iter_mut().for_each(|count| *count += 1);
            }
        }
        counts.iter().flatten().all(|&count| count == 1)
    }

    #[test]
    fn the_pinwheel_covers_thin_and_large_grids() {
        for (columns, rows, max_size) in [(1, 1, 1), (1, 200_000, 9), (200_000, 1, 1), (1_000, 600, 1)] {
            assert!(covers_every_cell_once(columns, rows, max_size, 1));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(128))]

        #[test]
        fn the_pinwheel_covers_any_grid(columns in 1..60u32, rows in 1..60u32, max_size in 1..70u32, seed: u64) {
            prop_assert!(covers_every_cell_once(columns, rows, max_size, seed));
        }

        #[test]
        fn scattered_tiles_never_touch(columns in 1..60u32, rows in 1..60u32, max_size in 1..20u32, seed: u64) {
            let grid = Grid(UVec2::new(columns, rows));
            let tiles = grid.scatter(max_size, &mut ChaCha8Rng::seed_from_u64(seed));
            prop_assert!(!tiles.is_empty());
            for (index, &a) in tiles.iter().enumerate() {
                prop_assert!((grid.corner(a) + a.size).cmple(grid.0).all());
                let ends_before = |a: Tile, b: Tile| (grid.corner(a) + a.size).cmplt(grid.corner(b)).any();
                prop_assert!(tiles[..index].iter().all(|&b| ends_before(a, b) || ends_before(b, a)));
            }
        }
    }
}
