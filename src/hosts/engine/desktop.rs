//! Bevy with threads and winit.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::Arc,
};

use async_channel::Receiver;
use bevy::{
    app::{PluginGroupBuilder, TaskPoolThreadAssignmentPolicy, TerminalCtrlCHandlerPlugin},
    log::{Level, LogPlugin},
    prelude::*,
    render::{RenderPlugin, pipelined_rendering::PipelinedRenderingPlugin, renderer::RenderDevice},
    tasks::available_parallelism,
    window::OnMonitor,
    winit::WinitPlugin,
};

use super::{
    adapter::Adapter,
    memory,
    render_errors::{self, RenderErrors},
    undrawn_windows, use_single_threaded_executors,
};
use crate::hosts::error::HostError;

pub fn plugins(adapter: &Adapter) -> PluginGroupBuilder {
    // Drafts and full pictures are never painted at once for long, so each pool gets every core.
    let threads = |count| TaskPoolThreadAssignmentPolicy {
        min_threads: count,
        max_threads: count,
        percent: 1.0,
        on_thread_spawn: None,
        on_thread_destroy: None,
    };
    let cores = available_parallelism().min(8);
    let task_pool_options = TaskPoolOptions {
        io: threads(1),
        compute: threads(cores),
        async_compute: threads(cores),
        ..default()
    };
    DefaultPlugins
        .set(TaskPoolPlugin { task_pool_options })
        .set(LogPlugin {
            level: Level::WARN,
            filter:
                "wgpu=error,wgpu_hal=off,naga=error,winit=error,sctk_adwaita=off,bevy_render::renderer=error"
                    .into(),
            ..default()
        })
        .set(RenderPlugin {
            render_creation: adapter.settings().into(),
            synchronous_pipeline_compilation: true,
            ..default()
        })
        .disable::<TerminalCtrlCHandlerPlugin>()
        .add(render_errors::plugin)
        .add(undrawn_windows::plugin)
}

pub fn offscreen_plugins(adapter: &Adapter) -> PluginGroupBuilder {
    plugins(adapter).disable::<WinitPlugin>().disable::<PipelinedRenderingPlugin>()
}

/// Waits until the adapter has done all that it was given.
pub fn wait_for_adapter(world: &World) -> Result<(), HostError> {
    let polled = world.resource::<RenderDevice>().poll(wgpu::PollType::wait_indefinitely());
    polled.map(drop).map_err(|error| HostError::Graphics(error.to_string()))
}

/// Waits for a callback of the adapter's, which sends a value or drops its sender.
pub async fn adapters_answer<T>(world: &World, answer: Receiver<T>) -> Result<Option<T>, HostError> {
    wait_for_adapter(world)?;
    Ok(answer.recv().await.ok())
}

/// Adds plugins that start winit, which panics when a system library is missing.
pub fn start_windowed(plugins: PluginGroupBuilder) -> Result<App, HostError> {
    let mut app = App::new();
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| _ = app.add_plugins(plugins)));
    panic::set_hook(hook);
    app.add_observer(detach_from_monitor);
    match outcome {
        Ok(()) => {
            app.add_plugins(memory::plugin);
            Ok(app)
        }
        Err(cause) => Err(HostError::NoWindowSystem(
            cause.downcast::<String>().map_or_else(|_| "unknown cause".into(), |text| *text),
        )),
    }
}

/// Runs a windowed app to its end.
pub fn run(mut app: App) -> Result<(), HostError> {
    use_single_threaded_executors(&mut app);
    let errors = RenderErrors::of(&app);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err(errors.cause()),
    }
}

/// For a show that has nothing to save. An orderly way out would draw on windows that may be gone, and fail.
pub fn exit_now(status: i32) -> ! {
    signal_hook::low_level::exit(status)
}

/// Makes such a show leave at once on SIGTERM, however busy the frame is.
pub fn exit_on_sigterm() {
    _ = signal_hook::flag::register_conditional_shutdown(
        signal_hook::consts::SIGTERM,
        0,
        Arc::new(true.into()),
    );
}

/// Bevy despawns a window together with the monitor that it is on, and a monitor that sleeps counts as gone.
pub fn detach_from_monitor(tied: On<Insert, OnMonitor>, mut commands: Commands) {
    commands.entity(tied.entity).try_remove::<OnMonitor>();
}
