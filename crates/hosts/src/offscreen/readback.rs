//! Copies a rendered image back from the adapter.

use bevy::{
    prelude::*,
    render::{
        render_asset::RenderAssets,
        renderer::{RenderDevice, RenderQueue},
        texture::GpuImage,
    },
};
use fiddlehead_draw::gpu::errors::mapped_bytes;
use fiddlehead_formats::Picture;

use crate::{HostError, engine};

/// `world` is the render world. `convert` is given each pixel with its alpha.
pub async fn read_image<const CHANNELS: usize>(
    world: &World,
    target: &Handle<Image>,
    size: UVec2,
    convert: impl Fn([u8; 4]) -> [u8; CHANNELS],
) -> Result<Picture<CHANNELS>, HostError> {
    let lost = || HostError::Graphics("the picture could not be read back".into());
    let image = world.resource::<RenderAssets<GpuImage>>().get(target).ok_or_else(lost)?;
    let device = world.resource::<RenderDevice>();
    let row_bytes = RenderDevice::align_copy_bytes_per_row(size.x as usize * 4);
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("capture"),
        size: row_bytes as u64 * u64::from(size.y),
        usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(row_bytes as u32),
        rows_per_image: None,
    };
    let mut encoder = device.create_command_encoder(&default());
    encoder.copy_texture_to_buffer(
        image.texture.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        image.texture.size(),
    );
    world.resource::<RenderQueue>().submit([encoder.finish()]);

    let (sender, mapped) = async_channel::bounded(1);
    buffer.slice(..).map_async(wgpu::MapMode::Read, move |outcome| _ = sender.try_send(outcome));
    let bytes = engine::adapters_answer(world, mapped)
        .await?
        .and_then(|outcome| mapped_bytes(&buffer, outcome))
        .ok_or_else(lost)?;
    let mut pixels = Vec::with_capacity(size.element_product() as usize);
    for row in bytes.chunks(row_bytes) {
        pixels.extend(row.as_chunks().0[..size.x as usize].iter().copied().map(&convert));
    }
    Ok(Picture { size, pixels })
}
