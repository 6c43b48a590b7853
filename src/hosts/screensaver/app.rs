//! The app that both kinds of screensaver run.

use std::sync::{Arc, atomic::AtomicBool};

use bevy::{
    prelude::*,
    window::{CursorOptions, ExitCondition},
};

use crate::{
    draw::quality::{FrameBudget, Quality, RenderMode},
    hosts::{
        engine::{self, adapter::Adapter},
        error::HostError,
        live::{
            frames::{self, DefaultFrameCap},
            launch::Launch,
            unattended::{self, FRAME_CAP},
        },
    },
    show::{present::transition, scene::motion::Motion},
    ui::caption::Captions,
};

pub fn no_cursor() -> CursorOptions {
    CursorOptions { visible: false, ..default() }
}

pub fn build(mut launch: Launch, window: Option<Window>) -> Result<App, HostError> {
    // There is nothing to save, so leave at once, however busy the frame is.
    _ = signal_hook::flag::register_conditional_shutdown(
        signal_hook::consts::SIGTERM,
        0,
        Arc::new(AtomicBool::new(true)),
    );
    unattended::make_tour(&mut launch.start_config);

    let adapter = Adapter::for_window()?;
    let quality = launch.quality.unwrap_or(adapter.quality().min(Quality::Medium));
    // There, motion keeps the cores busy.
    if adapter.is_software() {
        launch.start_config.playlist.motion = Motion::Off;
    }
    let windows = WindowPlugin {
        primary_window: window,
        primary_cursor_options: Some(no_cursor()),
        exit_condition: ExitCondition::DontExit,
        ..default()
    };
    let mut app = engine::start_windowed(engine::plugins(&adapter).set(windows))?;
    launch.add_show_to(&mut app, RenderMode::Live(FrameBudget::for_screensaver(quality)));
    app.insert_resource(Captions::Brief)
        .add_systems(Startup, transition::start_from_black)
        .insert_resource(DefaultFrameCap { on_cpu: Some(FRAME_CAP), on_gpu: Some(FRAME_CAP) })
        .add_plugins((unattended::plugin, frames::plugin));
    Ok(app)
}
