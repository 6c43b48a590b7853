//! Puts the current scene on screen, and cross-fades from the one before.

pub mod cameras;
pub mod moment_source;
pub mod pictures;
mod rendering;
pub mod transition;

use bevy::prelude::*;

use super::systems::ShowSystems;

pub fn plugin(app: &mut App) {
    let present = (
        rendering::update_layers,
        transition::cross_fade,
        transition::record_frame,
        cameras::fit_cameras,
        cameras::clear_to_ground,
    );
    app.init_resource::<ClearColor>()
        .init_resource::<cameras::Ground>()
        .init_resource::<cameras::StageRenderLayers>()
        .init_resource::<transition::LastFrame>()
        .register_type::<cameras::StageCamera>()
        .add_systems(PreUpdate, transition::keep_outgoing_picture.after(ShowSystems::Control))
        .add_systems(Update, transition::spawn_scene.in_set(ShowSystems::Spawn))
        .add_systems(Update, present.chain().in_set(ShowSystems::Render));
}
