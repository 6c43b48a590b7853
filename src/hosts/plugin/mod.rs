//! The show as a plugin for any Bevy app that has a window.

mod saving;

use bevy::{prelude::*, window::PrimaryWindow};
use bevy_egui::{EguiGlobalSettings, PrimaryEguiContext};

use super::scene_set::SceneSet;
use crate::{
    draw::camera::view::View,
    show::{
        playback::{playlist::Playlist, start_config::StartConfig},
        present::cameras::StageCamera,
        rng::Seed,
        scene::registry::SceneRegistry,
        systems::ShowSystems,
    },
};

/// The whole show in the app's primary window: camera, scenes, tour, keys, captions and panel.
///
/// Add it after Bevy's `DefaultPlugins`.
/// It reads and writes none of the user's settings or saved evolution.
#[derive(Debug, Clone, Default)]
pub struct ShowPlugin {
    first_scene: Option<String>,
    seed: Option<Seed>,
    scenes: SceneSet,
}

impl ShowPlugin {
    pub(crate) fn with_scene_set(scenes: SceneSet) -> Self {
        Self { scenes, ..default() }
    }

    /// Opens on the scene of this name and stays there, instead of starting the tour.
    #[must_use]
    pub fn starting_on(self, scene: impl Into<String>) -> Self {
        Self { first_scene: Some(scene.into()), ..self }
    }

    /// Makes the show the same on every run.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed: Some(Seed(seed)), ..self }
    }
}

impl Plugin for ShowPlugin {
    fn build(&self, app: &mut App) {
        app.add_plugins((crate::show::plugin, self.scenes.clone(), crate::ui::plugin, saving::plugin))
            .add_systems(Startup, spawn_camera)
            .add_systems(PreUpdate, follow_window.in_set(ShowSystems::Tick));
        app.world_mut().resource_mut::<EguiGlobalSettings>().auto_create_primary_context = false;
    }

    /// By now the app has added its own scenes too.
    fn finish(&self, app: &mut App) {
        if app.world().contains_resource::<StartConfig>() {
            return;
        }
        let registry = app.world().resource::<SceneRegistry>();
        let scene = self
            .first_scene
            .as_ref()
            .and_then(|name| registry.index_of(name).inspect_err(|error| error!("{error}")).ok());
        let tour = StartConfig::tour(Playlist::of_all(registry), self.seed.unwrap_or_else(Seed::random));
        app.insert_resource(StartConfig { first: scene, ..tour });
    }
}

fn spawn_camera(mut commands: Commands) {
    commands.spawn((StageCamera, PrimaryEguiContext));
}

/// Takes the place of the window's size, for a stage that spans several.
#[derive(Resource)]
pub struct FixedStageSize(pub UVec2);

fn follow_window(
    window: Single<&Window, With<PrimaryWindow>>,
    fixed: Option<Res<FixedStageSize>>,
    mut view: ResMut<View>,
) {
    let size = fixed.map_or(window.physical_size(), |fixed| fixed.0);
    // A minimised window may report no size at all; keep the last real one.
    if size.min_element() > 0 {
        view.size = size;
    }
}
