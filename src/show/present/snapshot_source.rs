//! Takes a snapshot of the running show.

use bevy::{ecs::system::SystemParam, prelude::*};

use crate::{
    draw::camera::view::View,
    show::{
        playback::state::CurrentScene,
        snapshot::{CrossFade, Snapshot},
        stage::status::SceneStatus,
        time::clock::ShowClock,
    },
};

/// The cross-fade on screen.
#[derive(Resource, Default)]
pub(super) struct CurrentCrossFade(pub CrossFade);

/// Reads the present moment off a running show.
#[derive(SystemParam)]
pub struct SnapshotSource<'w> {
    current_scene: Res<'w, CurrentScene>,
    clock: Res<'w, ShowClock>,
    status: Res<'w, SceneStatus>,
    view: Res<'w, View>,
    fade: Res<'w, CurrentCrossFade>,
}

impl SnapshotSource<'_> {
    pub fn snapshot(&self) -> Option<Snapshot> {
        Some(Snapshot { fade: self.fade.0.clone(), ..self.without_cross_fade()? })
    }

    pub(super) fn without_cross_fade(&self) -> Option<Snapshot> {
        let mut config = self.current_scene.active()?.config.clone();
        config.settings = config.settings.under(&self.status.recipe_settings);
        Some(Snapshot {
            config,
            viewpoint: self.view.viewpoint,
            time: Some(self.clock.seconds()),
            size: Some(self.view.size),
            fade: CrossFade::default(),
        })
    }
}
