//! What the main world asks the adapter to do in a frame.

use std::{ops::Range, sync::Arc};

use bevy::{math::DVec2, prelude::*};

use super::{
    device::encoder::JobEncoder,
    recorder::MarkBatch,
    sample_set::{Kernel, SampleSet},
};
use crate::{
    BrightnessCurve, DensityTextures, Lens, PictureEncoding, Reprojection, ShaderSupport, StageTexture,
    Texels, glow,
    impostors::ImpostorPicture,
    textures::{PICTURE_FORMAT, stage_area},
};

#[derive(Clone)]
pub enum Work {
    /// Uploads marks that a later job will draw.
    Preload(Arc<MarkBatch>),
    Marks {
        batches: Vec<Arc<MarkBatch>>,
        stamps: Option<Arc<ImpostorPicture>>,
        view: Reprojection,
        clears: bool,
    },
    /// Adds some of a set's items to the sums, which are cleared before the first.
    Samples {
        set: Arc<SampleSet>,
        items: Range<u32>,
        shows: bool,
    },
    Impostors {
        picture: Arc<ImpostorPicture>,
        points: Option<Points>,
    },
    /// See [`Job::own`].
    Own {
        encode: Arc<Encode>,
        samples: Option<u32>,
    },
}

pub type Encode = dyn Fn(&mut JobEncoder, &wgpu::TextureView) + Send + Sync;

impl Work {
    pub fn orbit_points(&self) -> u64 {
        match self {
            Self::Samples { set, items, .. } if set.kernel == Kernel::Chaos => items.len() as u64,
            Self::Impostors { points: Some(points), .. } => points.count.into(),
            _ => 0,
        }
    }
}

/// The first points of an orbit, which give a share of a picture's light.
#[derive(Clone)]
pub struct Points {
    pub set: Arc<SampleSet>,
    pub count: u32,
    pub share: f32,
}

#[derive(Clone)]
pub struct Job {
    pub work: Work,
    pub lens: Lens,
    pub brightness_curve: BrightnessCurve,
    /// The picture is drawn aside, and only its glow is shown.
    pub is_glow_only: bool,
}

impl Job {
    /// Work that a kind of figure encodes by itself, in the render world. It fills the picture with linear colours that
    /// cover the ground, in [`PICTURE_FORMAT`]. With `samples`, it only adds so many to sums of its own.
    pub fn own(
        lens: Lens,
        samples: Option<u32>,
        encode: impl Fn(&mut JobEncoder, &wgpu::TextureView) + Send + Sync + 'static,
    ) -> Self {
        let work = Work::Own { encode: Arc::new(encode), samples };
        Self { work, lens, brightness_curve: BrightnessCurve::Coverage, is_glow_only: false }
    }

    pub fn picture_size(&self) -> UVec2 {
        const ROUNDING_MARGIN: f64 = 1e-6;

        (self.lens.size - ROUNDING_MARGIN).ceil().as_uvec2().max(UVec2::ONE)
    }

    pub fn glow_size(&self) -> UVec2 {
        let step = glow::pixels_per_texel(self.lens) as u32;
        self.picture_size().map(|side| side.div_ceil(step) + 2 * glow::MARGIN as u32)
    }

    /// Whether the job changes what is on screen.
    pub fn shows(&self) -> bool {
        matches!(
            self.work,
            Work::Marks { .. }
                | Work::Impostors { .. }
                | Work::Samples { shows: true, .. }
                | Work::Own { samples: None, .. }
        )
    }

    /// The texels of the picture that may hold anything.
    pub fn lit(&self) -> URect {
        let size = self.picture_size();
        let Work::Impostors { picture, .. } = &self.work else {
            return URect::from_corners(UVec2::ZERO, size);
        };
        let texel = |at: DVec2| (self.lens.size / 2.0 + at * DVec2::new(1.0, -1.0)).as_uvec2().min(size);
        let lit = picture.lit.grown(1.0);
        URect::from_corners(texel(lit.min), texel(lit.max))
    }

    /// The textures that the job draws, unless it leaves them as they are.
    pub fn textures(&self, support: ShaderSupport) -> Option<DensityTextures> {
        if !self.shows() {
            return None;
        }
        if matches!(self.work, Work::Own { .. }) {
            let size = self.picture_size();
            return Some(DensityTextures::finished(
                self.lens,
                size,
                Texels::DrawnOnGpu(support),
                PictureEncoding::LinearColours,
            ));
        }
        let step = glow::pixels_per_texel(self.lens);
        let margin = DVec2::splat((glow::MARGIN * step) as f64);
        Some(DensityTextures {
            picture: if self.is_glow_only {
                StageTexture::blank(PICTURE_FORMAT)
            } else {
                StageTexture::over(
                    self.lens,
                    DVec2::ZERO,
                    self.picture_size(),
                    1,
                    Texels::DrawnOnGpu(support),
                )
            },
            encoding: PictureEncoding::HalfFloats,
            glow: StageTexture::over(self.lens, -margin, self.glow_size(), step, Texels::DrawnOnGpu(support)),
            lit: Some(stage_area(
                self.lens,
                self.lit().min.as_dvec2() - margin,
                self.lit().max.as_dvec2() + margin,
            )),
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
    /// The CPU has no twin of it, so it runs even where the GPU renderer is not in use.
    pub needs_adapter: bool,
}

/// This frame's jobs, in order.
#[derive(Resource, Default)]
pub struct JobQueue(pub Vec<QueuedJob>);
