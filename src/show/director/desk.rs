//! The few ways in which a scene can be put on stage.

use bevy::{ecs::system::SystemParam, prelude::*};

use super::{Director, Playing, Visit};
use crate::{
    draw::{
        display_list::DisplayList,
        view::{Focus, View},
    },
    show::{
        clock::ShowClock,
        cue::Cue,
        manner::Manner,
        notice::Notices,
        programme::Item,
        rng::{Seed, ShowRng},
        scene::{Occasion, SceneId, StageSizes, Timeline},
        settings::SettingError,
    },
};

/// Broken entries that are stepped over at one go.
pub const MOST_SKIPPED: usize = 8;

/// The controls with which scenes are cued.
#[derive(SystemParam)]
pub struct Desk<'w> {
    pub director: ResMut<'w, Director>,
    pub playing: ResMut<'w, Playing>,
    pub clock: ResMut<'w, ShowClock>,
    pub view: ResMut<'w, View>,
    pub display_list: ResMut<'w, DisplayList>,
    pub rng: ResMut<'w, ShowRng>,
    pub notices: ResMut<'w, Notices>,
    pub manner: ResMut<'w, Manner>,
    next_scene: ResMut<'w, NextState<SceneId>>,
}

impl Desk<'_> {
    pub fn sizes(&self) -> StageSizes {
        StageSizes { present: self.view.size, layout: self.view.layout_size() }
    }

    /// Swaps the scene's component for one made from `cue`. Nothing changes on an error.
    fn load(&mut self, cue: Cue) -> Result<Timeline, SettingError> {
        let prepared = cue.prepare(self.sizes())?;
        let timeline = prepared.scene.timeline();
        let load = self.playing.visit().map_or(0, |visit| visit.load + 1);
        self.playing.0 = Some(Visit {
            cue,
            timeline,
            chosen: prepared.chosen,
            load,
            arriving: Some(prepared.scene),
            for_size: prepared.for_size,
        });
        self.view.focus.dive.take_if(|_| timeline.dives_from.is_none());
        self.display_list.invalidate();
        Ok(timeline)
    }

    /// Cross-fades to a time of a cue.
    pub fn begin(&mut self, cue: Cue, time: f64) -> Result<(), SettingError> {
        let scene = cue.scene.id;
        self.load(cue)?;
        self.next_scene.set(scene);
        self.clock.set(time);
        self.view.jump_to(Focus::default());
        self.director.stay_until = 0.0;
        self.director.time_used = 0.0;
        Ok(())
    }

    /// Changes the scene in place. A finished figure stays finished.
    pub fn revise(&mut self, cue: Cue) -> Result<(), SettingError> {
        let was_finished = self.playing.visit().is_some_and(|visit| {
            self.clock.seconds() >= visit.timeline.finished && visit.timeline.finished > 0.0
        });
        let timeline = self.load(cue)?;
        if was_finished && self.clock.seconds() < timeline.finished {
            self.clock.set(timeline.finished);
        }
        Ok(())
    }

    pub fn report(&mut self, outcome: Result<(), SettingError>) {
        if let Err(error) = outcome {
            self.notices.warn(error);
        }
    }

    pub fn play(&mut self, item: &Item, seed: Seed, occasion: Option<Occasion>) -> Result<(), SettingError> {
        let [varied, plain] =
            [occasion, None].map(|occasion| self.director.programme.cue(item, seed, occasion));
        // A variation can clash with a pinned value, which the plain form never does.
        item.mistake()
            .map_or_else(|| self.begin(varied, 0.0).or_else(|_| self.begin(plain, 0.0)), Err)
            .map_err(|error| item.locate(error))
    }

    /// Plays an item of the programme, and returns whether it could.
    pub fn visit(&mut self, place: usize, seed: Seed, occasion: Option<Occasion>) -> bool {
        let Some(item) = self.director.programme.items.get(place).cloned() else { return false };
        let outcome = self.play(&item, seed, occasion);
        let has_begun = outcome.is_ok();
        self.director.place = if has_begun { Some(place) } else { self.director.place };
        self.report(outcome);
        has_begun
    }

    /// The item that is playing, if it is one of the programme's.
    pub fn listed_item(&self) -> Option<&Item> {
        self.director.programme.items.get(self.director.place?)
    }
}
