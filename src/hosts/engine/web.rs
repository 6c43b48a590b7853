//! Bevy in a worker, with neither threads nor winit.

use bevy::{
    app::PluginGroupBuilder,
    log::{Level, LogPlugin},
    prelude::*,
    render::{RenderPlugin, settings::WgpuSettings},
};

use super::{adapter::Adapter, render_errors};

pub fn plugins(_adapter: &Adapter) -> PluginGroupBuilder {
    let settings = WgpuSettings { power_preference: wgpu::PowerPreference::LowPower, ..default() };
    // After each touch `bevy_egui` looks for a document, which a worker lacks. The page brings up the keyboard itself.
    let filter = "wgpu=error,naga=error,bevy_egui::text_agent=off,bevy_render::renderer=error".into();
    DefaultPlugins
        .set(LogPlugin { level: Level::WARN, filter, ..default() })
        .set(RenderPlugin { render_creation: settings.into(), ..default() })
        .add(render_errors::plugin)
}

pub fn offscreen_plugins(adapter: &Adapter) -> PluginGroupBuilder {
    plugins(adapter)
}
