//! A fractal as a tree of ever smaller pieces.
//!
//! ```text
//!             root              Any piece can be subdivided alone, so drawing follows only
//!           /      \            the branches that meet the view, and stops at the pixel.
//!       piece      (unseen)
//!       /   \                   Pieces are moved into the view's own coordinates first. Those
//!    piece  piece               near its centre then keep their precision at any depth.
//! ```
#![warn(missing_docs)]

use std::collections::VecDeque;

use glam::DVec2;

use crate::{Bounds, Disc};

/// A part of a fractal that knows where it lies.
pub trait Piece: Copy + Send + Sync + 'static {
    /// The same piece with `about` moved to the origin, and then scaled.
    #[must_use]
    fn magnified(self, about: DVec2, factor: f64) -> Self;
}

/// A fractal as a rule that splits a piece into smaller ones. A figure that has one can be dived into.
///
/// ```
/// use fiddlehead::{Bounds, Disc, Piece, Tree, glam::DVec2};
///
/// #[derive(Clone, Copy)]
/// struct Interval {
///     middle: DVec2,
///     length: f64,
/// }
///
/// impl Piece for Interval {
///     fn magnified(self, about: DVec2, factor: f64) -> Self {
///         Self { middle: (self.middle - about) * factor, length: self.length * factor }
///     }
/// }
///
/// struct CantorSet;
///
/// impl Tree for CantorSet {
///     type Piece = Interval;
///
///     fn disc(&self, piece: &Interval) -> Disc {
///         Disc { center: piece.middle, radius: piece.length / 2.0 }
///     }
///
///     fn children(&self, piece: &Interval, _unit: f64, mut each: impl FnMut(Interval)) {
///         let length = piece.length / 3.0;
///         for side in [DVec2::NEG_X, DVec2::X] {
///             each(Interval { middle: piece.middle + side * length, length });
///         }
///     }
/// }
///
/// // The left half of the set has four intervals of length 1.
/// let whole = Interval { middle: DVec2::ZERO, length: 27.0 };
/// let left = Bounds::around([DVec2::new(-14.0, -1.0), DVec2::new(0.0, 1.0)]);
/// assert_eq!(CantorSet.visible_pieces([whole], left, 1.0, 0.5, 100).len(), 4);
/// ```
pub trait Tree: Send + Sync + 'static {
    /// A part of the figure. The whole figure is one too.
    type Piece: Piece;

    /// A disc that holds the piece and all its descendants.
    fn disc(&self, piece: &Self::Piece) -> Disc;

    /// Whether any of the piece may lie in `window`.
    fn meets(&self, piece: &Self::Piece, window: Bounds) -> bool {
        window.meets(self.disc(piece))
    }

    /// How strongly a dive is drawn to this piece, from 0 to 1.
    fn dive_weight(&self, _piece: &Self::Piece) -> f64 {
        1.0
    }

    /// Calls `each` for every child of a piece.
    ///
    /// Most rules ignore `unit`. It is the length of one model unit before any zoom, in the piece's coordinates:
    /// 1 in the model, and `Lens::unzoomed_scale` in stage pixels. From it a rule can tell how large a piece looks.
    fn children(&self, piece: &Self::Piece, unit: f64, each: impl FnMut(Self::Piece));

    /// The pieces that meet `window`, subdivided until they are no larger than `radius`.
    ///
    /// Stops early, leaving larger pieces, once there are `max_count` of them.
    fn visible_pieces(
        &self,
        pieces: impl IntoIterator<Item = Self::Piece>,
        window: Bounds,
        unit: f64,
        radius: f64,
        max_count: usize,
    ) -> Vec<Self::Piece> {
        subdivide(
            pieces,
            max_count,
            |piece| self.meets(piece, window),
            |piece| self.disc(piece).radius <= radius,
            |piece, open| self.children(piece, unit, |child| open.push_back(child)),
        )
    }
}

/// Splits the pieces that are in view, breadth first, until all are small or there are `max_count`.
pub fn subdivide<P>(
    pieces: impl IntoIterator<Item = P>,
    max_count: usize,
    is_in_view: impl Fn(&P) -> bool,
    is_small: impl Fn(&P) -> bool,
    split: impl Fn(&P, &mut VecDeque<P>),
) -> Vec<P> {
    const MAX_COUNTED: usize = 10_000;
    const SPLITS_PER_PIECE: usize = 16;

    let mut open: VecDeque<_> = pieces.into_iter().collect();
    let mut done = Vec::new();
    // A rule that barely shrinks could otherwise subdivide for ever.
    let mut splits_left = max_count.min(MAX_COUNTED) * SPLITS_PER_PIECE;
    while let Some(piece) = open.pop_front() {
        if !is_in_view(&piece) {
            continue;
        }
        if is_small(&piece) || splits_left == 0 || done.len() + open.len() >= max_count {
            done.push(piece);
        } else {
            splits_left -= 1;
            split(&piece, &mut open);
        }
    }
    done
}
