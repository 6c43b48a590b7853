//! The show in an ordinary window.

pub mod file_watcher;
mod restart;

use std::time::Instant;

use bevy::{
    prelude::*,
    window::{MonitorSelection, PrimaryWindow, WindowMode, WindowResolution},
};
use fiddlehead_draw::RenderMode;
use fiddlehead_show::{ShowAction, open::palette::is_palette_file};

use crate::{
    HostError, Launch, engine,
    live::{
        frames::{self, DefaultFrameCap},
        handover, lost_device,
    },
};

pub const FRAME_CAP: DefaultFrameCap = DefaultFrameCap { on_cpu: Some(60), on_gpu: None };
/// Borderless, because exclusive fullscreen panics where there is no primary monitor. An index that names
/// no monitor leaves the choice to the window system; `Current` does the same, but warns of it.
const FULLSCREEN: WindowMode = WindowMode::BorderlessFullscreen(MonitorSelection::Index(usize::MAX));

pub fn run(mut launch: Launch) -> Result<(), HostError> {
    engine::save_before_signals();
    restart::take_over(&mut launch);
    let started = Instant::now();
    // Reading one file of a list again would replace the whole list.
    let is_list = launch.start_config.playlist.is_list;
    let open_files = launch.files.iter().filter(|file| !is_list || is_palette_file(file)).cloned().collect();
    let mut app = match (app(launch, default()), handover::received()) {
        // The driver is not back yet.
        (
            Err(HostError::NoAdapter(_) | HostError::NoSuchAdapter(_) | HostError::DeviceLost),
            Some(handover),
        ) => restart::start_again(handover.clone(), started),
        (app, _) => app?,
    };
    lost_device::watch(&mut app, move |handover| restart::start_again(handover, started));
    file_watcher::watch(&mut app, open_files);
    app.insert_resource(FRAME_CAP).add_plugins(frames::plugin).add_systems(Update, toggle_fullscreen);
    engine::run(app)
}

/// The app for a window, before anything paces its frames.
pub(super) fn app(launch: Launch, window: Window) -> Result<App, HostError> {
    let adapter = lost_device::adapter()?;
    let size = launch.size.unwrap_or(window.physical_size());
    adapter.check_size(size)?;
    let window = Window {
        title: launch.title.unwrap_or("Fiddlehead").into(),
        name: Some("fiddlehead".into()),
        resolution: WindowResolution::new(size.x, size.y),
        mode: if launch.is_fullscreen { FULLSCREEN } else { WindowMode::Windowed },
        ..window
    };
    let mut app = engine::start_windowed(
        engine::plugins(&adapter).set(WindowPlugin { primary_window: Some(window), ..default() }),
    )?;
    if launch.size.is_some() && !launch.is_fullscreen {
        // Bevy has taken the size as logical pixels.
        app.add_systems(Startup, move |mut window: Single<&mut Window>| {
            window.resolution.set_physical_resolution(size.x, size.y)
        });
    }
    let render_mode = RenderMode::live(launch.quality.unwrap_or(adapter.quality()));
    launch.add_show_to(&mut app, render_mode);
    Ok(app)
}

fn toggle_fullscreen(
    mut actions: MessageReader<ShowAction>,
    mut window: Single<&mut Window, With<PrimaryWindow>>,
) {
    for _ in actions.read().filter(|action| **action == ShowAction::ToggleFullscreen) {
        window.mode = if window.mode == WindowMode::Windowed { FULLSCREEN } else { WindowMode::Windowed };
    }
}
