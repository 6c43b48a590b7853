//! Bevy, set up the same way for every host.

pub mod adapter;
pub mod display;
pub mod memory;
pub mod render_errors;

use std::panic::{self, AssertUnwindSafe};

use bevy::{
    app::{PluginGroupBuilder, TaskPoolThreadAssignmentPolicy, TerminalCtrlCHandlerPlugin},
    camera::visibility::VisibilitySystems,
    ecs::schedule::SingleThreadedExecutor,
    log::{Level, LogPlugin},
    prelude::*,
    render::{RenderApp, RenderPlugin},
    tasks::available_parallelism,
    window::OnMonitor,
};

use self::{adapter::Adapter, render_errors::RenderErrors};
use super::error::HostError;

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

/// Bevy despawns a window together with the monitor that it is on, and a monitor that sleeps counts as gone.
pub fn detach_from_monitor(tied: On<Insert, OnMonitor>, mut commands: Commands) {
    commands.entity(tied.entity).try_remove::<OnMonitor>();
}

/// The show's systems are few and short, so handing them between threads costs more than it saves.
/// The heavy work spreads itself over the task pools.
pub fn use_single_threaded_executors(app: &mut App) {
    let make_single_threaded = |world: &mut World| {
        for (_, schedule) in world.resource_mut::<Schedules>().iter_mut() {
            schedule.set_executor(SingleThreadedExecutor::new());
        }
    };
    make_single_threaded(app.world_mut());
    // These wake other threads even with nothing to do. Nothing of ours moves by its transform, or is culled.
    let has_moved = |moved: Query<(), Changed<Transform>>| !moved.is_empty();
    app.configure_sets(
        PostUpdate,
        (TransformSystems::Propagate.run_if(has_moved), VisibilitySystems::CalculateBounds.run_if(|| false)),
    );
    // On Apple's systems one render system has to reach the main thread, which only Bevy's own executor arranges.
    if let Some(render_app) = app.get_sub_app_mut(RenderApp).filter(|_| !cfg!(target_vendor = "apple")) {
        make_single_threaded(render_app.world_mut());
    }
}
