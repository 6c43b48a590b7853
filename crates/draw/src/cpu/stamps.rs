//! Draws the copies of a dense stamp as impostors, for both renderers.
//!
//! The stamp is painted once on a small canvas, at several offsets within a pixel. So its impostor holds just what
//! the marks themselves would give a pixel anywhere.

use std::{ops::Range, sync::Arc};

use bevy::{
    math::{Affine2, DVec2},
    prelude::*,
};
use fiddlehead_maths::{Bounds, Disc};

use super::canvas::Canvas;
use crate::{
    Bitmap, ColourRamp, Corner, Fidelity, Lens, Nib, Overlap, Palette, Pen, PenTarget, Placement, Stamp,
    StampShape,
    impostors::{
        ImpostorPicture,
        impostor::{Impostor, MAX_SIDE, MAX_TEXELS},
        quad::Quad,
    },
    parallel,
};

/// An impostor pays for itself only if it stands for this many marks, and is drawn this often.
const MIN_MARKS: usize = 12;
const MIN_COPIES: usize = 24;
/// With more pixels than this for each mark, most of an impostor would be empty or flat.
const MAX_PIXELS_PER_MARK: f64 = 60.0;
const MAX_FINE_SHORT_SIDE: f64 = 1_500.0;
const MAX_QUADS: usize = 15_000;
/// The share by which a copy's colours may depart from a straight line between its tones.
const COLOUR_TOLERANCE: f32 = 0.05;

/// Draws on `target`, but for the stamps that it returns as quads.
pub fn draw(
    lens: Lens,
    palette: &Palette,
    target: &mut dyn PenTarget,
    drawing: impl FnOnce(&mut Pen),
) -> ImpostorPicture {
    let mut filter = StampFilter { target, overlap: Overlap::Add, held: Vec::new() };
    drawing(&mut Pen::new(lens, palette, &mut filter));
    let StampFilter { target, held, .. } = filter;
    let mut picture = ImpostorPicture::default();
    let mut pen = Pen::new(lens, palette, target);
    for (stamp, copies) in held {
        if add_quads(&stamp, &copies, lens, &mut picture).is_none() {
            for copy in copies {
                pen.lift();
                pen.stamp(&stamp, copy);
            }
        }
    }
    picture
}

/// Holds back the copies of stamps that have many marks, and passes on all else.
struct StampFilter<'a> {
    target: &'a mut dyn PenTarget,
    overlap: Overlap,
    held: Vec<(Arc<Stamp>, Vec<Placement>)>,
}

impl PenTarget for StampFilter<'_> {
    fn stamp(&mut self, stamp: &Arc<Stamp>, placement: Placement) -> bool {
        if self.overlap == Overlap::Cover || stamp.points.len() < MIN_MARKS {
            return self.target.stamp(stamp, placement);
        }
        match self.held.iter_mut().rfind(|(known, _)| Arc::ptr_eq(known, stamp)) {
            Some((_, copies)) => copies.push(placement),
            None => self.held.push((stamp.clone(), vec![placement])),
        }
        true
    }

    fn set_overlap(&mut self, overlap: Overlap) {
        self.overlap = overlap;
        self.target.set_overlap(overlap);
    }

    fn line(&mut self, from: Nib, to: Nib, joined: bool) {
        self.target.line(from, to, joined);
    }

    fn disc(&mut self, disc: Disc, colour: LinearRgba) {
        self.target.disc(disc, colour);
    }

    fn polygon(&mut self, corners: &[Corner]) {
        self.target.polygon(corners);
    }

    fn rectangle(&mut self, area: Bounds, colour: LinearRgba) {
        self.target.rectangle(area, colour);
    }

    fn bitmap(&mut self, bitmap: &Bitmap) -> bool {
        self.target.bitmap(bitmap)
    }
}

/// `None`, with nothing added, if the marks themselves are better.
fn add_quads(stamp: &Stamp, copies: &[Placement], lens: Lens, picture: &mut ImpostorPicture) -> Option<()> {
    let is_alike = |copy: &Placement| match &stamp.shape {
        StampShape::Path { .. } | StampShape::Discs { .. } => copy.turn.is_normalized(),
        StampShape::Squares { growth, .. } => copy.turn == DVec2::X && growth.is_finished(),
        StampShape::Polygons { .. } => copy.turn == DVec2::X,
    };
    // Finer texels are sharper, but on a large stage would take too long to paint.
    let texels_per_pixel = if lens.short_side() > MAX_FINE_SHORT_SIDE { 2 } else { 3 };
    let size = stamp.bounds(0..stamp.points.len()).size();
    let texels = (size + 2.0) * f64::from(texels_per_pixel);
    let held_texels: usize = picture.impostors.iter().map(|impostor| impostor.texels.len()).sum();
    let is_worth_it = copies.len() >= MIN_COPIES
        && size.element_product() <= MAX_PIXELS_PER_MARK * stamp.points.len() as f64
        && texels.max_element() < MAX_SIDE.into()
        && held_texels < MAX_TEXELS / 8
        && copies.iter().all(is_alike);
    let runs = is_worth_it.then(|| runs_of_even_colour(stamp, copies))??;
    if picture.quads.len() + runs.len() * copies.len() > MAX_QUADS {
        return None;
    }
    for (run, impostor) in
        runs.iter().zip(parallel::map(&runs, 2, |run| Arc::new(run.paint(stamp, texels_per_pixel))))
    {
        picture.painted_samples += u64::from(texels_per_pixel * texels_per_pixel) * run.points.len() as u64;
        picture.impostors.push(impostor.clone());
        for copy in copies {
            let turn = copy.turn.as_vec2();
            let placing = Affine2::from_cols(turn, turn.perp(), copy.at.as_vec2());
            picture.add(
                Quad::new(picture.impostors.len() - 1, &impostor, placing, run.amounts(stamp, copy)),
                lens,
            );
        }
    }
    Some(())
}

/// Cuts a stamp into as few runs as let each copy's colours change evenly along each.
fn runs_of_even_colour(stamp: &Stamp, copies: &[Placement]) -> Option<Vec<Run>> {
    const CHECKED_COPIES: usize = 24;

    let count = stamp.points.len();
    // A run of a path reaches to the start of the next.
    let overlap = usize::from(matches!(stamp.shape, StampShape::Path { .. }));
    let cut = |runs: usize| -> Vec<_> {
        (0..runs)
            .map(|run| Run::new(stamp, run * count / runs..((run + 1) * count / runs + overlap).min(count)))
            .collect()
    };
    let checked = || copies.iter().step_by(copies.len().div_ceil(CHECKED_COPIES) | 1);
    let is_even = |runs: &Vec<Run>| runs.iter().all(|run| checked().all(|copy| run.is_even(stamp, copy)));
    (0..).map(|doublings| 1 << doublings).take_while(|runs| runs * MIN_MARKS <= count).map(cut).find(is_even)
}

/// Some points of a stamp, which share an impostor. Its tones run from 0 at their lowest to 1 at their highest.
struct Run {
    points: Range<usize>,
    lowest_tone: f32,
    tone_range: f32,
}

impl Run {
    fn new(stamp: &Stamp, points: Range<usize>) -> Self {
        let tones = || stamp.points[points.clone()].iter().map(|&(_, tone)| tone);
        let lowest_tone = tones().fold(f32::MAX, f32::min);
        Self { lowest_tone, tone_range: tones().fold(f32::MIN, f32::max) - lowest_tone, points }
    }

    fn amount(&self, stamp: &Stamp, copy: &Placement, tone: f32) -> Vec4 {
        let colour = stamp.ramp.at(copy.tone + copy.tone_scale * (self.lowest_tone + self.tone_range * tone));
        colour.with_alpha(1.0).to_vec4() * colour.alpha
    }

    /// The amount at tone 0 and its change up to tone 1, of the straight line that fits a copy's colours.
    fn amounts(&self, stamp: &Stamp, copy: &Placement) -> [Vec4; 2] {
        /// A line through these two fits a gentle curve best.
        const TONES: [f32; 2] = [0.21, 0.79];

        let [low, high] = TONES.map(|tone| self.amount(stamp, copy, tone));
        let slope = (high - low) / (TONES[1] - TONES[0]);
        [low - slope * TONES[0], slope]
    }

    fn is_even(&self, stamp: &Stamp, copy: &Placement) -> bool {
        let [start, slope] = self.amounts(stamp, copy);
        [0.0, 0.37, 0.5, 1.0].into_iter().all(|tone| {
            let amount = self.amount(stamp, copy, tone);
            amount.abs_diff_eq(
                start + slope * tone,
                COLOUR_TOLERANCE * amount.xyz().max_element().max(0.1 * amount.w),
            )
        })
    }

    fn paint(&self, stamp: &Stamp, texels_per_pixel: u32) -> Impostor {
        let own_tone = |tone: f32| (tone - self.lowest_tone) / self.tone_range.max(f32::MIN_POSITIVE);
        let toned = Arc::new(Stamp {
            shape: stamp.shape.clone(),
            points: stamp.points[self.points.clone()]
                .iter()
                .map(|&(at, tone)| (at, own_tone(tone)))
                .collect(),
            ramp: ColourRamp::sampled(1, |tone| LinearRgba::rgb(tone, 0.0, 0.0)),
        });
        let bounds = stamp.bounds(self.points.clone());
        let pixels = bounds.size().ceil() + 1.0;
        let lens = Lens::fitting(Bounds::centred(pixels), pixels, pixels);
        let mut canvas = Canvas::new(lens, Palette::built_in()[0].clone(), Fidelity::Full);

        let step = f64::from(texels_per_pixel).recip();
        let size = (bounds.size() / step).ceil().as_uvec2() + 1;
        let mut impostor = Impostor::blank(size, bounds.min.as_vec2(), texels_per_pixel as f32);
        for offset in (0..texels_per_pixel * texels_per_pixel)
            .map(|index| UVec2::new(index % texels_per_pixel, index / texels_per_pixel))
        {
            // The texel at this offset falls on the centre of the canvas's lower left pixel.
            let at = 0.5 - pixels / 2.0 - bounds.min - offset.as_dvec2() * step;
            canvas.reset(lens, canvas.palette.clone(), Fidelity::Full);
            canvas.draw(|pen| pen.stamp(&toned, Placement::at(at)));
            let rows = impostor
                .texels
                .chunks_mut(size.x as usize)
                .skip(offset.y as usize)
                .step_by(texels_per_pixel as usize);
            for (texels, cells) in rows.zip(canvas.cells.chunks(canvas.width).rev().skip(1)) {
                let texels = texels.iter_mut().skip(offset.x as usize).step_by(texels_per_pixel as usize);
                texels
                    .zip(&cells[1..])
                    .for_each(|(texel, &[toned, _, _, weight])| *texel = Vec2::new(weight, toned));
            }
        }
        impostor
    }
}
