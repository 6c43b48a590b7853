//! The CPU renderer. While the picture moves it paints drafts, at whatever resolution fits the
//! budget; at rest it paints the full picture beside the frames.

pub(crate) mod canvas;
mod glow;
mod impostors;
mod interruption;
mod raster;
mod refinement;
mod resolve;
pub mod stamps;
mod tally;
pub(crate) mod throttle;

use std::sync::Arc;

use bevy::{
    math::Vec4,
    platform::time::Instant,
    tasks::{AsyncComputeTaskPool, TaskPool},
};

use self::{canvas::Canvas, refinement::Refinement, resolve::BufferPool};
use crate::{
    DensityTextures, Fidelity, Lens, PaintOrder, Palette, PictureEncoding, PictureKey, RenderMode,
    StageTexture, impostors::Impostors, kinds::summed::Summed, textures::PICTURE_FORMAT,
};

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
        content: Arc<dyn Summed>,
        order: &mut PaintOrder,
    ) -> Option<DensityTextures> {
        let PaintOrder { request, key: wanted, .. } = *order;
        let before = self.wanted.replace(wanted);
        if before != Some(wanted) {
            self.progress = DraftState::Drafted;
            let continues = before.is_some_and(|before| wanted.extends(before));
            return Some(self.paint_now(&*content, order, continues));
        }
        match &mut self.progress {
            DraftState::Drafted if request.is_at_rest => {
                self.progress = DraftState::Refining(Refinement::start(content.clone(), request));
                // Only a draft that is slow to paint again is of any further use.
                self.canvas.take_if(|_| content.items() <= content.items_per_frame(request.lens));
                self.buffers = BufferPool::default();
                self.impostors = Impostors::default();
                None
            }
            DraftState::Drafted => {
                (self.painted < wanted.count).then(|| self.paint_now(&*content, order, true))
            }
            DraftState::Refining(refinement) => {
                let textures = refinement.advance()?;
                self.progress = DraftState::Finished;
                Some(textures)
            }
            DraftState::Finished => None,
        }
    }

    /// Whether a picture is the one that it has, or one that it need only add to.
    pub(super) fn goes_on_with(&self, wanted: PictureKey) -> bool {
        self.wanted.is_some_and(|before| before == wanted || wanted.extends(before) && self.canvas.is_some())
    }

    /// Takes a draft that the GPU has drawn for its own, and so paints that picture only at rest.
    pub(super) fn after_draft(drawn: PictureKey) -> Self {
        Self { wanted: Some(drawn), painted: drawn.count, ..Self::default() }
    }

    fn paint_now(
        &mut self,
        content: &dyn Summed,
        order: &mut PaintOrder,
        continues: bool,
    ) -> DensityTextures {
        let PaintOrder { request, stats, throttle, .. } = order;
        let started = Instant::now();
        let stage = request.lens;
        let is_glow_only = content.is_glow_only();
        let (lens, fidelity) = match request.render_mode {
            _ if is_glow_only => (super::glow::source_lens(stage), Fidelity::Full),
            RenderMode::Exact | RenderMode::Skip => (stage, Fidelity::Full),
            RenderMode::Live(budget) => {
                let short_side = throttle.short_side(budget.quality, stage.short_side());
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
        let per_frame = content.items_per_frame(stage);
        let until = match fidelity {
            Fidelity::Draft => content.items().min(self.painted.saturating_add(per_frame)),
            Fidelity::Full => content.items(),
        };
        let items = std::mem::replace(&mut self.painted, until)..until;
        content.add_to(canvas, items, &mut self.impostors);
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
                throttle.record(load, !continues || content.items() <= per_frame);
            }
            _ => self.progress = DraftState::Finished,
        }
        textures
    }
}

/// A canvas for the full picture, away from the threads that the frame needs.
fn background_canvas(lens: Lens, palette: Arc<Palette>) -> Canvas {
    Canvas::new(lens, palette, Fidelity::Full).on(AsyncComputeTaskPool::get_or_init(TaskPool::default))
}

/// A picture's colour and weight, row by row, scaled as in the picture texture. For a background task.
pub(super) fn reference(
    content: &dyn Summed,
    lens: Lens,
    palette: Arc<Palette>,
    fidelity: Fidelity,
) -> Vec<Vec4> {
    let mut canvas = background_canvas(lens, palette);
    canvas.fidelity = fidelity;
    content.add_to(&mut canvas, 0..content.items(), &mut Impostors::default());
    canvas.exposed(content.brightness_curve()).collect()
}
