//! The whole-number sums of a limit set's samples, and the passes that fill and read them.

use std::ops::Range;

use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages;

use super::{encoder::JobEncoder, pipelines::ComputePipelines};
use crate::{
    OwnedBuffer,
    brightness::EXPOSURE_PERCENTILE,
    gpu::sample_set::{Kernel, SampleSet},
    kinds::curves::REVEAL_BLEND,
};

/// WebGPU's default limits on a storage binding, and on the workgroups of a dispatch.
const LARGEST_BINDING: u32 = 128 << 20;
const MAX_WORKGROUPS: u32 = 65_535;
const BYTES_PER_PIXEL: u32 = 16;
const SAMPLES_PER_SUBMISSION: f64 = 8e6;
const POINTS_PER_THREAD: u32 = 256;
const THREADS: u32 = 64;
const HISTOGRAM_BYTES: u64 = 2_048 * 4;
/// Rows that one workgroup of the histogram looks at, and that all of them do in a dense picture.
const HISTOGRAM_ROWS: u32 = 8;
const SAMPLED_ROWS: u32 = 360;
/// With fewer samples than this, the histogram looks at every pixel.
const SPARSE: f64 = 300_000.0;
const PICTURE_WORKGROUP: UVec2 = UVec2::new(32, 4);

/// Mirrors `Params` in `accumulate.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SampleParams {
    ground: Vec3,
    front: f32,
    front_blend: f32,
    lighting: [f32; 3],
    band: BandRecord,
    first: u32,
    end: u32,
    padding: [u32; 3],
}

/// Mirrors `Params` in `resolve.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ResolveParams {
    band: BandRecord,
    row_stride: u32,
    percentile: f32,
    share: f32,
    padding: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BandRecord {
    width: u32,
    first_row: u32,
    rows: u32,
}

/// One binding holds 4K. A larger stage is cut into bands of rows.
pub struct Sums {
    pub size: UVec2,
    bands: Vec<(BandRecord, OwnedBuffer)>,
    histogram: OwnedBuffer,
    gain: OwnedBuffer,
}

impl Sums {
    pub fn new(device: &wgpu::Device, size: UVec2) -> Self {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST;
        let row_bytes = size.x * BYTES_PER_PIXEL;
        let most_rows = LARGEST_BINDING / row_bytes;
        let band = |first_row: u32| {
            let rows = most_rows.min(size.y - first_row);
            (
                BandRecord { width: size.x, first_row, rows },
                OwnedBuffer::new(device, "sums", (rows * row_bytes).into(), usage),
            )
        };
        Self {
            size,
            bands: (0..size.y).step_by(most_rows as usize).map(band).collect(),
            histogram: OwnedBuffer::new(device, "histogram", HISTOGRAM_BYTES, usage),
            gain: OwnedBuffer::new(device, "gain", 4, usage),
        }
    }

    /// The set's first item starts the sums afresh.
    pub fn add(
        &self,
        encoder: &mut JobEncoder,
        pipelines: &ComputePipelines,
        set: &SampleSet,
        items: Range<u32>,
    ) {
        if items.start == 0 {
            self.bands.iter().for_each(|(_, sums)| encoder.commands.clear_buffer(sums, 0, None));
        }
        let (pipeline, most_items) = match set.kernel {
            Kernel::Subdivide { .. } => (&pipelines.subdivide, MAX_WORKGROUPS),
            Kernel::Chaos => (&pipelines.chaos, u32::MAX),
        };
        let arrays = encoder.upload(&set.upload, || pipeline.get_bind_group_layout(1));
        let sample_count = encoder.sample_count;
        let stride = set.items_for(SAMPLES_PER_SUBMISSION).min(most_items);
        for first in items.clone().step_by(stride as usize) {
            if first > items.start {
                encoder.split();
            }
            let end = first.saturating_add(stride).min(items.end);
            for (band, sums) in &self.bands {
                let params = encoder.uniform(&SampleParams {
                    ground: set.ground.to_vec3(),
                    front: set.front,
                    front_blend: REVEAL_BLEND,
                    lighting: [set.lighting.base, set.lighting.slope, set.lighting.least],
                    band: *band,
                    first,
                    end,
                    padding: default(),
                });
                let mut bindings = vec![(0, params.as_entire_binding()), (1, sums.as_entire_binding())];
                let workgroups = match set.kernel {
                    Kernel::Subdivide { .. } => {
                        bindings.push((2, sample_count.as_entire_binding()));
                        end - first
                    }
                    Kernel::Chaos => {
                        (end.div_ceil(POINTS_PER_THREAD) - first / POINTS_PER_THREAD).div_ceil(THREADS)
                    }
                };
                encoder.dispatch(pipeline, &bindings, Some(arrays), UVec2::new(workgroups, 1));
            }
        }
    }

    /// `samples` is about how many the sums hold, and `share` their part of the picture's light.
    pub fn resolve(
        &self,
        encoder: &mut JobEncoder,
        pipelines: &ComputePipelines,
        samples: f64,
        share: f32,
        picture: &wgpu::TextureView,
    ) {
        let row_stride = if samples < SPARSE { 1 } else { (self.size.y / SAMPLED_ROWS).max(1) };
        let params = |&(band, _): &(BandRecord, _)| {
            encoder.uniform(&ResolveParams {
                band,
                row_stride,
                percentile: EXPOSURE_PERCENTILE as f32,
                share,
                padding: default(),
            })
        };
        let params: Vec<_> = self.bands.iter().map(params).collect();
        let histogram = (2, self.histogram.as_entire_binding());
        let gain = (3, self.gain.as_entire_binding());

        encoder.commands.clear_buffer(&self.histogram, 0, None);
        for ((band, sums), params) in self.bands.iter().zip(&params) {
            let bindings =
                [(0, params.as_entire_binding()), (1, sums.as_entire_binding()), histogram.clone()];
            let workgroups = UVec2::new(band.rows.div_ceil(row_stride * HISTOGRAM_ROWS), 1);
            encoder.dispatch(&pipelines.count_weights, &bindings, None, workgroups);
        }
        let bindings = [(0, params[0].as_entire_binding()), histogram, gain.clone()];
        encoder.dispatch(&pipelines.expose, &bindings, None, UVec2::ONE);
        for ((band, sums), params) in self.bands.iter().zip(&params) {
            let picture = (4, wgpu::BindingResource::TextureView(picture));
            let bindings =
                [(0, params.as_entire_binding()), (1, sums.as_entire_binding()), gain.clone(), picture];
            let workgroups = (UVec2::new(band.width, band.rows) + PICTURE_WORKGROUP - 1) / PICTURE_WORKGROUP;
            encoder.dispatch(&pipelines.write_picture, &bindings, None, workgroups);
        }
    }
}
