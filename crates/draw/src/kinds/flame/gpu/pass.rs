//! Keeps a flame's orbits and sums on the adapter, adds samples to them, and makes their picture.

use bevy::{math::DVec3, prelude::*};
use bytemuck::{Pod, Zeroable};
use fiddlehead_maths::flame::grading::CURVE_STEPS;
use wgpu::{BindingResource::TextureView, BufferUsages};

use super::{
    kernel::{SAMPLE_WEIGHT, WORKGROUP_ORBITS},
    work::{FlameDevelopment, FlameSamples},
};
use crate::{
    OwnedBuffer, OwnedTexture, ShaderSupport,
    gpu::device::{encoder::JobEncoder, pipelines::ComputePipelines},
    textures::PICTURE_FORMAT,
};

const ORBIT_BYTES: u64 = 48;
const SUM_BYTES: u64 = 16;
const TILE: UVec2 = UVec2::new(16, 8);
/// The distances of a blur's taps along the axes and the diagonals, from the last pass back.
const BLURS: [[i32; 2]; 6] = [[1, 1], [2, 1], [3, 2], [4, 3], [7, 5], [13, 9]];

/// Mirrors `Params` in `flame_orbits.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct OrbitParams {
    to_pixels: [[f32; 4]; 2],
    size: [u32; 2],
    first_orbit: u32,
    samples: u32,
    orbit_count: u32,
    map_count: u32,
    seed: u32,
    has_smooth_palette: u32,
}

/// Mirrors `Params` in `flame_picture.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PictureParams {
    tap_distances: [i32; 2],
    size: [u32; 2],
    variances: [f32; 3],
    filter_variance: f32,
    density: f32,
    sample_weight: f32,
    widest: f32,
    narrowest: f32,
    curve: f32,
    sharp_gain: f32,
    brightness: f32,
    inverse_gamma: f32,
    gamma_threshold: f32,
    vibrancy: f32,
    highlight_power: f32,
    kept: f32,
    inverse_knee: f32,
    faint_light: f32,
    padding: [f32; 2],
}

/// Mirrors `Grading` in `flame_picture.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct GradingParams {
    tint: [f32; 3],
    solidity: f32,
    saturation: f32,
    has_gradient: u32,
    has_curves: u32,
    padding: u32,
    backgrounds: [[f32; 4]; 9],
    curves: [[f32; 4]; CURVE_STEPS],
}

#[derive(Default)]
pub struct FlamePass {
    orbits: Option<OwnedBuffer>,
    numbers: Option<OwnedBuffer>,
    tables: Option<OwnedBuffer>,
    sums: Option<OwnedBuffer>,
    /// The passes of the blur draw in this and in the picture by turns.
    spare: Option<OwnedTexture>,
}

/// A buffer that is kept while its size stays the same. A new one holds zeros.
fn sized<'a>(kept: &'a mut Option<OwnedBuffer>, device: &wgpu::Device, size: u64) -> &'a wgpu::Buffer {
    kept.take_if(|buffer| buffer.size() != size);
    kept.get_or_insert_with(|| {
        OwnedBuffer::new(device, "flame", size, BufferUsages::STORAGE | BufferUsages::COPY_DST)
    })
}

fn tiles(size: UVec2) -> UVec2 {
    (size + TILE - 1) / TILE
}

impl FlamePass {
    pub fn add(&mut self, encoder: &mut JobEncoder, pipelines: &ComputePipelines, samples: &FlameSamples) {
        /// Mesa's software driver ends a thread's loops after 65,535 rounds in all.
        const MAX_ORBIT_STEPS: u32 = 256;

        let FlameSamples { program, kept, first, count } = samples;
        let (device, size) = (encoder.device, program.shot.size);
        let sums = sized(&mut self.sums, device, u64::from(size.element_product()) * SUM_BYTES);
        let orbits = sized(&mut self.orbits, device, u64::from(program.orbit_count) * ORBIT_BYTES);
        let [numbers, tables] = [(&mut self.numbers, &program.numbers), (&mut self.tables, &program.tables)]
            .map(|(kept, values)| {
                let buffer = sized(kept, device, size_of_val(&values[..]) as u64);
                encoder.write_buffer(buffer, bytemuck::cast_slice(values));
                buffer
            });
        if *first == 0 {
            encoder.commands.clear_buffer(orbits, 0, None);
        }
        match *kept {
            None => {}
            Some(0.0) => encoder.commands.clear_buffer(sums, 0, None),
            Some(kept) => {
                let params = encoder.uniform(&PictureParams {
                    size: size.into(),
                    kept: kept as f32,
                    ..Zeroable::zeroed()
                });
                let bindings = [(0, params.as_entire_binding()), (1, sums.as_entire_binding())];
                encoder.dispatch(&pipelines.fade_flame, &bindings, None, tiles(size));
            }
        }
        let [x_axis, y_axis, shift] = program.shot.to_pixels.to_cols_array_2d();
        let at_once = MAX_ORBIT_STEPS * program.orbit_count;
        for done in (0..*count).step_by(at_once as usize) {
            let params = encoder.uniform(&OrbitParams {
                to_pixels: [0, 1]
                    .map(|axis| [x_axis[axis], y_axis[axis], shift[axis], 0.0].map(|number| number as f32)),
                size: size.into(),
                first_orbit: (first % u64::from(program.orbit_count)) as u32,
                samples: (count - done).min(at_once),
                orbit_count: program.orbit_count,
                map_count: program.map_count,
                seed: program.shot.seed as u32,
                has_smooth_palette: program.has_smooth_palette.into(),
            });
            let bindings: Vec<_> = (0..)
                .zip([numbers, &params, tables, orbits, sums].map(wgpu::Buffer::as_entire_binding))
                .collect();
            encoder.dispatch(
                &program.pipeline,
                &bindings,
                None,
                UVec2::new(program.orbit_count / WORKGROUP_ORBITS, 1),
            );
        }
    }

    pub fn develop(
        &mut self,
        encoder: &mut JobEncoder,
        pipelines: &ComputePipelines,
        development: &FlameDevelopment,
        size: UVec2,
        picture: &wgpu::TextureView,
    ) {
        /// One more pass is not worth it for a blur that is wider by less than this.
        const TOLERATED_VARIANCE: f32 = 1.2;

        let device = encoder.device;
        let sums = sized(&mut self.sums, device, u64::from(size.element_product()) * SUM_BYTES);
        self.spare.take_if(|spare| spare.size != size);
        let spare = self.spare.get_or_insert_with(|| {
            OwnedTexture::new(device, size, PICTURE_FORMAT, ShaderSupport::Compute.target_usages())
        });
        let params = PictureParams::new(development, size);
        let widest = (params.widest.max(params.narrowest).powi(2) - 1.0) / 9.0 + params.filter_variance;
        // What each pass's own light gains in the later ones, between two bounds that no light reaches.
        let mut variances = vec![-1.0, 0.0];
        for [axis, diagonal] in BLURS {
            let reached = variances[variances.len() - 1];
            variances.extend(
                (TOLERATED_VARIANCE * reached < widest - 0.01)
                    .then_some(reached + (2 * axis * axis + 4 * diagonal * diagonal) as f32 / 9.0),
            );
        }
        variances.push(1e9);
        let passes = variances.len() - 2;
        let grading = encoder.uniform(&GradingParams::new(development));
        for (pass, &variances) in variances.array_windows().enumerate().rev() {
            let tap_distances = if pass + 1 == passes { [0; 2] } else { BLURS[pass] };
            let params = encoder.uniform(&PictureParams { tap_distances, variances, ..params });
            let [finer, coarser] =
                if pass % 2 == 0 { [picture, &spare.view] } else { [&spare.view, picture] };
            let bindings = [
                (0, params.as_entire_binding()),
                (1, sums.as_entire_binding()),
                (2, TextureView(coarser)),
                (3, TextureView(finer)),
                (4, grading.as_entire_binding()),
            ];
            let (pipeline, bindings) = if pass == 0 {
                (&pipelines.finish_flame, &bindings[..])
            } else {
                (&pipelines.spread_flame, &bindings[..4])
            };
            encoder.dispatch(pipeline, bindings, None, tiles(size));
        }
    }
}

impl PictureParams {
    fn new(
        &FlameDevelopment { density, estimator, filter, tone, faint_light, .. }: &FlameDevelopment,
        size: UVec2,
    ) -> Self {
        let radius = |pixels: f64| if estimator.is_on() { pixels as f32 + 1.0 } else { 1.0 };
        Self {
            size: size.into(),
            filter_variance: filter.variance() as f32,
            density: density as f32,
            sample_weight: SAMPLE_WEIGHT as f32,
            widest: radius(estimator.radius),
            narrowest: radius(estimator.minimum),
            curve: estimator.curve as f32,
            sharp_gain: if estimator.is_on() { 1.0 / (1.0 + 4.0 * (-4.5f32).exp()) } else { 1.0 },
            brightness: (tone.brightness * tone.exposure.gain) as f32,
            inverse_knee: tone.exposure.knee.recip() as f32,
            faint_light: faint_light as f32,
            inverse_gamma: tone.gamma.recip() as f32,
            gamma_threshold: tone.gamma_threshold as f32,
            vibrancy: tone.vibrancy as f32,
            highlight_power: tone.highlight_power as f32,
            ..Zeroable::zeroed()
        }
    }
}

impl GradingParams {
    fn new(FlameDevelopment { tone, grading, .. }: &FlameDevelopment) -> Self {
        let padded = |colour: DVec3| colour.as_vec3().extend(0.0).to_array();
        Self {
            tint: grading.tint.as_vec3().into(),
            solidity: grading.solidity as f32,
            saturation: grading.saturation as f32,
            has_gradient: grading.gradient.is_some().into(),
            has_curves: grading.curves.as_ref().map_or(0, |curves| 1 + u32::from(curves.include_background)),
            padding: 0,
            backgrounds: grading.gradient.unwrap_or([tone.background; 9]).map(padded),
            curves: grading
                .curves
                .as_ref()
                .map_or([[0.0; 4]; CURVE_STEPS], |curves| curves.table.map(padded)),
        }
    }
}
