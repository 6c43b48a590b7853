//! Decides which samples of a limit set to take in a frame.
//!
//! While the picture moves, each frame is a whole draft at the detail that the adapter can afford.
//! Once it stays, the full picture is summed over as many frames as that takes, and shown when done.

use std::sync::Arc;

use super::{
    cloud,
    curves::{self, CurveTables},
    job::Work,
    sample_set::{Kernel, SampleSet},
};
use crate::draw::{
    cloud::PointCloud,
    curves::{Detail, LimitCurves},
    request::{RenderRequest, RenderStats},
};

#[derive(Clone, Copy)]
pub enum LimitSet<'a> {
    Curves(&'a LimitCurves),
    Cloud(&'a PointCloud),
}

/// How the picture differs from the last frame's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PictureChange {
    None,
    MorePoints,
    Other,
}

impl LimitSet<'_> {
    /// The points of the orbit, if the full picture is a chaos game.
    fn orbit_points(self, request: &RenderRequest) -> Option<u32> {
        match self {
            Self::Cloud(points) if !cloud::is_subdivided_at_rest(points, request.lens) => {
                Some(points.count as u32)
            }
            _ => None,
        }
    }

    fn draft(self, tables: &mut CurveTables, detail: Detail, request: &RenderRequest) -> SampleSet {
        let RenderRequest { lens, palette, .. } = *request;
        match self {
            Self::Curves(limits) => curves::sample_set(limits, tables, detail, lens, palette),
            Self::Cloud(points) if cloud::can_subdivide(points) => {
                cloud::subdivided(points, detail.samples(lens), lens, palette)
            }
            Self::Cloud(points) => cloud::orbit(points, lens, palette),
        }
    }

    fn full(self, tables: &mut CurveTables, request: &RenderRequest) -> SampleSet {
        match self {
            Self::Cloud(points) if self.orbit_points(request).is_some() => {
                cloud::orbit(points, request.lens, request.palette)
            }
            _ => self.draft(tables, Detail::FULL, request),
        }
    }
}

/// The full picture, as far as it has been summed.
struct SummedSamples {
    set: Arc<SampleSet>,
    done: u32,
    total: u32,
    /// Until then the last draft is the better picture.
    has_been_shown: bool,
}

#[derive(Default)]
pub struct SamplePlanner {
    progress: Option<SummedSamples>,
    tables: CurveTables,
}

impl SamplePlanner {
    pub fn is_finished(&self) -> bool {
        self.progress.as_ref().is_some_and(|progress| progress.done == progress.total)
    }

    /// `affordable` is the detail of a live frame, or `None` if there is no limit.
    pub fn plan(
        &mut self,
        limit: LimitSet,
        change: PictureChange,
        affordable: Option<Detail>,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Option<Work> {
        let orbit_points = limit.orbit_points(request);
        let most_samples = affordable.map_or(f64::INFINITY, |detail| detail.samples(request.lens));
        let mut upload = |set: SampleSet| {
            stats.uploaded_bytes += set.upload.byte_count();
            Arc::new(set)
        };
        let is_outdated =
            change == PictureChange::Other || change == PictureChange::MorePoints && orbit_points.is_none();
        self.progress.take_if(|_| is_outdated);

        if self.progress.is_none() {
            let fits_a_frame = match orbit_points {
                Some(points) => f64::from(points) <= most_samples,
                None => affordable.is_none_or(|detail| detail == Detail::FULL),
            };
            if let Some(detail) = affordable.filter(|_| is_outdated && !fits_a_frame) {
                let set = upload(limit.draft(&mut self.tables, detail, request));
                let items =
                    if let Kernel::Subdivide { items } = set.kernel { items } else { most_samples as u32 };
                return Some(Work::Samples { set, items: 0..items, shows: true });
            }
            if change == PictureChange::None && !request.is_at_rest {
                return None;
            }
            let set = upload(limit.full(&mut self.tables, request));
            let total = if let Kernel::Subdivide { items } = set.kernel { items } else { 0 };
            self.progress = Some(SummedSamples { set, done: 0, total, has_been_shown: false });
        }

        let SummedSamples { set, done, total, has_been_shown } = self.progress.as_mut()?;
        *total = orbit_points.unwrap_or(*total);
        if *done == *total && *has_been_shown {
            return None;
        }
        // An outdated picture has to be replaced in this frame, and was found to fit it.
        let end =
            if is_outdated { *total } else { done.saturating_add(set.items_for(most_samples)).min(*total) };
        *has_been_shown |= end == *total;
        Some(Work::Samples {
            set: set.clone(),
            items: std::mem::replace(done, end)..end,
            shows: *has_been_shown,
        })
    }
}
