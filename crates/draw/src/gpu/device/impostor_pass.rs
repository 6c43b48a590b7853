//! Adds the quads of impostors to the picture texture.

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};
use wgpu::BindingResource::{Sampler, TextureView};

use super::{atlas::Atlas, encoder::JobEncoder, pipelines::Pipelines};
use crate::{
    Job, OwnedBuffer,
    impostors::{
        ImpostorPicture,
        quad::{Quad, Taps},
    },
};

/// Mirrors `Quad` in `impostors.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct QuadRecord {
    /// Its middle, in clip space and in the atlas.
    center: [Vec2; 2],
    /// From there to the middles of two edges, each in clip space and in the atlas.
    half_sides: [[Vec2; 2]; 2],
    /// The centres of the impostor's first and last texel.
    uv_limits: [Vec2; 2],
    /// The way in the atlas as far as the taps reach, the piece's half width in such reaches, and the count of taps.
    taps: [f32; 4],
    amount: [f32; 4],
    amount_per_tone: [f32; 4],
}

pub struct ImpostorPass {
    atlas: Atlas,
    sampler: wgpu::Sampler,
    records: Vec<QuadRecord>,
    quads: OwnedBuffer,
}

fn quad_buffer(device: &wgpu::Device, quads: usize) -> OwnedBuffer {
    let bytes = quads.next_power_of_two() * size_of::<QuadRecord>();
    OwnedBuffer::new(device, "quads", bytes as u64, wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST)
}

impl ImpostorPass {
    pub fn new(device: &wgpu::Device) -> Self {
        let linear = wgpu::FilterMode::Linear;
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            ..default()
        });
        Self { atlas: Atlas::new(device), sampler, records: Vec::new(), quads: quad_buffer(device, 1) }
    }

    /// Sends a picture's quads and impostors to the adapter, and returns the bytes that this took.
    pub fn upload(&mut self, encoder: &mut JobEncoder, job: &Job, picture: &ImpostorPicture) -> usize {
        let atlas_bytes = self.atlas.hold(encoder, &picture.impostors);
        let places: Vec<_> = picture.impostors.iter().map(|impostor| self.atlas.place(impostor)).collect();
        let to_clip = 2.0 / job.picture_size().as_vec2();
        let to_uv = self.atlas.texture.size.as_vec2().recip();
        let middle = (job.lens.size.as_vec2() / 2.0 * to_clip - 1.0) * Vec2::new(1.0, -1.0);
        let record = |quad: &Quad| {
            let first = places[quad.impostor].as_vec2() + 0.5;
            let half = picture.impostors[quad.impostor].middle();
            let taps = quad.taps.map_or([0.0; 4], |Taps { count, across, reach, half_width }| {
                let way = quad.to_texels * across * reach * to_uv;
                [way.x, way.y, half_width / reach, count as f32]
            });
            let [x_axis, y_axis] = [quad.half_sides.x_axis, quad.half_sides.y_axis];
            QuadRecord {
                center: [middle + quad.center * to_clip, (first + half) * to_uv],
                half_sides: [x_axis, y_axis].map(|side| [side * to_clip, quad.to_texels * side * to_uv]),
                uv_limits: [first * to_uv, (first + 2.0 * half) * to_uv],
                taps,
                amount: (quad.amount * picture.gain).to_array(),
                amount_per_tone: (quad.amount_per_tone * picture.gain).to_array(),
            }
        };
        self.records.clear();
        self.records.extend(picture.quads.iter().map(record));
        let bytes: &[u8] = bytemuck::cast_slice(&self.records);
        if bytes.len() as u64 > self.quads.size() {
            self.quads = quad_buffer(encoder.device, self.records.len());
        }
        encoder.write_buffer(&self.quads, bytes);
        atlas_bytes + bytes.len()
    }

    /// Draws the picture that was uploaded last.
    pub fn encode(
        &self,
        encoder: &mut JobEncoder,
        pipelines: &Pipelines,
        picture: &wgpu::TextureView,
        clears: bool,
    ) {
        let pipeline = &pipelines.impostors;
        let bindings = [(0, TextureView(&self.atlas.texture.view)), (1, Sampler(&self.sampler))];
        let bindings = encoder.bind_group(&pipeline.get_bind_group_layout(0), &bindings);
        let mut pass = encoder.render_pass(picture, clears);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.set_vertex_buffer(0, self.quads.slice(..));
        pass.draw(0..4, 0..self.records.len() as u32);
    }
}
