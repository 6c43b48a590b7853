//! The way back through what has been shown, and forward again.

use std::collections::VecDeque;

use crate::{Moment, PlaylistItem};

const MAX_BEHIND: usize = 100;

/// A moment, and where in the playlist it was.
#[derive(Clone)]
pub struct Place {
    pub moment: Moment,
    pub item_index: Option<usize>,
    pub loose_item: Option<PlaylistItem>,
}

impl Place {
    /// For when its playlist has gone.
    pub fn detach(&mut self) {
        (self.item_index, self.loose_item) = (None, Some(self.moment.config.clone().into()));
    }
}

#[derive(Default)]
pub struct Trail {
    behind: VecDeque<Place>,
    /// The next is the last.
    ahead: Vec<Place>,
}

impl Trail {
    /// Leaves a place for one that is not on the trail.
    pub fn turn_off(&mut self, left: Place) {
        self.ahead.clear();
        self.put_behind(left);
    }

    pub fn put_behind(&mut self, left: Place) {
        self.behind.push_back(left);
        self.behind.drain(..self.behind.len().saturating_sub(MAX_BEHIND));
    }

    pub fn put_ahead(&mut self, left: Place) {
        self.ahead.push(left);
        self.ahead.drain(..self.ahead.len().saturating_sub(MAX_BEHIND));
    }

    pub fn take_behind(&mut self) -> Option<Place> {
        self.behind.pop_back()
    }

    pub fn take_ahead(&mut self) -> Option<Place> {
        self.ahead.pop()
    }

    pub fn detach(&mut self) {
        self.behind.iter_mut().chain(&mut self.ahead).for_each(Place::detach);
    }
}
