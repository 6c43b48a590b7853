//! Draws recorded marks into the picture texture.

use std::sync::Arc;

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

use super::{encoder::JobEncoder, pipelines::Pipelines};
use crate::{Job, Reprojection, gpu::recorder::MarkBatch};

const VERTICES_PER_QUAD: u32 = 6;
const QUADS_PER_SUBMISSION: u64 = 2_000_000;

/// Mirrors `Params` in `marks.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MarksParams {
    offset: Vec2,
    scale: f32,
    padding: u32,
    center: Vec2,
    size: Vec2,
}

pub fn upload<'a>(
    encoder: &mut JobEncoder,
    pipelines: &Pipelines,
    batch: &'a MarkBatch,
) -> &'a wgpu::BindGroup {
    encoder.upload(&batch.upload, || pipelines.marks(batch.overlap).get_bind_group_layout(1))
}

pub struct MarksPass<'a> {
    pub batches: &'a [Arc<MarkBatch>],
    pub view: Reprojection,
    pub clears: bool,
}

impl MarksPass<'_> {
    pub fn encode(
        self,
        encoder: &mut JobEncoder,
        pipelines: &Pipelines,
        job: &Job,
        picture: &wgpu::TextureView,
    ) {
        let params = encoder.uniform(&MarksParams {
            offset: self.view.offset.as_vec2(),
            scale: self.view.scale as f32,
            padding: 0,
            center: job.lens.size.as_vec2() / 2.0,
            size: job.picture_size().as_vec2(),
        });
        let pipeline = pipelines.marks(self.batches.first().map(|batch| batch.overlap).unwrap_or_default());
        let params =
            encoder.bind_group(&pipeline.get_bind_group_layout(0), &[(0, params.as_entire_binding())]);
        let uploaded: Vec<_> =
            self.batches.iter().map(|batch| (batch, upload(encoder, pipelines, batch))).collect();
        let mut batches = uploaded.into_iter().peekable();
        let mut clears = self.clears;
        loop {
            let mut pass = encoder.render_pass(picture, std::mem::take(&mut clears));
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &params, &[]);
            let mut quads = 0;
            while let Some((batch, arrays)) = batches.next_if(|_| quads < QUADS_PER_SUBMISSION) {
                pass.set_bind_group(1, arrays, &[]);
                for draw in &batch.draws {
                    let vertices = draw.marks.start * VERTICES_PER_QUAD..draw.marks.end * VERTICES_PER_QUAD;
                    pass.draw(vertices, draw.placements.clone());
                }
                quads += batch.quad_count();
            }
            drop(pass);
            if batches.peek().is_none() {
                return;
            }
            encoder.split();
        }
    }
}
