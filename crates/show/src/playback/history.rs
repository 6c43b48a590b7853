//! The changes that can be undone and redone.

use std::{collections::VecDeque, sync::Arc};

use fiddlehead_draw::Palette;
use fiddlehead_formats::{ListChange, Preferences};

use super::trail::Place;
use crate::{Playlist, SceneConfig, Settings, ShelfId};

const MAX_CHANGES: usize = 200;
/// A playlist may hold a whole file.
const MAX_PLAYLISTS: usize = 20;

/// All that a change of a setting can touch.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub place: Place,
    /// As [`Playback::visit`](super::state::Playback::visit).
    pub visit: u64,
    pub pins: Settings,
    pub pinned_palette: Option<Arc<Palette>>,
    /// The settings of the playlist's  item in that place.
    pub item_settings: Option<Settings>,
    pub preferences: Preferences,
}

impl Snapshot {
    pub fn config(&self) -> &SceneConfig {
        &self.place.moment.config
    }

    pub fn has_same_figure(&self, config: &SceneConfig) -> bool {
        let own = self.config();
        (own.scene.id, own.seed, &own.settings) == (config.scene.id, config.seed, &config.settings)
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        self.visit == other.visit
            && self.has_same_figure(other.config())
            && (&self.config().palette, &self.pins, &self.pinned_palette, &self.preferences)
                == (&other.config().palette, &other.pins, &other.pinned_palette, &other.preferences)
    }
}

pub(super) enum Change {
    Edit(Box<Edit>),
    /// The change that takes it back.
    Shelf(ShelfId, ListChange),
}

/// Going through it takes the show from one snapshot to the other, and turns it round.
pub(super) struct Edit {
    pub from: Snapshot,
    pub to: Snapshot,
    /// The playlist at the far end, if something was opened.
    pub playlist: Option<Playlist>,
}

impl Change {
    fn has_playlist(&self) -> bool {
        matches!(self, Self::Edit(edit) if edit.playlist.is_some())
    }
}

/// Which way to go through the history.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Undo,
    Redo,
}

#[derive(Default)]
pub struct History {
    done: VecDeque<Change>,
    undone: Vec<Change>,
    is_in_gesture: bool,
    /// The last change belongs to the gesture that is under way.
    is_last_open: bool,
}

impl History {
    /// All the changes of one gesture, such as a drag, are undone as one.
    pub fn begin_gesture(&mut self) {
        (self.is_in_gesture, self.is_last_open) = (true, false);
    }

    pub fn end_gesture(&mut self) {
        (self.is_in_gesture, self.is_last_open) = (false, false);
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn record_on_shelf(&mut self, shelf: ShelfId, change: ListChange) {
        self.push(Change::Shelf(shelf, change.reversed()));
    }

    /// `playlist` is the one from before, if the change has replaced it.
    pub(super) fn record(&mut self, before: Snapshot, after: Snapshot, playlist: Option<Playlist>) {
        match self.done.back_mut() {
            Some(Change::Edit(last)) if self.is_last_open && playlist.is_none() => last.from = after,
            _ => self.push(Change::Edit(Box::new(Edit { from: after, to: before, playlist }))),
        }
        self.is_last_open = self.is_in_gesture;
    }

    fn push(&mut self, change: Change) {
        self.undone.clear();
        self.done.push_back(change);
        let playlists = |done: &VecDeque<Change>| done.iter().filter(|change| change.has_playlist()).count();
        while self.done.len() > MAX_CHANGES || playlists(&self.done) > MAX_PLAYLISTS {
            self.done.pop_front();
        }
    }

    pub(super) fn take(&mut self, direction: Direction) -> Option<Change> {
        self.is_last_open = false;
        match direction {
            Direction::Undo => self.done.pop_back(),
            Direction::Redo => self.undone.pop(),
        }
    }

    /// Takes a change that has been gone through, and turned round.
    pub(super) fn put_back(&mut self, direction: Direction, change: Change) {
        match direction {
            Direction::Undo => self.undone.push(change),
            Direction::Redo => self.done.push_back(change),
        }
    }

    /// For when the playlist's items have been read again, and its places mean others.
    pub(super) fn detach(&mut self) {
        for change in self.done.iter_mut().chain(&mut self.undone) {
            if let Change::Edit(edit) = change {
                [&mut edit.from, &mut edit.to].into_iter().for_each(|snapshot| snapshot.place.detach());
            }
        }
    }
}
