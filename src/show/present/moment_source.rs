//! Records the running show as a [`Moment`].

use bevy::{ecs::system::SystemParam, prelude::*};

use super::pictures::{OutgoingPicture, RecordedFrame, SceneEntity};
use crate::{
    draw::{camera::view::View, display_list::DisplayList},
    show::{
        moment::{Moment, SceneChange},
        playback::state::CurrentScene,
        stage::status::SceneStatus,
        time::clock::ShowClock,
    },
};

/// Use it after [`ShowSystems::Render`](crate::ShowSystems::Render).
#[derive(SystemParam)]
pub struct MomentSource<'w, 's> {
    current_scene: Res<'w, CurrentScene>,
    clock: Res<'w, ShowClock>,
    status: Res<'w, SceneStatus>,
    view: Res<'w, View>,
    display_list: Res<'w, DisplayList>,
    scene_entity: Query<'w, 's, &'static SceneEntity>,
    outgoing_pictures: Query<'w, 's, &'static OutgoingPicture>,
}

impl MomentSource<'_, '_> {
    /// The current scene, with any that are fading out.
    pub fn moment(&self) -> Option<Moment> {
        let mut moments: Vec<_> = self.frames().into_iter().map(|frame| frame.moment).collect();
        let mut current = moments.pop()?;
        current.fade.outgoing = moments;
        Some(current)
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

    pub(super) fn current_frame(&self) -> Option<RecordedFrame> {
        let mut config = self.current_scene.active()?.config.clone();
        config.settings = config.settings.under(&self.status.recipe_settings);
        let &SceneEntity { presence, transition, .. } = self.scene_entity.single().ok()?;
        let moment = Moment {
            config,
            viewpoint: self.view.viewpoint,
            time: Some(self.clock.seconds()),
            size: Some(self.view.size),
            fade: SceneChange { presence, transition, outgoing: Vec::new() },
        };
        Some(RecordedFrame { moment, display_list: self.display_list.clone(), view: self.view.clone() })
    }
}
