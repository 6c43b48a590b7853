//! What the show's own UI and hosts can ask for, beyond the public actions.

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead_draw::Viewpoint;
use fiddlehead_formats::Preferences;

use super::{control::SceneControl, trail::Place};
use crate::{
    Moment, Motion, NamedMoment, PlaylistItem, RuleEdit, SettingError, Settings, Shot, scene::motion::MOTION,
};

#[derive(Message, Clone)]
pub enum UiRequest {
    /// Plays one of the figures that come with the program. A pinned palette applies to it.
    ShowFigure(Arc<NamedMoment>),
    /// Brings back what was on a shelf, in its own colours.
    ShowKept(Arc<NamedMoment>),
    EditRule(RuleEdit),
    /// Stops the tour, and takes the camera out of any shot.
    KeepWhole,
    /// Stops the tour, and fades to the plain finished figure.
    ShowFinished,
    SetPreferences(Preferences),
    /// Starts a tour of the starred figures.
    TourStars,
}

pub fn handle_requests(mut requests: MessageReader<UiRequest>, mut control: SceneControl) {
    for request in requests.read() {
        let outcome = match request {
            UiRequest::ShowFigure(figure) => control.undoably(|control| control.show_figure(&figure.moment)),
            UiRequest::ShowKept(figure) => control.undoably(|control| control.show_kept(&figure.moment)),
            UiRequest::EditRule(RuleEdit(settings)) => {
                let outcome = control.undoably(|control| control.edit_figure(settings));
                // In a drag there may be one in every frame, so the rule's card shows it.
                control.playback.refused_rule = outcome.err();
                continue;
            }
            UiRequest::KeepWhole => control.keep_whole(),
            UiRequest::ShowFinished => control.show_finished(),
            UiRequest::SetPreferences(values) => {
                control.playback.ignores_stars &= values.starred == control.preferences.values.starred;
                control.undoably(|control| control.preferences.values = values.clone());
                continue;
            }
            UiRequest::TourStars => {
                control.undoably(|control| control.preferences.values.starred = Some(true));
                (control.playback.ignores_stars, control.playback.is_touring) = (false, true);
                let seed = control.rng.next_seed();
                control.leaving(|control| control.advance_tour(seed));
                continue;
            }
        };
        control.report(outcome);
    }
}

impl SceneControl<'_> {
    /// The pins that would make another figure of it are released.
    fn show_figure(&mut self, moment: &Moment) -> Result<(), SettingError> {
        let (item, seed) = (&PlaylistItem::from(moment.figure()), moment.config.seed);
        let pins = self.playback.playlist.pins_of(item.scene.id);
        let earlier_pins = pins.clone();
        pins.0.retain(|name, _| item.scene.is_staging(name));
        self.play(item, seed, None)
            .inspect_err(|_| *self.playback.playlist.pins_of(item.scene.id) = earlier_pins)?;
        self.playback.item_index = self.plain_index(item.scene.id);
        self.playback.loose_item = Some(item.clone());
        self.playback.is_touring = false;
        Ok(())
    }

    /// A picture comes back still, since it would soon be gone. A figure with no time builds itself.
    fn show_kept(&mut self, moment: &Moment) -> Result<(), SettingError> {
        if moment.time.is_none() {
            let pinned = self.playback.playlist.palette.take();
            let outcome = self.show_figure(moment);
            self.playback.playlist.palette = pinned;
            return outcome;
        }
        let was_touring = std::mem::take(&mut self.playback.is_touring);
        let item_index = self.plain_index(moment.config.scene.id);
        let moment = Moment { is_paused: true, ..moment.clone() };
        self.return_to(&Place { loose_item: Some(moment.config.clone().into()), item_index, moment })
            .inspect_err(|_| self.playback.is_touring = was_touring)
    }

    /// The edited figure is an item of its own, so that its scene's key and the tour still give the usual ones.
    fn edit_figure(&mut self, settings: &Settings) -> Result<(), SettingError> {
        let Some(mut config) = self.current_scene.active().map(|active| active.config.clone()) else {
            return Ok(());
        };
        for (name, value) in &settings.0 {
            config.scene.set(&mut config.settings, name, value)?;
        }
        self.revise(config.clone())?;
        self.clock.keep_moving_briefly();
        self.playback.playlist.pins_of(config.scene.id).0.retain(|name, _| settings.get(name).is_none());
        self.playback.loose_item = Some(config.into());
        self.playback.is_touring = false;
        Ok(())
    }

    fn show_finished(&mut self) -> Result<(), SettingError> {
        let Some(mut config) = self.current_scene.active().map(|active| active.config.clone()) else {
            return Ok(());
        };
        self.playback.is_touring = false;
        if config.scene.is_staging(Shot::SETTING.name()) {
            config.settings = config.settings.with(&Shot::SETTING, Shot::Whole.word());
        }
        config.settings = config.settings.with(&MOTION, Motion::Off.word());
        let viewpoint = Viewpoint { dive: None, ..self.view.viewpoint };
        self.begin(config, 0.0)?;
        self.view.jump_to(viewpoint);
        self.clock.set(self.current_scene.active().map_or(0.0, |active| active.timeline.finished));
        Ok(())
    }

    fn keep_whole(&mut self) -> Result<(), SettingError> {
        let Some(mut config) = self.current_scene.active().map(|active| active.config.clone()) else {
            return Ok(());
        };
        self.playback.is_touring = false;
        let has_shot =
            config.scene.is_staging(Shot::SETTING.name()) && Shot::of(&config.settings) != Shot::Whole;
        config.settings.0.retain(|name, _| !has_shot || *name != Shot::SETTING.name());
        match self.view.viewpoint.dive.take() {
            Some(start) if self.view.doublings().is_some() => self.begin(config, start),
            _ if has_shot => {
                if self.view.closeness() > 0.0 {
                    self.view.animate_reset();
                }
                self.revise(config)
            }
            _ => Ok(()),
        }
    }
}
