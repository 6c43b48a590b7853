//! A cheap measure of whether a curve is worth looking at.
//!
//! The curve's mass is dropped on a coarse grid, on which three kinds of dullness show: near
//! lines are thin, specks hold their mass in a few cells, and blobs have little boundary or
//! no empty space.

use glam::{DVec2, DVec3};

use crate::{Bounds, Chord, Splitting, axes::Axes, ease};

const GRID: usize = 96;
const OUTLINE_GRID: usize = u16::BITS as usize;
const PIECES: f64 = 24_000.0;
/// Curves that score less than this are dull.
pub const WORTH_SHOWING: f64 = 0.68;

#[derive(Debug, Clone, Copy)]
pub struct Interest {
    /// The spread across the curve as a share of the spread along it.
    breadth: f64,
    /// The share of the grid over which the mass is, in effect, spread.
    body: f64,
    /// The length of the boundary against that of a square with the same area.
    boundary_length: f64,
    /// The share of the lit cells that have no empty neighbour.
    interior: f64,
    outline: Outline,
}

/// Which cells of a coarse grid a figure covers, with the figure centred and its long axis level.
#[derive(Debug, Clone, Copy)]
struct Outline([u16; OUTLINE_GRID]);

impl Outline {
    /// The share of the cells of either that only one covers, however the other is flipped.
    fn difference(self, other: Self) -> f64 {
        let flipped = |(across, up): (bool, bool)| {
            let mut rows = other.0.map(|row| if across { row.reverse_bits() } else { row });
            if up {
                rows.reverse();
            }
            let count = |join: fn(u16, u16) -> u16| -> u32 {
                self.0.iter().zip(rows).map(|(&own, row)| join(own, row).count_ones()).sum()
            };
            f64::from(count(|a, b| a ^ b)) / f64::from(count(|a, b| a | b).max(1))
        };
        [(false, false), (false, true), (true, false), (true, true)]
            .map(flipped)
            .into_iter()
            .fold(1.0, f64::min)
    }
}

impl Interest {
    /// Measures a curve as seen face on. `in_space` places its points.
    pub fn of<S: Splitting>(rule: &S, in_space: impl Fn(<S::Chord as Chord>::Point) -> DVec3) -> Self {
        let mut points = Vec::new();
        let mut masses = Vec::new();
        rule.refine(rule.first(), rule.grain_for(1.0, PIECES), 1.0, |piece| {
            points.push(in_space(piece.at(0.5)));
            masses.push(piece.length_squared());
        });
        Self::of_points(&points, masses)
    }

    /// Measures any figure by points of it, whose masses add up to 1.
    pub fn of_points(points: &[DVec3], masses: impl IntoIterator<Item = f64>) -> Self {
        let axes = Axes::of(points);
        let flat: Vec<DVec2> = points.iter().map(|&point| (axes.turn * point).truncate()).collect();
        let bounds = Bounds::around(flat.iter().copied());
        let per_cell = (GRID - 3) as f64 / bounds.size().max_element().max(1e-9);

        let mut cells = vec![0.0; GRID * GRID];
        let mut outline = [0; OUTLINE_GRID];
        for (point, mass) in flat.iter().zip(masses) {
            let share = (*point - bounds.center()) * per_cell / GRID as f64 + 0.5;
            let coarse = (share * OUTLINE_GRID as f64).as_usizevec2();
            outline[coarse.y] |= 1 << coarse.x;
            let cell = ((*point - bounds.min) * per_cell).as_usizevec2() + 1;
            cells[cell.y * GRID + cell.x] += mass;
        }
        let lit = || (0..cells.len()).filter(|&cell| cells[cell] > 0.0);
        let empty_neighbours = |cell: usize| {
            [cell - 1, cell + 1, cell - GRID, cell + GRID].iter().filter(|&&next| cells[next] == 0.0).count()
        };
        let boundary: usize = lit().map(empty_neighbours).sum();
        let entropy: f64 = lit().map(|cell| -cells[cell] * cells[cell].ln()).sum();
        Self {
            breadth: axes.spread.y / axes.spread.x.max(1e-9),
            body: entropy.exp() / cells.len() as f64,
            boundary_length: boundary as f64 / (4.0 * (lit().count() as f64).sqrt()).max(1.0),
            interior: lit().filter(|&cell| empty_neighbours(cell) == 0).count() as f64
                / lit().count().max(1) as f64,
            outline: Outline(outline),
        }
    }

    /// Whether it has gaps at every scale. A dive into a figure that fills an area sees only flat colour.
    pub fn is_lacy(self) -> bool {
        const MAX_INTERIOR: f64 = 0.71;

        self.interior < MAX_INTERIOR
    }

    /// How unlike another figure it looks, from 0 to 1.
    pub fn difference(self, other: Self) -> f64 {
        self.outline.difference(other.outline)
    }

    /// From 0 for a dull curve to about 1 for the richest.
    pub fn score(self) -> f64 {
        const RICHNESS_PER_BOUNDARY: f64 = 0.125;
        const MAX_BOUNDARY: f64 = 8.0;
        /// For each measure, the value that is dull and the one that is fine.
        const THIN: f64 = 0.25;
        const BROAD: f64 = 0.5;
        const SPECK: f64 = 0.05;
        const SPREAD_OUT: f64 = 0.15;
        const BLOB: f64 = 0.5;
        const OPEN: f64 = 0.34;
        const SMOOTH: f64 = 2.4;
        const RAGGED: f64 = 4.0;

        let above = |value: f64, dull: f64, fine: f64| ease((value - dull) / (fine - dull));
        let richness =
            0.5 + RICHNESS_PER_BOUNDARY * self.boundary_length.min(MAX_BOUNDARY) * self.body.sqrt();
        above(self.breadth, THIN, BROAD)
            * above(self.body, SPECK, SPREAD_OUT)
            * above(-self.body, -BLOB, -OPEN)
            * above(self.boundary_length, SMOOTH, RAGGED)
            * richness
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Curve;

    fn score(angles: &str) -> f64 {
        interest(angles).score()
    }

    #[test]
    fn lines_and_specks_are_dull_and_the_classics_are_not() {
        for dull in ["0", "90", "85,5", "89", "45,90"] {
            assert!(score(dull) < WORTH_SHOWING, "{dull} scores {}", score(dull));
        }
        for classic in ["45", "30,-30,-60,60"] {
            assert!(score(classic) >= WORTH_SHOWING, "{classic} scores {}", score(classic));
        }
    }

    fn interest(angles: &str) -> Interest {
        Interest::of(&Curve::new(&angles.parse().unwrap()), |point| point.extend(0.0))
    }

    #[test]
    fn the_dragon_fills_an_area_and_the_flowers_do_not() {
        assert!(!interest("45,-45").is_lacy() && interest("30,-30,-60,60").is_lacy());
    }

    #[test]
    fn a_mirror_image_is_alike_and_two_spirals_are_more_alike_than_a_spiral_and_the_dragon() {
        let spiral = interest("12");
        assert!(spiral.difference(interest("-12")) < 0.05);
        assert!(spiral.difference(interest("13")) < spiral.difference(interest("45,-45")) / 2.0);
    }
}
