//! The app that both kinds of screensaver run.

use std::sync::{Arc, atomic::AtomicBool};

use bevy::{
    prelude::*,
    window::{CursorOptions, ExitCondition},
};

use rand::RngExt;

use crate::{
    draw::{
        camera::{displacement::Displacement, view::View},
        quality::{FrameBudget, Quality, RenderMode},
    },
    hosts::{
        engine::{self, adapter::Adapter},
        error::HostError,
        live::{
            frames::{self, DefaultFrameCap},
            launch::Launch,
        },
    },
    show::{
        playback::{start_config::StartConfig, state::CurrentScene},
        present::transition,
        scene::motion::Motion,
        systems::ShowSystems,
    },
    ui::caption::Captions,
};

const FRAME_CAP: u32 = 30;

pub fn no_cursor() -> CursorOptions {
    CursorOptions { visible: false, ..default() }
}

/// A scene that was asked for by name is toured alone, so that no picture stands still.
pub fn make_tour(start_config: &mut StartConfig) {
    start_config.playlist.narrow_to(start_config.first.take());
    start_config.is_shuffled = true;
}

/// Each visit has a size and a place of its own, so that no shape burns into an OLED screen.
fn displace_figure(current_scene: Res<CurrentScene>, mut view: ResMut<View>) {
    if let Some(active) = current_scene.active() {
        view.displacement = Displacement::within_stage(active.config.seed.stream("displacement").random());
    }
}

pub fn build(mut launch: Launch, window: Option<Window>) -> Result<App, HostError> {
    // There is nothing to save, so leave at once, however busy the frame is.
    _ = signal_hook::flag::register_conditional_shutdown(
        signal_hook::consts::SIGTERM,
        0,
        Arc::new(AtomicBool::new(true)),
    );
    make_tour(&mut launch.start_config);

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
        .add_systems(Update, displace_figure.in_set(ShowSystems::Spawn))
        .insert_resource(DefaultFrameCap { on_cpu: Some(FRAME_CAP), on_gpu: Some(FRAME_CAP) })
        .configure_sets(PreUpdate, ShowSystems::Input.run_if(|| false))
        .add_plugins(frames::plugin);
    Ok(app)
}
