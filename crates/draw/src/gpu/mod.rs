//! The GPU renderer.
//!
//! ```text
//!  main world                                          render world (`device`)
//!  marks ────────────► recorder ──────────────┐       ┌─► marks.wgsl ───────────────────────┐
//!  moving limit sets ─► quads of impostors ───┼─► Job ┼─► impostors.wgsl ───────────────────┼─► glow.wgsl
//!  curves at rest ────► pieces, split tables ─┤       ├─► subdivide.wgsl ─┬─► resolve.wgsl ─┘
//!  points ────────────► parts in view, maps ──┘       └─► chaos.wgsl ─────┘
//!  flames ───────────► a shader for each ─────► Job ───► flame_orbits.wgsl ─► flame_picture.wgsl
//! ```
//!
//! The CPU finds what is in view in `f64` and passes on pixels, so `f32` is enough at any zoom.

pub mod channel;
mod cloud;
mod curves;
pub mod device;
pub mod errors;
pub mod flame;
pub mod job;
mod limit_sets;
mod marks;
mod recorder;
mod resources;
mod sample_set;
mod split_table;
mod subdivision;
mod upload;

use std::sync::Arc;

use self::{
    job::{Job, Work},
    limit_sets::{LimitSet, LimitSetPlanner, PictureChange},
    marks::MarkPlanner,
};
use super::{
    curves::Detail,
    display_list::{DensityContent, DensityLayer, MarkSequence},
    glow,
    impostors::Impostors,
    load::demand::Step,
    request::{PictureKey, RenderRequest, RenderStats},
    shader_support::ShaderSupport,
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

    pub(super) fn forget(&mut self) {
        self.planner = None;
    }

    /// The jobs that bring the density layer up to date. `step` is what a moving picture may have, in a live show.
    ///
    /// `None` if the picture needs compute shaders that the device lacks.
    pub(super) fn render(
        &mut self,
        layer: &DensityLayer,
        request: &RenderRequest,
        support: ShaderSupport,
        step: Option<Step>,
        stats: &mut RenderStats,
    ) -> Option<Vec<Job>> {
        let scale = step
            .filter(|_| !request.is_at_rest)
            .map_or(1.0, |step| step.short_side / request.lens.short_side());
        let request = &RenderRequest { lens: request.lens.resampled(scale), ..*request };
        let content = &layer.content;
        let mut key = request.density_key(layer);
        let is_glow_only = matches!(content, DensityContent::GlowOf(_));
        if is_glow_only {
            key.lens = glow::source_lens(key.lens);
        }
        let detail = step.map(|step| step.detail);
        let mut plan_limit_set = |limit| match support {
            ShaderSupport::Compute => Some(self.plan_limit_set(limit, key, detail, request, stats)),
            ShaderSupport::RasterOnly => detail.and_then(|_| self.plan_draft(limit, key, request, stats)),
        };
        let works = match content {
            DensityContent::Marks(drawing) | DensityContent::GlowOf(drawing) => {
                let drawing = drawing.clone();
                let whole =
                    MarkSequence { count: 1, per_frame: 1, draw: Arc::new(move |pen, _| drawing(pen)) };
                self.plan_marks(&whole, key, request, stats)
            }
            DensityContent::Sequence(sequence) => self.plan_marks(sequence, key, request, stats),
            DensityContent::Curves(curves) => plan_limit_set(LimitSet::Curves(curves))?,
            DensityContent::Cloud(cloud) => plan_limit_set(LimitSet::Cloud(cloud))?,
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
