//! Parts the tour's figures among shows that run side by side, so that no two show the same one.

use std::collections::BTreeSet;

use bevy::prelude::*;

use super::figures::TourFigure;
use crate::Playlist;

/// This show is number `index` of `count`.
#[derive(Resource, Debug, Clone, Copy, PartialEq, Eq)]
pub struct FigureShare {
    pub index: usize,
    pub count: usize,
}

impl Default for FigureShare {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

impl FigureShare {
    /// This show's part of a list that all of them have. If the list is too short to go round, parts repeat.
    pub fn of<T>(self, all: Vec<T>) -> Vec<T> {
        let parts = self.count.min(all.len()).max(1);
        all.into_iter().skip(self.index % parts).step_by(parts).collect()
    }

    /// Those of the playlist's items of which this show has a figure.
    pub fn of_items(self, playlist: &Playlist, items: Vec<usize>) -> Vec<usize> {
        if self.count == 1 {
            return items;
        }
        let is_own = self.owns(playlist);
        prefer(items, |&index| TourFigure::all_of(playlist, index).iter().any(&is_own))
    }

    /// Tells whether a figure of the playlist is this show's. Names are parted, and not each scene's figures, as
    /// several scenes draw the dragon. A figure without a name follows from the seed, so every show may have it.
    pub fn owns(self, playlist: &Playlist) -> impl Fn(&TourFigure) -> bool {
        let own_names = (self.count > 1).then(|| {
            let figures = (0..playlist.items.len()).flat_map(|index| TourFigure::all_of(playlist, index));
            let mut seen = BTreeSet::new();
            self.of(figures
                .filter_map(|figure| figure.name)
                .filter(|name| seen.insert(name.clone()))
                .collect())
        });
        move |figure| {
            own_names.as_ref().zip(figure.name.as_ref()).is_none_or(|(own, name)| own.contains(name))
        }
    }
}

/// Keeps those that pass the test, unless none does.
pub fn prefer<T>(mut all: Vec<T>, is_preferred: impl Fn(&T) -> bool) -> Vec<T> {
    if all.iter().any(&is_preferred) {
        all.retain(is_preferred);
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everything_goes_to_one_show_and_no_show_is_left_with_nothing() {
        let parts = |all: &[u8]| [0, 1, 2].map(|index| FigureShare { index, count: 3 }.of(all.to_vec()));
        assert_eq!(parts(&[1, 2, 3, 4, 5]), [vec![1, 4], vec![2, 5], vec![3]]);
        assert_eq!(parts(&[1, 2]), [[1], [2], [1]]);
        assert_eq!(parts(&[]), [[0; 0]; 3]);
    }
}
