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

use std::time::Duration;

use bevy::prelude::*;

use self::{
    director::{Programme, Visit},
    figures::Staging,
};
use super::{
    control::{MAX_SKIPPED, SceneControl},
    playlist::PlaylistItem,
    state::{ActiveScene, Playback},
};
use crate::{
    draw::camera::view::Viewpoint,
    show::{
        gallery::catalogue::NamedFigure, rng::Seed, scene::shot::Shot, stage::status::SceneStatus,
        time::pacing::FramePacing,
    },
};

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
        viewpoint.dive.map_or(planned, |start| start + DIVE_SECONDS)
    }
}

impl SceneControl<'_> {
    pub fn advance_tour(&mut self, seed: Seed) {
        _ = (0..MAX_SKIPPED).any(|_| self.visit(None, seed));
    }

    /// Starts a visit, of the given item or else of any. Returns whether it could.
    fn visit(&mut self, item_index: Option<usize>, seed: Seed) -> bool {
        self.follow_calm();
        let Playback { director, playlist, item_index: current, ignores_stars, .. } = &mut *self.playback;
        let programme =
            Programme { playlist, preferences: &self.preferences, current: *current, share: *self.share };
        let rng = &mut **self.rng;
        // A screensaver that was asked for one scene plays that scene's stars.
        let has_scenes = playlist.items.iter().any(PlaylistItem::is_plain);
        let is_on_offer = |star: &&NamedFigure| {
            !has_scenes || playlist.items.iter().any(|item| item.scene.id == star.item.scene.id)
        };
        let wants_stars = self.preferences.tours_stars() && !*ignores_stars;
        let starred =
            self.share.of(self.stars.figures().filter(|_| wants_stars).filter(is_on_offer).collect());
        let of_star = director.visit_starred(&starred, programme, rng);
        let star_seed = of_star.as_ref().map(|(_, star)| star.seed);
        let Visit { figure, item, cause, staging, starts_finished, transition } = match (of_star, item_index)
        {
            (Some((visit, _)), _) => visit,
            (None, Some(index)) => director.visit_one_of(&[index], programme, seed, rng),
            (None, None) => director.next(programme, seed, rng),
        };
        let (plain, item_index) = match star_seed {
            Some(_) => (item.scene.into(), self.plain_index(item.scene.id)),
            None => (playlist.items[figure.item_index].clone(), Some(figure.item_index)),
        };
        let seed = star_seed.unwrap_or(seed);
        // A figure can clash with a pinned value, which its scene's plain form never does.
        let outcome = self.play(&item, seed, cause).or_else(|_| self.play(&plain, seed, None));
        let Some(active) = self.current_scene.0.as_mut().filter(|_| outcome.is_ok()) else {
            self.report(outcome);
            return false;
        };

        let may_dive = staging == Staging::Dive && active.timeline.dives_from.is_some();
        let dive = active.unspawned.as_ref().filter(|_| may_dive).and_then(|scene| scene.tour_dive());
        let shot = if active.config.scene.lists(&Shot::SETTING) {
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
        let own_end = active.end(self.view.viewpoint);
        let seconds =
            (own_end + playback.time_used).min(self.preferences.values.seconds.unwrap_or(f64::INFINITY));
        let ends_whole = dive.is_none() && (shot == Shot::Whole || staging.ends_whole());
        playback.director.dealer.remember(figure, &active.config.palette, ends_whole, seconds);
        true
    }
}

pub fn follow_tour(mut control: SceneControl, status: Res<SceneStatus>, mut pacing: ResMut<FramePacing>) {
    let Some(active) = control.current_scene.active().filter(|_| control.playback.is_touring) else { return };
    // A length that was planned holds on any machine, so that the tour is the same everywhere.
    let early_end = status.visit_end.filter(|_| active.toured_seconds.is_none());
    let own_end = active.end(control.view.viewpoint).min(early_end.unwrap_or(f64::INFINITY));
    let latest_end = control
        .preferences
        .values
        .seconds
        .map(|seconds| seconds * control.clock.calm_factor - control.playback.time_used);
    // Rather than stand still for the rest of its time, a scene plays again with another figure.
    let stay_until = control.playback.stay_until;
    let replays = latest_end.is_some_and(|latest| latest >= own_end.max(stay_until) + MIN_REPLAY_SECONDS);
    let end = latest_end.filter(|_| !replays).unwrap_or(own_end).max(stay_until);
    let overshoot = control.clock.seconds() - end;
    if overshoot <= 0.0 || !control.clock.delay.is_zero() || control.clock.stands_from.is_some() {
        return control.clock.time_until(end).into_iter().for_each(|wait| pacing.request_frame_in(wait));
    }
    let seed = control.rng.next_seed();
    let time_used = control.playback.time_used + end;
    match control.playback.item_index.filter(|_| replays) {
        Some(item_index) if control.visit(Some(item_index), seed) => control.playback.time_used += time_used,
        _ => control.advance_tour(seed),
    }
    // Carrying the overshoot keeps the tour's timing independent of the frame rate.
    control.clock.advance(Duration::from_secs_f64(if overshoot < MIN_REPLAY_SECONDS {
        overshoot
    } else {
        0.0
    }));
}
