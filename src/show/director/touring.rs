//! When the tour moves on, and when it dives first.

use bevy::prelude::*;
use rand::RngExt;

use super::{
    Director, Visit,
    desk::{Desk, MOST_SKIPPED},
};
use crate::{
    draw::view::Focus,
    show::{pacing::Pacing, rng::Seed, scene::Occasion},
};

/// The share of its visits on which the tour dives, where it can.
const DIVE_CHANCE: f64 = 0.4;
const LOOK_BEFORE_DIVE: f64 = 2.0;
const DIVE_SECONDS: f64 = 22.0;
/// A scene that has less than this left of its time does not start over.
const LEAST_ENCORE: f64 = 10.0;

impl Visit {
    /// When the tour is done with it, given the view's dive.
    pub fn end(&self, focus: Focus) -> f64 {
        focus.dive.map_or(self.timeline.end, |start| start + DIVE_SECONDS)
    }
}

impl Desk<'_> {
    pub fn tour_on(&mut self, seed: Seed) {
        for _ in 0..MOST_SKIPPED {
            let Director { tour, programme, place, .. } = &mut *self.director;
            let (place, lap) = tour.next(&programme.items, &self.manner, *place, &mut **self.rng);
            if self.tour_to(place, seed, lap) {
                return;
            }
        }
    }

    fn tour_to(&mut self, place: usize, seed: Seed, lap: usize) -> bool {
        // The opening scene is never left for a dive.
        let dives = self.playing.visit().is_some()
            && !self.manner.is_calm()
            && seed.stream("dive").random_bool(DIVE_CHANCE);
        let has_begun = self.visit(place, seed, Some(Occasion::Tour(lap)));
        if let Some(visit) =
            self.playing.visit().filter(|visit| has_begun && dives && visit.timeline.dives_from.is_some())
        {
            self.view.focus.dive = Some(visit.timeline.finished + LOOK_BEFORE_DIVE);
        }
        has_begun
    }
}

pub fn follow_tour(mut desk: Desk, mut pacing: ResMut<Pacing>) {
    let Some(own_end) =
        desk.playing.visit().filter(|_| desk.director.is_touring).map(|visit| visit.end(desk.view.focus))
    else {
        return;
    };
    let time_left = desk
        .manner
        .preferences
        .seconds
        .map(|seconds| seconds * desk.clock.calmness - desk.director.time_used);
    // Rather than stand still for the rest of its time, a scene plays again with a fresh variation.
    let has_encore = time_left.is_some_and(|left| left >= own_end + LEAST_ENCORE);
    let end = time_left.filter(|_| !has_encore).unwrap_or(own_end).max(desk.director.stay_until);
    let overshoot = desk.clock.seconds() - end;
    if overshoot <= 0.0 {
        return desk.clock.time_until(end).into_iter().for_each(|wait| pacing.wake_in(wait));
    }
    let seed = desk.rng.deal();
    let time_used = desk.director.time_used + end;
    match desk.director.place.filter(|_| has_encore) {
        Some(place) => {
            let lap = desk.director.tour.lap() + time_used as usize;
            desk.tour_to(place, seed, lap);
            desk.director.time_used = time_used;
        }
        None => desk.tour_on(seed),
    }
    // Carrying the overshoot keeps the tour's timing independent of the frame rate.
    desk.clock.set(if overshoot < LEAST_ENCORE { overshoot } else { 0.0 });
}
