//! The GPU renderer.
//!
//! ```text
//!  main world                                          render world (`device`)
//!  marks ────────────► recorder ──────────────┐       ┌─► marks.wgsl ───────────────────────┐
//!  moving limit sets ─► quads of impostors ───┼─► Job ┼─► impostors.wgsl ───────────────────┼─► glow.wgsl
//!  curves at rest ────► pieces, split tables ─┤       ├─► subdivide.wgsl ─┬─► resolve.wgsl ─┘
//!  points ────────────► parts in view, maps ──┘       └─► chaos.wgsl ─────┘
//!  a kind with shaders of its own ────────────► Job ───► whatever it encodes
//! ```
//!
//! The CPU finds what is in view in `f64` and passes on pixels, so `f32` is enough at any zoom.

pub mod channel;
pub mod device;
pub mod errors;
pub mod job;
pub(crate) mod limit_sets;
mod marks;
mod recorder;
pub mod resources;
pub(crate) mod sample_set;
pub(crate) mod split_table;
mod upload;

use std::sync::Arc;

use self::{
    job::{Job, Work},
    limit_sets::{LimitSet, LimitSetPlanner, PictureChange},
    marks::MarkPlanner,
};
use crate::{
    Detail, MarkSequence, PictureKey, RenderRequest, RenderStats, ShaderSupport, Step, glow,
    impostors::Impostors,
    kinds::summed::{GpuInput, Summed},
};

enum Planner {
    Marks(Box<MarkPlanner>),
    LimitSet(Box<LimitSetPlanner>),
    /// For a limit set on a device with no compute shaders.
    Drafts(Box<Impostors>),
}

#[derive(Default)]
pub struct GpuRenderer {
    /// With the picture that it was last asked for.
    planner: Option<(Planner, PictureKey)>,
}

impl GpuRenderer {
    /// Whether the jobs for the full picture have all been queued.
    pub fn is_finished(&self) -> bool {
        match &self.planner {
            Some((Planner::Marks(planner), key)) => planner.is_showing(*key),
            Some((Planner::LimitSet(planner), _)) => planner.is_finished(),
            Some((Planner::Drafts(_), _)) | None => false,
        }
    }

    /// The jobs that bring the density layer up to date. `step` is what a moving picture may have, in a live show.
    ///
    /// `None` if the picture needs compute shaders that the device lacks.
    pub(super) fn render(
        &mut self,
        content: &dyn Summed,
        key: PictureKey,
        request: &RenderRequest,
        support: ShaderSupport,
        step: Option<Step>,
        stats: &mut RenderStats,
    ) -> Option<Vec<Job>> {
        let scale = step
            .filter(|_| !request.is_at_rest)
            .map_or(1.0, |step| step.short_side / request.lens.short_side());
        let request = &RenderRequest { lens: request.lens.resampled(scale), ..*request };
        let mut key = PictureKey { lens: request.lens, ..key };
        let is_glow_only = content.is_glow_only();
        if is_glow_only {
            key.lens = glow::source_lens(key.lens);
        }
        let detail = step.map(|step| step.detail);
        let works = match (content.for_gpu(), support) {
            (GpuInput::Marks(sequence), _) => self.plan_marks(&sequence, key, request, stats),
            (GpuInput::LimitSet(limit), ShaderSupport::Compute) => {
                self.plan_limit_set(limit, key, detail, request, stats)
            }
            (GpuInput::LimitSet(limit), ShaderSupport::RasterOnly) => {
                detail.and_then(|_| self.plan_draft(limit, key, request, stats))?
            }
        };
        stats.samples += works.iter().map(Work::orbit_points).sum::<u64>();
        if !works.is_empty() {
            stats.short_side = Some(request.lens.short_side().round() as u32);
        }
        let job =
            |work| Job { work, lens: key.lens, brightness_curve: content.brightness_curve(), is_glow_only };
        Some(works.into_iter().map(job).collect())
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

    /// `None` unless impostors alone can stand for the picture.
    fn plan_draft(
        &mut self,
        limit: LimitSet,
        key: PictureKey,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Option<Vec<Work>> {
        let mut impostors = match self.planner.take() {
            Some((Planner::Drafts(impostors), _)) => impostors,
            _ => Box::default(),
        };
        let has_points = matches!(limit, LimitSet::Cloud(cloud) if cloud.point_share() > 0.0);
        let picture = if has_points { None } else { limit.impostors(&mut impostors, request) }?;
        self.planner = Some((Planner::Drafts(impostors), key));
        stats.samples += picture.samples();
        Some(vec![Work::Impostors { picture: Arc::new(picture), points: None }])
    }

    fn plan_limit_set(
        &mut self,
        limit: LimitSet,
        key: PictureKey,
        detail: Option<Detail>,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Vec<Work> {
        let (mut planner, change) = match self.planner.take() {
            Some((Planner::LimitSet(planner), before)) if before == key => (planner, PictureChange::None),
            Some((Planner::LimitSet(planner), before)) if key.extends(before) => {
                (planner, PictureChange::MorePoints)
            }
            Some((Planner::LimitSet(planner), _)) => (planner, PictureChange::Other),
            _ => (Box::default(), PictureChange::Other),
        };
        let work = planner.plan(limit, change, detail, request, stats);
        self.planner = Some((Planner::LimitSet(planner), key));
        work.into_iter().collect()
    }
}
