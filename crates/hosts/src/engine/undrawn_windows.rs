//! Clears a window's texture while Bevy cannot yet draw into it.
//!
//! Bevy presents a new window before its shaders have loaded, which would flash whatever the memory held.

use bevy::{
    prelude::*,
    render::{
        RenderApp,
        render_resource::{Operations, PipelineCache, RenderPassColorAttachment, RenderPassDescriptor},
        renderer::{RenderContext, RenderGraph, RenderGraphSystems},
        view::ExtractedWindows,
    },
};

use super::waits_for_shaders;

pub fn plugin(app: &mut App) {
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.add_systems(RenderGraph, clear_windows.in_set(RenderGraphSystems::Begin));
    }
}

fn clear_windows(windows: Res<ExtractedWindows>, cache: Res<PipelineCache>, mut context: RenderContext) {
    let undrawn = windows.values().filter(|window| window.needs_initial_present || waits_for_shaders(&cache));
    for view in undrawn.filter_map(|window| window.swap_chain_texture_view.as_deref()) {
        let ops = Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), ..default() };
        let attachment = RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
        context.command_encoder().begin_render_pass(&RenderPassDescriptor {
            label: Some("clear an undrawn window"),
            color_attachments: &[Some(attachment)],
            ..default()
        });
    }
}
