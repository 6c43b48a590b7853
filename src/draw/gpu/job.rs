//! What the main world asks the adapter to do in a frame.

use std::{ops::Range, sync::Arc};

use bevy::{math::DVec2, prelude::*};

use super::{recorder::MarkBatch, sample_set::SampleSet, throttle::DetailLevel};
use crate::draw::{
    brightness::BrightnessCurve,
    camera::lens::{Lens, Reprojection},
    glow,
    textures::{DensityTextures, PICTURE_FORMAT, StageTexture, Texels},
};

#[derive(Clone)]
pub enum Work {
    /// Uploads marks that a later job will draw.
    Preload(Arc<MarkBatch>),
    Marks {
        batches: Vec<Arc<MarkBatch>>,
        view: Reprojection,
        clears: bool,
    },
    /// Adds some of a set's items to the sums, which are cleared before the first.
    Samples {
        set: Arc<SampleSet>,
        items: Range<u32>,
        shows: bool,
    },
}

#[derive(Clone)]
pub struct Job {
    pub work: Work,
    pub lens: Lens,
    pub brightness_curve: BrightnessCurve,
    /// The picture is drawn aside, and only its glow is shown.
    pub is_glow_only: bool,
    /// The level that set the number of samples, if one did.
    pub level: Option<DetailLevel>,
}

impl Job {
    pub fn picture_size(&self) -> UVec2 {
        self.lens.size.ceil().as_uvec2().max(UVec2::ONE)
    }

    pub fn glow_size(&self) -> UVec2 {
        let step = glow::pixels_per_texel(self.lens) as u32;
        self.picture_size().map(|side| side.div_ceil(step) + 2 * glow::MARGIN as u32)
    }

    /// Whether the job changes what is on screen.
    pub fn shows(&self) -> bool {
        matches!(self.work, Work::Marks { .. } | Work::Samples { shows: true, .. })
    }

    /// The textures that the job draws, unless it leaves them as they are.
    pub fn textures(&self) -> Option<DensityTextures> {
        if !self.shows() {
            return None;
        }
        let step = glow::pixels_per_texel(self.lens);
        let glow_corner = DVec2::splat(-((glow::MARGIN * step) as f64));
        Some(DensityTextures {
            picture: if self.is_glow_only {
                StageTexture::blank(PICTURE_FORMAT)
            } else {
                StageTexture::over(self.lens, DVec2::ZERO, self.picture_size(), 1, Texels::DrawnOnGpu)
            },
            glow: StageTexture::over(self.lens, glow_corner, self.glow_size(), step, Texels::DrawnOnGpu),
            brightness_curve: self.brightness_curve,
        })
    }
}

/// A job, and the images that it draws in.
#[derive(Clone)]
pub struct QueuedJob {
    pub job: Job,
    pub picture: AssetId<Image>,
    pub glow: AssetId<Image>,
}

/// This frame's jobs, in order.
#[derive(Resource, Default)]
pub struct JobQueue(pub Vec<QueuedJob>);
