//! A fractal as a tree of ever smaller pieces.
//!
//! ```text
//!             root              Any piece can be subdivided alone, so drawing follows only
//!           /      \            the branches that meet the view, and stops at the pixel.
//!       piece      (unseen)
//!       /   \                   Pieces are moved into the view's own coordinates first. Those
//!    piece  piece               near its centre then keep their precision at any depth.
//! ```

use std::collections::VecDeque;

use glam::DVec2;

use super::geometry::{Bounds, Disc};

/// A part of a fractal that knows where it lies.
pub trait Piece: Copy + Send + Sync + 'static {
    /// The same piece with `about` moved to the origin, and then scaled.
    #[must_use]
    fn magnified(self, about: DVec2, factor: f64) -> Self;
}

/// The rule that subdivides pieces.
pub trait Tree: Send + Sync + 'static {
    type Piece: Piece;

    /// A disc that holds the piece and all its descendants.
    fn disc(&self, piece: &Self::Piece) -> Disc;

    /// Whether any of the piece may lie in `window`.
    fn meets(&self, piece: &Self::Piece, window: Bounds) -> bool {
        window.meets(self.disc(piece))
    }

    /// How much a dive should like to pass through this piece, from 0 to 1.
    fn dive_weight(&self, _piece: &Self::Piece) -> f64 {
        1.0
    }

    /// Hands over the children of a piece.
    ///
    /// `unit` is the length of one model unit before any zoom. A piece as large as the unzoomed
    /// figure spreads its children over the whole palette, which keeps deep views colourful.
    fn children(&self, piece: &Self::Piece, unit: f64, each: impl FnMut(Self::Piece));

    /// The pieces that meet `window`, subdivided until they are no larger than `radius`.
    ///
    /// Stops early, leaving larger pieces, once there are `most` of them.
    fn visible_pieces(
        &self,
        pieces: impl IntoIterator<Item = Self::Piece>,
        window: Bounds,
        unit: f64,
        radius: f64,
        most: usize,
    ) -> Vec<Self::Piece> {
        subdivide(
            pieces,
            most,
            |piece| self.meets(piece, window),
            |piece| self.disc(piece).radius <= radius,
            |piece, open| self.children(piece, unit, |child| open.push_back(child)),
        )
    }
}

/// Splits the pieces that are in view, breadth first, until all are small or there are `most`.
pub fn subdivide<P>(
    pieces: impl IntoIterator<Item = P>,
    most: usize,
    is_in_view: impl Fn(&P) -> bool,
    is_small: impl Fn(&P) -> bool,
    split: impl Fn(&P, &mut VecDeque<P>),
) -> Vec<P> {
    let mut open: VecDeque<_> = pieces.into_iter().collect();
    let mut done = Vec::new();
    // A rule that barely shrinks could otherwise subdivide for ever.
    let mut splits_left = most.min(10_000) * 16;
    while let Some(piece) = open.pop_front() {
        if !is_in_view(&piece) {
            continue;
        }
        if is_small(&piece) || splits_left == 0 || done.len() + open.len() >= most {
            done.push(piece);
        } else {
            splits_left -= 1;
            split(&piece, &mut open);
        }
    }
    done
}
