//! The order in which the tour visits the playlist's items.

use std::collections::VecDeque;

use rand::{Rng, RngExt, seq::SliceRandom};

use super::playlist::PlaylistItem;
use crate::show::preferences::ActivePreferences;

#[derive(Debug, Clone, Default)]
pub struct TourOrder {
    ahead: VecDeque<usize>,
    /// Laps begun. The first follows the scenes' own order; later ones are shuffled.
    laps: usize,
}

impl TourOrder {
    /// A tour that is shuffled from the start, and begins with any of each scene's variations.
    pub fn shuffled(rng: &mut impl Rng) -> Self {
        Self { ahead: VecDeque::new(), laps: rng.random_range(1..100) }
    }

    /// A first lap of a file's entries that leaves out those before `first`.
    pub fn from_entry(first: usize, count: usize) -> Self {
        if first == 0 { Self::default() } else { Self { ahead: (first..count).collect(), laps: 1 } }
    }

    pub fn lap(&self) -> usize {
        self.laps.saturating_sub(1)
    }

    /// The index of the next item, and the lap that it belongs to. It differs from `current`
    /// whenever there is a choice. If every item is broken, it is the first.
    pub fn next(
        &mut self,
        items: &[PlaylistItem],
        preferences: &ActivePreferences,
        current: Option<usize>,
        rng: &mut impl Rng,
    ) -> (usize, usize) {
        // A choice of scenes that leaves nothing, as it may for a file's entries, is no choice.
        let is_unfiltered = !items.iter().any(|item| preferences.tours(item.scene.id.0));
        let is_wanted = |index: &usize| {
            items.get(*index).is_some_and(|item| {
                (is_unfiltered || preferences.tours(item.scene.id.0)) && item.parse_error().is_none()
            })
        };
        self.ahead.retain(|index| is_wanted(index) && Some(*index) != current);
        if self.ahead.is_empty() {
            let mut lap: Vec<_> = (0..items.len()).filter(is_wanted).collect();
            if self.laps == 0 {
                lap.sort_by_key(|&index| items[index].scene.tour_place);
            } else {
                lap.shuffle(rng);
            }
            if current.is_some() && lap.first().copied() == current {
                lap.rotate_left(1);
            }
            self.ahead = lap.into();
            self.laps += 1;
        }
        (self.ahead.pop_front().unwrap_or(0), self.lap())
    }
}
