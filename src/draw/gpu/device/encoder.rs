//! The commands of one job, and the clock that times them.

use std::time::Duration;

use bevy::{platform::time::Instant, prelude::*};
use bytemuck::Pod;
use wgpu::{
    BufferUsages,
    util::{DeviceExt, StagingBelt},
};

use super::errors::mapped_bytes;
use crate::draw::gpu::{throttle::Timing, upload::Upload};

/// A report has two timestamps, then the count of samples.
const COUNT_OFFSET: u64 = 16;
const REPORT_BYTES: u64 = 24;
/// The bytes of one job that go through the staging belt, which never shrinks.
const STAGING_BYTES: usize = 2 << 20;

/// Uploads pass through memory that is used again, since fresh memory costs a page fault for each page.
pub fn staging_belt(device: &wgpu::Device) -> StagingBelt {
    StagingBelt::new(device.clone(), STAGING_BYTES as u64)
}

pub fn buffer(device: &wgpu::Device, label: &str, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size,
        usage,
        mapped_at_creation: false,
    })
}

/// What every job is measured with.
pub struct JobMeters {
    /// With the buffer that they resolve into, where the adapter has them.
    timestamps: Option<(wgpu::QuerySet, wgpu::Buffer)>,
    pub sample_count: wgpu::Buffer,
}

impl JobMeters {
    pub fn new(device: &wgpu::Device) -> Self {
        let timestamps = device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let queries = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
            let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
            (device.create_query_set(&queries), buffer(device, "timestamps", COUNT_OFFSET, usage))
        });
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        Self { timestamps, sample_count: buffer(device, "sample count", 4, usage) }
    }
}

pub struct JobEncoder<'a> {
    pub device: &'a wgpu::Device,
    pub meters: &'a JobMeters,
    pub commands: wgpu::CommandEncoder,
    belt: &'a mut StagingBelt,
    staged_bytes: usize,
    /// Each is submitted by itself, because a driver resets when one takes about two seconds.
    finished: Vec<wgpu::CommandBuffer>,
    has_begun: bool,
}

impl<'a> JobEncoder<'a> {
    pub fn new(device: &'a wgpu::Device, meters: &'a JobMeters, belt: &'a mut StagingBelt) -> Self {
        let mut commands = device.create_command_encoder(&default());
        commands.clear_buffer(&meters.sample_count, 0, None);
        Self { device, meters, commands, belt, staged_bytes: 0, finished: Vec::new(), has_begun: false }
    }

    /// Ends the present submission and starts another.
    pub fn split(&mut self) {
        let next = self.device.create_command_encoder(&default());
        self.finished.push(std::mem::replace(&mut self.commands, next).finish());
    }

    /// Sends the arrays to the adapter, unless they are there.
    pub fn upload<'u>(
        &mut self,
        upload: &'u Upload,
        layout: impl FnOnce() -> wgpu::BindGroupLayout,
    ) -> &'u wgpu::BindGroup {
        let device = self.device;
        upload.bind_group(device, layout, |contents| {
            let label = "upload";
            let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST;
            self.staged_bytes += contents.len();
            let Some(size) =
                wgpu::BufferSize::new(contents.len() as u64).filter(|_| self.staged_bytes <= STAGING_BYTES)
            else {
                return device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                    label: Some(label),
                    contents,
                    usage,
                });
            };
            let target = buffer(device, label, size.get(), usage);
            self.belt.write_buffer(&mut self.commands, &target, 0, size).copy_from_slice(contents);
            target
        })
    }

    pub fn uniform(&self, value: &impl Pod) -> wgpu::Buffer {
        let contents = bytemuck::bytes_of(value);
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage: BufferUsages::UNIFORM,
        })
    }

    pub fn bind_group(
        &self,
        layout: &wgpu::BindGroupLayout,
        bindings: &[(u32, wgpu::BindingResource)],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = bindings
            .iter()
            .cloned()
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    /// The queries for the next pass, and which of them to write at its beginning and its end. Each
    /// pass writes the end anew, so the last one's stays.
    fn timestamps(&mut self) -> Option<(&'a wgpu::QuerySet, Option<u32>, Option<u32>)> {
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        self.meters.timestamps.as_ref().map(|(queries, _)| (queries, is_first.then_some(0), Some(1)))
    }

    /// `bindings` are group 0, and `arrays` group 1.
    pub fn dispatch(
        &mut self,
        pipeline: &wgpu::ComputePipeline,
        bindings: &[(u32, wgpu::BindingResource)],
        arrays: Option<&wgpu::BindGroup>,
        workgroups: UVec2,
    ) {
        let bindings = self.bind_group(&pipeline.get_bind_group_layout(0), bindings);
        let timestamp_writes =
            self.timestamps().map(|(query_set, beginning, end)| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: beginning,
                end_of_pass_write_index: end,
            });
        let mut pass =
            self.commands.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.set_bind_group(1, arrays, &[]);
        pass.dispatch_workgroups(workgroups.x, workgroups.y, 1);
    }

    pub fn render_pass(&mut self, target: &wgpu::TextureView, clears: bool) -> wgpu::RenderPass<'_> {
        let timestamp_writes =
            self.timestamps().map(|(query_set, beginning, end)| wgpu::RenderPassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: beginning,
                end_of_pass_write_index: end,
            });
        let load = if clears { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { wgpu::LoadOp::Load };
        let attachment = wgpu::RenderPassColorAttachment {
            view: target,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
        };
        self.commands.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            timestamp_writes,
            ..default()
        })
    }

    /// The submissions, in order. Some frames after the last, `report` is given the time and the samples;
    /// no frame waits for that.
    pub fn finish(
        mut self,
        nanoseconds_per_tick: f32,
        report: impl FnOnce(Timing, u64) + Send + 'static,
    ) -> Vec<wgpu::CommandBuffer> {
        let readback =
            buffer(self.device, "report", REPORT_BYTES, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        if let Some((queries, resolved)) = self.meters.timestamps.as_ref().filter(|_| self.has_begun) {
            self.commands.resolve_query_set(queries, 0..2, resolved, 0);
            self.commands.copy_buffer_to_buffer(resolved, 0, &readback, 0, COUNT_OFFSET);
        }
        self.commands.copy_buffer_to_buffer(&self.meters.sample_count, 0, &readback, COUNT_OFFSET, 4);
        let submitted = Instant::now();
        let mapped = readback.clone();
        self.commands.map_buffer_on_submit(&readback, wgpu::MapMode::Read, .., move |outcome| {
            let Some(bytes) = mapped_bytes(&mapped, outcome) else { return };
            let [begun, ended, samples]: [u64; 3] = bytemuck::pod_read_unaligned(&bytes);
            let nanoseconds = ended.wrapping_sub(begun) as f64 * f64::from(nanoseconds_per_tick);
            let measured = Duration::from_nanos(nanoseconds as u64);
            let completed = submitted.elapsed();
            // Some drivers give zeros, or ticks of two different clocks.
            let is_credible = !measured.is_zero() && measured <= completed;
            report(Timing { measured: is_credible.then_some(measured), completed }, samples);
        });
        self.belt.finish();
        self.finished.push(self.commands.finish());
        self.finished
    }
}
