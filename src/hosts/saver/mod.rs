//! The show as a screensaver: on every monitor by itself, or inside a host's window.

#[cfg(all(unix, not(target_os = "macos")))]
pub mod hosted;
#[cfg(all(unix, not(target_os = "macos")))]
pub mod install;
mod monitors;
mod span;
mod waking;
#[cfg(all(unix, not(target_os = "macos")))]
mod x11;

use std::{
    env,
    fs::{File, TryLockError},
    sync::{Arc, atomic::AtomicBool},
};

use bevy::{
    prelude::*,
    window::{CursorOptions, ExitCondition},
};

use super::{
    HostError,
    adapter::Adapter,
    engine,
    frames::{self, DefaultFrameCap},
    window::{self, Launch},
};
use crate::{
    draw::quality::{FrameBudget, Quality, RenderMode},
    formats::folders,
    show::{playback::start_config::StartConfig, systems::ShowSystems},
    ui::Captions,
};

const FRAME_CAP: u32 = 30;
/// The share of a window's time for drawing that a screensaver takes, so that the fan stays quiet.
const TIME_FACTOR: f64 = 0.35;

/// Covers every monitor until a key, a click or a real move of the mouse. If another saver does so
/// already, it leaves that one to it.
pub fn run(launch: Launch) -> Result<(), HostError> {
    let lock = lock_file();
    if lock.as_ref().is_some_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock))) {
        return Ok(());
    }
    let mode = launch.preferences.values.monitors.unwrap_or_default();
    let mut app = app(launch, None)?;
    app.insert_resource(monitors::ActiveMonitorMode(mode)).add_plugins((monitors::plugin, waking::plugin));
    #[cfg(all(unix, not(target_os = "macos")))]
    app.add_systems(Update, x11::take_focus);
    window::finish(app)
}

/// One for each display. Without it, a saver runs all the same.
fn lock_file() -> Option<File> {
    let display =
        ["WAYLAND_DISPLAY", "DISPLAY"].into_iter().find_map(|name| env::var(name).ok()).unwrap_or_default();
    let display = display.replace(|character: char| !character.is_ascii_alphanumeric(), "");
    folders::open_lock_file(&folders::runtime()?.join(format!("fiddlehead-saver-{display}.lock"))).ok()
}

fn no_cursor() -> CursorOptions {
    CursorOptions { visible: false, ..default() }
}

fn app(mut launch: Launch, window: Option<Window>) -> Result<App, HostError> {
    // There is nothing to save, so leave at once, however busy the frame is.
    _ = signal_hook::flag::register_conditional_shutdown(
        signal_hook::consts::SIGTERM,
        0,
        Arc::new(AtomicBool::new(true)),
    );
    // A scene that was asked for by name is toured alone, so that no picture stands still.
    launch.start_config.playlist.narrow_to(launch.start_config.first);
    launch.start_config = StartConfig { first: None, is_shuffled: true, ..launch.start_config };

    let adapter = Adapter::for_window()?;
    let quality = launch.quality.unwrap_or(adapter.quality().min(Quality::Medium));
    let windows = WindowPlugin {
        primary_window: window,
        primary_cursor_options: Some(no_cursor()),
        exit_condition: ExitCondition::DontExit,
        ..default()
    };
    let mut app = engine::start_windowed(engine::plugins(&adapter).set(windows))?;
    launch.add_show_to(&mut app, RenderMode::Live(FrameBudget { quality, time_factor: TIME_FACTOR }));
    app.insert_resource(Captions::Brief)
        .insert_resource(DefaultFrameCap { on_cpu: Some(FRAME_CAP), on_gpu: Some(FRAME_CAP) })
        .configure_sets(PreUpdate, ShowSystems::Input.run_if(|| false))
        .add_plugins(frames::plugin);
    Ok(app)
}
