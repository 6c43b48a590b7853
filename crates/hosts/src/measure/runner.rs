//! Runs the live show flat out on a stepped clock, to measure it.

use std::{
    sync::mpsc::{self, Sender},
    time::Duration,
};

use bevy::{prelude::*, time::TimeUpdateStrategy, window::PresentMode, winit::WinitSettings};
use fiddlehead_draw::{DEFAULT_SIZE, RenderMode};
use fiddlehead_show::{FramePacing, FrameTime};

use crate::{
    HostError, Launch, Offscreen,
    engine::{self, display, memory},
    window,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StageHost {
    Window,
    Offscreen,
}

impl StageHost {
    /// A window where there is a display.
    pub fn available() -> Self {
        if display::check().is_ok() { Self::Window } else { Self::Offscreen }
    }
}

/// Runs until the systems that `measure` adds have sent their findings and asked the app to exit.
pub fn run<T>(
    launch: Launch,
    host: StageHost,
    frame: Duration,
    measure: impl FnOnce(&mut App, Sender<T>),
) -> Result<T, HostError> {
    let (sender, findings) = mpsc::channel();
    // Budgets follow the period of a real show, not that of the stepped clock.
    let mut pacing = FramePacing::default();
    if let Some(fps) = launch.preferences.values.fps {
        pacing.plan(Duration::from_secs(1) / fps, true);
    }
    if host == StageHost::Window {
        let mut app = window::app(launch, Window { present_mode: PresentMode::AutoNoVsync, ..default() })?;
        app.insert_resource(WinitSettings::continuous())
            .insert_resource(TimeUpdateStrategy::ManualDuration(frame))
            .insert_resource(FrameTime { cap: frame, ..default() })
            .insert_resource(pacing);
        measure(&mut app, sender);
        engine::run(app)?;
    } else {
        let renderer = launch.renderer();
        let mut offscreen = Offscreen::start(
            launch.scenes,
            launch.start_config,
            launch.size.unwrap_or(DEFAULT_SIZE),
            |app, adapter| {
                let render_mode = RenderMode::live(launch.quality.unwrap_or(adapter.quality()));
                app.add_plugins(memory::plugin);
                measure(
                    app.insert_resource(render_mode).insert_resource(renderer).insert_resource(pacing),
                    sender,
                );
            },
        )?;
        while offscreen.app.should_exit().is_none() {
            offscreen.step(frame)?;
            offscreen.wait()?;
        }
    }
    findings.try_recv().map_err(|_| HostError::Interrupted)
}
