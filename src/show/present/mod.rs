//! Puts the current scene on screen, and cross-fades from the one before.

pub mod cameras;
mod rendering;
pub mod snapshot_source;
pub mod transition;

use bevy::prelude::*;

use self::{
    cameras::fit_cameras,
    rendering::update_layers,
    snapshot_source::CurrentCrossFade,
    transition::{LastSnapshot, cross_fade, keep_outgoing_picture, record_snapshot, spawn_scene},
};
use super::systems::ShowSystems;

pub fn plugin(app: &mut App) {
    app.init_resource::<ClearColor>()
        .init_resource::<CurrentCrossFade>()
        .init_resource::<LastSnapshot>()
        .add_systems(PreUpdate, keep_outgoing_picture.after(ShowSystems::Control))
        .add_systems(Update, spawn_scene.in_set(ShowSystems::Spawn))
        .add_systems(
            Update,
            (update_layers, cross_fade, record_snapshot, fit_cameras).chain().in_set(ShowSystems::Render),
        );
}
