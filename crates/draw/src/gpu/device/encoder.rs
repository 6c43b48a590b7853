//! The commands of one job.

use bevy::prelude::*;
use bytemuck::Pod;
use wgpu::{BufferUsages, util::StagingBelt};

use crate::{
    gpu::{
        resources::{OwnedBuffer, bind_group},
        upload::Upload,
    },
    shader_support::ShaderSupport,
};

/// The bytes of one job that go through the staging belt, which never shrinks.
const STAGING_BYTES: usize = 2 << 20;

/// Uploads pass through memory that is used again, since fresh memory costs a page fault for each page.
pub fn staging_belt(device: &wgpu::Device) -> StagingBelt {
    StagingBelt::new(device.clone(), STAGING_BYTES as u64)
}

pub struct JobEncoder<'a> {
    pub device: &'a wgpu::Device,
    queue: &'a wgpu::Queue,
    support: ShaderSupport,
    /// Where shaders count their samples.
    pub sample_count: &'a wgpu::Buffer,
    pub commands: wgpu::CommandEncoder,
    belt: &'a mut StagingBelt,
    staged_bytes: usize,
    finished: Submissions,
}

#[derive(Default)]
pub struct Submissions {
    /// Each is submitted by itself, because a driver resets when one takes about two seconds.
    pub commands: Vec<wgpu::CommandBuffer>,
    /// They have to last until then.
    uniforms: Vec<OwnedBuffer>,
}

impl<'a> JobEncoder<'a> {
    pub fn new(
        device: &'a wgpu::Device,
        queue: &'a wgpu::Queue,
        support: ShaderSupport,
        sample_count: &'a wgpu::Buffer,
        belt: &'a mut StagingBelt,
    ) -> Self {
        let mut commands = device.create_command_encoder(&default());
        commands.clear_buffer(sample_count, 0, None);
        Self { device, queue, support, sample_count, commands, belt, staged_bytes: 0, finished: default() }
    }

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

    /// `last_commands` end the last submission.
    pub fn finish(mut self, last_commands: impl FnOnce(&mut wgpu::CommandEncoder)) -> Submissions {
        last_commands(&mut self.commands);
        self.belt.finish();
        self.finished.commands.push(self.commands.finish());
        self.finished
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
