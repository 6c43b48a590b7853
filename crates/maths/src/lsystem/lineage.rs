//! Finds which symbol of an early word each stroke of a figure descends from. That symbol is its *origin*.

use std::collections::BTreeSet;

use super::{
    error::LSystemError,
    stroke::Strokes,
    system::{LSystem, Reading},
};
use crate::PathHash;

/// A figure, and a small one that shows its rule. Their strokes have origins in the same word.
pub struct Lineage {
    pub small: Strokes,
    pub small_order: u32,
    pub whole: Strokes,
}

fn origin_count(strokes: &Strokes) -> usize {
    strokes.origins.iter().collect::<BTreeSet<_>>().len()
}

impl LSystem {
    /// The strokes at `order`, with their origins in the word of `origin_order`.
    fn traced(&self, order: u32, origin_order: u32, hash: PathHash) -> Result<Strokes, LSystemError> {
        match &self.reading {
            Reading::Fractint(system) => {
                let (origins, all) = system.traced_strokes(order, origin_order).unzip();
                Ok(Strokes { all, origins, polygons: Vec::new() })
            }
            Reading::Book(system) => {
                let mut strokes = system.traced_strokes(order, origin_order, hash)?;
                if self.is_in_space() {
                    strokes.turn_about_z(90.0 - self.options.heading());
                }
                Ok(strokes)
            }
        }
    }

    /// The origins are in the first word that has three symbols which come to draw, two of which grow. The small figure is the first in
    /// which they all do.
    pub fn lineage(&self, order: u32, hash: PathHash) -> Result<Lineage, LSystemError> {
        const LATEST_WORD: u32 = 4;
        /// A symbol that has drawn nothing after so many rewrites is taken never to.
        const PATIENCE: u32 = 4;
        const MAX_SMALL_STROKES: usize = 600;

        let ahead = |origin_order: u32| (origin_order + PATIENCE).min(order);
        let (mut origin_order, mut origins) = (0, 0);
        for word in 0..=LATEST_WORD.min(order) {
            let later = self.traced(ahead(word), word, hash)?;
            let growing = later.origins.chunk_by(|a, b| a == b).filter(|family| family.len() > 1).count();
            (origin_order, origins) = (word, origin_count(&later));
            if origins >= 3 && growing >= 2 {
                break;
            }
        }
        let mut small_order = origin_order;
        let mut small = self.traced(small_order, origin_order, hash)?;
        while small_order < ahead(origin_order)
            && (small_order == origin_order || origin_count(&small) < origins)
        {
            let next = self.traced(small_order + 1, origin_order, hash)?;
            if next.all.len() > MAX_SMALL_STROKES {
                break;
            }
            (small, small_order) = (next, small_order + 1);
        }
        Ok(Lineage { small, small_order, whole: self.traced(order, origin_order, hash)? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsystem::{notation::Notation, source::Source};

    /// The strokes of each origin, in the small figure and in the whole.
    fn counts(text: &str, notation: Notation, order: u32) -> [Vec<usize>; 2] {
        let source = Source::parse(text).unwrap();
        let system = LSystem::read(&source, source.options.clone(), Some(notation)).unwrap();
        let Lineage { small, whole, .. } = system.lineage(order, PathHash(0)).unwrap();
        [small, whole].map(|strokes| strokes.origins.chunk_by(|a, b| a == b).map(<[_]>::len).collect())
    }

    #[test]
    fn each_symbol_of_the_rule_has_its_own_descendants_in_either_notation() {
        for notation in [Notation::Fractint, Notation::Book] {
            // Each side of the snowflake has 4 strokes after one rewrite, and 4³ after three.
            assert_eq!(counts("axiom: F--F--F\nangle: 60\nF=F+F--F+F", notation, 3), [[4; 3], [64; 3]]);
            // The trunk stays one stroke, and a branch has 2ⁿ − 1 after n rewrites of its own.
            assert_eq!(counts("axiom: X\nangle: 30\nX=F[+X][-X]", notation, 5), [[1, 1, 1], [1, 15, 15]]);
        }
    }
}
