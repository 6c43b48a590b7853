//! The show under all windows, on X11 and on Wayland.
//!
//! Winit cannot make such windows, so this host has its own, and its own loop of frames. The process that the user
//! starts is the `supervisor`, and its followers draw.
//!
//! ```text
//!  x11 or wayland ─► Desktop ─► screens ─► windows ─► Bevy's windows and cameras
//!                       ▲          │
//!                       └─ frames ◄┘
//! ```

mod app;
pub mod autostart;
mod desktop;
mod frames;
pub mod instance;
mod screens;
mod supervisor;
pub mod visits;
mod wayland;
mod windows;
mod x11;

use fiddlehead_draw::Dimming;

use self::{
    desktop::Desktop, frames::FrameLoop, screens::Screens, visits::VisitLength, wayland::WaylandDesktop,
    x11::X11Desktop,
};
use crate::{
    HostError, Launch,
    engine::{self, display},
    live::{battery::Battery, followers, lost_device},
};

/// What the wallpaper takes besides the options of any live show.
#[derive(Debug, Clone, Copy)]
pub struct WallpaperOptions {
    pub dimming: Dimming,
    pub visit_length: VisitLength,
    pub holds_on_battery: bool,
    pub may_hide_icons: bool,
}

/// Plays until another wallpaper takes its place, or it is told to stop.
pub fn run(launch: Launch, options: WallpaperOptions) -> Result<(), HostError> {
    display::check()?;
    if display::is_wayland() {
        play(WaylandDesktop::connect(options.may_hide_icons)?, launch, options)
    } else {
        play(X11Desktop::connect(options.may_hide_icons)?, launch, options)
    }
}

/// Why the wallpaper could not play on this desktop, if there is one.
pub fn objection(options: WallpaperOptions) -> Option<HostError> {
    display::check().ok()?;
    if display::is_wayland() {
        WaylandDesktop::connect(options.may_hide_icons).err()
    } else {
        X11Desktop::connect(options.may_hide_icons).err()
    }
}

fn play(desktop: impl Desktop, mut launch: Launch, options: WallpaperOptions) -> Result<(), HostError> {
    engine::save_before_signals();
    followers::follow(&mut launch);
    let choice = launch.preferences.values.monitors.clone().unwrap_or_default();
    let adapter = lost_device::adapter()?;
    if followers::own_index().is_none() {
        drop((adapter, launch));
        return supervisor::run(desktop, &choice);
    }
    let battery = if options.holds_on_battery { Battery::watch() } else { Battery::default() };
    FrameLoop::new(app::build(launch, options, &adapter, battery), Screens::new(desktop, choice)).run()
}
