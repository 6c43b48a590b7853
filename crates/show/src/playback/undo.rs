//! Records changes in the history, and takes them back.

use super::{
    control::SceneControl,
    history::{Change, Direction, Edit, Snapshot},
};
use crate::{Playlist, SettingError, Writing};

impl SceneControl<'_> {
    pub(super) fn snapshot(&self) -> Option<Snapshot> {
        let (place, playback) = (self.place()?, &*self.playback);
        let item = playback.item_index.and_then(|index| playback.playlist.items.get(index));
        Some(Snapshot {
            pins: playback.playlist.pins.get(&place.moment.config.scene.id).cloned().unwrap_or_default(),
            pinned_palette: playback.playlist.palette.clone(),
            item_settings: item.map(|item| item.settings.clone()),
            preferences: self.preferences.values.clone(),
            visit: playback.visit,
            place,
        })
    }

    /// Makes a change, and keeps it in the history if it changed anything.
    pub(super) fn undoably<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.snapshot();
        let outcome = self.leaving(change);
        if let Some((before, after)) =
            before.zip(self.snapshot()).filter(|(before, after)| !before.is_same_as(after))
        {
            self.playback.history.record(before, after, None);
        }
        outcome
    }

    /// Puts another playlist in place, and returns the one from before. What scenes provide stays.
    pub(super) fn replace_playlist(&mut self, playlist: Playlist) -> Playlist {
        let playback = &mut *self.playback;
        let provided = std::mem::take(&mut playback.playlist.provided);
        playback.trail.detach();
        playback.ignores_stars = playlist.is_list || playlist.items.iter().all(|item| !item.is_plain());
        std::mem::replace(&mut playback.playlist, Playlist { provided, ..playlist })
    }

    pub(super) fn go_through_history(&mut self, direction: Direction) -> Result<(), SettingError> {
        let (change, outcome) = match self.playback.history.take(direction) {
            Some(Change::Shelf(shelf, change)) => {
                self.notices.info(shelf.describe(&change));
                self.shelves[shelf].change(change.clone(), Writing::Now);
                (Change::Shelf(shelf, change.reversed()), Ok(()))
            }
            Some(Change::Edit(mut edit)) => {
                let outcome = self.go_through(&mut edit);
                std::mem::swap(&mut edit.from, &mut edit.to);
                (Change::Edit(edit), outcome)
            }
            None => {
                self.notices.info(if direction == Direction::Undo {
                    "Nothing to undo"
                } else {
                    "Nothing to redo"
                });
                return Ok(());
            }
        };
        self.playback.history.put_back(direction, change);
        outcome
    }

    fn go_through(&mut self, Edit { from, to, playlist }: &mut Edit) -> Result<(), SettingError> {
        let mut left = self.place();
        let is_playing = left.as_ref().is_some_and(|place| from.has_same_figure(&place.moment.config));
        self.preferences.values = to.preferences.clone();
        // A change of the colours or the preferences alone does not bring back the figure that was playing then.
        if from.visit == to.visit
            && from.has_same_figure(to.config())
            && from.pins == to.pins
            && playlist.is_none()
        {
            if from.pinned_palette != to.pinned_palette {
                self.playback.playlist.palette.clone_from(&to.pinned_palette);
                self.recolour(is_playing.then(|| to.config().palette.clone()));
            }
            return Ok(());
        }
        if let Some(place) = left.clone().filter(|_| is_playing) {
            // The opposite step returns to the figure as it is now.
            from.place = place;
        }
        if let Some(other) = playlist.take() {
            *playlist = Some(self.replace_playlist(other));
            self.playback.director = Default::default();
            left.iter_mut().for_each(|place| place.detach());
        }
        let playback = &mut *self.playback;
        playback.playlist.pins_of(to.config().scene.id).clone_from(&to.pins);
        let item = to.place.item_index.and_then(|index| playback.playlist.items.get_mut(index));
        item.into_iter().zip(to.item_settings.clone()).for_each(|(item, settings)| item.settings = settings);
        playback.is_touring = false;
        if is_playing && from.visit == to.visit {
            (playback.item_index, playback.loose_item) = (to.place.item_index, to.place.loose_item.clone());
            return self.revise(to.config().clone());
        }
        self.return_to(&to.place)?;
        left.into_iter().for_each(|left| self.playback.trail.turn_off(left));
        Ok(())
    }
}
