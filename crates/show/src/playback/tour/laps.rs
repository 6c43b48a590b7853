//! Goes through the playlist's items lap by lap, so that each comes once before any comes again.

use std::collections::VecDeque;

use rand::{Rng, RngExt, seq::SliceRandom};

use crate::{ActivePreferences, Playlist, PlaylistItem};

#[derive(Debug, Clone, Default)]
pub struct Laps {
    ahead: VecDeque<usize>,
    /// Laps begun. The first follows the scenes' own order; later ones are shuffled.
    begun: usize,
    first_variation: usize,
    /// Every lap keeps the playlist's order.
    is_in_order: bool,
}

impl Laps {
    /// They are shuffled from the start, and begin with any of each scene's variations.
    pub fn shuffled(rng: &mut impl Rng) -> Self {
        Self { begun: 1, first_variation: rng.random_range(1..100), ..Self::default() }
    }

    pub fn in_order() -> Self {
        Self { is_in_order: true, ..Self::default() }
    }

    /// A first lap of a file's entries that leaves out those before `first`.
    pub fn from_entry(first: usize, count: usize) -> Self {
        if first == 0 {
            Self::default()
        } else {
            Self { ahead: (first..count).collect(), begun: 1, ..Self::default() }
        }
    }

    /// The number that a scene's `vary` is given on its first visit.
    pub fn first_variation(&self) -> usize {
        self.first_variation
    }

    pub fn is_past_first(&self) -> bool {
        self.begun > 1 || self.begun == 1 && self.ahead.is_empty()
    }

    /// The indices of the items that can be played, of the scenes that the user has chosen.
    pub fn wanted(playlist: &Playlist, preferences: &ActivePreferences) -> Vec<usize> {
        let items = &playlist.items;
        // A choice of scenes that leaves nothing, as it may for a file's entries, is no choice.
        let is_unfiltered = playlist.is_list || !items.iter().any(|item| preferences.tours(item.scene.id.0));
        let is_wanted = |item: &PlaylistItem| {
            (is_unfiltered || preferences.tours(item.scene.id.0)) && playlist.refusal(item).is_none()
        };
        (0..items.len()).filter(|&index| is_wanted(&items[index])).collect()
    }

    /// The next of the `wanted` items, which are in order. It differs from `current` whenever there is a choice. If
    /// none is wanted, it is the first.
    pub fn next(
        &mut self,
        items: &[PlaylistItem],
        mut wanted: Vec<usize>,
        current: Option<usize>,
        rng: &mut impl Rng,
    ) -> usize {
        self.ahead.retain(|index| wanted.binary_search(index).is_ok() && Some(*index) != current);
        if self.ahead.is_empty() {
            if self.is_in_order {
                let past = wanted.partition_point(|&index| Some(index) <= current);
                wanted.rotate_left(past);
            } else if self.begun == 0 {
                wanted.sort_by_key(|&index| items[index].scene.tour_place);
            } else {
                wanted.shuffle(rng);
            }
            if current.is_some() && wanted.first().copied() == current {
                wanted.rotate_left(1);
            }
            self.ahead = wanted.into();
            self.begun += 1;
        }
        self.ahead.pop_front().unwrap_or(0)
    }
}
