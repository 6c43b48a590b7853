//! Draws a limit set as a few thousand textured quads instead of millions of samples.
//!
//! ```text
//!  figure ─► cut ─► small pieces ─► pose ─► one impostor for all that look alike ─► quads ─► exposure
//! ```
//!
//! A limit set is made of copies of itself. So it is cut into pieces of a few dozen pixels, one piece of each
//! kind is painted from exact samples, and that texture, its *impostor*, is drawn in place of each piece.
//! Everything here runs on the CPU and serves both renderers, which only add up the quads.

mod cut;
mod exposure;
pub mod impostor;
mod library;
mod picture;
mod pose;
pub mod quad;
mod samples;
mod system;
#[cfg(test)]
mod tests;

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use bevy::{math::Affine2, prelude::*};

pub use self::picture::ImpostorPicture;
use self::{
    cut::{Cutter, SmallPiece},
    exposure::Exposure,
    impostor::MAX_TEXELS,
    library::{Library, Slot},
    quad::Quad,
    system::TooCostly,
};
use crate::{Lens, LimitCurves, Palette, PointCloud, limit_set::PlacedFigure, parallel};

/// The most lookups of impostors for a pixel, on average over the stage.
const MAX_LOOKUPS: f64 = 30.0;

/// The impostors of the last picture's figures. Each figure's last for as long as its rule stays the same.
#[derive(Default)]
pub struct Impostors {
    libraries: Vec<Library>,
    exposure: Exposure,
}

impl Impostors {
    /// `None` if impostors would cost more than samples: where pieces barely shrink, or lie very thick.
    pub fn of_curves(
        &mut self,
        curves: &LimitCurves,
        lens: Lens,
        palette: &Palette,
    ) -> Option<ImpostorPicture> {
        self.picture(&curves.placed(lens), curves.front, lens, palette).ok()
    }

    /// `None` unless they are better than exact samples. The picture does not depend on any earlier one.
    pub fn as_full_picture(curves: &LimitCurves, lens: Lens, palette: &Palette) -> Option<ImpostorPicture> {
        curves.outruns_samples().then(|| Self::default().of_curves(curves, lens, palette))?
    }

    /// The part of a moving picture that is not points. `None` if there is none, or as for curves.
    pub fn of_cloud(&mut self, cloud: &PointCloud, lens: Lens, palette: &Palette) -> Option<ImpostorPicture> {
        let share = Some(1.0 - cloud.point_share()).filter(|&share| share > 0.0)?;
        let picture = self.picture(&[cloud.placed(lens).0], 1.0, lens, palette).ok()?;
        Some(ImpostorPicture { gain: picture.gain * share, ..picture })
    }

    /// `front` is the share of the path along which the figures have appeared.
    fn picture(
        &mut self,
        figures: &[PlacedFigure],
        front: f64,
        lens: Lens,
        palette: &Palette,
    ) -> Result<ImpostorPicture, TooCostly> {
        let mut earlier = std::mem::take(&mut self.libraries);
        for figure in figures {
            let library = match earlier.iter().position(|library| library.rule.splits_like(&figure.rule)) {
                Some(index) => earlier.swap_remove(index).kept(),
                None => Library::new(&figure.rule)?,
            };
            self.libraries.push(library);
        }
        let mass: f64 = figures.iter().flat_map(|figure| &figure.pieces).map(|piece| piece.mass).sum();
        let cutter = Cutter { lens, palette, front, mass_scale: lens.size.element_product() / mass };
        let jobs: Vec<_> = figures.iter().zip(&self.libraries).collect();
        let cuts =
            parallel::map(&jobs, 2, |(figure, library)| cutter.cut(figure, &library.system, library.is_new));
        let cuts = cuts.into_iter().collect::<Result<Vec<_>, _>>()?;

        let (slots, indices) = self.find_slots(&cuts);
        let painted_samples = self.paint(&slots)?;
        let painted =
            slots.iter().map(|(_, slot)| slot.painted.get()).collect::<Option<Vec<_>>>().ok_or(TooCostly)?;
        let impostors = painted.iter().map(|(impostor, _)| impostor.clone()).collect();
        let quads = Vec::with_capacity(indices.len());
        let mut picture = ImpostorPicture { impostors, quads, painted_samples, ..default() };
        let mut mass_on_stage = 0.0;
        for (piece, index) in cuts.iter().flatten().zip(indices) {
            let (impostor, unprojection) = painted[index];
            let placing = Affine2::from_mat2_translation(unprojection.then(piece.axes), piece.at);
            mass_on_stage +=
                piece.amounts[0].w * picture.add(Quad::new(index, impostor, placing, piece.amounts), lens);
        }
        if f64::from(picture.lookups) > MAX_LOOKUPS * lens.size.element_product() {
            return Err(TooCostly);
        }
        Ok(ImpostorPicture { gain: self.exposure.gain(&picture, mass_on_stage), ..picture })
    }

    /// The slots that the pieces need, each with the number of its figure, and the place of each piece's among them.
    fn find_slots(&mut self, cuts: &[Vec<SmallPiece>]) -> (Vec<(usize, Arc<Slot>)>, Vec<usize>) {
        let mut slots = Vec::new();
        let mut indices = Vec::new();
        for (figure, (pieces, library)) in cuts.iter().zip(&mut self.libraries).enumerate() {
            library.start_picture();
            let mut add = |slot| {
                slots.push((figure, slot));
                slots.len() - 1
            };
            indices.extend(pieces.iter().map(|piece| library.index_of(piece.pose, &mut add)));
        }
        (slots, indices)
    }

    /// Paints the slots that are empty, on all threads, and returns the count of their samples.
    fn paint(&self, slots: &[(usize, Arc<Slot>)]) -> Result<u64, TooCostly> {
        /// Fewer are not worth waking a thread for.
        const SLOTS_PER_THREAD: usize = 4;

        let texels = AtomicUsize::new(slots.iter().map(|(_, slot)| slot.texel_count()).sum());
        let empty: Vec<_> = slots.iter().filter(|(_, slot)| slot.painted.get().is_none()).collect();
        let samples = parallel::map(&empty, SLOTS_PER_THREAD, |(figure, slot)| {
            if texels.load(Ordering::Relaxed) > MAX_TEXELS {
                return Err(TooCostly);
            }
            let samples = self.libraries[*figure].paint(slot)?;
            texels.fetch_add(slot.texel_count(), Ordering::Relaxed);
            Ok(samples)
        });
        if texels.into_inner() > MAX_TEXELS { Err(TooCostly) } else { samples.into_iter().sum() }
    }
}
