//! Plans the adapter's work on a flame. Its orbits and its sums stay on the adapter from frame to frame.

pub mod kernel;
mod kernels;
pub mod pace;
mod pass;
#[cfg(test)]
pub mod tests;
mod work;

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use fiddlehead_maths::flame::Flame;

use self::{
    kernel::{MapCode, WORKGROUP_ORBITS},
    kernels::{Kernels, Patience},
    pace::{FADE_SECONDS, FlamePace},
    pass::FlamePass,
    work::{FlameDevelopment, FlameProgram, FlameSamples, MAX_JOB_SAMPLES},
};
use crate::{
    Demand, FlameCloud, GpuError, Job, Lens, Painter, PictureKey, Progress, RenderRequest, RenderStats, Step,
    gpu::device::{encoder::JobEncoder, pipelines::ComputePipelines},
};

/// Their sums fill the largest buffer that every adapter has. 4K has fewer.
const MAX_PIXELS: f64 = 8_380_000.0;
/// With this part of its samples a build-up looks finished, so it may take the rest at once. That gives the adapter
/// enough work to show its top speed.
const SPRINT_DIVISOR: u64 = 8;

/// What is in the adapter's sums.
struct Sums {
    key: PictureKey,
    pose: f64,
    /// Each sample counts by how little it has faded.
    samples: f64,
    /// The part of that which is from earlier poses.
    stale: f64,
    /// The samples since the sums last made room for more.
    unchecked: u64,
}

/// Why the adapter does not draw a flame.
#[derive(Debug)]
pub enum Refusal {
    TooLarge,
    Failed(GpuError),
}

#[derive(Default)]
pub struct FlamePlanner {
    pace: FlamePace,
    /// Only the render world uses it, in the jobs.
    pass: Arc<Mutex<FlamePass>>,
    kernels: Kernels,
    /// The flame whose shader was last compiled ahead of time.
    expected: Option<Arc<Flame>>,
    /// The shader that drew last.
    pipeline: Option<wgpu::ComputePipeline>,
    sums: Option<Sums>,
    /// The samples that the orbits have given since they began.
    played: u64,
    /// The count that the scene asked for in the latest picture.
    developed_count: u64,
    /// The short side at which the flame has enough samples to move. It is settled when the build-up ends.
    moving_side: Option<f64>,
    is_finished: bool,
}

impl Painter for FlamePlanner {
    fn is_finished(&self) -> bool {
        self.is_finished
    }

    fn progress(&self) -> Progress {
        Progress {
            samples: self.sums.as_ref().map_or(0, |sums| sums.samples as u64),
            moving_side: self.moving_side,
        }
    }

    fn record_frame(&mut self, cost: Duration, demand: &Demand) {
        self.pace.record_frame(cost, demand);
    }

    fn record_samples(&mut self, count: u32, busy: Duration) {
        self.pace.record_samples(count, busy);
    }
}

impl FlamePlanner {
    /// The jobs that bring the picture up to date. `live` is what the frame may cost, in a live show.
    pub(crate) fn plan(
        &mut self,
        device: &wgpu::Device,
        cloud: &FlameCloud,
        wanted: PictureKey,
        request: &RenderRequest,
        live: Option<(Demand, Step)>,
        stats: &mut RenderStats,
    ) -> Result<Vec<Job>, Refusal> {
        let lens = self.lens(cloud, request, live);
        let sprints = live.is_some_and(|(demand, _)| demand.may_saturate)
            && cloud.count > cloud.final_count / SPRINT_DIVISOR;
        let pixel_share = (lens.scale / request.lens.scale).powi(2);
        let scheduled = cloud.count as f64 * pixel_share;
        let count = if sprints { cloud.final_count as f64 * pixel_share } else { scheduled };
        let wanted = PictureKey { lens, count: count.ceil() as u64, ..wanted };
        self.is_finished = self.developed_count == cloud.count
            && self.sums.as_ref().is_some_and(|sums| {
                (sums.key, sums.pose) == (wanted, cloud.pose)
                    && sums.samples + 1.0 > wanted.count as f64
                    && sums.stale == 0.0
            });
        if self.is_finished {
            return Ok(Vec::new());
        }
        let (flame, shot) = (cloud.seen(request.lens, request.palette), cloud.shot(lens));
        let code = MapCode::of(&flame, 1.0 / shot.to_pixels.x_axis.length()).ok_or(Refusal::TooLarge)?;
        let patience = if live.is_some() { Patience::DoNotWait } else { Patience::Wait };
        let Some(pipeline) =
            self.kernels.get(device, &code.text, patience).transpose().map_err(Refusal::Failed)?
        else {
            return Ok(Vec::new());
        };
        if live.is_some() {
            self.compile_ahead(device, cloud);
        }
        if self.pipeline.replace(pipeline.clone()).is_none_or(|before| before != pipeline) {
            self.pace.change_shader();
        }

        let most = live.map_or(u64::MAX, |(demand, step)| {
            let pixels = lens.size.element_product();
            let enough =
                if cloud.pose > 0.0 { step.detail.samples_per_pixel * pixels } else { f64::INFINITY };
            self.pace.samples_per_frame(&demand).min(enough as u64)
        });
        let (mut sums, mut kept) = self.carried_over(wanted, cloud.pose, most, live.is_some());
        let program = Arc::new(FlameProgram {
            pipeline,
            numbers: code.numbers,
            tables: kernel::tables(&flame),
            map_count: flame.maps.len() as u32,
            has_smooth_palette: flame.palette.is_smooth,
            orbit_count: orbit_count(cloud.final_count),
            shot,
        });
        let mut jobs = Vec::new();
        let mut left = ((wanted.count as f64 - sums.samples).ceil() as u64).min(most);
        stats.samples += left;
        sums.samples += left as f64;
        while left > 0 || kept < 1.0 {
            let count = left.min(MAX_JOB_SAMPLES);
            let fades = kept < 1.0 || sums.unchecked + count > MAX_JOB_SAMPLES;
            let (kept, first) = (fades.then_some(std::mem::replace(&mut kept, 1.0)), self.played);
            let samples = FlameSamples { program: program.clone(), kept, first, count: count as u32 };
            jobs.push(self.job(lens, Some(samples.count), move |pass, encoder, pipelines, _| {
                pass.add(encoder, pipelines, &samples)
            }));
            sums.unchecked = if fades { count } else { sums.unchecked + count };
            self.played += count;
            left -= count;
        }
        // The blur keeps to the schedule of the build-up, however far ahead the samples are.
        let done = cloud.count as f64 * (sums.samples / scheduled.max(1.0)).min(1.0);
        self.developed_count = cloud.count;
        let development = FlameDevelopment {
            density: shot.to_pixels.matrix2.determinant().abs() / sums.samples.max(1.0),
            estimator: flame.estimator.limited_to(cloud.widest_blur(done as u64, lens)),
            filter: flame.filter,
            tone: flame.tone,
            faint_light: shot.faint_light(flame.tone, 1),
            grading: flame.grading,
        };
        jobs.push(self.job(lens, None, move |pass, encoder, pipelines, picture| {
            pass.develop(encoder, pipelines, &development, shot.size, picture)
        }));
        self.is_finished = live.is_none();
        self.sums = Some(sums);
        stats.short_side = Some(shot.size.min_element());
        Ok(jobs)
    }

    fn job(
        &self,
        lens: Lens,
        samples: Option<u32>,
        encode: impl Fn(&mut FlamePass, &mut JobEncoder, &ComputePipelines, &wgpu::TextureView)
        + Send
        + Sync
        + 'static,
    ) -> Job {
        let pass = self.pass.clone();
        Job::own(lens, samples, move |encoder, picture| {
            if let (Ok(mut pass), Some(pipelines)) = (pass.lock(), encoder.pipelines) {
                encode(&mut pass, encoder, pipelines.compute(), picture);
            }
        })
    }

    /// The stage's lens, or one with fewer pixels. It has a whole number of them.
    fn lens(&mut self, cloud: &FlameCloud, request: &RenderRequest, live: Option<(Demand, Step)>) -> Lens {
        let (size, short_side) = (request.lens.size, request.lens.short_side());
        let mut scale = (MAX_PIXELS / size.element_product()).sqrt().min(1.0);
        if let Some((demand, step)) = live {
            if cloud.pose == 0.0 && (cloud.count < cloud.final_count || self.played < cloud.count / 4) {
                self.moving_side = self.pace.moving_short_side(&demand, size.max_element() / short_side);
            } else if cloud.pose > 0.0 && !request.is_at_rest {
                scale = scale.min(step.short_side.min(self.moving_side.unwrap_or(short_side)) / short_side);
            }
        }
        let lens = request.lens.resampled(scale);
        Lens { size: lens.size.round().max(bevy::math::DVec2::ONE), ..lens }
    }

    fn compile_ahead(&mut self, device: &wgpu::Device, cloud: &FlameCloud) {
        let is_new =
            |flame: &&Arc<Flame>| self.expected.as_ref().is_none_or(|known| !Arc::ptr_eq(known, flame));
        if let Some(flame) = cloud.upcoming.as_ref().filter(is_new) {
            self.expected = Some(flame.clone());
            MapCode::of(flame, 1.0).map(|code| self.kernels.get(device, &code.text, Patience::DoNotWait));
        }
    }

    /// What stays of the sums when at most `most` samples are about to be added, and the share of them that it is.
    fn carried_over(&mut self, wanted: PictureKey, pose: f64, most: u64, is_live: bool) -> (Sums, f64) {
        /// Once a flame stands still, its earlier poses fade by this in each frame, until they are this share of it.
        const STILL_FADE: f64 = 0.75;
        const UNSEEN: f64 = 0.01;

        let is_usable = |sums: &Sums| wanted.extends(sums.key) && (is_live || sums.pose == pose);
        let Some(sums) = self.sums.take().filter(is_usable) else {
            // A file is a function of its recipe, so its orbits begin again too.
            self.played = if is_live { self.played } else { 0 };
            return (Sums { key: wanted, pose, samples: 0.0, stale: 0.0, unchecked: 0 }, 0.0);
        };
        let (kept, stale) = if sums.pose != pose {
            let room = wanted.count.saturating_sub(most) as f64 / sums.samples.max(1.0);
            ((-(pose - sums.pose).abs() / FADE_SECONDS).exp().min(room), sums.samples)
        } else if sums.stale > UNSEEN * sums.samples {
            (STILL_FADE, sums.stale)
        } else {
            (1.0, 0.0)
        };
        (Sums { key: wanted, pose, samples: sums.samples * kept, stale: stale * kept, ..sums }, kept)
    }
}

/// Enough to fill a large adapter, but few enough in a small picture that each is long.
fn orbit_count(samples: u64) -> u32 {
    const MOST: u64 = 1 << 16;
    const LEAST_STEPS: u64 = 2_000;

    ((samples / LEAST_STEPS).clamp(1, MOST) as u32).next_multiple_of(WORKGROUP_ORBITS)
}
