//! Records the running show as a [`Moment`].

use bevy::{ecs::system::SystemParam, prelude::*};
use fiddlehead_draw::{DisplayList, View};

use super::pictures::{OutgoingPicture, SceneEntity};
use crate::{CurrentScene, Moment, RecordedFrame, SceneChange, SceneStatus, Shot, ShowClock};

/// Use it after [`ShowSystems::Render`](crate::systems::ShowSystems::Render).
#[derive(SystemParam)]
pub struct MomentSource<'w, 's> {
    pub current_scene: Res<'w, CurrentScene>,
    clock: Res<'w, ShowClock>,
    pub status: Res<'w, SceneStatus>,
    pub view: Res<'w, View>,
    display_list: Res<'w, DisplayList>,
    scene_entity: Query<'w, 's, &'static SceneEntity>,
    outgoing_pictures: Query<'w, 's, &'static OutgoingPicture>,
}

impl MomentSource<'_, '_> {
    /// The current scene, with any that are fading out.
    pub fn moment(&self) -> Option<Moment> {
        // Only a shelf needs to know which figure it is.
        let without_identity = |frame: RecordedFrame| Moment { identity: default(), ..frame.moment };
        let mut moments: Vec<_> = self.frames().into_iter().map(without_identity).collect();
        let mut current = moments.pop()?;
        current.fade.outgoing = moments;
        Some(current)
    }

    /// The same for a link, which holds a transition only if that stands still.
    pub fn linked_moment(&self) -> Option<Moment> {
        let moment = self.moment()?;
        Some(if self.stands_between_figures() { moment } else { Moment { fade: default(), ..moment } })
    }

    pub fn came_by_hand(&self) -> bool {
        self.scene_entity.single().is_ok_and(|scene| scene.came_by_hand)
    }

    /// A pause does not stop a cross-fade, unless it was opened as a picture.
    pub fn stands_between_figures(&self) -> bool {
        let stands = |scene: &SceneEntity| scene.presence < 1.0 && scene.stands_still(&self.clock);
        self.scene_entity.single().is_ok_and(stands)
    }

    /// The frame of each scene on screen, the current one last.
    pub fn frames(&self) -> Vec<RecordedFrame> {
        let mut fading: Vec<_> =
            self.outgoing_pictures.iter().filter(|picture| picture.presence > 0.0).collect();
        fading.sort_by_key(|picture| picture.number);
        let faded_frame = |picture: &OutgoingPicture| {
            let mut frame = picture.last_frame.clone()?;
            frame.moment.fade = SceneChange { presence: picture.presence, ..default() };
            Some(frame)
        };
        fading.into_iter().filter_map(faded_frame).chain(self.current_frame()).collect()
    }

    pub fn current_frame(&self) -> Option<RecordedFrame> {
        let mut moment = self.current_scene.active()?.moment(&self.clock, &self.view);
        let &SceneEntity { presence, transition, .. } = self.scene_entity.single().ok()?;
        moment.fade = SceneChange { presence, transition, outgoing: Vec::new() };
        let (config, status) = (&mut moment.config, &self.status);
        config.settings.0.extend(status.recipe_settings.0.clone());
        moment.identity = status.identity.clone();
        if self.view.closeness() > 0.5 {
            moment.identity = moment.identity.with(&Shot::SETTING, Shot::of(&config.settings).word());
        }
        let name = status.title_of(config).into();
        Some(RecordedFrame { name, moment, display_list: self.display_list.clone(), view: self.view.clone() })
    }
}
