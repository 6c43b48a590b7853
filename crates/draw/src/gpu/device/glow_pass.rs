//! Blurs the picture texture into the glow texture.

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};
use wgpu::BindingResource::TextureView;

use super::{encoder::JobEncoder, pipelines::Pipelines};
use crate::{Job, OwnedTexture, glow, textures::PICTURE_FORMAT};

/// Mirrors `Params` in `glow.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct GlowParams {
    kernel: [f32; 2 * glow::REACH + 1],
    padding: u32,
    pixels_per_texel: u32,
    stride: u32,
    stagger: u32,
    knee: f32,
}

/// The light on the coarse grid, before and after the first blur.
pub struct GlowGrids {
    pub size: UVec2,
    gathered: OwnedTexture,
    half_blurred: OwnedTexture,
}

impl GlowGrids {
    pub fn new(device: &wgpu::Device, size: UVec2) -> Self {
        let grid = || OwnedTexture::target(device, size, PICTURE_FORMAT);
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
        /// A texel that looks at this many of its pixels does not flicker.
        const ENOUGH_PIXELS: u32 = 32;

        let side = glow::pixels_per_texel(job.lens) as u32;
        let stride =
            (1..=side).rfind(|&stride| side.is_multiple_of(stride) && side * side / stride >= ENOUGH_PIXELS);
        let params = encoder.uniform(&GlowParams {
            kernel: glow::kernel(job.lens),
            padding: 0,
            pixels_per_texel: side,
            stride: stride.unwrap_or(1),
            stagger: 7,
            knee: job.brightness_curve.glow_knee(),
        });
        let lit = job.lit();
        let margin = glow::MARGIN as u32;
        let lit = URect::from_corners(lit.min / side + margin, (lit.max + side - 1) / side + margin);
        let blurred = URect::from_corners(lit.min - margin, lit.max + margin);
        for (pipeline, source, target, area) in [
            (&pipelines.gather_glow, picture, &self.gathered.view, lit),
            (&pipelines.blur_rows, &self.gathered.view, &self.half_blurred.view, blurred),
            (&pipelines.blur_columns, &self.half_blurred.view, glow, blurred),
        ] {
            let bindings = [(0, params.as_entire_binding()), (1, TextureView(source))];
            let bindings = encoder.bind_group(&pipeline.get_bind_group_layout(0), &bindings);
            let mut pass = encoder.render_pass(target, true);
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.set_scissor_rect(area.min.x, area.min.y, area.width(), area.height());
            pass.draw(0..3, 0..1);
        }
    }
}
