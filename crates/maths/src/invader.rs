//! Invaders, after JP Verkamp: mirrored 5x5 bitmaps, and invaders made of invaders.

use glam::{DVec2, UVec2};

use crate::{Disc, PathHash, Piece, Tree};

/// Cells across an invader, and across it with its margin.
pub const SIDE: u32 = 5;
pub const FRAMED_SIDE: u32 = 7;
const EMPTY: u16 = 0x7fff;
/// The accent index that marks no cell.
const NO_ACCENT: u8 = 15;

/// Whether ids have four more bits, which name cells to take an accent colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Highlights {
    Off,
    On,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InvaderCell {
    Blank,
    Ink,
    Accent,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Invader {
    shape: u16,
    accent: u8,
}

impl Invader {
    pub fn highest_id(highlights: Highlights) -> u32 {
        Self { shape: EMPTY, accent: NO_ACCENT }.id(highlights)
    }

    pub fn from_id(id: u32, highlights: Highlights) -> Option<Self> {
        (id <= Self::highest_id(highlights)).then_some(match highlights {
            Highlights::Off => Self { shape: id as u16, accent: NO_ACCENT },
            Highlights::On => Self { shape: (id >> 4) as u16, accent: (id & 15) as u8 },
        })
    }

    /// Any invader but the empty one. Its shape does not depend on `highlights`.
    pub fn from_hash(hash: PathHash, highlights: Highlights) -> Self {
        let accent = if highlights == Highlights::On { (hash.0 & 15) as u8 } else { NO_ACCENT };
        Self { shape: ((hash.0 >> 4) % u64::from(EMPTY)) as u16, accent }
    }

    pub fn id(self, highlights: Highlights) -> u32 {
        match highlights {
            Highlights::Off => self.shape.into(),
            Highlights::On => u32::from(self.shape) << 4 | u32::from(self.accent),
        }
    }

    /// `y` runs down.
    pub fn cell(self, x: u32, y: u32) -> InvaderCell {
        let index = y + SIDE * x.min(SIDE - 1 - x);
        match self.shape >> (14 - index) & 1 {
            _ if index == u32::from(self.accent) => InvaderCell::Accent,
            0 => InvaderCell::Ink,
            _ => InvaderCell::Blank,
        }
    }

    /// The invader in which a cell and its mirror image are blank if they were not, and ink if they were.
    pub fn toggled(self, x: u32, y: u32) -> Self {
        let index = y + SIDE * x.min(SIDE - 1 - x);
        let bit = 1 << (14 - index);
        match self.cell(x, y) {
            InvaderCell::Accent => Self { shape: self.shape | bit, accent: NO_ACCENT },
            InvaderCell::Ink | InvaderCell::Blank => Self { shape: self.shape ^ bit, ..self },
        }
    }

    /// A bit for each cell of this kind, row by row from the top left.
    pub fn cells_of(self, kind: InvaderCell) -> u32 {
        (0..SIDE * SIDE)
            .fold(0, |bits, index| bits | u32::from(self.cell(index % SIDE, index / SIDE) == kind) << index)
    }

    /// The cells that read as eyes: the highest blank ones that have a mark above them, beside the middle if any are.
    pub fn eyes(self) -> impl Iterator<Item = UVec2> {
        let is_eye = |&(x, y): &(u32, u32)| {
            self.cell(x, y) == InvaderCell::Blank && self.cell(x, y - 1) != InvaderCell::Blank
        };
        let found = [(1, 1), (1, 2), (2, 1), (2, 2), (1, 3)].into_iter().find(is_eye);
        found.into_iter().flat_map(|(x, y)| (x..SIDE - x).step_by(2).map(move |x| UVec2::new(x, y)))
    }

    /// The cells that are not blank, row by row.
    pub fn marks(self) -> impl Iterator<Item = (UVec2, InvaderCell)> {
        let cells = (0..SIDE * SIDE).map(move |index| {
            (UVec2::new(index % SIDE, index / SIDE), self.cell(index % SIDE, index / SIDE))
        });
        cells.filter(|&(_, cell)| cell != InvaderCell::Blank)
    }
}

/// An invader at some place and size, with all that nests in it. Here y runs up, as on the stage.
#[derive(Debug, Clone, Copy)]
pub struct NestedInvader {
    pub center: DVec2,
    /// The side of one of its cells.
    pub cell: f64,
    pub invader: Invader,
    /// Follows from the seed and the whole path down to here.
    pub hash: PathHash,
    /// 0 for the outermost.
    pub level: u32,
    pub tone: f32,
    /// Whether it fills an accent cell of its parent.
    pub is_accent: bool,
}

impl NestedInvader {
    pub fn outermost(invader: Invader, hash: PathHash, center: DVec2, cell: f64, tone: f32) -> Self {
        Self { center, cell, invader, hash, level: 0, tone, is_accent: false }
    }
}

impl Piece for NestedInvader {
    fn magnified(self, about: DVec2, factor: f64) -> Self {
        Self { center: (self.center - about) * factor, cell: self.cell * factor, ..self }
    }
}

/// The rule that puts a smaller invader, with its margin, in each marked cell.
#[derive(Debug, Clone, Copy)]
pub struct InvaderTree {
    pub highlights: Highlights,
    /// Before any zoom, invaders with cells this large, in model units, have children of all colours.
    pub colourful_cell: f64,
    /// The cells, from -1 to 1, by which nested invaders have stepped aside into their margins. Rows go opposite ways.
    pub sidestep: f64,
}

impl InvaderTree {
    pub const fn new(highlights: Highlights, colourful_cell: f64) -> Self {
        Self { highlights, colourful_cell, sidestep: 0.0 }
    }

    /// Calls `each` with the top left corner of every marked cell `depth` levels down, in those cells.
    pub fn each_cell(self, nested: NestedInvader, depth: u32, each: &mut impl FnMut(DVec2)) {
        self.children(&nested, 1.0, |child| {
            if depth > 1 {
                self.each_cell(child, depth - 1, each);
            } else {
                each((DVec2::new(child.center.x, -child.center.y) / nested.cell - 0.5).round());
            }
        });
    }
}

impl Tree for InvaderTree {
    type Piece = NestedInvader;

    fn disc(&self, nested: &NestedInvader) -> Disc {
        Disc {
            center: nested.center,
            radius: nested.cell * f64::from(SIDE) * std::f64::consts::FRAC_1_SQRT_2,
        }
    }

    /// Dense invaders keep the view full.
    fn dive_weight(&self, nested: &NestedInvader) -> f64 {
        (nested.invader.marks().count() as f64 / 25.0).sqrt()
    }

    fn children(&self, nested: &NestedInvader, unit: f64, mut each: impl FnMut(NestedInvader)) {
        const SPREAD_EXPONENT: f64 = 0.8;
        const TONE_PER_ROW: f32 = 0.19;
        const TONE_PER_COLUMN: f32 = 0.09;

        let spread = (nested.cell / (self.colourful_cell * unit)).min(1.0).powf(SPREAD_EXPONENT) as f32;
        for (at, cell) in nested.invader.marks() {
            let hash = nested.hash.child((at.y * SIDE + at.x).into());
            let offset = DVec2::new(f64::from(at.x) - 2.0, 2.0 - f64::from(at.y));
            // Bands of colour by row, as on a cabinet's screen, and the same on both sides.
            let shift = -TONE_PER_ROW * offset.y as f32 + TONE_PER_COLUMN * (offset.x.abs() as f32 - 1.0);
            let sidestep = self.sidestep / f64::from(FRAMED_SIDE) * if at.y % 2 == 0 { 1.0 } else { -1.0 };
            each(NestedInvader {
                center: nested.center + (offset + DVec2::X * sidestep) * nested.cell,
                cell: nested.cell / f64::from(FRAMED_SIDE),
                invader: Invader::from_hash(hash, self.highlights),
                hash,
                level: nested.level + 1,
                tone: (nested.tone + spread * shift).rem_euclid(2.0),
                is_accent: cell == InvaderCell::Accent,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;

    use super::*;

    fn rows(id: u32, highlights: Highlights) -> Vec<String> {
        let invader = Invader::from_id(id, highlights).unwrap();
        (0..5).map(|y| (0..5).map(|x| ['.', '#', '*'][invader.cell(x, y) as usize]).collect()).collect()
    }

    #[test]
    fn ids_give_the_known_bitmaps() {
        assert_eq!(rows(11_173, Highlights::Off), ["#.#.#", "..#..", "#...#", ".###.", "#...#"]);
        assert_eq!(rows(11_173 << 4 | 6, Highlights::On), ["#.#.#", ".*#*.", "#...#", ".###.", "#...#"]);
        assert_eq!(rows(11_173 << 4 | 15, Highlights::On), rows(11_173, Highlights::Off));
        assert_eq!(
            (rows(0, Highlights::Off).concat(), rows(32_767, Highlights::Off).concat()),
            ("#".repeat(25), ".".repeat(25))
        );
        assert_eq!(Invader::from_id(32_768, Highlights::Off), None);
    }

    #[test]
    fn eyes_are_the_blank_cells_under_the_brow() {
        // Its rows are #.#.#, ..#.., #...#, so only the middle of the third has a mark above it.
        let eyes = |id| {
            Invader::from_id(id, Highlights::Off).unwrap().eyes().map(|at| at.to_array()).collect::<Vec<_>>()
        };
        assert_eq!(eyes(11_173), [[2, 2]]);
        assert_eq!(eyes(1 << 8), [[1, 1], [3, 1]]);
        assert!(eyes(0).is_empty());
    }

    #[test]
    fn all_invaders_are_mirrored_and_distinct() {
        let all: HashSet<_> = (0..32_768).map(|id| rows(id, Highlights::Off)).collect();
        assert_eq!(all.len(), 32_768);
        assert!(all.iter().flatten().all(|row| row.chars().eq(row.chars().rev())));
    }

    const NESTING: InvaderTree = InvaderTree::new(Highlights::Off, 1.0);

    fn solid(seed: u64) -> NestedInvader {
        NestedInvader::outermost(
            Invader::from_id(0, Highlights::Off).unwrap(),
            PathHash(seed),
            DVec2::new(2.5, -2.5),
            1.0,
            0.0,
        )
    }

    #[test]
    fn cousins_do_not_repeat() {
        let mut cousins = HashSet::new();
        NESTING.children(&solid(1), 1.0, |child| {
            NESTING.children(&NestedInvader { invader: solid(0).invader, ..child }, 1.0, |cousin| {
                _ = cousins.insert(cousin.hash.0)
            });
        });
        assert_eq!(cousins.len(), 625);
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(24))]

        #[test]
        fn a_deeper_fractal_refines_a_shallower_one(seed: u64, depth in 1..4u32) {
            let cells = |depth| {
                let mut cells = HashSet::new();
                NESTING.each_cell(solid(seed), depth, &mut |cell| assert!(cells.insert(cell.as_uvec2())));
                cells
            };
            let deeper = cells(depth + 1);
            prop_assert!(deeper.iter().all(|cell| (cell % 7).min_element() > 0 && (cell % 7).max_element() < 6));
            prop_assert_eq!(deeper.iter().map(|cell| cell / 7).collect::<HashSet<_>>(), cells(depth));
        }
    }
}
