//! Puts the current scene on screen, and leads over to it from the one before.

pub mod cameras;
mod in_between;
pub mod moment_source;
mod phases;
pub mod pictures;
mod rendering;
pub mod transition;

use bevy::prelude::*;

use crate::ShowSystems;

pub fn plugin(app: &mut App) {
    let present = (
        rendering::update_layers,
        transition::advance,
        in_between::show,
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
