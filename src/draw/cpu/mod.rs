//! The CPU renderer. While the picture moves it paints drafts, at whatever resolution fits the
//! budget; at rest it paints the full picture on another thread.

mod canvas;
mod cloud;
mod curves;
pub mod flame;
mod glow;
mod impostors;
mod raster;
mod resolve;
pub mod stamps;
mod tally;
mod throttle;
pub mod thumbnail;

use std::{ops::Range, sync::Arc};

use bevy::{
    platform::time::Instant,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready},
};

use self::{
    canvas::{Cancel, Canvas},
    resolve::BufferPool,
    throttle::CpuThrottle,
};
use super::{
    camera::lens::Lens,
    display_list::{DensityContent, DensityLayer},
    impostors::Impostors,
    marks::pen_target::Overlap,
    palette::Palette,
    quality::{Fidelity, RenderMode},
    request::{PictureKey, RenderRequest, RenderStats},
    textures::{DensityTextures, PICTURE_FORMAT, PictureEncoding, StageTexture},
};

/// The full picture, on its way from another thread. Dropping it stops the work.
struct Refinement {
    task: Task<DensityTextures>,
    cancel: Cancel,
}

impl Drop for Refinement {
    fn drop(&mut self) {
        self.cancel.set();
    }
}

#[derive(Default)]
enum DraftState {
    #[default]
    Drafted,
    Refining(Refinement),
    Finished,
}

#[derive(Default)]
pub struct CpuRenderer {
    canvas: Option<Canvas>,
    /// The items of the content that are on that canvas.
    painted: u64,
    wanted: Option<PictureKey>,
    progress: DraftState,
    throttle: CpuThrottle,
    buffers: BufferPool,
    impostors: Impostors,
}

impl CpuRenderer {
    /// Whether the full picture is showing.
    pub fn is_finished(&self) -> bool {
        matches!(self.progress, DraftState::Finished)
    }

    /// The density layer's textures, if they have to change.
    pub(super) fn render(
        &mut self,
        layer: &DensityLayer,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Option<DensityTextures> {
        let content = &layer.content;
        let wanted = request.density_key(layer);
        let before = self.wanted.replace(wanted);
        if before != Some(wanted) {
            self.progress = DraftState::Drafted;
            let continues = before.is_some_and(|before| wanted.extends(before));
            return Some(self.paint_now(content, request, continues, stats));
        }
        match &mut self.progress {
            DraftState::Drafted if request.is_at_rest => {
                self.progress = DraftState::Refining(refine(content.clone(), request));
                // Only a draft that is slow to paint again is of any further use.
                self.canvas.take_if(|_| content.count() <= items_per_frame(content, request.lens));
                self.buffers = BufferPool::default();
                self.impostors = Impostors::default();
                None
            }
            DraftState::Drafted => {
                (self.painted < wanted.count).then(|| self.paint_now(content, request, true, stats))
            }
            DraftState::Refining(refinement) => {
                let textures = check_ready(&mut refinement.task)?;
                self.progress = DraftState::Finished;
                Some(textures)
            }
            DraftState::Finished => None,
        }
    }

    /// Forgets the picture, but not what the machine can afford.
    pub(super) fn forget(&mut self) {
        *self = Self { throttle: std::mem::take(&mut self.throttle), ..Self::default() };
    }

    fn paint_now(
        &mut self,
        content: &DensityContent,
        request: &RenderRequest,
        continues: bool,
        stats: &mut RenderStats,
    ) -> DensityTextures {
        let started = Instant::now();
        let stage = request.lens;
        let is_glow_only = matches!(content, DensityContent::GlowOf(_));
        let (lens, fidelity) = match request.render_mode {
            _ if is_glow_only => (super::glow::source_lens(stage), Fidelity::Full),
            RenderMode::Exact | RenderMode::Skip => (stage, Fidelity::Full),
            RenderMode::Live(budget) => {
                let short_side = self.throttle.short_side(budget.quality, stage.short_side());
                (stage.resampled(short_side / stage.short_side()), Fidelity::Draft)
            }
        };
        let continues = continues && self.canvas.is_some();
        let canvas = self.canvas.get_or_insert_with(|| Canvas::new(lens, request.palette.clone(), fidelity));
        let adds_up = canvas.known_gain.is_none() && fidelity == Fidelity::Draft;
        if !continues || canvas.lens != lens || !adds_up {
            canvas.reset(lens, request.palette.clone(), fidelity);
            self.painted = 0;
        }
        let per_frame = items_per_frame(content, stage);
        let until = match fidelity {
            Fidelity::Draft => content.count().min(self.painted.saturating_add(per_frame)),
            Fidelity::Full => content.count(),
        };
        let items = std::mem::replace(&mut self.painted, until)..until;
        paint(canvas, content, items, &mut self.impostors);
        stats.samples = std::mem::take(&mut canvas.samples);
        stats.short_side = Some(if is_glow_only { stage } else { lens }.short_side().round() as u32);

        let resolving = Instant::now();
        // Between texels, roots do not blend as light does.
        let is_unscaled_draft = fidelity == Fidelity::Draft && lens.size == stage.size;
        let encoding =
            if is_unscaled_draft { PictureEncoding::FourthRoots } else { PictureEncoding::HalfFloats };
        let mut textures = canvas.resolve(content.brightness_curve(), encoding, &mut self.buffers);
        if is_glow_only {
            textures.picture = StageTexture::blank(PICTURE_FORMAT);
        }
        match request.render_mode {
            RenderMode::Live(budget) if fidelity == Fidelity::Draft => {
                // Fewer pixels make an accumulating picture cheaper to resolve, but not to add to.
                let took = if continues { resolving } else { started }.elapsed();
                let load = throttle::load(budget, request.frame_period, took);
                self.throttle.record(load, !continues || content.count() <= per_frame);
            }
            _ => self.progress = DraftState::Finished,
        }
        textures
    }
}

/// The most items that a draft adds in one frame.
fn items_per_frame(content: &DensityContent, lens: Lens) -> u64 {
    match content {
        DensityContent::Sequence(sequence) => sequence.per_frame,
        DensityContent::Cloud(cloud) => cloud::points_per_frame(cloud, lens),
        DensityContent::Marks(_) | DensityContent::GlowOf(_) | DensityContent::Curves(_) => u64::MAX,
    }
}

/// A draft is made of impostors wherever they can stand for its content.
fn paint(canvas: &mut Canvas, content: &DensityContent, items: Range<u64>, impostors: &mut Impostors) {
    let lens = canvas.lens;
    let palette = canvas.palette.clone();
    let is_draft = canvas.fidelity == Fidelity::Draft;
    match content {
        DensityContent::Marks(drawing) if is_draft => {
            canvas.overlap = Overlap::Add;
            let stamps = stamps::draw(lens, &palette, canvas, |pen| drawing(pen));
            canvas.add_quads(&stamps, 1.0);
        }
        DensityContent::Marks(drawing) | DensityContent::GlowOf(drawing) => canvas.draw(|pen| drawing(pen)),
        DensityContent::Sequence(sequence) => canvas.draw(|pen| (sequence.draw)(pen, items)),
        DensityContent::Curves(limits) => {
            let picture = if is_draft {
                impostors.of_curves(limits, lens, &palette)
            } else {
                Impostors::as_full_picture(limits, lens, &palette)
            };
            if let Some(picture) = picture {
                canvas.add_quads(&picture, picture.gain);
                canvas.known_gain = Some(1.0);
            } else {
                curves::paint(canvas, limits);
            }
        }
        DensityContent::Cloud(points) => {
            match (is_draft && !points.accumulates(lens)).then(|| impostors.of_cloud(points, lens, &palette))
            {
                Some(Some(picture)) => cloud::paint_with_impostors(canvas, points, &picture),
                _ => cloud::paint(canvas, points, items),
            }
        }
    }
}

/// A canvas for the full picture, away from the threads that the frame needs.
fn background_canvas(lens: Lens, palette: Arc<Palette>) -> Canvas {
    Canvas::new(lens, palette, Fidelity::Full).on(AsyncComputeTaskPool::get_or_init(TaskPool::default))
}

fn refine(content: DensityContent, request: &RenderRequest) -> Refinement {
    let mut canvas = background_canvas(request.lens, request.palette.clone());
    let cancel = canvas.cancel.clone();
    let task = canvas.pool.spawn(async move {
        paint(&mut canvas, &content, 0..content.count(), &mut Impostors::default());
        if canvas.cancel.is_set() {
            DensityTextures::blank()
        } else {
            canvas.resolve(
                content.brightness_curve(),
                PictureEncoding::HalfFloats,
                &mut BufferPool::default(),
            )
        }
    });
    Refinement { task, cancel }
}

/// A picture's colour and weight, row by row, scaled as in the picture texture. For a background task.
pub(super) fn reference(
    content: &DensityContent,
    lens: Lens,
    palette: Arc<Palette>,
    fidelity: Fidelity,
) -> Vec<bevy::math::Vec4> {
    let mut canvas = background_canvas(lens, palette);
    canvas.fidelity = fidelity;
    paint(&mut canvas, content, 0..content.count(), &mut Impostors::default());
    canvas.exposed(content.brightness_curve()).collect()
}
