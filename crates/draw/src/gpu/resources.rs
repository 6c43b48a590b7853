//! Makes what the adapter works with. The memory of these buffers and textures is freed when they are dropped.
//!
//! In a browser, dropping one of wgpu's own frees nothing until the garbage collector runs. These must outlive
//! the submission of the commands that use them, but not their completion.

use bevy::prelude::*;
use wgpu::util::DeviceExt;

#[derive(Deref)]
pub struct OwnedBuffer(wgpu::Buffer);

impl OwnedBuffer {
    pub fn new(device: &wgpu::Device, label: &str, size: u64, usage: wgpu::BufferUsages) -> Self {
        let label = Some(label);
        Self(device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false }))
    }

    pub fn uniform(device: &wgpu::Device, contents: &[u8]) -> Self {
        let usage = wgpu::BufferUsages::UNIFORM;
        Self(device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage }))
    }
}

impl Drop for OwnedBuffer {
    fn drop(&mut self) {
        self.0.destroy();
    }
}

pub struct OwnedTexture {
    pub size: UVec2,
    pub view: wgpu::TextureView,
}

impl OwnedTexture {
    pub fn new(
        device: &wgpu::Device,
        size: UVec2,
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> Self {
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        });
        Self { size, view: texture.create_view(&default()) }
    }

    /// One that passes can draw in and read.
    pub fn target(device: &wgpu::Device, size: UVec2, format: wgpu::TextureFormat) -> Self {
        use wgpu::TextureUsages as Usages;
        Self::new(device, size, format, Usages::TEXTURE_BINDING | Usages::RENDER_ATTACHMENT)
    }
}

impl Drop for OwnedTexture {
    fn drop(&mut self) {
        self.view.texture().destroy();
    }
}

pub fn bind_group<'a>(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    bindings: impl Iterator<Item = (u32, wgpu::BindingResource<'a>)>,
) -> wgpu::BindGroup {
    let entries: Vec<_> =
        bindings.map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

pub fn compute_pipeline(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    entry_point: &str,
) -> wgpu::ComputePipeline {
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(entry_point),
        layout: None,
        module,
        entry_point: Some(entry_point),
        // The shaders clear it with all their threads, where wgpu may use one. With wgpu's own clearing,
        // Windows' FXC would also take a minute to compile them, and not two seconds.
        compilation_options: wgpu::PipelineCompilationOptions {
            zero_initialize_workgroup_memory: false,
            ..default()
        },
        cache: None,
    })
}
