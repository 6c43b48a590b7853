//! Bevy, set up the same way for every host.

#[cfg_attr(target_family = "wasm", path = "web_adapter.rs")]
pub mod adapter;
#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(not(target_family = "wasm"))]
pub mod display;
#[cfg(not(target_family = "wasm"))]
pub mod memory;
#[cfg(not(target_family = "wasm"))]
mod monitor_cards;
pub mod render_errors;
#[cfg(not(target_family = "wasm"))]
mod undrawn_windows;
#[cfg(target_family = "wasm")]
mod web;

use bevy::{
    app::PluginsState,
    camera::visibility::VisibilitySystems,
    ecs::schedule::SingleThreadedExecutor,
    prelude::*,
    render::{
        RenderApp,
        render_resource::{CachedPipeline, PipelineCache, PipelineDescriptor},
    },
};

#[cfg(not(target_family = "wasm"))]
pub use self::desktop::*;
#[cfg(target_family = "wasm")]
pub use self::web::*;
use fiddlehead_platform::background::pause;

/// Readies an app that is updated by hand. A browser gives the graphics device only after a while.
pub async fn finish(app: &mut App) {
    while app.plugins_state() == PluginsState::Adding {
        pause().await;
    }
    app.finish();
    app.cleanup();
}

/// How many pipelines there are, or 0 while any that draws waits for its shaders.
pub fn ready_pipelines(app: &App) -> usize {
    let cache = app.sub_app(RenderApp).world().resource::<PipelineCache>();
    if waits_for_shaders(cache) { 0 } else { cache.pipelines().count() }
}

/// Only pipelines that draw count. Without compute shaders, one of Bevy's compute pipelines waits for ever.
fn waits_for_shaders(cache: &PipelineCache) -> bool {
    let draws = |pipeline: &CachedPipeline| {
        matches!(pipeline.descriptor, PipelineDescriptor::RenderPipelineDescriptor(_))
    };
    cache.waiting_pipelines().any(|id| cache.pipelines().nth(id).is_some_and(draws))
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
