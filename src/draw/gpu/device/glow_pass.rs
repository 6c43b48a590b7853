//! Blurs the picture texture into the glow texture.

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};
use wgpu::BindingResource::TextureView;

use super::{
    encoder::{JobEncoder, buffer},
    pipelines::Pipelines,
};
use crate::draw::{glow, gpu::job::Job};

const WORKGROUP_SIDE: u32 = 8;

/// Mirrors `Params` in `glow.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct GlowParams {
    kernel: [f32; 2 * glow::REACH + 1],
    padding: u32,
    size: UVec2,
    pixels_per_texel: u32,
    knee: f32,
}

/// The light on the coarse grid, before and after the first blur.
pub struct GlowGrids {
    pub size: UVec2,
    gathered: wgpu::Buffer,
    half_blurred: wgpu::Buffer,
}

impl GlowGrids {
    pub fn new(device: &wgpu::Device, size: UVec2) -> Self {
        let bytes = u64::from(size.element_product()) * size_of::<Vec4>() as u64;
        let grid = || buffer(device, "glow grid", bytes, wgpu::BufferUsages::STORAGE);
        Self { size, gathered: grid(), half_blurred: grid() }
    }

    pub fn encode(
        &self,
        encoder: &mut JobEncoder,
        pipelines: &Pipelines,
        job: &Job,
        picture: &wgpu::TextureView,
        glow: &wgpu::TextureView,
    ) {
        let params = encoder.uniform(&GlowParams {
            kernel: glow::kernel(job.lens),
            padding: 0,
            size: self.size,
            pixels_per_texel: glow::pixels_per_texel(job.lens) as u32,
            knee: job.brightness_curve.glow_knee(),
        });
        let gathered = self.gathered.as_entire_binding();
        let half_blurred = self.half_blurred.as_entire_binding();
        for (pipeline, source, result) in [
            (&pipelines.gather_glow, (1, TextureView(picture)), (3, gathered.clone())),
            (&pipelines.blur_rows, (2, gathered), (3, half_blurred.clone())),
            (&pipelines.blur_columns, (2, half_blurred), (4, TextureView(glow))),
        ] {
            let workgroups = self.size.map(|side| side.div_ceil(WORKGROUP_SIDE));
            encoder.dispatch(pipeline, &[(0, params.as_entire_binding()), source, result], None, workgroups);
        }
    }
}
