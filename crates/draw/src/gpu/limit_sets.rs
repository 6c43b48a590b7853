//! Decides how a limit set is drawn in a frame.
//!
//! A moving picture is made of impostors, or of samples where those would cost less. Once it stays, the full
//! picture is summed from exact samples over as many frames as that takes, and shown when done.

use std::sync::Arc;

use super::{
    job::Points,
    sample_set::{Kernel, SampleSet},
};
use crate::{
    Detail, LimitCurves, PointCloud, RenderRequest, RenderStats, Work,
    impostors::{ImpostorPicture, Impostors},
    kinds::{cloud, curves},
};

/// The share of a moving picture's samples that a frame adds to the full picture.
const REFINING_SHARE: f64 = 0.25;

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
    pub fn impostors(self, impostors: &mut Impostors, request: &RenderRequest) -> Option<ImpostorPicture> {
        match self {
            Self::Curves(curves) => impostors.of_curves(curves, request.lens, request.palette),
            Self::Cloud(cloud) => impostors.of_cloud(cloud, request.lens, request.palette),
        }
    }

    fn sample_set(self, detail: Detail, request: &RenderRequest, stats: &mut RenderStats) -> Arc<SampleSet> {
        let RenderRequest { lens, palette, .. } = *request;
        let set = match self {
            Self::Curves(limits) => curves::gpu::sample_set(limits, detail, lens, palette),
            Self::Cloud(points) => cloud::gpu::orbit(points, lens, palette),
        };
        stats.uploaded_bytes += set.upload.byte_count();
        Arc::new(set)
    }

    /// The work items of a set of its samples, with at most so many points of an orbit.
    fn item_count(self, set: &SampleSet, most_points: u64) -> u32 {
        match (self, set.kernel) {
            (Self::Cloud(points), _) => points.count.min(most_points) as u32,
            (Self::Curves(_), Kernel::Subdivide { items }) => items,
            (Self::Curves(_), Kernel::Chaos) => 0,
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
pub struct LimitSetPlanner {
    progress: Option<SummedSamples>,
    /// The full picture is showing, and is made of impostors.
    needs_no_samples: bool,
    impostors: Impostors,
}

impl LimitSetPlanner {
    pub fn is_finished(&self) -> bool {
        self.needs_no_samples
            || self.progress.as_ref().is_some_and(|progress| progress.done == progress.total)
    }

    /// `affordable` is the detail of a live frame's samples, or `None` if there is no limit.
    pub fn plan(
        &mut self,
        limit: LimitSet,
        change: PictureChange,
        affordable: Option<Detail>,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Option<Work> {
        let is_outdated = change == PictureChange::Other;
        if is_outdated {
            self.progress = None;
            self.needs_no_samples = false;
            let is_all_points = matches!(limit, LimitSet::Cloud(cloud) if cloud.point_share() == 1.0);
            if let Some(detail) = affordable.filter(|_| !is_all_points) {
                return Some(self.draft(limit, detail, request, stats));
            }
        }
        if self.progress.is_none() {
            if self.needs_no_samples || change == PictureChange::None && !request.is_at_rest {
                return None;
            }
            if let LimitSet::Curves(curves) = limit
                && let Some(picture) = Impostors::as_full_picture(curves, request.lens, request.palette)
            {
                self.needs_no_samples = true;
                stats.samples += picture.samples();
                return Some(Work::Impostors { picture: Arc::new(picture), points: None });
            }
        }
        let SummedSamples { set, done, total, has_been_shown } = self.progress.get_or_insert_with(|| {
            let set = limit.sample_set(Detail::FULL, request, stats);
            SummedSamples { set, done: 0, total: 0, has_been_shown: false }
        });
        *total = limit.item_count(set, u64::MAX);
        if *done == *total && *has_been_shown {
            return None;
        }
        // An outdated picture has to be replaced in this frame.
        let end = affordable.filter(|_| !is_outdated).map_or(*total, |detail| {
            done.saturating_add(set.items_for(REFINING_SHARE * detail.samples(request.lens))).min(*total)
        });
        *has_been_shown |= end == *total;
        Some(Work::Samples {
            set: set.clone(),
            items: std::mem::replace(done, end)..end,
            shows: *has_been_shown,
        })
    }

    fn draft(
        &mut self,
        limit: LimitSet,
        detail: Detail,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Work {
        let Some(picture) = limit.impostors(&mut self.impostors, request) else {
            let set = limit.sample_set(detail, request, stats);
            return Work::Samples {
                items: 0..limit.item_count(&set, detail.samples(request.lens) as u64),
                set,
                shows: true,
            };
        };
        stats.samples += picture.samples();
        let points = match limit {
            LimitSet::Cloud(cloud) if cloud.point_share() > 0.0 => {
                let set = limit.sample_set(detail, request, stats);
                Some(Points { set, count: cloud.most_moving as u32, share: cloud.point_share() })
            }
            _ => None,
        };
        Work::Impostors { picture: Arc::new(picture), points }
    }
}
