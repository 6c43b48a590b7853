//! The show as a screensaver: on every monitor by itself, or inside a host's window.

mod app;
mod exit_on_input;
#[cfg(all(unix, not(target_os = "macos")))]
pub mod hosted;
#[cfg(all(unix, not(target_os = "macos")))]
pub mod install;
mod monitors;
pub mod settings_window;
#[cfg(windows)]
pub mod windows;
#[cfg(all(unix, not(target_os = "macos")))]
mod x11;

use std::fs::TryLockError;

use bevy::prelude::*;
use fiddlehead_formats::MonitorMode;
use fiddlehead_platform::folders;

use crate::{
    HostError, Launch,
    engine::{self, display},
    live::{
        followers::{self, Followers, GoodEnding},
        mirror_edges,
    },
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InstallAction {
    Install,
    Uninstall,
}

/// Covers every monitor until a key, a click or a real move of the mouse. If another screensaver does so
/// already, it leaves that one to it.
pub fn run(mut launch: Launch) -> Result<(), HostError> {
    // Without a lock, a screensaver runs all the same.
    let lock = display::lock_path("saver").filter(|_| followers::own_index().is_none());
    let lock = lock.and_then(|path| folders::open_lock_file(&path).ok());
    if lock.as_ref().is_some_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock))) {
        return Ok(());
    }
    followers::follow(&mut launch);
    let choice = launch.preferences.values.monitors.clone().unwrap_or_default();
    let mut app = app::build(launch, None)?;
    if choice.mode == MonitorMode::Each && followers::own_index().is_none() {
        app.insert_resource(Followers::new(choice.clone(), GoodEnding::EndsAll));
    }
    app.insert_resource(monitors::ChosenMonitors(choice)).add_plugins((
        monitors::plugin,
        mirror_edges::plugin,
        exit_on_input::plugin,
    ));
    #[cfg(all(unix, not(target_os = "macos")))]
    app.add_systems(Update, x11::take_focus);
    engine::run(app)
}
