//! Carries jobs out on the adapter.

use bevy::{platform::time::Instant, prelude::*};

use super::{
    encoder::{JobEncoder, Submissions, staging_belt},
    flame_pass::FlamePass,
    glow_pass::GlowGrids,
    impostor_pass::ImpostorPass,
    marks_pass::{self, MarksPass},
    pipelines::{Pipelines, ShaderSources},
    stopwatch::Stopwatch,
    sums::Sums,
};
use crate::{
    gpu::{
        channel::{GpuError, Reports},
        errors::catching_errors,
        job::{Job, Points, Work},
        resources::{OwnedBuffer, OwnedTexture},
    },
    impostors::ImpostorPicture,
    load::meter::SpanKind,
    shader_support::ShaderSupport,
    textures::PICTURE_FORMAT,
};

/// The textures that a job draws in. They have the job's sizes.
#[derive(Clone, Copy)]
pub struct Targets<'a> {
    pub picture: &'a wgpu::TextureView,
    pub glow: &'a wgpu::TextureView,
}

pub struct Executor {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub support: ShaderSupport,
    pub pipelines: Pipelines,
    sample_count: OwnedBuffer,
    belt: wgpu::util::StagingBelt,
    sums: Option<Sums>,
    impostors: Option<ImpostorPass>,
    flame: FlamePass,
    glow_grids: Option<GlowGrids>,
    /// The picture of marks that only give off glow.
    glow_source: Option<OwnedTexture>,
}

impl Executor {
    pub fn new(
        device: wgpu::Device,
        queue: wgpu::Queue,
        support: ShaderSupport,
        sources: &ShaderSources,
    ) -> Result<Self, GpuError> {
        let mut usage = wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST;
        usage.set(wgpu::BufferUsages::STORAGE, support == ShaderSupport::Compute);
        Ok(Self {
            pipelines: Pipelines::compile(&device, support, sources)?,
            sample_count: catching_errors(&device, || OwnedBuffer::new(&device, "sample count", 4, usage))
                .map_err(GpuError::Refused)?,
            belt: staging_belt(&device),
            device,
            queue,
            support,
            sums: None,
            impostors: None,
            flame: default(),
            glow_grids: None,
            glow_source: None,
        })
    }

    /// Submits the job, and returns what is known of it at once. With a stopwatch and the number of the frame, the
    /// rest is reported when the job is done.
    pub fn run(
        &mut self,
        job: &Job,
        targets: Targets,
        timing: Option<(&mut Stopwatch, u64)>,
    ) -> Result<Reports, GpuError> {
        let device = self.device.clone();
        let started = Instant::now();
        let mut reports = Reports::default();
        let mut submissions = catching_errors(&device, || self.encode(job, targets, timing, &mut reports))
            .map_err(GpuError::Refused)?;
        reports.encoding = started.elapsed();
        let submit = || {
            submissions.commands.drain(..).for_each(|commands| _ = self.queue.submit([commands]));
            self.belt.recall();
        };
        catching_errors(&device, submit).map(|()| reports).map_err(GpuError::Refused)
    }

    fn encode(
        &mut self,
        job: &Job,
        targets: Targets,
        timing: Option<(&mut Stopwatch, u64)>,
        reports: &mut Reports,
    ) -> Submissions {
        let Self {
            device,
            queue,
            support,
            pipelines,
            sample_count,
            belt,
            sums,
            impostors,
            flame,
            glow_grids,
            glow_source,
        } = self;
        let size = job.picture_size();
        glow_source.take_if(|kept| kept.size != size);
        let picture = if job.is_glow_only {
            &glow_source.get_or_insert_with(|| OwnedTexture::target(device, size, PICTURE_FORMAT)).view
        } else {
            targets.picture
        };
        let has_samples = matches!(job.work, Work::Samples { .. } | Work::Impostors { points: Some(_), .. });
        sums.take_if(|sums| sums.size != size || !has_samples);
        let is_flame = matches!(job.work, Work::FlameSamples(_) | Work::FlamePicture(_));
        if !is_flame {
            *flame = default();
        }
        let new_sums = || Sums::new(device, size);

        let mut encoder = JobEncoder::new(device, queue, *support, sample_count, belt);
        timing.iter().for_each(|(stopwatch, _)| stopwatch.start(&mut encoder.commands));
        let mut add_quads = |encoder: &mut JobEncoder, quads: &ImpostorPicture, clears: bool| {
            let pass = impostors.get_or_insert_with(|| ImpostorPass::new(device));
            reports.uploaded_bytes += pass.upload(encoder, job, quads);
            pass.encode(encoder, pipelines, picture, clears);
        };
        match &job.work {
            Work::FlameSamples(samples) => flame.add(&mut encoder, pipelines.compute(), samples),
            Work::FlamePicture(development) => {
                flame.develop(&mut encoder, pipelines.compute(), development, size, picture)
            }
            Work::Preload(batch) => _ = marks_pass::upload(&mut encoder, pipelines, batch),
            Work::Marks { batches, stamps, view, clears } => {
                MarksPass { batches, view: *view, clears: *clears }.encode(
                    &mut encoder,
                    pipelines,
                    job,
                    picture,
                );
                stamps.iter().for_each(|stamps| add_quads(&mut encoder, stamps, false));
            }
            Work::Impostors { picture: quads, points } => {
                if let Some(Points { set, count, share }) = points {
                    let sums = sums.get_or_insert_with(new_sums);
                    sums.add(&mut encoder, pipelines.compute(), set, 0..*count);
                    sums.resolve(&mut encoder, pipelines.compute(), f64::from(*count), *share, picture);
                }
                add_quads(&mut encoder, quads, points.is_none());
            }
            Work::Samples { set, items, shows } => {
                let sums = sums.get_or_insert_with(new_sums);
                sums.add(&mut encoder, pipelines.compute(), set, items.clone());
                if *shows {
                    sums.resolve(
                        &mut encoder,
                        pipelines.compute(),
                        f64::from(items.end) * set.samples_per_item,
                        1.0,
                        picture,
                    );
                }
            }
        }
        if job.shows() && !is_flame {
            glow_grids.take_if(|grids| grids.size != job.glow_size());
            let grids = glow_grids.get_or_insert_with(|| GlowGrids::new(device, job.glow_size()));
            grids.encode(&mut encoder, pipelines, job, picture, targets.glow);
        }
        let kind = if let Work::FlameSamples(samples) = &job.work {
            SpanKind::FlameSamples(samples.count)
        } else {
            SpanKind::Job
        };
        encoder.finish(|commands| {
            timing
                .into_iter()
                .for_each(|(stopwatch, frame)| stopwatch.stop(commands, frame, kind, Some(sample_count)));
        })
    }
}
