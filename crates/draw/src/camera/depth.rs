//! How many levels of a self-similar figure to draw.
#![warn(missing_docs)]

use fiddlehead_maths::ease;

use crate::Lens;

/// The number of levels of a figure whose pieces shrink by one factor at each level.
///
/// A depth that the user has pinned counts from the root. Otherwise it counts from whatever is as large on
/// screen as the unzoomed root, so that zooming in uncovers more levels.
///
/// ```
/// use fiddlehead::Depth;
///
/// // A carpet: the root's side is 1, and each level's is a third of the last one's.
/// let depth = Depth::new(None, 5).with_sizes(1.0, 3.0);
/// assert_eq!((depth.levels(), depth.is_pinned()), (5, false));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Depth {
    levels: u32,
    is_pinned: bool,
    root_size: f64,
    shrink_factor: f64,
}

impl Depth {
    /// `pinned` levels if the user has given them, or else `auto`. Until [`with_sizes`](Self::with_sizes) says
    /// otherwise, the root has size 1 and each level is half as large as the last.
    pub fn new(pinned: Option<u32>, auto: u32) -> Self {
        Self {
            levels: pinned.unwrap_or(auto),
            is_pinned: pinned.is_some(),
            root_size: 1.0,
            shrink_factor: 2.0,
        }
    }

    /// Sets the root's size in model units, and how many times smaller than its parent a piece is.
    #[must_use]
    pub fn with_sizes(self, root_size: f64, shrink_factor: f64) -> Self {
        Self { root_size, shrink_factor, ..self }
    }

    /// The levels of the finished figure before any zoom.
    pub fn levels(self) -> u32 {
        self.levels
    }

    /// Whether the figure ends at those levels. If not, it can be dived into.
    pub fn is_pinned(self) -> bool {
        self.is_pinned
    }

    /// The level to draw a piece as, given its own `level` and its `size` in stage pixels. Unless the depth is
    /// pinned it follows from the size alone, so it has fractions, and pieces that shrink slowly get more levels.
    pub fn apparent_level(self, lens: Lens, level: u32, size: f64) -> f64 {
        /// Keeps rounding from putting a piece just below its own level.
        const ROUNDING_MARGIN: f64 = 1e-9;
        if self.is_pinned {
            level.into()
        } else {
            (self.root_size * lens.unzoomed_scale() / size).log(self.shrink_factor) + ROUNDING_MARGIN
        }
    }

    /// How much to show of a piece's own marks, given its `size` in stage pixels. What a zoom has made larger than
    /// the unzoomed root fades away, well before a dive drops it. At a pinned depth nothing fades.
    pub fn opacity(self, lens: Lens, size: f64) -> f32 {
        /// As powers of 3 above the root's size: the length of the fade, and the share of that by which it is delayed.
        const FADE_LENGTH: f64 = 1.3;
        const FADE_DELAY: f64 = 0.3;

        let triplings = (size / (self.root_size * lens.unzoomed_scale())).log(3.0);
        if self.is_pinned { 1.0 } else { (1.0 - ease(triplings / FADE_LENGTH - FADE_DELAY)).powi(2) as f32 }
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::DVec2;
    use fiddlehead_maths::Bounds;

    use super::*;

    #[test]
    fn only_an_unpinned_depth_follows_the_zoom() {
        let stage = DVec2::splat(810.0);
        let whole = Lens::fitting(Bounds::centred(DVec2::splat(2.0)), stage, stage);
        let zoomed = Lens { scale: 9.0 * whole.scale, zoom: 9.0, ..whole };
        // A third-level piece of a root 2 wide is 30 pixels wide, or 270 when magnified 9 times.
        for (pinned, expected) in [(None, [3.0, 1.0]), (Some(4), [3.0, 3.0])] {
            let depth = Depth::new(pinned, 5).with_sizes(2.0, 3.0);
            let levels =
                [(whole, 30.0), (zoomed, 270.0)].map(|(lens, size)| depth.apparent_level(lens, 3, size));
            assert_eq!(levels.map(f64::floor), expected);
            // The root itself is then 7,290 pixels wide.
            assert_eq!(
                [810.0, 7_290.0].map(|size| depth.opacity(zoomed, size)),
                [1.0, f32::from(pinned.is_some())]
            );
        }
    }
}
