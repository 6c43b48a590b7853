//! Carries jobs out on the adapter.

use bevy::{platform::time::Instant, prelude::*};

use super::{
    encoder::{JobEncoder, Submitter},
    glow_pass::GlowGrids,
    impostor_pass::ImpostorPass,
    marks_pass::{self, MarksPass},
    pipelines::{Pipelines, ShaderSources},
    stopwatch::Stopwatch,
    sums::Sums,
};
use crate::{
    GpuError, Job, OwnedTexture, ShaderSupport, Work,
    gpu::{channel::Reports, errors::catching_errors, job::Points},
    impostors::ImpostorPicture,
    textures::PICTURE_FORMAT,
};

/// The textures that a job draws in. They have the job's sizes.
#[derive(Clone, Copy)]
pub struct Targets<'a> {
    pub picture: &'a wgpu::TextureView,
    pub glow: &'a wgpu::TextureView,
}

pub struct Executor {
    pub submitter: Submitter,
    pub pipelines: Pipelines,
    passes: Passes,
}

#[derive(Default)]
struct Passes {
    sums: Option<Sums>,
    impostors: Option<ImpostorPass>,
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
        let pipelines = Pipelines::compile(&device, support, sources)?;
        let submitter = catching_errors(&device, || Submitter::new(device.clone(), queue, support))
            .map_err(GpuError::Refused)?;
        Ok(Self { submitter, pipelines, passes: default() })
    }

    /// Frees what earlier jobs have left on the adapter.
    pub fn forget(&mut self) {
        self.passes = default();
    }

    /// Submits the job, and returns what is known of it at once. With a stopwatch and the number of the frame, the
    /// rest is reported when the job is done.
    pub fn run(
        &mut self,
        job: &Job,
        targets: Targets,
        timing: Option<(&mut Stopwatch, u64)>,
    ) -> Result<Reports, GpuError> {
        let Self { submitter, pipelines, passes } = self;
        let device = submitter.device.clone();
        let started = Instant::now();
        let mut reports = Reports::default();
        let encode = |encoder: &mut JobEncoder| passes.encode(encoder, pipelines, job, targets, &mut reports);
        let submissions = catching_errors(&device, || submitter.encode(job, Some(pipelines), timing, encode))
            .map_err(GpuError::Refused)?;
        reports.encoding = started.elapsed();
        catching_errors(&device, || submitter.submit(submissions))
            .map(|()| reports)
            .map_err(GpuError::Refused)
    }
}

impl Passes {
    fn encode(
        &mut self,
        encoder: &mut JobEncoder,
        pipelines: &Pipelines,
        job: &Job,
        targets: Targets,
        reports: &mut Reports,
    ) {
        let Self { sums, impostors, glow_grids, glow_source } = self;
        let (device, size) = (encoder.device, job.picture_size());
        glow_source.take_if(|kept| kept.size != size);
        let picture = if job.is_glow_only {
            &glow_source.get_or_insert_with(|| OwnedTexture::target(device, size, PICTURE_FORMAT)).view
        } else {
            targets.picture
        };
        let has_samples = matches!(job.work, Work::Samples { .. } | Work::Impostors { points: Some(_), .. });
        sums.take_if(|sums| sums.size != size || !has_samples);

        let new_sums = || Sums::new(device, size);

        let mut add_quads = |encoder: &mut JobEncoder, quads: &ImpostorPicture, clears: bool| {
            let pass = impostors.get_or_insert_with(|| ImpostorPass::new(device));
            reports.uploaded_bytes += pass.upload(encoder, job, quads);
            pass.encode(encoder, pipelines, picture, clears);
        };
        match &job.work {
            Work::Own { encode, .. } => return encode(encoder, picture),
            Work::Preload(batch) => _ = marks_pass::upload(encoder, pipelines, batch),
            Work::Marks { batches, stamps, view, clears } => {
                MarksPass { batches, view: *view, clears: *clears }.encode(encoder, pipelines, job, picture);
                stamps.iter().for_each(|stamps| add_quads(encoder, stamps, false));
            }
            Work::Impostors { picture: quads, points } => {
                if let Some(Points { set, count, share }) = points {
                    let sums = sums.get_or_insert_with(new_sums);
                    sums.add(encoder, pipelines.compute(), set, 0..*count);
                    sums.resolve(encoder, pipelines.compute(), f64::from(*count), *share, picture);
                }
                add_quads(encoder, quads, points.is_none());
            }
            Work::Samples { set, items, shows } => {
                let sums = sums.get_or_insert_with(new_sums);
                sums.add(encoder, pipelines.compute(), set, items.clone());
                if *shows {
                    sums.resolve(
                        encoder,
                        pipelines.compute(),
                        f64::from(items.end) * set.samples_per_item,
                        1.0,
                        picture,
                    );
                }
            }
        }
        if job.shows() {
            glow_grids.take_if(|grids| grids.size != job.glow_size());
            let grids = glow_grids.get_or_insert_with(|| GlowGrids::new(device, job.glow_size()));
            grids.encode(encoder, pipelines, job, picture, targets.glow);
        }
    }
}
