//! Compares small pictures from the adapter with the CPU's, one for each kernel, before the show
//! trusts it.

use std::sync::{Arc, OnceLock};

use bevy::{
    math::{DVec2, UVec2},
    prelude::*,
};
use half::f16;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{
    encoder::buffer,
    errors::{catching_errors, mapped_bytes},
    executor::{Executor, Targets, texture},
};
use crate::{
    draw::{
        brightness::BrightnessCurve,
        camera::lens::Lens,
        cloud::{CloudShape, PlaneCloud, PointCloud},
        cpu,
        curves::{CurveShapes, LimitCurves, PlaneCurve},
        display_list::{DensityContent, DisplayList},
        gpu::{GpuRenderer, job::Job, link::GpuError},
        marks::{pen::Pen, target::Nib},
        palette::Palette,
        quality::RenderMode,
        request::RenderRequest,
        textures::{GLOW_FORMAT, PICTURE_FORMAT},
    },
    fractals::{
        attractor::Attractor,
        curve::{Curve, Reverse},
        geometry::Bounds,
        ifs::{Ifs, Map},
        splitting::Splitting,
    },
};

/// A row of the picture texture is then a multiple of the 256 bytes that a copy needs.
const SIZE: UVec2 = UVec2::new(96, 64);
const TEXEL_BYTES: u32 = 8;
/// The share of the CPU's light by which the adapter's may differ, summed over the pixels.
const TOLERANCE: f32 = 0.1;

/// A job, and what the CPU makes of the same content.
pub struct Probe {
    job: Job,
    expected: Vec<Vec3>,
}

fn figures() -> Vec<DensityContent> {
    let curve = Curve::of(&[30.0, -30.0, -60.0, 60.0], Reverse::None);
    let plane = PlaneCurve { roots: [curve.first()].into(), curve: Arc::new(curve), inset: None };
    let curves = DensityContent::Curves(LimitCurves { shapes: CurveShapes::Plane(vec![plane]), front: 1.0 });

    let marks = DensityContent::Marks(Arc::new(|pen: &mut Pen| {
        let low = pen.palette.at(0.3);
        let high = pen.palette.at(0.9);
        pen.line_to(Nib { at: DVec2::new(-40.0, -25.0), width: 2.0, colour: low });
        pen.line_to(Nib { at: DVec2::new(40.0, -10.0), width: 6.0, colour: high });
        pen.disc(DVec2::new(-25.0, 10.0), 9.0, high);
        pen.square(DVec2::new(0.3, 12.0), 15.0, low);
        pen.polygon(&[(15.0, 0.0), (40.0, 5.0), (25.0, 25.0)].map(|corner| (corner.into(), high)));
    }));

    let triangle =
        [(0.0, 0.0), (0.5, 0.0), (0.25, 0.2)].map(|(x, y)| Map::from_row([0.5, 0.0, 0.0, 0.5, x, y, 0.33]));
    let cloud = Ifs::new(&triangle).ok().and_then(|ifs| Attractor::find(ifs).ok()).map(|attractor| {
        let plane =
            PlaneCloud { roots: [attractor.root()].into(), attractor: Arc::new(attractor), is_moving: false };
        let rng = ChaCha8Rng::seed_from_u64(0);
        let count = 2_000;
        DensityContent::Cloud(Box::new(PointCloud {
            shape: CloudShape::Plane(plane),
            rng,
            count,
            final_count: count,
        }))
    });
    [curves, marks].into_iter().chain(cloud).collect()
}

fn light(pixel: Vec4, brightness_curve: BrightnessCurve) -> Vec3 {
    pixel.truncate() / pixel.w.max(1e-20) * brightness_curve.light(pixel.w)
}

/// For a background task.
pub fn probes() -> Vec<Probe> {
    let size = SIZE.as_dvec2();
    let palette = &Palette::built_in()[0];
    let lens = Lens::fitting(Bounds { min: DVec2::splat(-0.2), max: DVec2::new(1.2, 0.7) }, size, size);
    let probe = |content: DensityContent| {
        let brightness_curve = content.brightness_curve();
        let expected = cpu::reference(&content, lens, palette.clone())
            .into_iter()
            .map(|pixel| light(pixel, brightness_curve));
        let mut list = DisplayList::default();
        list.set_density(0.0, content);
        let request = RenderRequest {
            list: &list,
            lens,
            palette,
            render_mode: RenderMode::Exact,
            frame_period: default(),
            is_at_rest: true,
        };
        let job = GpuRenderer::default().render(list.density.as_ref()?, &request, &mut default()).pop()?;
        Some(Probe { job, expected: expected.collect() })
    };
    figures().into_iter().filter_map(probe).collect()
}

/// For each probe that has been read back, whether it was right.
pub struct SelfCheck(Vec<Arc<OnceLock<bool>>>);

impl SelfCheck {
    pub fn start(executor: &mut Executor, probes: Vec<Probe>) -> Result<Self, GpuError> {
        let device = executor.device.clone();
        let start_all = || probes.into_iter().map(|probe| probe.start(executor)).collect::<Result<_, _>>();
        catching_errors(&device, start_all).map_err(GpuError::Refused)?.map(Self)
    }

    /// `None` until the adapter has answered.
    pub fn has_passed(&self) -> Option<bool> {
        self.0.iter().try_fold(true, |so_far, result| Some(so_far & result.get()?))
    }
}

impl Probe {
    fn start(self, executor: &mut Executor) -> Result<Arc<OnceLock<bool>>, GpuError> {
        let device = executor.device.clone();
        let picture = texture(&device, SIZE, PICTURE_FORMAT);
        let glow = texture(&device, self.job.glow_size(), GLOW_FORMAT);
        let targets =
            Targets { picture: &picture.create_view(&default()), glow: &glow.create_view(&default()) };
        executor.run(&self.job, targets, drop)?;

        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        let readback = buffer(&device, "self-check", (SIZE.element_product() * TEXEL_BYTES).into(), usage);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(SIZE.x * TEXEL_BYTES), ..default() };
        let mut commands = device.create_command_encoder(&default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &readback, layout };
        commands.copy_texture_to_buffer(picture.as_image_copy(), destination, picture.size());
        let result = Arc::new(OnceLock::new());
        let answer = result.clone();
        let mapped = readback.clone();
        commands.map_buffer_on_submit(&readback, wgpu::MapMode::Read, .., move |outcome| {
            _ = answer.set(mapped_bytes(&mapped, outcome).is_some_and(|bytes| self.is_matched_by(&bytes)));
        });
        executor.queue.submit([commands.finish()]);
        Ok(result)
    }

    fn is_matched_by(&self, texels: &[u8]) -> bool {
        let halves: Vec<_> =
            texels.as_chunks().0.iter().map(|&half| f16::from_le_bytes(half).to_f32()).collect();
        let drawn = halves.chunks(4).map(|texel| light(Vec4::from_slice(texel), self.job.brightness_curve));
        let error: f32 =
            drawn.zip(&self.expected).map(|(drawn, expected)| (drawn - *expected).abs().element_sum()).sum();
        error <= TOLERANCE * self.expected.iter().sum::<Vec3>().element_sum()
    }
}
