//! The changes of settings that can be undone and redone.

use std::{collections::VecDeque, sync::Arc};

use super::playlist::PlaylistItem;
use crate::{
    draw::palette::Palette,
    formats::preferences::Preferences,
    show::scene::{config::SceneConfig, settings::Settings},
};

const MAX_CHANGES: usize = 200;

/// All that a change of a setting can touch.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub config: SceneConfig,
    pub pins: Settings,
    pub pinned_palette: Option<Arc<Palette>>,
    pub item_index: Option<usize>,
    /// The settings of the playlist's item with that index.
    pub item_settings: Option<Settings>,
    pub loose_item: Option<PlaylistItem>,
    pub preferences: Preferences,
}

impl Snapshot {
    pub fn has_same_figure(&self, config: &SceneConfig) -> bool {
        let own = &self.config;
        (own.scene.id, own.seed, &own.settings) == (config.scene.id, config.seed, &config.settings)
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        self.has_same_figure(&other.config)
            && (&self.config.palette, &self.pins, &self.pinned_palette, &self.preferences)
                == (&other.config.palette, &other.pins, &other.pinned_palette, &other.preferences)
    }
}

#[derive(Clone)]
pub(super) struct Change {
    pub before: Snapshot,
    pub after: Snapshot,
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

    pub(super) fn record(&mut self, change: Change) {
        self.undone.clear();
        match self.done.back_mut().filter(|_| self.is_last_open) {
            Some(last) => last.after = change.after,
            None => self.done.push_back(change),
        }
        self.done.drain(..self.done.len().saturating_sub(MAX_CHANGES));
        self.is_last_open = self.is_in_gesture;
    }

    pub(super) fn take(&mut self, direction: Direction) -> Option<Change> {
        self.is_last_open = false;
        match direction {
            Direction::Undo => self.done.pop_back().inspect(|change| self.undone.push(change.clone())),
            Direction::Redo => self.undone.pop().inspect(|change| self.done.push_back(change.clone())),
        }
    }
}
