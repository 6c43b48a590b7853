//! The Heighway dragon as a folded strip of paper.

use bevy::math::{DVec2, I64Vec2};

/// Whether the strip turns left at its `vertex`th corner, counted from 1.
///
/// Each order repeats the earlier turns reversed and swapped around a new left turn, so a turn is
/// decided by the bit above the lowest set bit of its number.
fn turns_left(vertex: u64) -> bool {
    (vertex >> vertex.trailing_zeros()) & 2 == 0
}

/// The 2^`order` + 1 vertices of the curve, in unit steps with the first along +x.
pub fn vertices(order: u32) -> impl Iterator<Item = DVec2> {
    let steps = (1..=1u64 << order).scan((I64Vec2::ZERO, I64Vec2::X), |(at, heading), vertex| {
        *at += *heading;
        *heading = if turns_left(vertex) { heading.perp() } else { -heading.perp() };
        Some(at.as_dvec2())
    });
    std::iter::once(DVec2::ZERO).chain(steps)
}

/// Where the curve ends: (1 + i)^`order`, as a complex number.
pub fn end(order: u32) -> DVec2 {
    (0..order).fold(DVec2::X, |end, _| end + end.perp())
}

/// Every 2^`skipped`th vertex, which is itself a dragon of a lower order, turned and enlarged.
pub fn outline(order: u32, skipped: u32) -> impl Iterator<Item = DVec2> {
    let stride = end(skipped);
    vertices(order - skipped).map(move |vertex| stride.rotate(vertex))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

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
