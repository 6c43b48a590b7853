//! Goes on to the next figure, and back to the one before.

use fiddlehead_formats::Transition;

use super::{
    control::{MAX_SKIPPED, SceneControl},
    trail::Place,
};
use crate::{Seed, SettingError, ShowClock};

/// Why the show goes on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cue {
    Hand,
    /// The tour is done with a figure.
    Time,
}

impl SceneControl<'_> {
    pub(super) fn place(&self) -> Option<Place> {
        // A pause of the tour is the viewer's, and no part of the picture.
        let clock = ShowClock { is_paused: self.clock.is_paused && !self.playback.is_touring, ..*self.clock };
        let moment = self.current_scene.active()?.moment(&clock, &self.view);
        Some(Place {
            moment,
            item_index: self.playback.item_index,
            loose_item: self.playback.loose_item.clone(),
        })
    }

    pub(super) fn return_to(&mut self, place: &Place) -> Result<(), SettingError> {
        self.show_moment(&place.moment)?;
        (self.playback.item_index, self.playback.loose_item) = (place.item_index, place.loose_item.clone());
        Ok(())
    }

    /// Makes a change. If that starts another figure, it also returns the place that has been left.
    fn left_by<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> (T, Option<Place>) {
        let (place, visit) = (self.place(), self.playback.visit);
        let outcome = change(self);
        (outcome, place.filter(|_| self.playback.visit != visit))
    }

    /// Makes a change, after which the way back leads to the figure that is playing now.
    pub(super) fn leaving<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        let (outcome, left) = self.left_by(change);
        left.into_iter().for_each(|left| self.playback.trail.turn_off(left));
        outcome
    }

    pub(super) fn go_back(&mut self, seed: Seed) {
        let ((), left) = self.left_by(|control| {
            while let Some(place) = control.playback.trail.take_behind() {
                if control.return_to(&place).is_ok() {
                    return;
                }
            }
            if control.playback.is_touring {
                control.notices.info("This is the first figure");
            } else {
                control.step(-1, seed);
            }
        });
        left.into_iter().for_each(|left| self.playback.trail.put_ahead(left));
    }

    /// With no tour, the next item keeps `seed`.
    pub(super) fn go_on(&mut self, cue: Cue, seed: Seed) {
        let ((), left) = self.left_by(|control| {
            while let Some(place) = control.playback.trail.take_ahead() {
                if control.is_still_wanted(&place) && control.return_to(&place).is_ok() {
                    return control.playback.came_by_hand = cue == Cue::Hand;
                }
            }
            match (control.playback.is_touring, cue) {
                (true, Cue::Time) => control.advance_tour(seed),
                (true, Cue::Hand) => control.skip_in_tour(),
                (false, _) => control.step(1, seed),
            }
        });
        left.into_iter().for_each(|left| self.playback.trail.put_behind(left));
    }

    fn is_still_wanted(&self, place: &Place) -> bool {
        !self.playback.is_touring || !self.taste().hides(&place.moment.figure())
    }

    /// Someone who has pressed a key does not want to wait for a long transition.
    fn skip_in_tour(&mut self) {
        let seed = self.rng.next_seed();
        self.advance_tour(seed);
        if std::mem::replace(&mut self.playback.transition, Transition::CrossFade).has_in_between() {
            self.playback.time_used -= std::mem::take(&mut self.clock.delay).as_secs_f64();
        }
        self.playback.came_by_hand = true;
        self.finish_if_paused();
    }

    /// Goes forward or back to the nearest item that works.
    fn step(&mut self, direction: isize, seed: Seed) {
        let count = self.playback.playlist.items.len() as isize;
        let from = self.playback.item_index.map_or(-direction.max(0), usize::cast_signed);
        let playlist = &self.playback.playlist;
        let ahead = (1..=count).map(|steps| (from + steps * direction).rem_euclid(count) as usize);
        let ahead: Vec<_> = ahead
            .filter(|&index| playlist.shortfall(&playlist.items[index]).is_none())
            .take(MAX_SKIPPED)
            .collect();
        if ahead.into_iter().any(|index| self.play_item(index, seed, None)) {
            self.finish_if_paused();
        }
    }

    /// In a pause, a new figure would stay at its bare beginning.
    fn finish_if_paused(&mut self) {
        let finished = self.current_scene.active().map_or(0.0, |active| active.timeline.finished);
        if self.clock.is_paused && self.clock.seconds() == 0.0 {
            self.clock.set(finished);
        }
    }
}
