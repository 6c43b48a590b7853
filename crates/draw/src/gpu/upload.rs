//! Arrays on their way to the adapter.

use std::{
    ops::Range,
    sync::{Mutex, OnceLock, PoisonError},
};

use bevy::prelude::*;

use super::resources::bind_group;
use crate::{OwnedBuffer, OwnedTexture};

/// The largest alignment that WebGPU lets an adapter ask of a storage binding.
const ALIGNMENT: usize = 256;
/// Keep in step with `marks_in_texture.wgsl`.
const TEXELS_PER_ROW: usize = 1024;
const TEXEL_BYTES: usize = 16;

/// A bind group, and what has to last as long as it does.
struct OnAdapter {
    bind_group: wgpu::BindGroup,
    _buffer: OwnedBuffer,
    _texture: Option<OwnedTexture>,
}

/// Arrays that a shader reads as the bindings of group 1. They reach the adapter when a job first
/// names them, and stay there for as long as anything holds them.
pub struct Upload {
    bytes: Mutex<Vec<u8>>,
    sections: Vec<Range<usize>>,
    on_adapter: OnceLock<OnAdapter>,
}

impl Upload {
    pub fn new(arrays: &[&[u8]]) -> Self {
        Self::starting_with(arrays[0].to_vec(), &arrays[1..])
    }

    /// The first array is not copied, if it has room for the others after it.
    pub fn starting_with(mut bytes: Vec<u8>, others: &[&[u8]]) -> Self {
        // An empty array cannot be bound, so it becomes a few zeros.
        let room = |array: &[u8]| array.len().max(1).next_multiple_of(ALIGNMENT);
        let first_room = room(&bytes);
        bytes.reserve_exact(first_room - bytes.len() + others.iter().map(|array| room(array)).sum::<usize>());
        let mut sections = Vec::new();
        let mut end_section = |bytes: &mut Vec<u8>, section: Range<usize>| {
            bytes.resize(section.end, 0);
            sections.push(section);
        };
        end_section(&mut bytes, 0..first_room);
        for array in others {
            let start = bytes.len();
            bytes.extend_from_slice(array);
            end_section(&mut bytes, start..start + room(array));
        }
        Self { bytes: Mutex::new(bytes), sections, on_adapter: OnceLock::new() }
    }

    pub fn byte_count(&self) -> usize {
        self.sections.last().map_or(0, |section| section.end)
    }

    /// Binds each array as a storage buffer. At the first call, `create` makes one buffer of all their bytes.
    /// `layout` must be the same at every call.
    pub fn in_buffer(
        &self,
        device: &wgpu::Device,
        layout: impl FnOnce() -> wgpu::BindGroupLayout,
        create: impl FnOnce(&[u8]) -> OwnedBuffer,
    ) -> &wgpu::BindGroup {
        let on_adapter = self.on_adapter.get_or_init(|| {
            let buffer = create(&self.take_bytes());
            let part = |section: &Range<usize>| {
                wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                    buffer: &buffer,
                    offset: section.start as u64,
                    size: wgpu::BufferSize::new(section.len() as u64),
                })
            };
            let bind_group = bind_group(device, &layout(), (0..).zip(self.sections.iter().map(part)));
            OnAdapter { bind_group, _buffer: buffer, _texture: None }
        });
        &on_adapter.bind_group
    }

    /// The same for a device with no storage buffers. It binds one texture of all the bytes, and then the texels at
    /// which the arrays after the first begin.
    pub fn in_texture(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        layout: impl FnOnce() -> wgpu::BindGroupLayout,
    ) -> &wgpu::BindGroup {
        let on_adapter = self.on_adapter.get_or_init(|| {
            let mut bytes = self.take_bytes();
            let row_bytes = bytes.len().min(TEXELS_PER_ROW * TEXEL_BYTES);
            bytes.resize(bytes.len().next_multiple_of(row_bytes), 0);
            let size = UVec2::new((row_bytes / TEXEL_BYTES) as u32, (bytes.len() / row_bytes) as u32);
            let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
            let texture = OwnedTexture::new(device, size, wgpu::TextureFormat::Rgba32Uint, usage);
            let rows = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_bytes as u32), ..default() };
            let target = texture.view.texture();
            queue.write_texture(target.as_image_copy(), &bytes, rows, target.size());

            let starts: Vec<_> =
                self.sections[1..].iter().map(|section| (section.start / TEXEL_BYTES) as u32).collect();
            let starts = OwnedBuffer::uniform(device, bytemuck::cast_slice(&starts));
            let bindings = [wgpu::BindingResource::TextureView(&texture.view), starts.as_entire_binding()];
            let bind_group = bind_group(device, &layout(), (0..).zip(bindings));
            OnAdapter { bind_group, _buffer: starts, _texture: Some(texture) }
        });
        &on_adapter.bind_group
    }

    fn take_bytes(&self) -> Vec<u8> {
        std::mem::take(&mut *self.bytes.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
