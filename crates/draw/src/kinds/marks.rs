//! Lines, discs and polygons that a pen draws.

use std::{ops::Range, sync::Arc};

use super::summed::{GpuInput, Summed};
use crate::{
    Drawing, Fidelity, Lens, Overlap, Pen,
    cpu::{canvas::Canvas, stamps},
    impostors::Impostors,
};

/// What happens where marks overlap. A *mark* is a line, disc or polygon that a [`Pen`] draws.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[warn(missing_docs)]
pub enum Blend {
    /// Their colours mix, each by the area that it takes of a pixel. Any number of marks can be drawn so.
    Add,
    /// Later marks cover earlier ones. They are drawn as triangles, which is slow for more than a few thousand.
    Cover,
    /// Later marks cover earlier ones, and there may be any number. Each polygon has only one colour.
    CoverMany,
}

#[warn(missing_docs)]
impl Blend {
    /// [`Cover`](Self::Cover) for as many marks as that can draw quickly, and [`Add`](Self::Add) for more. It suits
    /// a figure that grows, since the change shows only where marks overlap.
    pub fn cover_if_few(marks: u64) -> Self {
        const FEW_MARKS: u64 = 4_500;

        if marks <= FEW_MARKS { Self::Cover } else { Self::Add }
    }
}

/// All the marks of a drawing.
#[derive(Clone)]
pub struct Marks {
    pub blend: Blend,
    pub drawing: Drawing,
}

impl Marks {
    fn draw(&self, pen: &mut Pen) {
        if self.blend == Blend::CoverMany {
            pen.cover_earlier_marks();
        }
        (self.drawing)(pen);
    }
}

impl Summed for Marks {
    fn add_to(&self, canvas: &mut Canvas, _: Range<u64>, _: &mut Impostors) {
        if canvas.fidelity == Fidelity::Full || self.is_glow_only() {
            return canvas.draw(|pen| self.draw(pen));
        }
        canvas.overlap = Overlap::Add;
        let stamps = stamps::draw(canvas.lens, &canvas.palette.clone(), canvas, |pen| self.draw(pen));
        canvas.add_quads(&stamps, 1.0);
    }

    fn for_gpu(&self) -> GpuInput<'_> {
        let marks = self.clone();
        GpuInput::Marks(MarkSequence {
            count: 1,
            per_frame: 1,
            draw: Arc::new(move |pen, _| marks.draw(pen)),
        })
    }

    fn is_glow_only(&self) -> bool {
        self.blend == Blend::Cover
    }

    fn stage(&mut self, _: Lens, is_mesh_taken: bool) -> Option<Drawing> {
        if self.blend == Blend::Cover && is_mesh_taken {
            self.blend = Blend::CoverMany;
        }
        self.is_glow_only().then(|| self.drawing.clone())
    }

    fn as_marks(&self) -> Option<Drawing> {
        Some(self.drawing.clone())
    }
}

/// Draws the items of a sequence that have these numbers.
pub type ItemDrawing = Arc<dyn Fn(&mut Pen, Range<u64>) + Send + Sync>;

/// Marks that are only ever added to, so that a frame need draw just the new ones.
#[derive(Clone)]
pub struct MarkSequence {
    /// The items in the picture by now.
    pub count: u64,
    /// The most items that a live frame adds while it catches up.
    pub per_frame: u64,
    pub draw: ItemDrawing,
}

impl Summed for MarkSequence {
    fn add_to(&self, canvas: &mut Canvas, items: Range<u64>, _: &mut Impostors) {
        canvas.draw(|pen| (self.draw)(pen, items));
    }

    fn for_gpu(&self) -> GpuInput<'_> {
        GpuInput::Marks(self.clone())
    }

    fn items(&self) -> u64 {
        self.count
    }

    fn items_per_frame(&self, _: Lens) -> u64 {
        self.per_frame
    }

    fn as_marks(&self) -> Option<Drawing> {
        let Self { count, draw, .. } = self.clone();
        Some(Arc::new(move |pen| draw(pen, 0..count)))
    }
}
