//! The kinds whose colour and weight add up in each pixel, and then glow. They share both renderers.

use std::{ops::Range, sync::Arc};

use bevy::math::Vec4;

use super::{ROUGH_SAMPLES, thumbnail_samples};
use crate::{
    BrightnessCurve, DensityUpdate, Drawing, Fidelity, FigureKind, Lens, MarkSequence, Needs, PaintOrder,
    Painter, PainterSlot, Palette, Route,
    cpu::{self, CpuRenderer, canvas::Canvas},
    gpu::{GpuRenderer, limit_sets::LimitSet},
    impostors::Impostors,
};

/// What the GPU renderer can draw.
pub enum GpuInput<'a> {
    Marks(MarkSequence),
    LimitSet(LimitSet<'a>),
}

pub trait Summed: Send + Sync {
    /// Adds some of its items on the CPU. A draft is made of impostors wherever they can stand for it.
    fn add_to(&self, canvas: &mut Canvas, items: Range<u64>, impostors: &mut Impostors);

    fn for_gpu(&self) -> GpuInput<'_>;

    fn brightness_curve(&self) -> BrightnessCurve {
        BrightnessCurve::Coverage
    }

    /// For [`FigureKind::count`].
    fn items(&self) -> u64 {
        1
    }

    /// The most that a draft adds in one frame.
    fn items_per_frame(&self, _lens: Lens) -> u64 {
        u64::MAX
    }

    /// Whether the mesh layer shows it, so that here it only gives off its glow.
    fn is_glow_only(&self) -> bool {
        false
    }

    /// The same figure from at most so many samples.
    fn thinned(&self, _samples: u64) -> Self
    where
        Self: Clone,
    {
        self.clone()
    }

    /// For [`FigureKind::put_on_stage`].
    fn stage(&mut self, _lens: Lens, _is_mesh_taken: bool) -> Option<Drawing> {
        None
    }

    /// For [`FigureKind::outline`].
    fn as_marks(&self) -> Option<Drawing> {
        None
    }
}

impl<T: Summed + Clone + 'static> FigureKind for T {
    fn needs(&self) -> Needs {
        if matches!(self.for_gpu(), GpuInput::Marks(_)) { Needs::Nothing } else { Needs::ComputeToFinish }
    }

    fn paint(self: Arc<Self>, painter: &mut PainterSlot, order: &mut PaintOrder) -> DensityUpdate {
        painter.get::<Renderers>().paint(self, order)
    }

    fn count(&self) -> u64 {
        self.items()
    }

    fn put_on_stage(&mut self, lens: Lens, is_mesh_taken: bool) -> Option<Drawing> {
        self.stage(lens, is_mesh_taken)
    }

    fn outline(&self) -> Option<Drawing> {
        self.as_marks()
    }

    fn thumbnail(&self, lens: Lens, palette: &Arc<Palette>) -> Option<Vec<Vec4>> {
        if self.is_glow_only() {
            return Some(Vec::new());
        }
        let cells =
            cpu::reference(&self.thinned(thumbnail_samples(lens)), lens, palette.clone(), Fidelity::Full);
        let curve = self.brightness_curve();
        let gain = if curve == BrightnessCurve::Coverage { gain_for_thin_lines(&cells) } else { 1.0 };
        Some(lit(cells, curve, gain))
    }

    fn light(&self, lens: Lens, palette: &Arc<Palette>) -> Option<Vec<Vec4>> {
        let cells = cpu::reference(&self.thinned(ROUGH_SAMPLES), lens, palette.clone(), Fidelity::Draft);
        Some(lit(cells, self.brightness_curve(), 1.0))
    }
}

/// With no glow. `density.wgsl` does this for the stage.
fn lit(cells: Vec<Vec4>, curve: BrightnessCurve, gain: f32) -> Vec<Vec4> {
    cells
        .into_iter()
        .map(|cell| (cell.truncate() / cell.w.max(1e-20)).extend(curve.light(cell.w * gain)))
        .collect()
}

/// In a small picture, lines and specks cover only a part of their pixels, and would look dim.
fn gain_for_thin_lines(cells: &[Vec4]) -> f32 {
    const MAX_GAIN: f32 = 3.0;

    let mut covers: Vec<_> = cells.iter().map(|cell| cell.w).filter(|&cover| cover > 0.0).collect();
    if covers.is_empty() {
        return 1.0;
    }
    let rank = covers.len() * 9 / 10;
    covers.select_nth_unstable_by(rank, f32::total_cmp).1.recip().clamp(1.0, MAX_GAIN)
}

#[derive(Default)]
struct Renderers {
    cpu: CpuRenderer,
    gpu: GpuRenderer,
}

impl Painter for Renderers {
    fn is_finished(&self) -> bool {
        self.gpu.is_finished() || self.cpu.is_finished()
    }
}

impl Renderers {
    fn paint(&mut self, figure: Arc<dyn Summed>, order: &mut PaintOrder) -> DensityUpdate {
        let is_draft = order.route == Route::DraftsOnAdapter && !self.cpu.goes_on_with(order.key);
        if is_draft || order.route == Route::Adapter {
            let step = order.live.map(|(_, step)| step);
            match self.gpu.render(&*figure, order.key, order.request, order.support, step, order.stats) {
                Some(jobs) => {
                    self.cpu =
                        if is_draft { CpuRenderer::after_draft(order.key) } else { CpuRenderer::default() };
                    return order.queue(jobs);
                }
                None => self.gpu = GpuRenderer::default(),
            }
        }
        DensityUpdate::painted(self.cpu.render(figure, order))
    }
}
