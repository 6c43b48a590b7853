//! How the show plays for hours with nobody at the controls: as a screensaver or wallpaper, or alone on a web page.

use bevy::prelude::*;
use rand::RngExt;

use crate::{
    draw::camera::{displacement::Displacement, view::View},
    show::{
        playback::{start_config::StartConfig, state::CurrentScene},
        systems::ShowSystems,
    },
};

/// Frames a second, unless the user's settings say otherwise.
pub const FRAME_CAP: u32 = 30;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, displace_figure.in_set(ShowSystems::Spawn))
        .configure_sets(PreUpdate, ShowSystems::Input.run_if(|| false));
}

/// A scene that was asked for by name is toured alone, so that no picture stands still.
pub fn make_tour(start_config: &mut StartConfig) {
    start_config.playlist.narrow_to(start_config.first.take());
    start_config.is_shuffled = true;
}

/// The same for a show that is to leave the fan quiet. Returns the quality to draw it in.
#[cfg(not(target_family = "wasm"))]
pub fn make_light_tour(
    launch: &mut super::launch::Launch,
    adapter: &crate::hosts::engine::adapter::Adapter,
) -> crate::draw::quality::Quality {
    use crate::{draw::quality::Quality, show::scene::motion::Motion};

    make_tour(&mut launch.start_config);
    // There, motion keeps the cores busy.
    if adapter.is_software() {
        launch.start_config.playlist.motion = Motion::Off;
    }
    launch.quality.unwrap_or(adapter.quality().min(Quality::Medium))
}

/// Each visit has a size and a place of its own, so that no shape burns into an OLED screen.
fn displace_figure(current_scene: Res<CurrentScene>, mut view: ResMut<View>) {
    if let Some(active) = current_scene.active() {
        view.displacement = Displacement::within_stage(active.config.seed.stream("displacement").random());
    }
}
