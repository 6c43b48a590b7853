//! The only code that replaces the current scene.

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, prelude::*};
use fiddlehead_draw::{DisplayList, Palette, RenderMode, View, Viewpoint};
use fiddlehead_formats::Transition;

use crate::{
    ActivePreferences, ActiveScene, BuildStep, CurrentScene, FigureShare, Motion, Notices, Playback,
    PlaylistItem, SceneChanged, SceneConfig, SceneId, SceneStatus, Seed, SettingError, Shelves, ShowClock,
    ShowRng, Timeline, VariationCause, scene::setup::StageSizes,
};

/// Broken entries that are stepped over at one go.
pub const MAX_SKIPPED: usize = 8;

/// The finish gets a mark of its own, unless the last step is within so many seconds of it.
const LAST_STEP_GAP: f64 = 2.0;

/// Starts scenes, and changes the one that is playing.
#[derive(SystemParam)]
pub struct SceneControl<'w> {
    pub playback: ResMut<'w, Playback>,
    pub current_scene: ResMut<'w, CurrentScene>,
    pub clock: ResMut<'w, ShowClock>,
    pub view: ResMut<'w, View>,
    pub display_list: ResMut<'w, DisplayList>,
    pub rng: ResMut<'w, ShowRng>,
    pub notices: ResMut<'w, Notices>,
    pub preferences: ResMut<'w, ActivePreferences>,
    pub shelves: ResMut<'w, Shelves>,
    pub status: Res<'w, SceneStatus>,
    pub share: Res<'w, FigureShare>,
    pub(super) render_mode: Res<'w, RenderMode>,
    next_scene: ResMut<'w, NextState<SceneId>>,
    changes: MessageWriter<'w, SceneChanged>,
}

impl SceneControl<'_> {
    pub fn sizes(&self) -> StageSizes {
        StageSizes { present: self.view.size, layout: self.view.layout_size() }
    }

    /// Swaps the scene's component for one made from `config`. Nothing changes on an error.
    fn load(&mut self, config: SceneConfig) -> Result<Timeline, SettingError> {
        let prepared = config.prepare_for(self.sizes(), *self.render_mode)?;
        let earlier = self.current_scene.active().map_or(&[][..], |active| &active.warnings);
        prepared
            .warnings
            .iter()
            .filter(|warning| !earlier.contains(warning))
            .for_each(|warning| self.notices.warn(warning));
        self.playback.refused = None;
        let timeline = prepared.scene.timeline();
        let mut steps = prepared.scene.build_steps();
        if steps.last().is_none_or(|last| last.time + LAST_STEP_GAP < timeline.finished) {
            steps.push(BuildStep::new(timeline.finished, "finished"));
        }
        let generation = self.current_scene.active().map_or(0, |active| active.generation + 1);
        self.current_scene.0 = Some(ActiveScene {
            config,
            timeline,
            steps,
            overrides: prepared.overrides,
            chosen: prepared.chosen,
            warnings: prepared.warnings,
            generation,
            toured_seconds: None,
            toured_end: None,
            unspawned: Some((prepared.scene, prepared.attachments)),
            for_size: prepared.for_size,
        });
        self.view.viewpoint.dive.take_if(|_| timeline.dives_from.is_none());
        self.display_list.invalidate();
        Ok(timeline)
    }

    /// Cross-fades to a time of a config.
    pub fn begin(&mut self, config: SceneConfig, time: f64) -> Result<(), SettingError> {
        let change = SceneChanged {
            scene: config.scene.id,
            title: config.title.clone().unwrap_or_else(|| config.scene.title.into()),
            seed: config.seed,
        };
        self.load(config)?;
        self.next_scene.set(change.scene);
        self.changes.write(change);
        self.clock.set(time);
        self.view.jump_to(Viewpoint::default());
        self.clock.hold_picture(false);
        let playback = &mut *self.playback;
        (playback.stay_until, playback.time_used, playback.is_unwanted) = (0.0, 0.0, false);
        (playback.transition, playback.came_by_hand, playback.restored) = (Transition::CrossFade, true, None);
        playback.to_restore.clear();
        playback.visit += 1;
        Ok(())
    }

    /// Changes the scene in place. A finished figure stays finished.
    pub fn revise(&mut self, config: SceneConfig) -> Result<(), SettingError> {
        let was_finished = self.current_scene.active().is_some_and(|active| {
            self.clock.seconds() >= active.timeline.finished && active.timeline.finished > 0.0
        });
        let toured = self.current_scene.active().map(|active| (active.toured_seconds, active.toured_end));
        let timeline = self.load(config)?;
        if let Some(active) = &mut self.current_scene.0 {
            (active.toured_seconds, active.toured_end) = toured.unwrap_or_default();
        }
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

    pub(super) fn follow_calm(&mut self) {
        let motion = &mut self.playback.playlist.motion;
        if motion.is_on() {
            *motion = if self.preferences.is_calm() { Motion::Calm } else { Motion::Full };
        }
    }

    pub fn play(
        &mut self,
        item: &PlaylistItem,
        seed: Seed,
        cause: Option<VariationCause>,
    ) -> Result<(), SettingError> {
        self.follow_calm();
        let [varied, plain] = [cause, None].map(|cause| self.playback.playlist.config(item, seed, cause));
        // A variation can clash with a pinned value, which the plain form never does.
        self.playback
            .playlist
            .refusal(item)
            .map_or_else(|| self.begin(varied, 0.0).or_else(|_| self.begin(plain, 0.0)), Err)
            .map_err(|error| item.locate(error))?;
        self.playback.loose_item = None;
        item.warnings().for_each(|warning| self.notices.warn(warning));
        Ok(())
    }

    /// Plays an item of the playlist, and returns whether it could.
    pub fn play_item(&mut self, item_index: usize, seed: Seed, cause: Option<VariationCause>) -> bool {
        let Some(item) = self.playback.playlist.items.get(item_index).cloned() else { return false };
        let outcome = self.play(&item, item.kept.as_ref().map_or(seed, |kept| kept.config.seed), cause);
        let has_begun = outcome.is_ok();
        item.kept.iter().filter(|_| has_begun).for_each(|kept| self.stage_as(kept));
        self.playback.item_index = if has_begun { Some(item_index) } else { self.playback.item_index };
        self.report(outcome);
        has_begun
    }

    /// The item that is playing, unless it is just a scene that the playlist lacks.
    pub fn playlist_item(&self) -> Option<&PlaylistItem> {
        self.playback
            .loose_item
            .as_ref()
            .or_else(|| self.playback.playlist.items.get(self.playback.item_index?))
    }

    pub(super) fn plain_index(&self, scene: SceneId) -> Option<usize> {
        self.playback.playlist.items.iter().position(|item| item.scene.id == scene && item.is_plain())
    }

    pub(super) fn current_item(&self, config: &SceneConfig) -> PlaylistItem {
        self.playlist_item().cloned().unwrap_or_else(|| config.scene.into())
    }

    /// Gives the figure a palette, or else the one that the playlist now has for it.
    pub(super) fn recolour(&mut self, palette: Option<Arc<Palette>>) {
        let Some(config) = self.current_scene.active().map(|active| &active.config) else { return };
        let palette = palette.unwrap_or_else(|| {
            self.playback.playlist.config(&self.current_item(config), config.seed, None).palette
        });
        if palette.name() != Palette::UNNAMED {
            self.notices.info(format!("Palette: {}", palette.short_name()));
        }
        self.current_scene.0.iter_mut().for_each(|active| active.config.palette = palette.clone());
        self.display_list.invalidate();
    }
}
