//! The GPU renderer. It always draws at the stage's own resolution.
//!
//! ```text
//!  main world                                       render world (`device`)
//!  marks  ─► recorder ───────────────────┐       ┌─► marks.wgsl ────────────────────┐
//!  curves ─► pieces in view, split tables ├─► Job ┼─► subdivide.wgsl ─┬─► resolve.wgsl ┴─► glow.wgsl
//!  cloud  ─► parts in view, maps ────────┘       └─► chaos.wgsl ─────┘
//! ```
//!
//! The CPU finds what is in view in `f64` and passes on pixels, so `f32` is enough at any zoom.

mod cloud;
mod curves;
pub mod device;
pub mod job;
pub mod link;
mod marks;
mod recorder;
mod sample_set;
mod samples;
mod split_table;
mod subdivision;
pub mod throttle;
mod upload;

use std::sync::Arc;

use self::{
    job::{Job, Work},
    link::JobReport,
    marks::MarkPlanner,
    sample_set::Kernel,
    samples::{LimitSet, PictureChange, SamplePlanner},
    throttle::{DetailLevel, GpuThrottle},
};
use super::{
    display_list::{DensityContent, DensityLayer, MarkSequence},
    glow,
    quality::RenderMode,
    request::{PictureKey, RenderRequest, RenderStats},
};

enum Planner {
    Marks(Box<MarkPlanner>),
    Samples(Box<SamplePlanner>),
}

#[derive(Default)]
pub struct GpuRenderer {
    /// With the picture that it was last asked for.
    planner: Option<(Planner, PictureKey)>,
    throttle: GpuThrottle,
}

impl GpuRenderer {
    /// Whether the jobs for the full picture have all been queued.
    pub fn is_finished(&self) -> bool {
        match &self.planner {
            Some((Planner::Marks(planner), key)) => planner.is_showing(*key),
            Some((Planner::Samples(planner), _)) => planner.is_finished(),
            None => false,
        }
    }

    pub fn is_too_slow(&self) -> bool {
        self.throttle.is_too_slow()
    }

    /// Forgets the picture, but not what the adapter can afford.
    pub(super) fn forget(&mut self) {
        self.planner = None;
    }

    pub(super) fn record_report(
        &mut self,
        report: JobReport,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) {
        stats.samples += report.samples;
        if let RenderMode::Live(budget) = request.render_mode {
            self.throttle.record(report.level, report.timing, budget, request.frame_period);
        }
    }

    /// The jobs that bring the density layer up to date.
    pub(super) fn render(
        &mut self,
        layer: &DensityLayer,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Vec<Job> {
        let content = &layer.content;
        let mut key = request.density_key(layer);
        let is_glow_only = matches!(content, DensityContent::GlowOf(_));
        if is_glow_only {
            key.lens = glow::source_lens(key.lens);
        }
        let level = match request.render_mode {
            RenderMode::Live(budget) => Some(self.throttle.level(budget.quality)),
            RenderMode::Exact | RenderMode::Skip => None,
        };
        let works = match content {
            DensityContent::Marks(drawing) | DensityContent::GlowOf(drawing) => {
                let drawing = drawing.clone();
                let whole =
                    MarkSequence { count: 1, per_frame: 1, draw: Arc::new(move |pen, _| drawing(pen)) };
                self.plan_marks(&whole, key, request, stats)
            }
            DensityContent::Sequence(sequence) => self.plan_marks(sequence, key, request, stats),
            DensityContent::Curves(curves) => {
                self.plan_samples(LimitSet::Curves(curves), key, level, request, stats)
            }
            DensityContent::Cloud(cloud) => {
                self.plan_samples(LimitSet::Cloud(cloud), key, level, request, stats)
            }
        };
        if !works.is_empty() {
            stats.lines = Some(request.lens.lines() as u32);
        }
        let job = |work: Work| {
            // A few more points of an orbit say nothing of what a whole picture costs.
            let is_whole = matches!(&work, Work::Samples { set, items, .. } if set.kernel != Kernel::Chaos || items.start == 0);
            Job {
                work,
                lens: key.lens,
                brightness_curve: content.brightness_curve(),
                is_glow_only,
                level: level.filter(|_| is_whole),
            }
        };
        works.into_iter().map(job).collect()
    }

    fn plan_marks(
        &mut self,
        sequence: &MarkSequence,
        key: PictureKey,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Vec<Work> {
        let mut planner = match self.planner.take() {
            Some((Planner::Marks(planner), _)) => planner,
            _ => Box::default(),
        };
        let works = planner.plan(sequence, key, request, stats);
        self.planner = Some((Planner::Marks(planner), key));
        works
    }

    fn plan_samples(
        &mut self,
        limit: LimitSet,
        key: PictureKey,
        level: Option<DetailLevel>,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Vec<Work> {
        let (mut planner, change) = match self.planner.take() {
            Some((Planner::Samples(planner), before)) if before == key => (planner, PictureChange::None),
            Some((Planner::Samples(planner), before)) if key.extends(before) => {
                (planner, PictureChange::MorePoints)
            }
            Some((Planner::Samples(planner), _)) => (planner, PictureChange::Other),
            _ => (Box::default(), PictureChange::Other),
        };
        let work = planner.plan(limit, change, level.map(DetailLevel::detail), request, stats);
        self.planner = Some((Planner::Samples(planner), key));
        work.into_iter().collect()
    }
}
