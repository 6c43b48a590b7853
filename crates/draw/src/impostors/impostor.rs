//! A small texture that stands for every piece that looks alike.

use std::sync::atomic::{AtomicU64, Ordering};

use bevy::math::{UVec2, Vec2, Vec4, Vec4Swizzles};

use super::{samples::Sample, system::TooCostly};
use crate::rounding::ROUNDING_OFFSET;

/// With the blur in [`Impostor::of_samples`], a point is then as sharp on the stage as one exact sample,
/// and has the same weight wherever it falls between pixels.
const TEXELS_PER_PIXEL: f32 = 2.2;
/// Texels round the samples: one for the blur, and one that stays empty.
const MARGIN: f32 = 2.0;
/// Keeps a place off the centres of the outermost texels, where rounding could take it outside.
const INSET: f32 = 1.0 / 16_384.0;
/// The most texels along a side.
pub const MAX_SIDE: u32 = 900;
/// The most texels in the impostors of one picture.
pub const MAX_TEXELS: usize = 4_000_000;

#[derive(Debug)]
pub struct Impostor {
    /// No other impostor has it.
    pub id: u64,
    pub size: UVec2,
    /// For each texel, row by row: the density, and the density times the tone. The outermost are empty.
    pub texels: Box<[Vec2]>,
    /// The mean density of each square of four texels. The exposure reads only a little of each impostor, and
    /// finds this far more often in the cache. A stamp has none.
    coarse: Box<[f32]>,
    /// The centre of the first texel, in pixels from the piece's origin.
    pub corner: Vec2,
    pub texels_per_pixel: f32,
    /// The share of the piece's mass in a pixel of density 1.
    pub unit_mass: f32,
}

impl Impostor {
    pub fn blank(size: UVec2, corner: Vec2, texels_per_pixel: f32) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);

        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            size,
            texels: vec![Vec2::ZERO; size.element_product() as usize].into(),
            coarse: Box::default(),
            corner,
            texels_per_pixel,
            unit_mass: 1.0,
        }
    }

    /// `samples` are in pixels. The mean density is about 1, which suits half floats.
    pub fn of_samples(samples: &[Sample]) -> Result<Self, TooCostly> {
        /// Even a texel that had all the mass would fit a half float.
        const MAX_SCALE: f32 = 100_000.0;

        let (low, high) = (samples.iter())
            .fold((Vec4::ZERO, Vec4::ZERO), |(low, high), sample| (low.min(sample.at), high.max(sample.at)));
        let size = (((high - low).xy() * TEXELS_PER_PIXEL).floor() + 2.0 * MARGIN + 2.0).as_uvec2();
        if size.max_element() > MAX_SIDE || size.min_element() == 0 {
            return Err(TooCostly);
        }
        let mut impostor = Self::blank(size, low.xy() - MARGIN / TEXELS_PER_PIXEL, TEXELS_PER_PIXEL);
        let scale = (size.element_product() as f32).min(MAX_SCALE);
        impostor.unit_mass = TEXELS_PER_PIXEL * TEXELS_PER_PIXEL / scale;

        let row = 2 * size.x as usize;
        let values: &mut [f32] = bytemuck::cast_slice_mut(&mut impostor.texels);
        for &Sample { at, mass } in samples {
            let ([x, y], fraction) = split((at - low) * TEXELS_PER_PIXEL + MARGIN);
            // Both channels of the left texel, and then of the right.
            let channels = Vec4::new(1.0, 0.0, 1.0, 0.0) + Vec4::new(0.0, 1.0, 0.0, 1.0) * at.wwww();
            let shares = Vec4::new(1.0, 1.0, 0.0, 0.0) + Vec4::new(-1.0, -1.0, 1.0, 1.0) * fraction.xxxx();
            let pair = channels * shares * mass;
            let down = fraction.yyyy();
            let first = y * row + 2 * x;
            for (start, amount) in [(first, pair - pair * down), (first + row, pair * down)] {
                if let Some(cells) = values.get_mut(start..start + 4) {
                    (Vec4::from_slice(cells) + amount).write_to_slice(cells);
                }
            }
        }
        let mut across = vec![0.0; values.len()];
        blur(values, 2, 0.25, &mut across);
        blur(&across, row, 0.25 * scale, values);
        let width = size.x as usize;
        let mut coarse = Vec::with_capacity(impostor.texels.len() / 4);
        for rows in impostor.texels.chunks_exact(2 * width) {
            let [upper, lower] = [&rows[..width], &rows[width..]].map(|row| row.as_chunks().0);
            coarse.extend(upper.iter().zip(lower).map(|([a, b], [c, d])| (a.x + b.x + c.x + d.x) / 4.0));
        }
        Ok(Self { coarse: coarse.into(), ..impostor })
    }

    /// From the centre of the first texel to the middle of all.
    #[inline]
    pub fn middle(&self) -> Vec2 {
        (self.size - 1).as_vec2() / 2.0
    }

    /// About the density at any place, which is as for a [`Reader`].
    #[inline]
    pub fn density_near(&self, place: Vec4) -> f32 {
        let ([x, y], _) = split(place * 0.5 + 0.25);
        let width = self.size.x as usize / 2;
        if x < width { self.coarse.get(y * width + x).copied().unwrap_or(0.0) } else { 0.0 }
    }

    pub fn reader(&self) -> Reader<'_> {
        let last_place = place((self.size - 1).as_vec2() - INSET);
        Reader { values: bytemuck::cast_slice(&self.texels), row: 2 * self.size.x as usize, last_place }
    }
}

/// Looks up places in an impostor. A place is the x and y of a `Vec4`, in texels from the centre of the first.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    values: &'a [f32],
    row: usize,
    last_place: Vec4,
}

impl Reader<'_> {
    /// The nearest place inside, which for any outside is on the empty edge.
    #[inline]
    pub fn inside(self, place: Vec4) -> Vec4 {
        place.max(Vec4::splat(INSET)).min(self.last_place)
    }

    /// The blend of the four texels round a place inside, in x and y.
    #[inline]
    pub fn at(self, place: Vec4) -> Vec4 {
        let ([x, y], fraction) = split(place);
        let first = y * self.row + 2 * x;
        let (Some(upper), Some(lower)) =
            (self.values.get(first..first + 4), self.values.get(first + self.row..first + self.row + 4))
        else {
            return Vec4::ZERO;
        };
        let [upper, lower] = [upper, lower].map(Vec4::from_slice);
        let pair = upper + (lower - upper) * fraction.yyyy();
        pair + (pair.zwzw() - pair) * fraction.xxxx()
    }
}

/// A place as a [`Reader`] takes it.
#[inline]
pub fn place(xy: Vec2) -> Vec4 {
    Vec4::new(xy.x, xy.y, 0.0, 0.0)
}

/// The whole parts of x and y, and the fractions. It is far quicker than a cast. A negative part comes out large.
#[inline]
fn split(place: Vec4) -> ([usize; 2], Vec4) {
    let shifted = place - 0.5 + ROUNDING_OFFSET;
    (
        shifted.xy().to_array().map(|value| usize::from(value.to_bits() as u16)),
        place - (shifted - ROUNDING_OFFSET),
    )
}

/// Weighs each value and its two neighbours as 1, 2, 1. The empty margin keeps rows apart.
fn blur(values: &[f32], stride: usize, scale: f32, blurred: &mut [f32]) {
    let neighbours = values.iter().zip(&values[stride..]).zip(&values[2 * stride..]);
    for (to, ((before, own), after)) in blurred[stride..].iter_mut().zip(neighbours) {
        *to = (before + 2.0 * own + after) * scale;
    }
}
