//! The commands of one job.

use bevy::prelude::*;
use bytemuck::Pod;
use wgpu::{BufferUsages, util::StagingBelt};

use super::{pipelines::Pipelines, stopwatch::Stopwatch};
use crate::{
    Job, OwnedBuffer, ShaderSupport, SpanKind, Work,
    gpu::{resources::bind_group, upload::Upload},
};

/// The bytes of one job that go through the staging belt, which never shrinks.
const STAGING_BYTES: usize = 2 << 20;

/// Encodes jobs, times them and submits them.
pub(super) struct Submitter {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub support: ShaderSupport,
    sample_count: OwnedBuffer,
    /// Uploads pass through memory that is used again, since fresh memory costs a page fault for each page.
    belt: StagingBelt,
}

impl Submitter {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue, support: ShaderSupport) -> Self {
        let mut usage = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        usage.set(BufferUsages::STORAGE, support == ShaderSupport::Compute);
        let sample_count = OwnedBuffer::new(&device, "sample count", 4, usage);
        Self {
            belt: StagingBelt::new(device.clone(), STAGING_BYTES as u64),
            device,
            queue,
            support,
            sample_count,
        }
    }

    /// With a stopwatch and the number of the frame, the adapter's time is reported when the job is done.
    pub fn encode(
        &mut self,
        job: &Job,
        pipelines: Option<&Pipelines>,
        timing: Option<(&mut Stopwatch, u64)>,
        encode: impl FnOnce(&mut JobEncoder),
    ) -> Submissions {
        let Self { device, queue, support, sample_count, belt } = self;
        let mut commands = device.create_command_encoder(&default());
        commands.clear_buffer(sample_count, 0, None);
        timing.iter().for_each(|(stopwatch, _)| stopwatch.start(&mut commands));
        let mut encoder = JobEncoder {
            device,
            queue,
            support: *support,
            pipelines,
            sample_count,
            commands,
            belt,
            staged_bytes: 0,
            finished: default(),
        };
        encode(&mut encoder);
        let JobEncoder { mut commands, mut finished, .. } = encoder;
        if let Some((stopwatch, frame)) = timing {
            let kind = if let Work::Own { samples: Some(count), .. } = job.work {
                SpanKind::Samples(count)
            } else {
                SpanKind::Job
            };
            stopwatch.stop(&mut commands, frame, kind, Some(sample_count));
        }
        belt.finish();
        finished.commands.push(commands.finish());
        finished
    }

    pub fn submit(&mut self, mut submissions: Submissions) {
        submissions.commands.drain(..).for_each(|commands| _ = self.queue.submit([commands]));
        self.belt.recall();
    }
}

pub struct JobEncoder<'a> {
    pub device: &'a wgpu::Device,
    queue: &'a wgpu::Queue,
    support: ShaderSupport,
    /// Those of the GPU renderer, if it is in use.
    pub(crate) pipelines: Option<&'a Pipelines>,
    /// Where shaders count their samples.
    pub sample_count: &'a wgpu::Buffer,
    pub commands: wgpu::CommandEncoder,
    belt: &'a mut StagingBelt,
    staged_bytes: usize,
    finished: Submissions,
}

#[derive(Default)]
pub(super) struct Submissions {
    /// Each is submitted by itself, because a driver resets when one takes about two seconds.
    commands: Vec<wgpu::CommandBuffer>,
    /// They have to last until then.
    uniforms: Vec<OwnedBuffer>,
}

impl JobEncoder<'_> {
    /// Ends the present submission and starts another.
    pub fn split(&mut self) {
        let next = self.device.create_command_encoder(&default());
        self.finished.commands.push(std::mem::replace(&mut self.commands, next).finish());
    }

    /// Sends the arrays to the adapter, unless they are there.
    pub fn upload<'u>(
        &mut self,
        upload: &'u Upload,
        layout: impl FnOnce() -> wgpu::BindGroupLayout,
    ) -> &'u wgpu::BindGroup {
        let device = self.device;
        if self.support == ShaderSupport::RasterOnly {
            return upload.in_texture(device, self.queue, layout);
        }
        upload.in_buffer(device, layout, |contents| {
            let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST;
            let target = OwnedBuffer::new(device, "upload", contents.len() as u64, usage);
            self.write_buffer(&target, contents);
            target
        })
    }

    /// The size of some bytes, if the belt has room for them in this job.
    fn take_staging_room(&mut self, bytes: &[u8]) -> Option<wgpu::BufferSize> {
        self.staged_bytes += bytes.len();
        // WebGL2 cannot map memory, so there each use of the belt would copy the whole of it.
        let has_room = self.support == ShaderSupport::Compute && self.staged_bytes <= STAGING_BYTES;
        wgpu::BufferSize::new(bytes.len() as u64).filter(|_| has_room)
    }

    pub fn write_buffer(&mut self, target: &wgpu::Buffer, bytes: &[u8]) {
        match self.take_staging_room(bytes) {
            Some(size) => self.belt.write_buffer(&mut self.commands, target, 0, size).copy_from_slice(bytes),
            None => self.queue.write_buffer(target, 0, bytes),
        }
    }

    /// Each row of `bytes` is padded to a multiple of [`wgpu::COPY_BYTES_PER_ROW_ALIGNMENT`].
    pub fn write_texture(&mut self, texture: &wgpu::Texture, area: URect, bytes: &[u8]) {
        const ALIGNMENT: wgpu::BufferSize =
            wgpu::BufferSize::new(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as u64).unwrap();

        let origin = wgpu::Origin3d { x: area.min.x, y: area.min.y, z: 0 };
        let target = wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() };
        let extent = wgpu::Extent3d { width: area.width(), height: area.height(), depth_or_array_layers: 1 };
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(bytes.len() as u32 / area.height()),
            ..default()
        };
        let Some(size) = self.take_staging_room(bytes) else {
            return self.queue.write_texture(target, bytes, layout, extent);
        };
        let staged = self.belt.allocate(size, ALIGNMENT);
        staged.get_mapped_range_mut().copy_from_slice(bytes);
        let layout = wgpu::TexelCopyBufferLayout { offset: staged.offset(), ..layout };
        self.commands.copy_buffer_to_texture(
            wgpu::TexelCopyBufferInfo { buffer: staged.buffer(), layout },
            target,
            extent,
        );
    }

    pub fn uniform(&mut self, value: &impl Pod) -> wgpu::Buffer {
        let owned = OwnedBuffer::uniform(self.device, bytemuck::bytes_of(value));
        let buffer = owned.clone();
        self.finished.uniforms.push(owned);
        buffer
    }

    pub fn bind_group(
        &self,
        layout: &wgpu::BindGroupLayout,
        bindings: &[(u32, wgpu::BindingResource)],
    ) -> wgpu::BindGroup {
        bind_group(self.device, layout, bindings.iter().cloned())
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
        let mut pass = self.commands.begin_compute_pass(&default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        // Setting a group to none crashes Safari 26.0 to 26.2.
        if let Some(arrays) = arrays {
            pass.set_bind_group(1, arrays, &[]);
        }
        pass.dispatch_workgroups(workgroups.x, workgroups.y, 1);
    }

    pub fn render_pass(&mut self, target: &wgpu::TextureView, clears: bool) -> wgpu::RenderPass<'_> {
        render_pass(&mut self.commands, target, clears)
    }
}

pub fn render_pass<'a>(
    commands: &'a mut wgpu::CommandEncoder,
    target: &wgpu::TextureView,
    clears: bool,
) -> wgpu::RenderPass<'a> {
    let load = if clears { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { wgpu::LoadOp::Load };
    let attachment = wgpu::RenderPassColorAttachment {
        view: target,
        depth_slice: None,
        resolve_target: None,
        ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
    };
    commands.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(attachment)],
        ..default()
    })
}
