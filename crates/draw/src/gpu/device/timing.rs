//! Times each frame's work on the adapter: the GPU renderer's jobs, and Bevy's own passes.

use bevy::{
    prelude::*,
    render::{
        Render, RenderStartup, RenderSystems,
        renderer::{
            RenderAdapterInfo, RenderContext, RenderDevice, RenderGraph, RenderGraphSystems, RenderQueue,
        },
    },
};

use super::stopwatch::Stopwatch;
use crate::{GpuChannel, SpanKind};

/// For the render app.
pub fn plugin(app: &mut App) {
    let times_cameras = |timer: Res<FrameTimer>| timer.times_cameras;
    app.add_systems(RenderStartup, make_timer)
        .add_systems(Render, begin_frame.before(RenderSystems::PrepareResources))
        .add_systems(
            RenderGraph,
            (
                start_cameras.in_set(RenderGraphSystems::Begin),
                stop_cameras.after(RenderGraphSystems::Render).before(RenderGraphSystems::Submit),
            )
                .distributive_run_if(times_cameras),
        );
}

#[derive(Resource)]
pub struct FrameTimer {
    stopwatch: Stopwatch,
    frame: u64,
    /// As it was at the start of the frame.
    times_cameras: bool,
}

impl FrameTimer {
    /// With the number of the frame.
    pub fn for_jobs(&mut self) -> (&mut Stopwatch, u64) {
        (&mut self.stopwatch, self.frame)
    }
}

fn make_timer(
    mut commands: Commands,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    adapter: Res<RenderAdapterInfo>,
    channel: Res<GpuChannel>,
) {
    let stopwatch = Stopwatch::new(device.wgpu_device(), &queue, &adapter, channel.clone());
    commands.insert_resource(FrameTimer { stopwatch, frame: 0, times_cameras: false });
}

fn begin_frame(mut timer: ResMut<FrameTimer>, channel: Res<GpuChannel>) {
    timer.frame += 1;
    timer.times_cameras = channel.times_cameras();
    if timer.times_cameras {
        let (stopwatch, frame) = timer.for_jobs();
        stopwatch.send_echo(frame);
    }
}

fn start_cameras(mut context: RenderContext, timer: Res<FrameTimer>) {
    timer.stopwatch.start(context.command_encoder());
}

fn stop_cameras(mut context: RenderContext, mut timer: ResMut<FrameTimer>) {
    let frame = timer.frame;
    timer.stopwatch.stop(context.command_encoder(), frame, SpanKind::Cameras, None);
}
