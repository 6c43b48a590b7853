//! Bevy with threads and winit.

use std::{
    io::{self, Write},
    panic::{self, AssertUnwindSafe},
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

#[cfg(unix)]
use signal_hook::consts::{SIGINT, SIGTERM};

use fiddlehead_formats::printable;
use fiddlehead_show::shared_file;

use super::{adapter::Adapter, memory, render_errors, undrawn_windows, use_single_threaded_executors};
use crate::{HostError, RenderErrors};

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

/// Saves, and ends the process. An orderly way out would draw on windows that may be gone, and fail.
pub fn exit_now(status: i32) -> ! {
    shared_file::flush_all();
    signal_hook::low_level::exit(status)
}

/// The same after a failure that cannot wait to be returned.
pub fn fail_now(error: &HostError) -> ! {
    say(format!("error: {error}"));
    exit_now(1)
}

/// Writes a line to standard error, where a user's text stays text.
pub fn say(line: impl AsRef<str>) {
    _ = writeln!(io::stderr(), "{}", printable(line.as_ref()));
}

/// Makes a show save and leave at once when it is told to end, however busy the frame is. After SIGTERM its status is 0.
pub fn save_before_signals() {
    #[cfg(unix)]
    if let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGTERM, SIGINT]) {
        std::thread::spawn(move || {
            for signal in signals.forever() {
                if signal == SIGTERM {
                    exit_now(0);
                }
                shared_file::flush_all();
                _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    }
}

/// Bevy despawns a window together with the monitor that it is on, and a monitor that sleeps counts as gone.
pub fn detach_from_monitor(tied: On<Insert, OnMonitor>, mut commands: Commands) {
    commands.entity(tied.entity).try_remove::<OnMonitor>();
}
