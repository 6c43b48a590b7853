//! Keeps the labels on screen in the file that `FIDDLEHEAD_LABELS` names, for tests that click them.

use bevy::{ecs::system::NonSendMarker, prelude::*, window::PrimaryWindow, winit::WINIT_WINDOWS};
use fiddlehead_ui::{ShownLabels, labels};

pub fn plugin(app: &mut App) {
    let Some(path) = std::env::var_os("FIDDLEHEAD_LABELS") else { return };
    let write = move |labels: Res<ShownLabels>,
                      window: Single<Entity, With<PrimaryWindow>>,
                      _: NonSendMarker| {
        let corner = WINIT_WINDOWS.with_borrow(|windows| windows.get_window(*window)?.inner_position().ok());
        _ = std::fs::write(&path, labels.listed(corner.map_or(IVec2::ZERO, |at| IVec2::new(at.x, at.y))));
    };
    app.add_plugins(labels::plugin).add_systems(Last, write.run_if(resource_changed::<ShownLabels>));
}
