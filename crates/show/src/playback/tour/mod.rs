//! The tour: when it moves on, and how it starts a visit.
//!
//! ```text
//!  figures ─► laps or dealer ─► director ─► Visit ─► SceneControl
//! ```

mod dealer;
pub mod director;
pub mod figures;
pub mod laps;
pub mod share;
mod stars;
mod taste;

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead_draw::Viewpoint;

use self::{
    director::{Programme, Visit},
    figures::Staging,
    taste::Taste,
};
use super::{
    control::{MAX_SKIPPED, SceneControl},
    stepping::Cue,
};
use crate::{ActiveScene, FramePacing, Playback, Seed, ShelfId, Shot};

const DIVE_SECONDS: f64 = 18.0;
/// A visit that starts finished shows the whole figure for this long before a dive.
const SECONDS_BEFORE_DIVE: f64 = 1.0;
/// A pull starts this long before the camera draws back, and ends this long after.
const PULL_SECONDS: [f64; 2] = [7.0, 1.2];
/// A scene that has less than this left of its time does not start over.
const MIN_REPLAY_SECONDS: f64 = 10.0;

impl ActiveScene {
    /// When the tour is done with it, given the view's dive.
    pub fn end(&self, viewpoint: Viewpoint) -> f64 {
        let planned =
            self.toured_seconds.map_or(self.timeline.end, |seconds| self.timeline.shots_from + seconds);
        self.toured_end.unwrap_or_else(|| viewpoint.dive.map_or(planned, |start| start + DIVE_SECONDS))
    }
}

impl SceneControl<'_> {
    pub fn advance_tour(&mut self, seed: Seed) {
        _ = (0..MAX_SKIPPED).any(|_| self.visit(None, seed));
    }

    pub(super) fn taste(&self) -> Taste {
        Taste::of(&self.shelves[ShelfId::Stars], &self.shelves[ShelfId::Hidden])
    }

    /// A visit of the given item, or else of any. A hidden figure comes only if there seems to be no other.
    fn plan_visit(&mut self, item_index: Option<usize>, mut seed: Seed) -> Option<Visit> {
        const MAX_HIDDEN_IN_A_ROW: usize = 200;

        let taste = &self.taste();
        let Playback { director, playlist, item_index: current, ignores_stars, .. } = &mut *self.playback;
        let mut programme = Programme {
            playlist,
            preferences: &self.preferences,
            current: *current,
            share: *self.share,
            taste,
        };
        let stars = Some(&self.shelves[ShelfId::Stars]).filter(|_| !*ignores_stars);
        let mut visit = None;
        for _ in 0..MAX_HIDDEN_IN_A_ROW {
            let rng = &mut **self.rng;
            let of_star = match stars {
                Some(stars) if self.preferences.tours_stars() => director.next_star(stars, programme, rng),
                Some(stars) if item_index.is_none() => director.star_by_chance(stars, programme, rng),
                _ => None,
            };
            let Visit { item, item_index: passed, seed: own_seed, cause, .. } =
                visit.insert(of_star.unwrap_or_else(|| match item_index {
                    Some(index) => director.visit_one_of(&[index], programme, seed, rng),
                    None => director.next(programme, seed, rng),
                }));
            let is_named_by_user = playlist.is_list && item.origin.is_none();
            if is_named_by_user
                || !taste.hides_any()
                || !taste.hides(&playlist.config(item, *own_seed, *cause))
            {
                return visit;
            }
            (programme.current, seed) = (*passed, self.rng.next_seed());
        }
        visit.filter(|_| item_index.is_none())
    }

    /// Starts a visit, of the given item or else of any. Returns whether it could.
    fn visit(&mut self, item_index: Option<usize>, seed: Seed) -> bool {
        self.follow_calm();
        let Some(visit) = self.plan_visit(item_index, seed) else { return false };
        let Visit { figure, item, item_index, seed, cause, staging, starts_finished, transition } = visit;
        let plain = item_index.map_or(item.scene.into(), |index| self.playback.playlist.items[index].clone());
        // A figure can clash with a pinned value, which its scene's plain form never does.
        let outcome = self.play(&item, seed, cause).or_else(|_| self.play(&plain, seed, None));
        let Some(active) = self.current_scene.0.as_mut().filter(|_| outcome.is_ok()) else {
            self.report(outcome);
            return false;
        };

        let may_dive = staging == Staging::Dive && active.timeline.dives_from.is_some();
        let dive = active.unspawned.as_ref().filter(|_| may_dive).and_then(|(scene, _)| scene.tour_dive());
        let shot = if active.config.scene.is_staging(Shot::SETTING.name()) {
            Shot::of(&active.config.settings)
        } else {
            Shot::Whole
        };
        let leaves = shot.stay()[1];
        let (skipped, toured_seconds) = match (staging, shot) {
            (_, Shot::Whole) => (0.0, figure.seconds),
            (Staging::Pull, _) => (leaves - PULL_SECONDS[0], Some(Shot::ROUND_SECONDS + PULL_SECONDS[1])),
            _ => (0.0, Some(leaves)),
        };
        active.toured_seconds = toured_seconds;
        self.view.viewpoint.dive = dive;
        let finished = dive.map_or(active.timeline.shots_from + skipped, |start| start - SECONDS_BEFORE_DIVE);
        let start = if starts_finished { finished } else { 0.0 };
        self.clock.set(start);
        let delay = if transition.has_in_between() { transition.seconds() } else { 0.0 };
        self.clock.delay = Duration::from_secs_f64(delay);

        let playback = &mut *self.playback;
        (playback.item_index, playback.transition, playback.time_used) =
            (item_index, transition, delay - start);
        playback.came_by_hand = false;
        item.kept.iter().for_each(|kept| self.stage_as(kept));
        let (playback, Some(active)) = (&mut *self.playback, self.current_scene.active()) else {
            return true;
        };
        let own_end = active.end(self.view.viewpoint);
        let seconds =
            (own_end + playback.time_used).min(self.preferences.values.seconds.unwrap_or(f64::INFINITY));
        let ends_whole = dive.is_none() && (shot == Shot::Whole || staging.ends_whole());
        playback.director.dealer.remember(figure, &active.config.palette, ends_whole, seconds);
        true
    }

    /// When the tour moves on, if there is one, and whether it then stays with the scene.
    pub fn visit_end(&self) -> Option<(f64, bool)> {
        let (playback, active) = (&self.playback, self.current_scene.active()?);
        // A length that was planned holds on any machine, so that the tour is the same everywhere.
        let early_end =
            self.status.visit_end.filter(|_| active.toured_seconds.or(active.toured_end).is_none());
        let own_end = active.end(self.view.viewpoint).min(early_end.unwrap_or(f64::INFINITY));
        let latest_end = self
            .preferences
            .values
            .seconds
            .map(|seconds| seconds * self.clock.calm_factor - playback.time_used);
        // Rather than stand still for the rest of its time, a scene plays again with another figure.
        let replays = !playback.playlist.is_list
            && latest_end
                .is_some_and(|latest| latest >= own_end.max(playback.stay_until) + MIN_REPLAY_SECONDS);
        let end = latest_end.filter(|_| !replays).unwrap_or(own_end).max(playback.stay_until);
        playback.is_touring.then_some((end, replays))
    }
}

/// The real time until the tour moves on, if it ever will.
pub fn time_to_change(control: SceneControl) -> Option<Duration> {
    control.clock.time_until(control.visit_end()?.0)
}

pub fn follow_tour(mut control: SceneControl, mut pacing: ResMut<FramePacing>) {
    let Some((end, replays)) = control.visit_end() else { return };
    if std::mem::take(&mut control.playback.is_unwanted) {
        let seed = control.rng.next_seed();
        return control.go_on(Cue::Hand, seed);
    }
    let overshoot = control.clock.seconds() - end;
    if overshoot <= 0.0 || !control.clock.delay.is_zero() || control.clock.stands_from.is_some() {
        return control.clock.time_until(end).into_iter().for_each(|wait| pacing.request_frame_in(wait));
    }
    let seed = control.rng.next_seed();
    let time_used = control.playback.time_used + end;
    match control.playback.item_index.filter(|_| replays) {
        Some(item_index) if control.leaving(|control| control.visit(Some(item_index), seed)) => {
            control.playback.time_used += time_used
        }
        _ => control.go_on(Cue::Time, seed),
    }
    // Carrying the overshoot keeps the tour's timing independent of the frame rate.
    control.clock.advance(Duration::from_secs_f64(if overshoot < MIN_REPLAY_SECONDS {
        overshoot
    } else {
        0.0
    }));
}
