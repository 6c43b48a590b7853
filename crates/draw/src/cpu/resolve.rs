//! Turns a canvas into the density layer's textures.

use std::sync::Arc;

use bevy::{math::DVec2, prelude::*};
use half::{f16, slice::HalfFloatSliceExt};

use super::{
    canvas::{Canvas, STRIPE},
    glow::Glow,
};
use crate::{
    BrightnessCurve, DensityTextures, PictureEncoding, StageTexture, Texels, brightness::EXPOSURE_PERCENTILE,
    rounding::ROUNDING_OFFSET,
};

/// Cells looked at to find the exposure.
const SAMPLES: usize = 16_000;
/// Textures grow in steps of this many texels, so that most frames reuse the last one's.
const SIZE_STEP: usize = 32;

/// The memory of earlier pictures. Fresh memory costs a page fault for each page, in every frame.
#[derive(Default)]
pub struct BufferPool(Vec<Arc<Vec<u8>>>);

impl BufferPool {
    /// One is being filled while the render world may still hold two.
    const MOST: usize = 3;

    fn take_zeroed(&mut self, length: usize) -> Vec<u8> {
        let uploaded = self.0.iter().position(|buffer| Arc::strong_count(buffer) == 1);
        let Some(mut bytes) = uploaded.and_then(|index| Arc::into_inner(self.0.swap_remove(index))) else {
            return vec![0; length];
        };
        bytes.clear();
        bytes.resize(length, 0);
        bytes
    }

    fn share(&mut self, bytes: Vec<u8>) -> Texels {
        let shared = Arc::new(bytes);
        self.0.truncate(Self::MOST - 1);
        self.0.push(shared.clone());
        Texels::Bytes(shared)
    }
}

fn pack_fourth_roots(values: &[Vec4], whitest: f32, bytes: &mut [u8]) {
    for (value, bytes) in values.iter().zip(bytes.as_chunks_mut::<4>().0) {
        if value.w > 0.0 {
            let roots = (*value / value.w.max(whitest)).to_array().map(|share| share.sqrt().sqrt());
            *bytes = (Vec4::from(roots).min(Vec4::ONE) * 255.0 + ROUNDING_OFFSET)
                .to_array()
                .map(|sum| sum.to_bits() as u8);
        }
    }
}

fn pack_half_floats(values: &[Vec4], bytes: &mut [u8]) {
    let mut halves = [f16::ZERO; 256];
    for (values, bytes) in values.chunks(halves.len() / 4).zip(bytes.chunks_mut(halves.len() * 2)) {
        let halves = &mut halves[..values.len() * 4];
        halves.convert_from_f32_slice(bytemuck::cast_slice(values));
        bytes[..halves.len() * 2].copy_from_slice(bytemuck::cast_slice(halves));
    }
}

impl Canvas {
    /// The textures cover only the lit part.
    pub fn resolve(
        &self,
        brightness_curve: BrightnessCurve,
        encoding: PictureEncoding,
        buffers: &mut BufferPool,
    ) -> DensityTextures {
        const MAX_HALF_FLOAT: f32 = 6e4;

        let lit = || self.spans.iter().enumerate().filter(|(_, span)| !span.columns().is_empty());
        let (Some((first, _)), Some((last, _))) = (lit().next(), lit().next_back()) else {
            return DensityTextures::blank();
        };
        // An empty texel all round makes sampling beyond the texture read as nothing.
        let left = lit().map(|(_, span)| span.start).min().unwrap_or(0).saturating_sub(1);
        let right = lit().map(|(_, span)| span.end).max().unwrap_or(0) + 1;
        let width = (right - left).next_multiple_of(SIZE_STEP).min(self.width - left);
        let height = ((last + 1 - first) * STRIPE).next_multiple_of(SIZE_STEP) + 2;
        let corner = DVec2::new(left as f64, (first * STRIPE) as f64 - 1.0);
        let texel_bytes = encoding.format().block_copy_size(None).unwrap_or_default() as usize;
        let mut picture = buffers.take_zeroed(width * height * texel_bytes);

        let gain = self.gain(brightness_curve);
        let stripes_each = (last + 1 - first).div_ceil(2 * self.pool.thread_num().max(1));
        let rows_each = stripes_each * STRIPE;
        let row_glows =
            self.pool.scope(|scope| {
                for (part, bytes) in
                    picture[width * texel_bytes..].chunks_mut(rows_each * width * texel_bytes).enumerate()
                {
                    scope.spawn(async move {
                        let mut scaled = Vec::with_capacity(width);
                        let rows = first * STRIPE + part * rows_each..self.height;
                        let mut glows = Vec::new();
                        for (row, bytes) in rows.zip(bytes.chunks_mut(width * texel_bytes)) {
                            let columns = self.spans[row / STRIPE].columns();
                            if columns.is_empty() {
                                continue;
                            }
                            let cells = &self.cells[row * self.width..][columns.clone()];
                            scaled.clear();
                            scaled.extend(cells.iter().map(|&cell| {
                                (Vec4::from_array(cell) * gain).min(Vec4::splat(MAX_HALF_FLOAT))
                            }));
                            let bytes = &mut bytes[(columns.start - left) * texel_bytes..];
                            if encoding == PictureEncoding::FourthRoots {
                                pack_fourth_roots(&scaled, brightness_curve.whitest(), bytes)
                            } else {
                                pack_half_floats(&scaled, bytes)
                            }
                            glows.push(Glow::of_row(self, row, columns.start, &scaled, brightness_curve));
                        }
                        glows
                    });
                }
            });
        let size = UVec2::new(width as u32, height as u32);
        DensityTextures {
            picture: StageTexture::over(self.lens, corner - Self::BORDER, size, 1, buffers.share(picture)),
            encoding,
            glow: Glow::gather(self, row_glows.into_iter().flatten()),
            lit: None,
            brightness_curve,
        }
    }

    /// The cells on the stage, row by row, scaled so that a weight of 1 is full brightness.
    pub fn exposed(&self, brightness_curve: BrightnessCurve) -> impl Iterator<Item = Vec4> {
        let gain = self.gain(brightness_curve);
        let rows = self.cells.chunks(self.width).skip(1).take(self.height - 2);
        rows.flat_map(|row| &row[1..self.width - 1]).map(move |&cell| Vec4::from_array(cell) * gain)
    }

    /// The factor that brings full brightness to a weight of 1.
    pub fn gain(&self, brightness_curve: BrightnessCurve) -> f32 {
        /// With fewer lit samples than this, every cell is looked at.
        const MIN_SAMPLES: usize = 200;

        if brightness_curve == BrightnessCurve::Coverage {
            return 1.0;
        }
        if let Some(gain) = self.known_gain {
            return gain;
        }
        let lit_weights = |stride: usize| {
            let mut weights = Vec::new();
            for (row, cells) in self.cells.chunks(self.width).enumerate() {
                // Each row starts elsewhere, so that the samples do not line up with the figure.
                let columns = self.spans[row / STRIPE].columns();
                let first = (row * row * 7 + stride - columns.start % stride) % stride;
                weights.extend(
                    cells[columns]
                        .iter()
                        .skip(first)
                        .step_by(stride)
                        .map(|cell| cell[3])
                        .filter(|&weight| weight > 0.0),
                );
            }
            weights
        };
        let mut weights = lit_weights((self.cells.len() / SAMPLES) | 1);
        if weights.len() < MIN_SAMPLES {
            weights = lit_weights(1);
        }
        if weights.is_empty() {
            return 1.0;
        }
        let rank = (weights.len() as f64 * EXPOSURE_PERCENTILE) as usize;
        weights.select_nth_unstable_by(rank, f32::total_cmp).1.max(1e-30).recip()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cpu::canvas::tests::blank;

    #[test]
    fn a_picture_takes_the_memory_of_one_that_has_been_uploaded_but_not_of_one_in_use() {
        let mut canvas = blank(100.0);
        let mut buffers = BufferPool::default();
        canvas.draw(|pen| pen.square(DVec2::ZERO, 50.0, LinearRgba::WHITE));
        let mut resolve = || match canvas
            .resolve(BrightnessCurve::Coverage, PictureEncoding::HalfFloats, &mut buffers)
            .picture
            .texels
        {
            Texels::Bytes(bytes) => bytes,
            Texels::DrawnOnGpu(_) => unreachable!(),
        };
        let first = resolve();
        let second = resolve();
        let address = first.as_ptr();
        assert_ne!(second.as_ptr(), address);
        drop(first);
        // This would take the address if the pool had given it back to the allocator.
        let _decoy = second.to_vec();
        let third = resolve();
        assert_eq!((third.as_ptr(), &third), (address, &second));
    }
}
