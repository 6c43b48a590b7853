//! The changes of settings that can be undone and redone.

use std::{collections::VecDeque, sync::Arc};

use bevy::prelude::*;

use super::{control::SceneControl, playlist::PlaylistItem};
use crate::{
    draw::palette::Palette,
    formats::preferences::Preferences,
    show::scene::{
        config::SceneConfig,
        settings::{SettingError, Settings},
    },
};

const MAX_CHANGES: usize = 200;

/// All that a change of a setting can touch.
#[derive(Clone)]
pub(super) struct Snapshot {
    config: SceneConfig,
    pins: Settings,
    pinned_palette: Option<Arc<Palette>>,
    item_index: Option<usize>,
    /// The settings of the playlist's item with that index.
    item_settings: Option<Settings>,
    loose_item: Option<PlaylistItem>,
    preferences: Preferences,
}

impl Snapshot {
    fn has_same_figure(&self, config: &SceneConfig) -> bool {
        let own = &self.config;
        (own.scene.id, own.seed, &own.settings) == (config.scene.id, config.seed, &config.settings)
    }

    fn is_same_as(&self, other: &Self) -> bool {
        self.has_same_figure(&other.config)
            && (&self.config.palette, &self.pins, &self.pinned_palette, &self.preferences)
                == (&other.config.palette, &other.pins, &other.pinned_palette, &other.preferences)
    }
}

#[derive(Clone)]
struct Change {
    before: Snapshot,
    after: Snapshot,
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

    fn record(&mut self, change: Change) {
        self.undone.clear();
        match self.done.back_mut().filter(|_| self.is_last_open) {
            Some(last) => last.after = change.after,
            None => self.done.push_back(change),
        }
        self.done.drain(..self.done.len().saturating_sub(MAX_CHANGES));
        self.is_last_open = self.is_in_gesture;
    }

    fn take(&mut self, direction: Direction) -> Option<Change> {
        self.is_last_open = false;
        match direction {
            Direction::Undo => self.done.pop_back().inspect(|change| self.undone.push(change.clone())),
            Direction::Redo => self.undone.pop().inspect(|change| self.done.push_back(change.clone())),
        }
    }
}

impl SceneControl<'_> {
    fn snapshot(&self) -> Option<Snapshot> {
        let config = self.current_scene.active()?.config.clone();
        let playback = &*self.playback;
        let item = playback.item_index.and_then(|index| playback.playlist.items.get(index));
        Some(Snapshot {
            pins: playback.playlist.pins.get(&config.scene.id).cloned().unwrap_or_default(),
            pinned_palette: playback.playlist.palette.clone(),
            item_index: playback.item_index,
            item_settings: item.map(|item| item.settings.clone()),
            loose_item: playback.loose_item.clone(),
            preferences: self.preferences.values.clone(),
            config,
        })
    }

    /// Makes a change, and keeps it in the history if it changed anything.
    pub(super) fn undoably<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.snapshot();
        let outcome = change(self);
        if let Some((before, after)) =
            before.zip(self.snapshot()).filter(|(before, after)| !before.is_same_as(after))
        {
            self.playback.history.record(Change { before, after });
        }
        outcome
    }

    pub(super) fn go_through_history(&mut self, direction: Direction) -> Result<(), SettingError> {
        let Some(Change { before, after }) = self.playback.history.take(direction) else {
            self.notices.info(if direction == Direction::Undo {
                "Nothing to undo"
            } else {
                "Nothing to redo"
            });
            return Ok(());
        };
        let (from, to) = if direction == Direction::Undo { (after, before) } else { (before, after) };
        // A change of the colours or the preferences alone does not bring back the figure that was playing then.
        let changes_figure = !from.has_same_figure(&to.config) || from.pins != to.pins;
        let is_playing =
            self.current_scene.active().is_some_and(|active| from.has_same_figure(&active.config));
        self.preferences.values = to.preferences;
        if !changes_figure {
            if from.pinned_palette != to.pinned_palette {
                self.playback.playlist.palette = to.pinned_palette;
                self.recolour(is_playing.then_some(to.config.palette));
            }
            return Ok(());
        }

        let playback = &mut *self.playback;
        *playback.playlist.pins_of(to.config.scene.id) = to.pins;
        let item = to.item_index.and_then(|index| playback.playlist.items.get_mut(index));
        item.into_iter().zip(to.item_settings).for_each(|(item, settings)| item.settings = settings);
        (playback.item_index, playback.loose_item, playback.is_touring) =
            (to.item_index, to.loose_item, false);
        if is_playing && from.config.scene.id == to.config.scene.id {
            return self.revise(to.config);
        }
        self.begin(to.config, 0.0)?;
        self.current_scene.active().into_iter().for_each(|active| self.clock.set(active.timeline.finished));
        Ok(())
    }
}
