//! A cheap measure of whether a curve is worth looking at.
//!
//! The curve's mass is dropped on a coarse grid, on which three kinds of dullness show: near
//! lines are thin, specks hold their mass in a few cells, and blobs have little boundary or
//! no empty space.

use glam::{DVec2, DVec3};

use super::{
    axes::Axes,
    geometry::{Bounds, ease},
    splitting::{Chord, Splitting},
};

const GRID: usize = 96;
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
        let axes = Axes::of(&points);
        let flat: Vec<DVec2> = points.iter().map(|&point| (axes.turn * point).truncate()).collect();
        let bounds = Bounds::around(flat.iter().copied());
        let per_cell = (GRID - 3) as f64 / bounds.size().max_element().max(1e-9);

        let mut cells = vec![0.0; GRID * GRID];
        for (point, mass) in flat.iter().zip(masses) {
            let cell = ((*point - bounds.min) * per_cell).as_usizevec2() + 1;
            cells[cell.y * GRID + cell.x] += mass;
        }
        let lit = || (0..cells.len()).filter(|&cell| cells[cell] > 0.0);
        let boundary: usize = lit()
            .map(|cell| {
                [cell - 1, cell + 1, cell - GRID, cell + GRID]
                    .iter()
                    .filter(|&&next| cells[next] == 0.0)
                    .count()
            })
            .sum();
        let entropy: f64 = lit().map(|cell| -cells[cell] * cells[cell].ln()).sum();
        Self {
            breadth: axes.spread.y / axes.spread.x.max(1e-9),
            body: entropy.exp() / cells.len() as f64,
            boundary_length: boundary as f64 / (4.0 * (lit().count() as f64).sqrt()).max(1.0),
        }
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
    use crate::fractals::curve::Curve;

    fn score(angles: &str) -> f64 {
        Interest::of(&Curve::new(&angles.parse().unwrap()), |point| point.extend(0.0)).score()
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
}
