//! Small pictures of monsters, painted off the main thread and kept while they are in use.

use std::{collections::HashMap, sync::Arc};

use bevy::{
    math::DVec2,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};
use bevy_egui::egui::{self, Ui};
use fiddlehead::{Bounds, Curve, Lens, Palette, draw::thumbnail, maths::Genes};

use crate::scenes::evolve::curve_grid::{self, GridCurve};

/// A thumbnail's height as a share of its width.
pub const PROPORTION: f32 = 0.75;
const MAX_AT_ONCE: usize = 8;
/// Widths are rounded up to a multiple of this, so that a resize seldom paints anything again.
const WIDTH_STEP: u32 = 32;

enum Thumbnail {
    Painting(Task<egui::ColorImage>),
    Ready(egui::TextureHandle),
}

#[derive(Default)]
pub struct Thumbnails {
    palette: Option<Arc<Palette>>,
    /// By genes and width: those used in this frame, and in the last.
    used: HashMap<(Genes, u32), Thumbnail>,
    earlier: HashMap<(Genes, u32), Thumbnail>,
    is_waiting: bool,
    /// The last picture that [`Self::paint_or_keep`] could show, and the one that it is waiting for.
    kept: Option<Genes>,
    awaited: Option<Genes>,
}

impl Thumbnails {
    /// Drops what the last frame did not use.
    pub fn begin_frame(&mut self, palette: &Arc<Palette>) {
        self.earlier = std::mem::take(&mut self.used);
        self.is_waiting = false;
        if self.palette.replace(palette.clone()).is_none_or(|before| !Arc::ptr_eq(&before, palette)) {
            self.earlier.clear();
        }
    }

    /// Whether a thumbnail that is in view has yet to arrive.
    pub fn is_waiting(&self) -> bool {
        self.is_waiting
    }

    /// For genes that are being dragged: shows the latest finished picture until a newer one arrives.
    pub fn paint_or_keep(&mut self, ui: &Ui, area: egui::Rect, genes: &Genes) {
        let awaited = self.awaited.take().unwrap_or_else(|| genes.clone());
        if self.paint(ui, area, &awaited) {
            self.is_waiting |= awaited != *genes;
            self.kept = Some(awaited);
        } else {
            if let Some(kept) = self.kept.clone() {
                self.paint(ui, area, &kept);
            }
            self.awaited = Some(awaited);
        }
    }

    /// Returns whether the picture was ready.
    pub fn paint(&mut self, ui: &Ui, area: egui::Rect, genes: &Genes) -> bool {
        let Some(palette) = self.palette.clone().filter(|_| ui.is_rect_visible(area)) else { return false };
        ui.painter().rect_filled(area, 8.0, fiddlehead::ui::style::colour(palette.ground()));
        let width = ((area.width() * ui.pixels_per_point()) as u32).max(1).next_multiple_of(WIDTH_STEP);
        let key = (genes.clone(), width);
        let known = self.used.remove(&key).or_else(|| self.earlier.remove(&key));
        let is_busy = || {
            self.used.values().filter(|thumbnail| matches!(thumbnail, Thumbnail::Painting(_))).count()
                >= MAX_AT_ONCE
        };
        let Some(mut thumbnail) =
            known.or_else(|| (!is_busy()).then(|| start(genes.clone(), width, palette)))
        else {
            self.is_waiting = true;
            return false;
        };
        if let Thumbnail::Painting(task) = &mut thumbnail
            && let Some(image) = check_ready(task)
        {
            thumbnail =
                Thumbnail::Ready(ui.ctx().load_texture("thumbnail", image, egui::TextureOptions::LINEAR));
        }
        match &thumbnail {
            Thumbnail::Ready(texture) => egui::Image::new(texture).corner_radius(8).paint_at(ui, area),
            Thumbnail::Painting(_) => self.is_waiting = true,
        }
        let is_ready = matches!(thumbnail, Thumbnail::Ready(_));
        self.used.insert(key, thumbnail);
        is_ready
    }
}

fn start(genes: Genes, width: u32, palette: Arc<Palette>) -> Thumbnail {
    Thumbnail::Painting(AsyncComputeTaskPool::get().spawn(async move {
        let size = DVec2::new(1.0, PROPORTION.into()) * f64::from(width);
        let area = Bounds::centred(size);
        let limits = curve_grid::limits([GridCurve::new(Curve::new(&genes.angles()), area)]);
        let pixels = thumbnail::of_figures([&limits as _], Lens::fitting(area, size, size), &palette)
            .unwrap_or_default();
        egui::ColorImage::from_rgb(size.as_usizevec2().to_array(), pixels.as_flattened())
    }))
}
