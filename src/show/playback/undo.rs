//! Records changes of settings in the history, and takes them back.

use super::{
    control::SceneControl,
    history::{Change, Direction, Snapshot},
};
use crate::show::scene::settings::SettingError;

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
