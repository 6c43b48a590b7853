//! What is left of the carpet, as a tree of coloured squares.

use bevy::{math::UVec2, prelude::Component};
use fiddlehead::{carpet::Pattern, prelude::*};

/// The squares of the first cut part and join again in this time, and then those of the second.
pub const PARTING_SECONDS: f64 = 5.0;

/// A square that remains.
#[derive(Debug, Clone, Copy)]
pub struct Square {
    pub center: DVec2,
    pub side: f64,
    /// 0 for the whole carpet.
    pub level: u32,
    pub tone: f32,
}

impl Piece for Square {
    fn magnified(self, about: DVec2, factor: f64) -> Self {
        Self { center: (self.center - about) * factor, side: self.side * factor, ..self }
    }
}

#[derive(Component, Debug, Clone, Copy)]
pub struct Sheet {
    pub pattern: Pattern,
    /// For the squares of the first two cuts, the share of its side by which each has drawn back from its neighbours.
    pub gaps: [f64; 2],
}

impl Sheet {
    pub const ROOT: Square = Square { center: DVec2::splat(0.5), side: 1.0, level: 0, tone: 0.5 };

    /// The finished carpet comes apart into its smaller copies, and closes again.
    pub fn parting(pattern: Pattern, levels: u32, since_finished: f64, motion: Motion) -> Self {
        const MAX_GAP: f64 = 0.16;

        let gaps = [0, 1].map(|level| {
            let turns = (since_finished.max(0.0) / PARTING_SECONDS + f64::from(level)) % 2.0;
            let width = MAX_GAP * motion.strength() * ease(1.0 - (2.0 * turns - 1.0).abs());
            if level < levels { width } else { 0.0 }
        });
        Self { pattern, gaps }
    }

    /// One cell of a square. Its colour runs on from the square's, less so the smaller it looks.
    pub fn cell(&self, square: &Square, cell: UVec2, unit: f64) -> Square {
        const TONE_GRADIENT: DVec2 = DVec2::new(0.36, 0.5);
        const SPREAD_EXPONENT: f64 = 0.8;

        let offset = self.pattern.offset(cell);
        let spread = (square.side / unit).min(1.0).powf(SPREAD_EXPONENT);
        let gap = self.gaps.get(square.level as usize).unwrap_or(&0.0);
        Square {
            center: square.center + offset * square.side,
            side: square.side / f64::from(self.pattern.grid()) * (1.0 - gap),
            level: square.level + 1,
            tone: (square.tone + (spread * offset.dot(TONE_GRADIENT)) as f32).rem_euclid(2.0),
        }
    }
}

impl Tree for Sheet {
    type Piece = Square;

    fn disc(&self, square: &Square) -> Disc {
        Disc { center: square.center, radius: square.side * std::f64::consts::FRAC_1_SQRT_2 }
    }

    fn children(&self, square: &Square, unit: f64, each: impl FnMut(Square)) {
        self.pattern.kept().map(|cell| self.cell(square, cell, unit)).for_each(each);
    }
}

/// Of the cells that are kept, at the first level that has thousands.
pub fn cell_centers(pattern: Pattern) -> Vec<DVec2> {
    const FEWEST: usize = 5_000;

    let (mut centers, mut side) = (vec![DVec2::splat(0.5)], 1.0);
    while centers.len() < FEWEST {
        centers = centers
            .iter()
            .flat_map(|&center| pattern.kept().map(move |cell| center + side * pattern.offset(cell)))
            .collect();
        side /= f64::from(pattern.grid());
    }
    centers
}
