//! The show as a screensaver: on every monitor by itself, or inside a host's window.

mod app;
mod exit_on_input;
#[cfg(all(unix, not(target_os = "macos")))]
pub mod hosted;
#[cfg(all(unix, not(target_os = "macos")))]
pub mod install;
mod monitors;
pub mod settings_window;
mod span;
#[cfg(windows)]
pub mod windows;
#[cfg(all(unix, not(target_os = "macos")))]
mod x11;

use std::{
    env,
    fs::{File, TryLockError},
};

use bevy::prelude::*;

use super::{engine, error::HostError, live::launch::Launch};
use crate::platform::folders;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InstallAction {
    Install,
    Uninstall,
}

/// Covers every monitor until a key, a click or a real move of the mouse. If another screensaver does so
/// already, it leaves that one to it.
pub fn run(launch: Launch) -> Result<(), HostError> {
    let lock = lock_file();
    if lock.as_ref().is_some_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock))) {
        return Ok(());
    }
    let mode = launch.preferences.values.monitors.unwrap_or_default();
    let mut app = app::build(launch, None)?;
    app.insert_resource(monitors::ActiveMonitorMode(mode))
        .add_plugins((monitors::plugin, exit_on_input::plugin));
    #[cfg(all(unix, not(target_os = "macos")))]
    app.add_systems(Update, x11::take_focus);
    engine::run(app)
}

/// One for each display. Without it, a screensaver runs all the same.
fn lock_file() -> Option<File> {
    let display =
        ["WAYLAND_DISPLAY", "DISPLAY"].into_iter().find_map(|name| env::var(name).ok()).unwrap_or_default();
    let display = display.replace(|character: char| !character.is_ascii_alphanumeric(), "");
    folders::open_lock_file(&folders::runtime()?.join(format!("fiddlehead-saver-{display}.lock"))).ok()
}
