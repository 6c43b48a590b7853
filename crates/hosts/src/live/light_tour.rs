//! What the screensaver and the wallpaper both do to leave the fan quiet.

use fiddlehead_draw::Quality;
use fiddlehead_show::Motion;

use super::unattended;
use crate::{Launch, engine::adapter::Adapter};

/// Turns a launch into an unattended tour, and returns the quality to draw it in.
pub fn prepare(launch: &mut Launch, adapter: &Adapter) -> Quality {
    unattended::make_tour(&mut launch.start_config);
    // There, motion keeps the cores busy.
    if adapter.is_software() {
        launch.start_config.playlist.motion = Motion::Off;
    }
    launch.quality.unwrap_or(adapter.quality().min(Quality::Medium))
}
