//! Bevy in a worker, with neither threads nor winit.

use std::sync::Arc;

use async_channel::Receiver;
use bevy::{
    app::{PanicHandlerPlugin, PluginGroupBuilder},
    camera::CameraPlugin,
    core_pipeline::CorePipelinePlugin,
    diagnostic::FrameCountPlugin,
    input::InputPlugin,
    log::{Level, LogPlugin},
    mesh::MeshPlugin,
    prelude::*,
    render::{
        RenderPlugin,
        renderer::{RenderAdapterInfo, RenderDevice, RenderQueue},
    },
    sprite_render::{ColorMaterialPlugin, Mesh2dRenderPlugin},
    state::app::StatesPlugin,
    time::TimePlugin,
};
use fiddlehead_draw::gpu::{device::poller, errors::in_one_line};
use fiddlehead_platform::{background::pause, page::Request};

use super::{adapter::Adapter, render_errors};
use crate::HostError;

/// Only what the show's own scenes need, so that the rest of Bevy stays out of the download.
struct ShowsOwnPlugins;

impl PluginGroup for ShowsOwnPlugins {
    fn build(self) -> PluginGroupBuilder {
        PluginGroupBuilder::start::<Self>()
            .add(LogPlugin::default())
            .add(TaskPoolPlugin::default())
            .add(FrameCountPlugin)
            .add(TimePlugin)
            .add(TransformPlugin)
            .add(InputPlugin)
            .add(WindowPlugin::default())
            .add(AssetPlugin::default())
            .add(RenderPlugin::default())
            .add(ImagePlugin::default())
            .add(MeshPlugin)
            .add(CameraPlugin)
            .add(CorePipelinePlugin)
            .add(Mesh2dRenderPlugin)
            .add(ColorMaterialPlugin)
            .add(StatesPlugin)
    }
}

pub fn plugins(adapter: &Adapter) -> PluginGroupBuilder {
    configured(ShowsOwnPlugins.build(), adapter)
}

/// For a program with scenes of its own, which may use anything of Bevy's.
pub fn all_plugins(adapter: &Adapter) -> PluginGroupBuilder {
    configured(DefaultPlugins.build().disable::<PanicHandlerPlugin>(), adapter)
}

fn configured(plugins: PluginGroupBuilder, adapter: &Adapter) -> PluginGroupBuilder {
    // After each touch `bevy_egui` looks for a document, which a worker lacks. The page brings up the keyboard itself.
    let filter = "wgpu=error,naga=error,bevy_egui::text_agent=off,bevy_render::renderer=error,bevy_core_pipeline=error".into();
    plugins
        .set(LogPlugin { level: Level::WARN, filter, ..default() })
        .set(RenderPlugin { render_creation: adapter.0.clone().into(), ..default() })
        .add(render_errors::plugin)
        .add(FailureReportPlugin)
}

pub fn offscreen_plugins(adapter: &Adapter) -> PluginGroupBuilder {
    plugins(adapter)
}

/// Tells the page of any error of the device's, so that it goes on with another renderer. Each app that shares the
/// device sets Bevy's own callbacks as it starts, so each has to set these after them.
struct FailureReportPlugin;

impl Plugin for FailureReportPlugin {
    fn build(&self, _: &mut App) {}

    fn finish(&self, app: &mut App) {
        let device = app.world().resource::<RenderDevice>().wgpu_device();
        device.set_device_lost_callback(|_, _| Request::Fail("the graphics device was lost").send());
        device.on_uncaptured_error(Arc::new(|error| {
            Request::Fail(&format!("the graphics adapter failed ({})", in_one_line(&error))).send()
        }));
    }
}

/// Waits for a callback of the adapter's, which sends a value or drops its sender.
pub async fn adapters_answer<T>(world: &World, answer: Receiver<T>) -> Result<Option<T>, HostError> {
    let (device, queue) = (world.resource::<RenderDevice>(), world.resource::<RenderQueue>());
    while answer.is_empty() && !answer.is_closed() {
        poller::prompt(device.wgpu_device(), queue, world.resource::<RenderAdapterInfo>().backend)
            .map_err(|error| HostError::Graphics(error.to_string()))?;
        if answer.is_empty() && !answer.is_closed() {
            pause().await;
        }
    }
    Ok(answer.try_recv().ok())
}
