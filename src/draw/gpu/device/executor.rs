//! Carries jobs out on the adapter.

use std::time::Duration;

use bevy::{platform::time::Instant, prelude::*};

use super::{
    encoder::{JobEncoder, JobMeters, staging_belt},
    errors::catching_errors,
    glow_pass::GlowGrids,
    marks_pass::{self, MarksPass},
    pipelines::{Pipelines, ShaderSources},
    sums::Sums,
};
use crate::draw::{
    gpu::{
        job::{Job, Work},
        link::{GpuError, JobReport},
        sample_set::Kernel,
    },
    textures::PICTURE_FORMAT,
};

/// The textures that a job draws in. They have the job's sizes.
#[derive(Clone, Copy)]
pub struct Targets<'a> {
    pub picture: &'a wgpu::TextureView,
    pub glow: &'a wgpu::TextureView,
}

pub fn texture(device: &wgpu::Device, size: UVec2, format: wgpu::TextureFormat) -> wgpu::Texture {
    use wgpu::TextureUsages as Usages;
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: Usages::TEXTURE_BINDING
            | Usages::STORAGE_BINDING
            | Usages::RENDER_ATTACHMENT
            | Usages::COPY_SRC,
        view_formats: &[],
    })
}

pub struct Executor {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pipelines: Pipelines,
    meters: JobMeters,
    belt: wgpu::util::StagingBelt,
    sums: Option<Sums>,
    glow_grids: Option<GlowGrids>,
    /// The picture of marks that only give off glow.
    glow_source: Option<(UVec2, wgpu::TextureView)>,
}

impl Executor {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue, sources: &ShaderSources) -> Result<Self, GpuError> {
        Ok(Self {
            pipelines: Pipelines::compile(&device, sources)?,
            meters: catching_errors(&device, || JobMeters::new(&device)).map_err(GpuError::Refused)?,
            belt: staging_belt(&device),
            device,
            queue,
            sums: None,
            glow_grids: None,
            glow_source: None,
        })
    }

    /// Submits the job, and returns the time that its commands took to write.
    pub fn run(
        &mut self,
        job: &Job,
        targets: Targets,
        report: impl FnOnce(JobReport) + Send + 'static,
    ) -> Result<Duration, GpuError> {
        let device = self.device.clone();
        let started = Instant::now();
        let submissions =
            catching_errors(&device, || self.encode(job, targets, report)).map_err(GpuError::Refused)?;
        let encoding = started.elapsed();
        let submit = || {
            submissions.into_iter().for_each(|commands| _ = self.queue.submit([commands]));
            self.belt.recall();
        };
        catching_errors(&device, submit).map(|()| encoding).map_err(GpuError::Refused)
    }

    fn encode(
        &mut self,
        job: &Job,
        targets: Targets,
        report: impl FnOnce(JobReport) + Send + 'static,
    ) -> Vec<wgpu::CommandBuffer> {
        let device = &self.device;
        let pipelines = &self.pipelines;
        let size = job.picture_size();
        self.glow_source.take_if(|(kept, _)| *kept != size);
        let picture = if job.is_glow_only {
            let create = || (size, texture(device, size, PICTURE_FORMAT).create_view(&default()));
            &self.glow_source.get_or_insert_with(create).1
        } else {
            targets.picture
        };

        let mut encoder = JobEncoder::new(device, &self.meters, &mut self.belt);
        let mut orbit_points = 0;
        match &job.work {
            Work::Preload(batch) => _ = marks_pass::upload(&mut encoder, pipelines, batch),
            Work::Marks { batches, view, clears } => {
                self.sums = None;
                MarksPass { batches, view: *view, clears: *clears }.encode(
                    &mut encoder,
                    pipelines,
                    job,
                    picture,
                );
            }
            Work::Samples { set, items, shows } => {
                self.sums.take_if(|sums| sums.size != size);
                let sums = self.sums.get_or_insert_with(|| Sums::new(device, size));
                sums.add(&mut encoder, pipelines, set, items.clone());
                if *shows {
                    sums.resolve(
                        &mut encoder,
                        pipelines,
                        f64::from(items.end) * set.samples_per_item,
                        picture,
                    );
                }
                if set.kernel == Kernel::Chaos {
                    orbit_points = items.len() as u64;
                }
            }
        }
        if job.shows() {
            self.glow_grids.take_if(|grids| grids.size != job.glow_size());
            let grids = self.glow_grids.get_or_insert_with(|| GlowGrids::new(device, job.glow_size()));
            grids.encode(&mut encoder, pipelines, job, picture, targets.glow);
        }
        let level = job.level;
        encoder.finish(self.queue.get_timestamp_period(), move |timing, samples| {
            report(JobReport { level, timing, samples: samples + orbit_points });
        })
    }
}
