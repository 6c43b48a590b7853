//! The kinds of figure. Each is one module, which says all that the show has to know to draw it.

pub mod cloud;
pub mod curves;
pub mod flame;
pub mod marks;
pub(crate) mod summed;

use std::{any::Any, sync::Arc};

use bevy::math::Vec4;

use self::marks::{Blend, Marks};
use crate::{DensityUpdate, Drawing, Lens, Needs, PaintOrder, PainterSlot, Palette};

/// One frame of a figure, as data that can be drawn again later, on another thread and at another size.
///
/// A kind that has only [`needs`](Self::needs) and [`paint`](Self::paint) already works in the window, in saved
/// pictures, in films and in the gallery.
pub trait FigureKind: Any + Send + Sync {
    /// What it takes to paint it, from which the renderer chooses its [`Route`](crate::route::Route).
    fn needs(&self) -> Needs;

    /// Brings the density layer up to date, by the route in `order`. It is called in every frame.
    fn paint(self: Arc<Self>, painter: &mut PainterSlot, order: &mut PaintOrder) -> DensityUpdate;

    /// The items or samples in the picture by now. While the figure's key stays, more only add to it.
    fn count(&self) -> u64 {
        1
    }

    /// Whether it only gains samples where it stands, and so keeps all its pixels while it does.
    fn stands_still(&self) -> bool {
        false
    }

    /// Is called as it goes on the stage. It may return a few marks for the mesh layer, unless that is taken.
    fn put_on_stage(&mut self, _lens: Lens, _is_mesh_taken: bool) -> Option<Drawing> {
        None
    }

    /// The figure as plain lines and shapes, for vector files and for a curve that unbends.
    fn outline(&self) -> Option<Drawing> {
        None
    }

    /// A small picture from the CPU: for each pixel, row by row, its colour and how much of that shows.
    /// With `None`, the gallery has the adapter draw it.
    fn thumbnail(&self, _lens: Lens, _palette: &Arc<Palette>) -> Option<Vec<Vec4>> {
        None
    }

    /// A rough picture in the same form. The points of a transition fly to where it has light, and with `None` the
    /// figure only fades.
    fn light(&self, lens: Lens, palette: &Arc<Palette>) -> Option<Vec<Vec4>> {
        Marks { blend: Blend::Add, drawing: self.outline()? }.light(lens, palette)
    }
}

/// More samples than this for each pixel would not show in a thumbnail.
fn thumbnail_samples(lens: Lens) -> u64 {
    (30.0 * lens.size.element_product()) as u64
}

/// Enough to tell where a figure has its light.
const ROUGH_SAMPLES: u64 = 200_000;
