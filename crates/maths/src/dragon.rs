//! The Heighway dragon as a folded strip of paper.
//!
//! ```
//! use fiddlehead::dragon;
//!
//! assert_eq!(dragon::vertices(4).last(), Some(dragon::end(4)));
//! ```
#![warn(missing_docs)]

use glam::{DVec2, I64Vec2};

use crate::Disc;

/// Whether the strip turns left at its `vertex`th corner, counted from 1.
///
/// Each order repeats the earlier turns reversed and swapped around a new left turn, so a turn is
/// decided by the bit above the lowest set bit of its number.
fn turns_left(vertex: u64) -> bool {
    (vertex >> vertex.trailing_zeros()) & 2 == 0
}

/// The 2^`order` + 1 vertices of the curve, in unit steps with the first along +x.
pub fn vertices(order: u32) -> impl Iterator<Item = DVec2> {
    let steps = (1..=1u64.checked_shl(order).unwrap_or(u64::MAX)).scan(
        (I64Vec2::ZERO, I64Vec2::X),
        |(at, heading), vertex| {
            *at += *heading;
            *heading = if turns_left(vertex) { heading.perp() } else { -heading.perp() };
            Some(at.as_dvec2())
        },
    );
    std::iter::once(DVec2::ZERO).chain(steps)
}

/// Where the curve ends: (1 + i)^`order`, as a complex number.
pub fn end(order: u32) -> DVec2 {
    (0..order).fold(DVec2::X, |end, _| end + end.perp())
}

/// The 2^`order` segments between two vertices, which are a dragon themselves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SubDragon {
    /// Its first vertex.
    pub from: DVec2,
    /// Its last vertex.
    pub to: DVec2,
    /// The number of folds.
    pub order: u32,
    /// It is a dragon from `to` to `from`.
    pub is_reversed: bool,
}

impl SubDragon {
    /// No vertex is farther from the middle of the two ends than this many times their distance.
    const REACH: f64 = 1.1;

    /// The two dragons of the next lower order that it consists of, in path order.
    pub fn halves(self) -> [Self; 2] {
        let aside = (self.to - self.from).perp() / 2.0;
        let middle = self.from.midpoint(self.to) + if self.is_reversed { aside } else { -aside };
        let order = self.order.saturating_sub(1);
        [
            Self { from: self.from, to: middle, order, is_reversed: false },
            Self { from: middle, to: self.to, order, is_reversed: true },
        ]
    }

    /// A disc that holds all of it.
    pub fn disc(self) -> Disc {
        Disc { center: self.from.midpoint(self.to), radius: self.from.distance(self.to) * Self::REACH }
    }

    /// Its 2^`order` + 1 vertices in path order.
    pub fn vertices(self) -> Vec<DVec2> {
        let sub_dragons =
            (0..self.order).fold(vec![self], |all, _| all.into_iter().flat_map(Self::halves).collect());
        sub_dragons.iter().map(|segment| segment.from).chain([self.to]).collect()
    }
}

/// Every 2^`skipped`th vertex, which is itself a dragon of a lower order, turned and enlarged.
pub fn outline(order: u32, skipped: u32) -> impl Iterator<Item = DVec2> {
    let stride = end(skipped);
    vertices(order.saturating_sub(skipped)).map(move |vertex| stride.rotate(vertex))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn halving_gives_the_same_vertices_as_folding_and_stays_within_its_disc() {
        let whole = SubDragon { from: DVec2::ZERO, to: end(12), order: 12, is_reversed: false };
        assert!(whole.vertices().into_iter().eq(vertices(12)));
        assert!(vertices(12).all(|vertex| vertex.distance(whole.disc().center) <= whole.disc().radius));
    }

    #[test]
    fn the_turns_are_the_paper_folding_sequence() {
        let turns: String = (1..16).map(|n| if turns_left(n) { 'L' } else { 'R' }).collect();
        assert_eq!(turns, "LLRLLRRLLLRRLRR");
    }

    #[test]
    fn order_three_has_the_known_vertices() {
        let known = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 2), (-1, 2), (-1, 1), (-2, 1), (-2, 2)];
        assert!(vertices(3).eq(known.map(|(x, y)| DVec2::new(x.into(), y.into()))));
    }

    #[test]
    fn order_sixteen_ends_at_256_and_walks_no_edge_twice() {
        let path: Vec<_> = vertices(16).collect();
        assert_eq!(path.last(), Some(&DVec2::new(256.0, 0.0)));
        assert_eq!(end(16), DVec2::new(256.0, 0.0));
        let edges: HashSet<_> = path.windows(2).map(|edge| (edge[0] + edge[1]).as_ivec2()).collect();
        assert_eq!(edges.len(), 65_536);
    }

    #[test]
    fn an_outline_skips_vertices() {
        assert!(outline(9, 3).eq(vertices(9).step_by(8)));
    }
}
