//! Compares small pictures from the adapter with the CPU's, one for each shader, before the show
//! trusts it.

use std::sync::{Arc, OnceLock};

use bevy::{
    math::{DVec2, UVec2},
    prelude::*,
};
use fiddlehead_formats::flame;
use fiddlehead_maths::{Attractor, Bounds, Curve, Ifs, Map, Reverse, Splitting, flame::FlamePicture};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{
    encoder::{Submitter, render_pass},
    executor::{Executor, Targets},
    pipelines::READBACK_FORMAT,
};
use crate::{
    Blend, BrightnessCurve, CacheKey, ChaosGame, CloudShape, CurveShapes, Detail, DisplayList, Fidelity,
    FlameCloud, GpuError, Job, Lens, LimitCurves, Marks, NamedFlame, Nib, OwnedBuffer, OwnedTexture, Palette,
    Pen, PlaneCloud, PlaneCurve, PointCloud, RenderMode, RenderRequest, ShaderSupport, Step, cpu,
    gpu::{
        GpuRenderer,
        errors::{catching_errors, mapped_bytes},
        resources::bind_group,
    },
    kinds::{
        flame::{
            gpu::{FlamePlanner, Refusal},
            linear,
        },
        summed::Summed,
    },
    textures::{GLOW_FORMAT, PICTURE_FORMAT},
};

/// A row of the picture texture is then a multiple of the 256 bytes that a copy needs.
const SIZE: UVec2 = UVec2::new(96, 64);
const TEXEL_BYTES: u32 = 16;
/// The share of the CPU's light by which the adapter's may differ, summed over the pixels.
const TOLERANCE: f32 = 0.1;

/// The jobs of a picture, and what the CPU makes of the same content.
pub struct Probe {
    jobs: Vec<Job>,
    brightness_curve: BrightnessCurve,
    expected: Vec<Vec3>,
}

fn figures() -> Vec<(Box<dyn Summed>, Fidelity)> {
    let curve = Curve::of(&[30.0, -30.0, -60.0, 60.0], Reverse::None);
    let plane = PlaneCurve { roots: [curve.first()].into(), curve: Arc::new(curve), inset: None };
    let curves = LimitCurves { shapes: CurveShapes::Plane(vec![plane]), front: 1.0 };

    let drawing = Arc::new(|pen: &mut Pen| {
        let low = pen.palette.at(0.3);
        let high = pen.palette.at(0.9);
        pen.line_to(Nib { at: DVec2::new(-40.0, -25.0), width: 2.0, colour: low });
        pen.line_to(Nib { at: DVec2::new(40.0, -10.0), width: 6.0, colour: high });
        pen.disc(DVec2::new(-25.0, 10.0), 9.0, high);
        pen.square(DVec2::new(0.3, 12.0), 15.0, low);
        pen.polygon(&[(15.0, 0.0), (40.0, 5.0), (25.0, 25.0)].map(|corner| (corner.into(), high)));
    });
    let marks = Marks { blend: Blend::Add, drawing };

    // One map is squashed, so that some impostors are filtered across.
    let triangle = [(0.0, 0.0, 0.5), (0.5, 0.0, 0.5), (0.25, 0.2, 0.2)]
        .map(|(x, y, height)| Map::from_row([0.5, 0.0, 0.0, height, x, y, 0.33]));
    let attractor = Ifs::new(&triangle).ok().and_then(|ifs| Attractor::find(ifs).ok()).map(Arc::new);
    let clouds =
        [(2_000, Fidelity::Full), (u64::MAX, Fidelity::Draft)].into_iter().filter_map(|(count, fidelity)| {
            let attractor = attractor.clone()?;
            let plane = PlaneCloud {
                roots: [attractor.root()].into(),
                attractor,
                is_moving: fidelity == Fidelity::Draft,
            };
            let game = ChaosGame { rng: ChaCha8Rng::seed_from_u64(0), count, final_count: count };
            Some((Box::new(PointCloud::new(CloudShape::Plane(plane), game)) as _, fidelity))
        });
    [(Box::new(curves) as _, Fidelity::Full), (Box::new(marks) as _, Fidelity::Full)]
        .into_iter()
        .chain(clouds)
        .collect()
}

fn light(pixel: Vec4, brightness_curve: BrightnessCurve) -> Vec3 {
    pixel.truncate() / pixel.w.max(1e-20) * brightness_curve.light(pixel.w)
}

/// Of all that the device will draw. For a background task.
pub fn probes(device: &wgpu::Device, support: ShaderSupport) -> Result<Vec<Probe>, GpuError> {
    let size = SIZE.as_dvec2();
    let palette = &Palette::built_in()[0];
    let lens = Lens::fitting(Bounds { min: DVec2::splat(-0.2), max: DVec2::new(1.2, 0.7) }, size, size);
    let probe = |(content, fidelity): (Box<dyn Summed>, Fidelity)| {
        let brightness_curve = content.brightness_curve();
        let list = DisplayList::default();
        let request = request(&list, lens, palette);
        let step = (fidelity == Fidelity::Draft)
            .then(|| Step { detail: Detail::FULL, short_side: lens.short_side() });
        let key = request.key(CacheKey::of(()), content.items());
        let job =
            GpuRenderer::default().render(&*content, key, &request, support, step, &mut default())?.pop()?;
        let expected = cpu::reference(&*content, lens, palette.clone(), fidelity)
            .into_iter()
            .map(|pixel| light(pixel, brightness_curve));
        Some(Probe { jobs: vec![job], brightness_curve, expected: expected.collect() })
    };
    let flame = if support == ShaderSupport::Compute { flame_probe(device, size, palette)? } else { None };
    Ok(figures().into_iter().filter_map(probe).chain(flame).collect())
}

fn request<'a>(list: &'a DisplayList, lens: Lens, palette: &'a Arc<Palette>) -> RenderRequest<'a> {
    let render_mode = RenderMode::Exact;
    RenderRequest {
        list,
        lens,
        palette,
        render_mode,
        pixel_ratio: 1.0,
        frame_period: default(),
        is_at_rest: true,
    }
}

/// The two renderers draw a flame with different random numbers, so this one is small and has many samples.
fn flame_probe(
    device: &wgpu::Device,
    size: DVec2,
    palette: &Arc<Palette>,
) -> Result<Option<Probe>, GpuError> {
    const SAMPLES: u64 = 120_000;
    const FLAME: &str = "<flame size='96 64' scale='14' brightness='2' gamma='2' estimator_radius='3'>
        <xform weight='1' julia='1'/><xform weight='2' color='1' blur='0.7' post='1 0 0 1 0.6 0.3'/></flame>";

    let Ok(file) = flame::read(FLAME) else { return Ok(None) };
    let shown = NamedFlame { flame: file.flame.into(), title: default(), artist: None, original: None };
    let cloud = FlameCloud {
        shown,
        pose: 0.0,
        upcoming: None,
        own_palette: None,
        count: SAMPLES,
        final_count: SAMPLES,
        seed: 0,
    };
    let lens = Lens::fitting(Bounds::centred(size / size.y), size, size);
    let list = DisplayList::default();
    let request = request(&list, lens, palette);
    let key = request.key(CacheKey::of(()), SAMPLES);
    let jobs = match FlamePlanner::default().plan(device, &cloud, key, &request, None, &mut default()) {
        Err(Refusal::Failed(error)) => return Err(error),
        planned => planned.unwrap_or_default(),
    };
    let linear = |pixel| linear(pixel).truncate();
    let expected =
        FlamePicture::painted(&cloud.seen(lens, palette), cloud.shot(lens)).into_iter().map(linear).collect();
    Ok(Some(Probe { jobs, brightness_curve: BrightnessCurve::Coverage, expected }))
}

/// For each probe that has been read back, whether it was right.
pub struct SelfCheck(Vec<Arc<OnceLock<bool>>>);

impl SelfCheck {
    pub fn start(executor: &mut Executor, probes: Vec<Probe>) -> Result<Self, GpuError> {
        let device = executor.submitter.device.clone();
        let start_all = || probes.into_iter().map(|probe| probe.start(executor)).collect::<Result<_, _>>();
        catching_errors(&device, start_all).map_err(GpuError::Refused)?.map(Self)
    }

    /// `None` until the adapter has answered.
    pub fn has_passed(&self) -> Option<bool> {
        self.0.iter().try_fold(true, |so_far, result| Some(so_far & result.get()?))
    }
}

fn copy_bits(
    executor: &Executor,
    commands: &mut wgpu::CommandEncoder,
    picture: &OwnedTexture,
) -> OwnedTexture {
    let Executor { submitter: Submitter { device, .. }, pipelines, .. } = executor;
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
    let bits = OwnedTexture::new(device, picture.size, READBACK_FORMAT, usage);
    let source = std::iter::once((0, wgpu::BindingResource::TextureView(&picture.view)));
    let bindings = bind_group(device, &pipelines.readback.get_bind_group_layout(0), source);
    let mut pass = render_pass(commands, &bits.view, true);
    pass.set_pipeline(&pipelines.readback);
    pass.set_bind_group(0, &bindings, &[]);
    pass.draw(0..3, 0..1);
    bits
}

impl Probe {
    fn start(self, executor: &mut Executor) -> Result<Arc<OnceLock<bool>>, GpuError> {
        let device = executor.submitter.device.clone();
        let picture =
            OwnedTexture::new(&device, SIZE, PICTURE_FORMAT, executor.submitter.support.target_usages());
        for job in &self.jobs {
            let glow = OwnedTexture::target(&device, job.glow_size(), GLOW_FORMAT);
            executor.run(job, Targets { picture: &picture.view, glow: &glow.view }, None)?;
        }
        let mut commands = device.create_command_encoder(&default());
        let bits = copy_bits(executor, &mut commands, &picture);
        let bits = bits.view.texture();

        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        let readback =
            OwnedBuffer::new(&device, "self-check", (SIZE.element_product() * TEXEL_BYTES).into(), usage);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(SIZE.x * TEXEL_BYTES), ..default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &readback, layout };
        commands.copy_texture_to_buffer(bits.as_image_copy(), destination, bits.size());
        let result = Arc::new(OnceLock::new());
        let answer = result.clone();
        commands.map_buffer_on_submit(&readback.clone(), wgpu::MapMode::Read, .., move |outcome| {
            _ = answer.set(mapped_bytes(&readback, outcome).is_some_and(|bytes| self.is_matched_by(&bytes)));
        });
        executor.submitter.queue.submit([commands.finish()]);
        Ok(result)
    }

    fn is_matched_by(&self, texels: &[u8]) -> bool {
        let texels = texels.chunks(TEXEL_BYTES as usize).map(bytemuck::pod_read_unaligned);
        let drawn = texels.map(|texel| light(texel, self.brightness_curve));
        let error: f32 =
            drawn.zip(&self.expected).map(|(drawn, expected)| (drawn - *expected).abs().element_sum()).sum();
        error <= TOLERANCE * self.expected.iter().sum::<Vec3>().element_sum()
    }
}
