//! Records what a pen draws as the arrays that `marks.wgsl` reads.

use std::{ops::Range, sync::Arc};

use bevy::{math::DVec2, prelude::*};
use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
use fiddlehead_maths::{Bounds, Disc};

use super::upload::Upload;
use crate::{
    Bitmap, Corner, Lens, Nib, Overlap, Palette, Pen, PenTarget, Placement, RadialGrowth, Stamp, StampShape,
    cpu::stamps, impostors::ImpostorPicture, marks::clip::clip_polygon,
};

/// A batch is closed at this size, so that a long recording can be uploaded over several frames.
const BATCH_BYTES: usize = 1_400_000;
/// Each pixel of a polygon looks at all its corners, so one with more is cut up.
const MAX_CORNERS: usize = 64;

#[derive(Debug, Clone, Copy)]
enum MarkKind {
    Line,
    Disc,
    Rectangle,
    Polygon,
    Bitmap,
}

/// | Kind | `at` | `reach` | `colours` | `detail` |
/// |---|---|---|---|---|
/// | Line | Its start | To its end | At each end | The two widths |
/// | Disc | Its centre | The radius | One | |
/// | Rectangle | Its centre | Half its size | One | |
/// | Polygon | Its corners' origin | Half its size | One | Its first corner, then 8 bits of their number |
/// | Bitmap | Its centre | A cell's side; the second colour's cells | Two | The first colour's cells |
///
/// In a stamp, red is the tone.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MarkRecord {
    at: Vec2,
    reach: Vec2,
    colours: [[u32; 2]; 2],
    detail: u32,
    kind: u32,
}

/// Two finite floats, each rounded to its upper 16 bits. `half::bf16` is the same format, but far slower to make.
#[inline]
fn pack(low: f32, high: f32) -> u32 {
    let rounded = |value: f32| value.to_bits().wrapping_add(0x8000);
    rounded(low) >> 16 | rounded(high) & 0xffff_0000
}

impl MarkRecord {
    #[inline]
    fn new(kind: MarkKind, at: DVec2, reach: DVec2, [first, second]: [LinearRgba; 2], detail: u32) -> Self {
        let packed = |colour: LinearRgba| [pack(colour.red, colour.green), pack(colour.blue, colour.alpha)];
        let colours = [packed(first), packed(second)];
        Self { at: at.as_vec2(), reach: reach.as_vec2(), colours, detail, kind: kind as u32 }
    }

    #[inline]
    fn line(from: Nib, to: Nib) -> Self {
        let widths = pack(from.width as f32, to.width as f32);
        Self::new(MarkKind::Line, from.at, to.at - from.at, [from.colour, to.colour], widths)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PlacementRecord {
    at: Vec2,
    turn: Vec2,
    tone: f32,
    tone_scale: f32,
    stamp: u32,
    padding: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct StampRecord {
    ramp_start: u32,
    ramp_length: u32,
    padding: [u32; 2],
    growth: [f32; 4],
}

/// Some marks, each drawn at some placements.
pub struct Draw {
    pub marks: Range<u32>,
    pub placements: Range<u32>,
}

pub struct MarkBatch {
    pub upload: Upload,
    pub draws: Vec<Draw>,
    pub overlap: Overlap,
}

impl MarkBatch {
    pub fn quad_count(&self) -> u64 {
        self.draws.iter().map(|draw| draw.marks.len() as u64 * draw.placements.len() as u64).sum()
    }
}

/// The marks of a drawing. There are no batches if it draws nothing on the stage.
pub fn record(lens: Lens, palette: &Palette, drawing: impl FnOnce(&mut Pen)) -> Vec<Arc<MarkBatch>> {
    let mut recorder = Recorder::default();
    drawing(&mut Pen::new(lens, palette, &mut recorder));
    recorder.close_batch();
    recorder.batches
}

/// The same for a moving picture, with its dense stamps as impostors.
pub fn record_draft(
    lens: Lens,
    palette: &Palette,
    drawing: impl FnOnce(&mut Pen),
) -> (Vec<Arc<MarkBatch>>, ImpostorPicture) {
    let mut recorder = Recorder::default();
    let stamps = stamps::draw(lens, palette, &mut recorder, drawing);
    recorder.close_batch();
    (recorder.batches, stamps)
}

/// Marks as the start of an upload, so that they need not be copied into one.
#[derive(Default)]
struct MarkBytes(Vec<u8>);

impl MarkBytes {
    #[inline]
    fn push(&mut self, mark: MarkRecord) {
        const ROOM_FOR_OTHER_ARRAYS: usize = 4096;

        // Growing would copy them too, and room that is never written costs nothing.
        if self.0.is_empty() {
            self.0.reserve(BATCH_BYTES + ROOM_FOR_OTHER_ARRAYS);
        }
        self.0.extend_from_slice(bytes_of(&mark));
    }

    fn count(&self) -> usize {
        self.0.len() / size_of::<MarkRecord>()
    }
}

#[derive(Default)]
struct Recorder {
    batches: Vec<Arc<MarkBatch>>,
    marks: MarkBytes,
    corners: Vec<Vec2>,
    instances: Vec<(Arc<Stamp>, Vec<Placement>)>,
    overlap: Overlap,
}

impl Recorder {
    #[inline]
    fn add(&mut self, mark: MarkRecord) {
        self.marks.push(mark);
        if self.marks.0.len() + size_of_val(&self.corners[..]) >= BATCH_BYTES {
            self.close_batch();
        }
    }

    /// Returns a polygon's `detail`.
    fn add_corners(&mut self, corners: impl ExactSizeIterator<Item = DVec2>) -> u32 {
        let detail = (self.corners.len() as u32) << 8 | corners.len() as u32;
        self.corners.extend(corners.map(|corner| corner.as_vec2()));
        detail
    }

    fn add_stamp_marks(&mut self, stamp: &Stamp) {
        let toned = |tone: f32| LinearRgba::new(tone, 0.0, 0.0, 0.0);
        let (kind, reach, detail) = match &stamp.shape {
            &StampShape::Path { width } => {
                let nib = |(at, tone)| Nib { at, width, colour: toned(tone) };
                let lines = stamp.points.windows(2).map(|pair| MarkRecord::line(nib(pair[0]), nib(pair[1])));
                return lines.for_each(|line| self.marks.push(line));
            }
            StampShape::Discs { radius } => (MarkKind::Disc, DVec2::splat(*radius), 0),
            StampShape::Squares { side, .. } => (MarkKind::Rectangle, DVec2::splat(side / 2.0), 0),
            StampShape::Polygons { corners } => {
                let reach = corners.iter().map(|corner| corner.abs()).fold(DVec2::ZERO, DVec2::max);
                (MarkKind::Polygon, reach, self.add_corners(corners.iter().copied()))
            }
        };
        let mark = |&(at, tone): &(DVec2, f32)| MarkRecord::new(kind, at, reach, [toned(tone); 2], detail);
        stamp.points.iter().for_each(|point| self.marks.push(mark(point)));
    }

    fn close_batch(&mut self) {
        if self.marks.count() == 0 && self.instances.is_empty() {
            return;
        }
        let mut placements = Vec::new();
        let mut stamps = Vec::new();
        let mut ramps = Vec::new();
        let mut draws = Vec::new();
        let mut add_draw =
            |marks: Range<usize>, ramp: &[LinearRgba], growth: RadialGrowth, copies: &[Placement]| {
                let first = placements.len() as u32;
                placements.extend(copies.iter().map(|&Placement { at, turn, tone, tone_scale }| {
                    PlacementRecord {
                        at: at.as_vec2(),
                        turn: turn.as_vec2(),
                        tone,
                        tone_scale,
                        stamp: stamps.len() as u32,
                        padding: 0,
                    }
                }));
                stamps.push(StampRecord {
                    ramp_start: ramps.len() as u32,
                    ramp_length: ramp.len() as u32,
                    padding: [0; 2],
                    growth: [growth.progress, growth.lag_per_pixel, growth.max_lag, 0.0]
                        .map(|value| value as f32),
                });
                ramps.extend(ramp.iter().map(|colour| colour.to_f32_array()));
                draws.push(Draw {
                    marks: marks.start as u32..marks.end as u32,
                    placements: first..placements.len() as u32,
                });
            };
        add_draw(0..self.marks.count(), &[], RadialGrowth::FINISHED, &[Placement::at(DVec2::ZERO)]);
        for (stamp, copies) in std::mem::take(&mut self.instances) {
            let first = self.marks.count();
            self.add_stamp_marks(&stamp);
            let growth = if let StampShape::Squares { growth, .. } = stamp.shape {
                growth
            } else {
                RadialGrowth::FINISHED
            };
            add_draw(first..self.marks.count(), &stamp.ramp.0, growth, &copies);
        }
        let upload = Upload::starting_with(
            std::mem::take(&mut self.marks).0,
            &[cast_slice(&placements), cast_slice(&stamps), cast_slice(&ramps), cast_slice(&self.corners)],
        );
        self.batches.push(Arc::new(MarkBatch { upload, draws, overlap: self.overlap }));

        self.corners.clear();
    }

    /// Areas add up, so the halves of a polygon cover just what it does.
    fn add_polygon(&mut self, corners: &[Corner], colour: LinearRgba) {
        /// A polygon that is smaller than this many pixels and still has too many corners loses some.
        const SMALLEST_CUT: f64 = 2.0;
        let area = Bounds::around(corners.iter().map(|corner| corner.0));
        let center = area.center();
        let size = area.size();
        if corners.len() < 3 || !size.is_finite() {
            return;
        }
        if corners.len() > MAX_CORNERS && size.max_element() > SMALLEST_CUT {
            let mut near = area.grown(1.0);
            let mut far = area.grown(1.0);
            let axis = size.max_position();
            near.max[axis] = center[axis];
            far.min[axis] = center[axis];
            for part in [near, far] {
                self.add_polygon(&clip_polygon(part, corners), colour);
            }
            return;
        }
        let kept = corners.iter().step_by(corners.len().div_ceil(MAX_CORNERS));
        let detail = self.add_corners(kept.map(|corner| corner.0 - center));
        self.add(MarkRecord::new(MarkKind::Polygon, center, size / 2.0, [colour; 2], detail));
    }
}

impl PenTarget for Recorder {
    fn set_overlap(&mut self, overlap: Overlap) {
        self.overlap = overlap;
    }

    fn line(&mut self, from: Nib, to: Nib, _joined: bool) {
        self.add(MarkRecord::line(from, to));
    }

    fn disc(&mut self, Disc { center, radius }: Disc, colour: LinearRgba) {
        self.add(MarkRecord::new(MarkKind::Disc, center, DVec2::splat(radius), [colour; 2], 0));
    }

    fn polygon(&mut self, corners: &[Corner]) {
        let weighted = |&(_, colour): &Corner| colour.with_alpha(1.0).to_vec4() * colour.alpha;
        let mean = corners.iter().map(weighted).sum::<Vec4>() / corners.len() as f32;
        if mean.w > 0.0 {
            self.add_polygon(corners, LinearRgba::from_vec4(mean / mean.w).with_alpha(mean.w));
        }
    }

    fn rectangle(&mut self, area: Bounds, colour: LinearRgba) {
        if colour.alpha > 0.0 {
            self.add(MarkRecord::new(MarkKind::Rectangle, area.center(), area.size() / 2.0, [colour; 2], 0));
        }
    }

    fn bitmap(&mut self, &Bitmap { center, cell, layers: [first, second] }: &Bitmap) -> bool {
        // The second colour's cells travel as a float, which holds 24 bits exactly.
        let fits = second.0 as f32 as u32 == second.0;
        if fits {
            let reach = DVec2::new(cell, second.0.into());
            self.add(MarkRecord::new(MarkKind::Bitmap, center, reach, [first.1, second.1], first.0));
        }
        fits
    }

    fn stamp(&mut self, stamp: &Arc<Stamp>, placement: Placement) -> bool {
        if matches!(&stamp.shape, StampShape::Polygons { corners } if corners.len() > MAX_CORNERS) {
            return false;
        }
        match self.instances.iter_mut().find(|(known, _)| Arc::ptr_eq(known, stamp)) {
            Some((_, copies)) => copies.push(placement),
            None => self.instances.push((stamp.clone(), vec![placement])),
        }
        true
    }
}
