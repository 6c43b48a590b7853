//! The show as a plugin for any Bevy app that has a window.

use bevy::{prelude::*, window::PrimaryWindow};
use bevy_egui::{EguiGlobalSettings, PrimaryEguiContext};

use crate::{
    draw::view::View,
    show::{ShowSystems, present::StageCamera},
};

/// The whole show in the app's primary window: camera, scenes, tour, keys, captions and panel.
///
/// Add it after Bevy's `DefaultPlugins`.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ShowPlugin;

impl Plugin for ShowPlugin {
    fn build(&self, app: &mut App) {
        app.add_plugins((
            crate::show::plugin,
            crate::scenes::plugin,
            crate::ui::plugin,
            super::saving::plugin,
        ))
        .add_systems(Startup, spawn_camera)
        .add_systems(PreUpdate, follow_window.in_set(ShowSystems::Tick));
        app.world_mut().resource_mut::<EguiGlobalSettings>().auto_create_primary_context = false;
    }
}

fn spawn_camera(mut commands: Commands) {
    commands.spawn((StageCamera, PrimaryEguiContext));
}

fn follow_window(window: Single<&Window, With<PrimaryWindow>>, mut view: ResMut<View>) {
    // A minimised window may report no size at all; keep the last real one.
    if window.physical_size().min_element() > 0 {
        view.size = window.physical_size();
    }
}
