//! When the tour moves on, and when it dives first.

use bevy::prelude::*;
use rand::RngExt;

use super::{
    control::{MAX_SKIPPED, SceneControl},
    state::{ActiveScene, Playback},
};
use crate::{
    draw::camera::view::Viewpoint,
    show::{
        rng::Seed, scene::variation::VariationCause, stage::status::SceneStatus, time::pacing::FramePacing,
    },
};

/// The share of its visits on which the tour dives, where it can.
const DIVE_CHANCE: f64 = 0.5;

const DIVE_SECONDS: f64 = 20.0;
/// A scene that has less than this left of its time does not start over.
const MIN_REPLAY_SECONDS: f64 = 10.0;

impl ActiveScene {
    /// When the tour is done with it, given the view's dive.
    pub fn end(&self, viewpoint: Viewpoint) -> f64 {
        viewpoint.dive.map_or(self.timeline.end, |start| start + DIVE_SECONDS)
    }
}

impl SceneControl<'_> {
    pub fn advance_tour(&mut self, seed: Seed) {
        for _ in 0..MAX_SKIPPED {
            let Playback { tour_order, playlist, item_index, .. } = &mut *self.playback;
            let (item_index, lap) =
                tour_order.next(&playlist.items, &self.preferences, *item_index, &mut **self.rng);
            if self.tour_to(item_index, seed, lap) {
                return;
            }
        }
    }

    fn tour_to(&mut self, item_index: usize, seed: Seed, lap: usize) -> bool {
        // The opening scene is never left for a dive.
        let dives = self.current_scene.active().is_some()
            && !self.preferences.is_calm()
            && seed.stream("dive").random_bool(DIVE_CHANCE);
        let has_begun = self.play_item(item_index, seed, Some(VariationCause::Tour(lap)));
        if let Some(active) = self
            .current_scene
            .active()
            .filter(|active| has_begun && dives && active.timeline.dives_from.is_some())
        {
            self.view.viewpoint.dive = active.unspawned.as_ref().and_then(|scene| scene.tour_dive());
        }
        has_begun
    }
}

pub fn follow_tour(mut control: SceneControl, status: Res<SceneStatus>, mut pacing: ResMut<FramePacing>) {
    let Some(own_end) = control
        .current_scene
        .active()
        .filter(|_| control.playback.is_touring)
        .map(|active| active.end(control.view.viewpoint).min(status.visit_end.unwrap_or(f64::INFINITY)))
    else {
        return;
    };
    let time_left = control
        .preferences
        .values
        .seconds
        .map(|seconds| seconds * control.clock.calm_factor - control.playback.time_used);
    // Rather than stand still for the rest of its time, a scene plays again with a fresh variation.
    let replays = time_left.is_some_and(|left| left >= own_end + MIN_REPLAY_SECONDS);
    let end = time_left.filter(|_| !replays).unwrap_or(own_end).max(control.playback.stay_until);
    let overshoot = control.clock.seconds() - end;
    if overshoot <= 0.0 {
        return control.clock.time_until(end).into_iter().for_each(|wait| pacing.request_frame_in(wait));
    }
    let seed = control.rng.next_seed();
    let time_used = control.playback.time_used + end;
    match control.playback.item_index.filter(|_| replays) {
        Some(item_index) => {
            let lap = control.playback.tour_order.lap() + time_used as usize;
            control.tour_to(item_index, seed, lap);
            control.playback.time_used = time_used;
        }
        None => control.advance_tour(seed),
    }
    // Carrying the overshoot keeps the tour's timing independent of the frame rate.
    control.clock.set(if overshoot < MIN_REPLAY_SECONDS { overshoot } else { 0.0 });
}
