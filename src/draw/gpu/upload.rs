//! Arrays on their way to the adapter.

use std::{
    ops::Range,
    sync::{Mutex, OnceLock, PoisonError},
};

use super::resources::OwnedBuffer;

/// The largest alignment that WebGPU lets an adapter ask of a storage binding.
const ALIGNMENT: usize = 256;

/// Arrays that a shader reads as the bindings of group 1. They reach the adapter when a job first
/// names them, and stay there for as long as anything holds them.
pub struct Upload {
    bytes: Mutex<Vec<u8>>,
    sections: Vec<Range<usize>>,
    on_adapter: OnceLock<(OwnedBuffer, wgpu::BindGroup)>,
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

    /// At the first call, `create` makes a storage buffer of the bytes. `layout` must be the same at every call.
    pub fn bind_group(
        &self,
        device: &wgpu::Device,
        layout: impl FnOnce() -> wgpu::BindGroupLayout,
        create: impl FnOnce(&[u8]) -> OwnedBuffer,
    ) -> &wgpu::BindGroup {
        let (_, bind_group) = self.on_adapter.get_or_init(|| {
            let bytes = std::mem::take(&mut *self.bytes.lock().unwrap_or_else(PoisonError::into_inner));
            let buffer = create(&bytes);
            let entry = |(binding, section): (u32, &Range<usize>)| wgpu::BindGroupEntry {
                binding,
                resource: wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                    buffer: &buffer,
                    offset: section.start as u64,
                    size: wgpu::BufferSize::new(section.len() as u64),
                }),
            };
            let entries: Vec<_> = (0..).zip(&self.sections).map(entry).collect();
            let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &layout(),
                entries: &entries,
            });
            (buffer, bind_group)
        });
        bind_group
    }
}
