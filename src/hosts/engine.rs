//! Bevy, set up the same way for every host.

use std::panic::{self, AssertUnwindSafe};

use bevy::{
    app::{PluginGroupBuilder, TaskPoolThreadAssignmentPolicy, TerminalCtrlCHandlerPlugin},
    camera::visibility::VisibilitySystems,
    ecs::schedule::SingleThreadedExecutor,
    log::{Level, LogPlugin},
    prelude::*,
    render::{
        RenderApp, RenderPlugin,
        settings::{MemoryHints, WgpuSettings},
    },
    tasks::{available_parallelism, block_on},
    window::OnMonitor,
};

use super::HostError;
use crate::draw::{gpu::link::GpuLink, quality::Quality};

/// The density layer's texture is this much wider than its picture, at most.
const TEXTURE_MARGIN: u32 = 64;

/// The graphics adapter that Bevy is going to find.
pub struct Adapter {
    pub info: wgpu::AdapterInfo,
    largest_side: u32,
    /// Keeps the driver loaded, so that Bevy's own search is quick.
    _instance: wgpu::Instance,
}

impl Adapter {
    /// Bevy panics where there is none, so look first.
    pub fn find() -> Result<Self, HostError> {
        let settings = settings();
        let backends = settings.backends.unwrap_or_default();
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends,
            flags: settings.instance_flags,
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        });
        let options =
            wgpu::RequestAdapterOptions { power_preference: settings.power_preference, ..default() };
        let adapter = block_on(instance.request_adapter(&options)).map_err(|_| HostError::NoAdapter)?;
        Ok(Self {
            info: adapter.get_info(),
            largest_side: adapter.limits().max_texture_dimension_2d - TEXTURE_MARGIN,
            _instance: instance,
        })
    }

    pub fn for_window() -> Result<Self, HostError> {
        super::display::check().and_then(|()| Self::find())
    }

    pub fn quality(&self) -> Quality {
        Quality::for_adapter(self.info.device_type)
    }

    pub fn check_size(&self, size: UVec2) -> Result<(), HostError> {
        if size.max_element() > self.largest_side {
            Err(HostError::TooLarge(self.largest_side))
        } else {
            Ok(())
        }
    }
}

fn settings() -> WgpuSettings {
    WgpuSettings {
        // The show is no reason to wake a laptop's graphics card.
        power_preference: wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::LowPower),
        memory_hints: MemoryHints::MemoryUsage,
        ..default()
    }
}

pub fn plugins() -> PluginGroupBuilder {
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
            render_creation: settings().into(),
            synchronous_pipeline_compilation: true,
            ..default()
        })
        .disable::<TerminalCtrlCHandlerPlugin>()
        .add(super::memory::plugin)
}

/// Why an app has ended with an error.
pub fn failure(gpu: &GpuLink, otherwise: &str) -> HostError {
    gpu.error().map_or_else(|| HostError::Graphics(otherwise.into()), HostError::GpuRenderer)
}

/// Adds plugins that start winit, which panics when a system library is missing.
pub fn start_windowed(plugins: PluginGroupBuilder) -> Result<App, HostError> {
    let mut app = App::new();
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| _ = app.add_plugins(plugins)));
    panic::set_hook(hook);
    app.add_observer(untie_from_monitor);
    match outcome {
        Ok(()) => Ok(app),
        Err(cause) => Err(HostError::NoWindowSystem(
            cause.downcast::<String>().map_or_else(|_| "unknown cause".into(), |text| *text),
        )),
    }
}

/// Bevy despawns a window together with the monitor that it is on, and a monitor that sleeps counts as gone.
pub fn untie_from_monitor(tied: On<Insert, OnMonitor>, mut commands: Commands) {
    commands.entity(tied.entity).try_remove::<OnMonitor>();
}

/// The show's systems are few and short, so handing them between threads costs more than it saves.
/// The heavy work spreads itself over the task pools.
pub fn run_systems_in_line(app: &mut App) {
    let in_line = |world: &mut World| {
        for (_, schedule) in world.resource_mut::<Schedules>().iter_mut() {
            schedule.set_executor(SingleThreadedExecutor::new());
        }
    };
    in_line(app.world_mut());
    // These wake other threads even with nothing to do. Nothing of ours moves by its transform, or is culled.
    let has_moved = |moved: Query<(), Changed<Transform>>| !moved.is_empty();
    app.configure_sets(
        PostUpdate,
        (TransformSystems::Propagate.run_if(has_moved), VisibilitySystems::CalculateBounds.run_if(|| false)),
    );
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        in_line(render_app.world_mut());
    }
}
