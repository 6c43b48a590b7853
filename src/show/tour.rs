//! The order in which the tour visits the programme's items.

use std::collections::VecDeque;

use rand::{Rng, seq::SliceRandom};

use super::programme::Item;

#[derive(Debug, Clone, Default)]
pub struct Tour {
    ahead: VecDeque<usize>,
    /// Laps begun. The first follows the scenes' own order; later ones are shuffled.
    laps: usize,
}

impl Tour {
    /// The index of the next item, and the lap that it belongs to. It differs from `current`
    /// whenever there is a choice.
    pub fn next(&mut self, items: &[Item], current: Option<usize>, rng: &mut impl Rng) -> (usize, usize) {
        self.ahead.retain(|&index| index < items.len() && Some(index) != current);
        if self.ahead.is_empty() {
            let mut lap: Vec<_> = (0..items.len()).collect();
            if self.laps == 0 {
                lap.sort_by_key(|&index| items[index].scene.tour_place);
            } else {
                lap.shuffle(rng);
            }
            if lap.first().copied() == current {
                lap.rotate_left(1);
            }
            self.ahead = lap.into();
            self.laps += 1;
        }
        (self.ahead.pop_front().unwrap_or(0), self.laps - 1)
    }
}
