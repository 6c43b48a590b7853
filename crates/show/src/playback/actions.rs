//! What the viewer's actions, and edits to an open file, do to the scene.

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead_draw::{Palette, Viewpoint};

use super::{control::SceneControl, history::Direction, state::RefusedEdit, stepping::Cue};
use crate::{
    PlaylistItem, SceneConfig, SceneId, SceneRegistry, Seed, SettingError, ShowAction, VariationCause,
    scene::timeline::show_time,
};

/// A tour that is turned on leaves the current scene no sooner than this.
const SECONDS_BEFORE_TOUR: f64 = 1.0;
/// Nor does it leave one sooner than this after the viewer has moved the clock.
const SECONDS_AFTER_SEEK: f64 = 3.0;

/// An open file's entries, read again after it was saved.
#[derive(Message)]
pub struct PlaylistReloaded(pub Vec<PlaylistItem>);

/// A scene has to be prepared before its state is entered, so an app's own `NextState` becomes an action.
pub fn forward_state_requests(
    mut next_scene: ResMut<NextState<SceneId>>,
    mut actions: MessageWriter<ShowAction>,
) {
    if let NextState::Pending(scene) | NextState::PendingIfNeq(scene) = *next_scene {
        next_scene.reset();
        actions.write(ShowAction::ChooseScene(scene));
    }
}

pub fn handle_actions(
    mut actions: MessageReader<ShowAction>,
    registry: Res<SceneRegistry>,
    mut control: SceneControl,
) {
    for action in actions.read() {
        let Some(config) = control.current_scene.active().map(|active| active.config.clone()) else {
            continue;
        };
        let outcome = match action {
            ShowAction::Undo if control.status.takes_undo => continue,
            ShowAction::ChooseScene(_)
            | ShowAction::ChooseItem(_)
            | ShowAction::PinSetting(..)
            | ShowAction::PinPalette(_)
            | ShowAction::NextPalette
            | ShowAction::SetSeed(_)
            | ShowAction::NewSeed => {
                control.undoably(|control| control.apply_action(action, config, &registry))
            }
            _ => control.apply_action(action, config, &registry),
        };
        let stops_tour = matches!(action, ShowAction::ChooseScene(_) | ShowAction::PinSetting(..));
        if stops_tour && outcome.is_ok() {
            control.playback.is_touring = false;
        }
        control.report(outcome);
    }
}

pub fn reload_playlist(mut reloads: MessageReader<PlaylistReloaded>, mut control: SceneControl) {
    if let Some(PlaylistReloaded(items)) = reloads.read().last() {
        let outcome = control.reload_playlist(items);
        control.report(outcome);
    }
}

impl SceneControl<'_> {
    fn apply_action(
        &mut self,
        action: &ShowAction,
        config: SceneConfig,
        registry: &SceneRegistry,
    ) -> Result<(), SettingError> {
        match action {
            ShowAction::ChooseScene(scene) => self.choose(*scene, config.seed, registry)?,
            ShowAction::ChooseItem(item_index) => {
                // A saved picture opens paused only outside the tour.
                self.playback.is_touring = false;
                self.play_item(*item_index, config.seed, None);
            }
            ShowAction::NextScene => self.go_on(Cue::Hand, config.seed),
            ShowAction::PreviousScene => self.go_back(config.seed),
            ShowAction::Restart => self.begin(config, 0.0)?,
            ShowAction::SetSeed(seed) => self.revise(SceneConfig { seed: *seed, ..config })?,
            ShowAction::NewSeed => {
                // The settings of a loose item would keep a new seed from bringing a new figure.
                self.playback.loose_item = None;
                let item = self.current_item(&config);
                let seed = self.rng.next_seed();
                self.play(&item, seed, Some(VariationCause::NewSeed))?;
            }
            ShowAction::PinSetting(setting, value) => {
                self.pin(config, setting, value.as_deref()).inspect_err(|error| {
                    self.playback.refused =
                        value.clone().map(|value| RefusedEdit { setting, value, error: error.clone() });
                })?
            }
            ShowAction::PinPalette(palette) => self.pin_palette(palette.clone()),
            ShowAction::NextPalette => {
                let all = Palette::built_in();
                let next =
                    all.iter().position(|palette| *palette == config.palette).map_or(0, |index| index + 1);
                self.pin_palette(Some(all[next % all.len()].clone()));
            }
            ShowAction::Undo => self.go_through_history(Direction::Undo)?,
            ShowAction::Redo => self.go_through_history(Direction::Redo)?,
            ShowAction::Seek(time) => self.seek(*time),
            ShowAction::Wind(seconds) if !seconds.is_nan() => self.wind(*seconds),
            ShowAction::ToggleTour => self.set_touring(!self.playback.is_touring),
            ShowAction::SetTouring(is_touring) if *is_touring != self.playback.is_touring => {
                self.set_touring(*is_touring)
            }
            ShowAction::ToggleDive if self.view.doublings().is_none() => self.dive(config)?,
            // A dive drops the pieces that it leaves and cannot be reversed, so it ends in a cross-fade to where it began.
            ShowAction::ToggleDive | ShowAction::ResetView => {
                if let Some(start) = self.view.viewpoint.dive.filter(|_| self.view.doublings().is_some()) {
                    self.begin(config, start)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn set_touring(&mut self, is_touring: bool) {
        self.playback.is_touring = is_touring;
        if is_touring {
            self.clock.hold_picture(false);
        }
        self.playback.stay_until = self.clock.seconds() + SECONDS_BEFORE_TOUR;
        self.notices.info(if is_touring { "Tour on" } else { "Tour off" });
    }

    fn choose(&mut self, scene: SceneId, seed: Seed, registry: &SceneRegistry) -> Result<(), SettingError> {
        self.play(&registry.find(scene.0)?.into(), seed, None)?;
        self.playback.item_index = self.plain_index(scene);
        Ok(())
    }

    fn dive(&mut self, config: SceneConfig) -> Result<(), SettingError> {
        let Some(active) = self.current_scene.active() else { return Ok(()) };
        let earliest = active.timeline.earliest_dive()?;
        self.view.leave_shot();
        let viewpoint = self.view.viewpoint;
        if self.clock.seconds() < earliest {
            self.begin(config, earliest)?;
        }
        self.view.jump_to(Viewpoint { dive: Some(self.clock.seconds()), ..viewpoint });
        self.clock.is_paused = false;
        self.playback.is_touring = false;
        Ok(())
    }

    /// An edit stays with the scene, or with the entry or recipe that it was made to. Picking a
    /// preset instead leaves such an item, and releases the settings that would override it.
    fn pin(
        &mut self,
        mut config: SceneConfig,
        name: &'static str,
        value: Option<&str>,
    ) -> Result<(), SettingError> {
        let scene = config.scene;
        let overriding = scene
            .settings()
            .map(|setting| setting.label())
            .find(|label| label.name == name)
            .map_or(&[][..], |label| label.yields_to);
        let overriding = if value.is_some() { overriding } else { &[] };
        config.settings.0.retain(|kept, _| *kept != name && !overriding.contains(kept));
        if let Some(value) = value {
            scene.set(&mut config.settings, name, value)?;
        }
        config.title.take_if(|_| !overriding.is_empty());
        let value = config.settings.0.get(name).cloned();
        self.revise(config.clone())?;
        self.playback.playlist.typed.extend(value.clone().map(|value| (name, value)));

        if !overriding.is_empty() {
            (self.playback.item_index, self.playback.loose_item) = (self.plain_index(scene.id), None);
        }
        let own_index =
            self.playback.item_index.filter(|_| self.playlist_item().is_some_and(|item| !item.is_plain()));
        self.playback
            .playlist
            .pins_of(scene.id)
            .0
            .retain(|kept, _| *kept != name && !overriding.contains(kept));
        if let Some(item) = &mut self.playback.loose_item {
            item.settings = config.settings;
            return Ok(());
        }
        let playlist = &mut self.playback.playlist;
        let home = match own_index {
            Some(item_index) => &mut playlist.items[item_index].settings,
            None => playlist.pins_of(scene.id),
        };
        home.0.extend(value.map(|value| (name, value)));
        Ok(())
    }

    fn pin_palette(&mut self, palette: Option<Arc<Palette>>) {
        self.preferences.values.palette = palette.as_ref().map(|palette| palette.argument());
        self.playback.playlist.palette = palette;
        self.recolour(None);
    }

    fn seek(&mut self, time: f64) {
        let hold = self.clock.hold;
        self.clock.set(show_time(time));
        self.clock.hold = hold;
        self.clock.keep_moving_briefly();
        self.playback.stay_until = self.clock.seconds() + SECONDS_AFTER_SEEK;
    }

    fn wind(&mut self, seconds: f64) {
        // The clock runs on while a figure rests, and winding back through that would show nothing.
        let rests_from = self
            .current_scene
            .active()
            .filter(|active| !active.timeline.keeps_moving && self.view.viewpoint.dive.is_none())
            .filter(|_| seconds < 0.0 && !self.clock.is_paused && !self.view.has_shot)
            .map_or(f64::INFINITY, |active| active.timeline.finished);
        self.seek(self.clock.seconds().min(rests_from) + seconds);
    }

    /// Shows the current entry as it now reads. If it no longer works, the last picture stays.
    fn reload_playlist(&mut self, items: &[PlaylistItem]) -> Result<(), SettingError> {
        let title = self.playlist_item().map(|listed| listed.title.clone());
        let has_title = |item: &PlaylistItem| title.as_ref() == Some(&item.title);
        let same_index = self.playback.item_index.filter(|&item_index| item_index < items.len());
        let item_index = same_index
            .filter(|&item_index| has_title(&items[item_index]))
            .or_else(|| items.iter().position(has_title))
            .or(same_index);
        self.playback.playlist.items = items.to_vec();
        (self.playback.item_index, self.playback.loose_item) = (item_index, None);
        self.playback.history.detach();
        self.playback.trail.detach();
        let (Some(item), Some(active)) =
            (item_index.map(|item_index| &items[item_index]), self.current_scene.active())
        else {
            return Ok(());
        };
        let config = self.playback.playlist.config(item, active.config.seed, None);
        // Stay on an entry that is being edited.
        self.playback.is_touring = false;
        self.playback
            .playlist
            .refusal(item)
            .map_or_else(|| self.revise(config), Err)
            .map_err(|error| item.locate(error))
    }
}
