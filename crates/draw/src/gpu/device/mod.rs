//! The GPU renderer's half in the render world: it takes the main world's jobs to the adapter.

mod atlas;
pub mod encoder;
mod executor;
mod glow_pass;
mod impostor_pass;
mod marks_pass;
pub mod pipelines;
pub mod poller;
mod self_check;
mod stopwatch;
mod sums;
mod timing;

use bevy::{
    prelude::*,
    render::{
        Extract, ExtractSchedule, Render, RenderApp, RenderSystems,
        render_asset::RenderAssets,
        renderer::{RenderDevice, RenderQueue},
        texture::GpuImage,
    },
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};

use self::{
    encoder::Submitter,
    executor::{Executor, Targets},
    pipelines::ShaderSources,
    self_check::{Probe, SelfCheck},
    timing::FrameTimer,
};
use super::job::QueuedJob;
use crate::{GpuChannel, GpuError, GpuStatus, JobQueue, Work, retirement::DrawnImages};

pub fn plugin(app: &mut App) {
    let channel = GpuChannel::default();
    app.insert_resource(channel.clone())
        .init_resource::<JobQueue>()
        .add_systems(First, |mut jobs: ResMut<JobQueue>| jobs.0.clear());
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app
            .insert_resource(channel)
            .init_resource::<JobQueue>()
            .init_resource::<ShaderSources>()
            .init_resource::<ExecutorState>()
            .add_plugins(timing::plugin)
            .add_systems(ExtractSchedule, extract_jobs)
            .add_systems(
                Render,
                (prepare_executor, run_jobs).chain().in_set(RenderSystems::PrepareResources),
            );
    }
}

#[derive(Resource, Default)]
enum ExecutorState {
    #[default]
    Idle,
    Compiling(Task<Result<(Executor, Vec<Probe>), GpuError>>),
    Checking(Executor, SelfCheck),
    Ready(Executor),
}

fn extract_jobs(mut extracted: ResMut<JobQueue>, jobs: Extract<Res<JobQueue>>) {
    extracted.0.extend(jobs.0.iter().cloned());
}

/// Only compiling happens on another thread: a submission from there would race with the
/// configuring of a window's surface.
fn prepare_executor(
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    channel: Res<GpuChannel>,
    sources: Res<ShaderSources>,
    mut executor_state: ResMut<ExecutorState>,
) {
    let compile = || {
        let device = device.wgpu_device().clone();
        let queue = wgpu::Queue::clone(&queue);
        let sources = sources.clone();
        let support = channel.support();
        move || Executor::new(device, queue, support, &sources)
    };
    let next = match (std::mem::take(&mut *executor_state), channel.status()) {
        (_, GpuStatus::Unused | GpuStatus::Failed(_)) => Ok(ExecutorState::Idle),
        (ExecutorState::Idle, GpuStatus::InUse) => compile()().map(ExecutorState::Ready),
        (ExecutorState::Idle, GpuStatus::Checking) => {
            let compile = compile();
            let prepare = async move {
                let executor = compile()?;
                self_check::probes(&executor.submitter.device, executor.submitter.support)
                    .map(|probes| (executor, probes))
            };
            Ok(ExecutorState::Compiling(AsyncComputeTaskPool::get().spawn(prepare)))
        }
        (ExecutorState::Compiling(mut task), _) => match check_ready(&mut task) {
            None => Ok(ExecutorState::Compiling(task)),
            Some(compiled) => compiled.and_then(|(mut executor, probes)| {
                SelfCheck::start(&mut executor, probes).map(|check| ExecutorState::Checking(executor, check))
            }),
        },
        (ExecutorState::Checking(executor, check), _) => match check.has_passed() {
            None => Ok(ExecutorState::Checking(executor, check)),
            Some(false) => Err(GpuError::WrongPicture),
            Some(true) => {
                channel.set_status(GpuStatus::InUse);
                Ok(ExecutorState::Ready(executor))
            }
        },
        (ready @ ExecutorState::Ready(_), _) => Ok(ready),
    };
    match next {
        Ok(next) => *executor_state = next,
        Err(error) => channel.set_status(GpuStatus::Failed(error)),
    }
}

fn run_jobs(
    mut jobs: ResMut<JobQueue>,
    mut executor_state: ResMut<ExecutorState>,
    images: Res<RenderAssets<GpuImage>>,
    channel: Res<GpuChannel>,
    mut timer: ResMut<FrameTimer>,
    mut drawn_images: ResMut<DrawnImages>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    mut own_submitter: Local<Option<Submitter>>,
) {
    for QueuedJob { job, picture, glow, needs_adapter } in jobs.0.drain(..) {
        let (Some(picture), Some(glow)) =
            (drawn_images.get(picture, &images), drawn_images.get(glow, &images))
        else {
            continue;
        };
        // Nothing can take its place, so its errors are left to Bevy's handler.
        if let (Work::Own { encode, .. }, true) = (&job.work, needs_adapter) {
            let new = || {
                Submitter::new(device.wgpu_device().clone(), wgpu::Queue::clone(&queue), channel.support())
            };
            let submitter = own_submitter.get_or_insert_with(new);
            let submissions = submitter
                .encode(&job, None, Some(timer.for_jobs()), |encoder| encode(encoder, &picture.texture_view));
            submitter.submit(submissions);
            if let ExecutorState::Ready(executor) = &mut *executor_state {
                executor.forget();
            }
            continue;
        }
        let ExecutorState::Ready(executor) = &mut *executor_state else { continue };
        let targets = Targets { picture: &picture.texture_view, glow: &glow.texture_view };
        match executor.run(&job, targets, Some(timer.for_jobs())) {
            Ok(own) => channel.report(|reports| {
                reports.encoding += own.encoding;
                reports.uploaded_bytes += own.uploaded_bytes;
            }),
            Err(error) => channel.set_status(GpuStatus::Failed(error)),
        }
    }
}
