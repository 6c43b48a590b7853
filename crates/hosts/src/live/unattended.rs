//! How the show plays for hours with nobody at the controls: as a screensaver or wallpaper, or alone on a web page.

use bevy::prelude::*;
use fiddlehead_draw::{View, camera::displacement::Displacement};
use fiddlehead_show::{CurrentScene, ShowSystems, StartConfig};
use rand::RngExt;

/// Frames a second, unless the user's settings say otherwise.
pub const FRAME_CAP: u32 = 30;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, displace_figure.in_set(ShowSystems::Spawn))
        .configure_sets(PreUpdate, ShowSystems::Input.run_if(|| false));
}

/// A scene that was asked for by name is toured alone, so that no picture stands still.
pub fn make_tour(start_config: &mut StartConfig) {
    start_config.playlist.narrow_to(start_config.first.take());
    (start_config.is_shuffled, start_config.is_paused) = (true, false);
}

/// Each visit has a size and a place of its own, so that no shape burns into an OLED screen.
fn displace_figure(current_scene: Res<CurrentScene>, mut view: ResMut<View>) {
    if let Some(active) = current_scene.active() {
        let own = Displacement::within_stage(active.config.seed.stream("displacement").random());
        // A dive moves every pixel anyway, and has to take the path that a star of it will.
        view.displacement = if view.viewpoint.dive.is_some() { Displacement::NONE } else { own };
    }
}
