//! The CPU renderer. While the picture moves it paints drafts, at whatever resolution fits the
//! budget; at rest it paints the full picture beside the frames.

mod canvas;
mod cloud;
mod curves;
pub mod flame;
mod glow;
mod impostors;
mod interruption;
mod painting;
mod raster;
mod refinement;
mod resolve;
pub mod stamps;
mod tally;
mod throttle;
pub mod thumbnail;

use bevy::platform::time::Instant;

pub(super) use self::painting::reference;
use self::{
    canvas::Canvas, painting::paint, refinement::Refinement, resolve::BufferPool, throttle::CpuThrottle,
};
use super::{
    camera::lens::Lens,
    display_list::{DensityContent, DensityLayer},
    impostors::Impostors,
    quality::{Fidelity, RenderMode},
    request::{PictureKey, RenderRequest, RenderStats},
    textures::{DensityTextures, PICTURE_FORMAT, PictureEncoding, StageTexture},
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
                self.progress = DraftState::Refining(Refinement::start(content.clone(), request));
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
    pub(super) fn adopt_draft(&mut self, drawn: PictureKey) {
        self.forget();
        (self.wanted, self.painted) = (Some(drawn), drawn.count);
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
