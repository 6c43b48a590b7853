//! Develops a canvas into the textures that the shader turns into light.

use bevy::{math::DVec2, prelude::*, render::render_resource::TextureFormat};
use half::{f16, slice::HalfFloatSliceExt};

use super::{
    canvas::{Canvas, STRIPE},
    glow::Glow,
};

/// The share of lit cells that are dimmer than full brightness.
const PERCENTILE: f64 = 0.96;
/// Cells looked at to find that percentile.
const SAMPLES: usize = 16_000;
/// Textures grow in steps of this many texels, so that most frames reuse the last one's.
const SIZE_STEP: usize = 32;
/// Bytes in a texel of four half floats.
const TEXEL: usize = 8;

/// How a cell's weight becomes brightness.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Tone {
    /// The weight is the share of the cell that is covered.
    Coverage,
    /// Brightness is the logarithm of the weight against a high percentile. The greater the
    /// contrast, the more of the faint parts shows.
    Density { contrast: f32 },
}

impl Tone {
    pub(super) fn contrast(self) -> f32 {
        match self {
            Self::Coverage => 0.0,
            Self::Density { contrast } => contrast,
        }
    }
}

/// Texels, and the part of the stage that they cover.
#[derive(Debug, Clone, PartialEq)]
pub struct Texels {
    pub bytes: Vec<u8>,
    pub format: TextureFormat,
    pub size: UVec2,
    /// Left, top, right and bottom, in shares of the stage's height from its middle.
    pub area: Vec4,
}

impl Texels {
    pub(super) fn blank() -> Self {
        Self {
            bytes: vec![0; 4 * 9],
            format: TextureFormat::Rgba8Unorm,
            size: UVec2::splat(3),
            area: Vec4::new(0.0, 1e-6, 1e-6, 0.0),
        }
    }

    /// In the format of a real picture, since a software driver compiles its shader anew for each.
    pub(super) fn blank_picture() -> Self {
        Self { bytes: vec![0; TEXEL * 9], format: TextureFormat::Rgba16Float, ..Self::blank() }
    }

    /// Texels with no bytes yet, each `cells` wide, whose top left corner lies at `corner` of the canvas.
    pub(super) fn over(canvas: &Canvas, corner: DVec2, size: UVec2, cells: usize) -> Self {
        let on_stage =
            |at: DVec2| ((at - canvas.origin()) * DVec2::new(1.0, -1.0) / canvas.lens.size.y).as_vec2();
        let (start, end) = (on_stage(corner), on_stage(corner + size.as_dvec2() * cells as f64));
        Self {
            bytes: Vec::new(),
            format: TextureFormat::Rgba8Unorm,
            size,
            area: Vec4::new(start.x, start.y, end.x, end.y),
        }
    }
}

/// Stores values as half floats.
fn pack(values: &[Vec4], bytes: &mut [u8]) {
    let mut halves = [f16::ZERO; 256];
    for (values, bytes) in values.chunks(halves.len() / 4).zip(bytes.chunks_mut(halves.len() * 2)) {
        let halves = &mut halves[..values.len() * 4];
        halves.convert_from_f32_slice(bytemuck::cast_slice(values));
        bytes[..halves.len() * 2].copy_from_slice(bytemuck::cast_slice(halves));
    }
}

/// A developed canvas: only its lit part, with weights scaled so that 1 is full brightness.
#[derive(Debug, Clone, PartialEq)]
pub struct Plate {
    pub picture: Texels,
    pub glow: Texels,
    pub tone: Tone,
}

impl Plate {
    pub(super) fn blank() -> Self {
        Self { picture: Texels::blank_picture(), glow: Texels::blank(), tone: Tone::Coverage }
    }

    pub fn develop(canvas: &Canvas, tone: Tone) -> Self {
        let lit = || canvas.spans.iter().enumerate().filter(|(_, span)| !span.columns().is_empty());
        let (Some((first, _)), Some((last, _))) = (lit().next(), lit().next_back()) else {
            return Self::blank();
        };
        // An empty texel all round makes sampling beyond the texture read as nothing.
        let left = lit().map(|(_, span)| span.start).min().unwrap_or(0).saturating_sub(1);
        let right = lit().map(|(_, span)| span.end).max().unwrap_or(0) + 1;
        let width = (right - left).next_multiple_of(SIZE_STEP).min(canvas.width - left);
        let height = ((last + 1 - first) * STRIPE).next_multiple_of(SIZE_STEP) + 2;
        let corner = DVec2::new(left as f64, (first * STRIPE) as f64 - 1.0);
        let mut picture = Texels::over(canvas, corner, UVec2::new(width as u32, height as u32), 1);
        (picture.bytes, picture.format) = (vec![0; width * height * TEXEL], TextureFormat::Rgba16Float);

        let gain = canvas.gain(tone);
        let stripes_each = (last + 1 - first).div_ceil(2 * canvas.pool.thread_num().max(1));
        let rows_each = stripes_each * STRIPE;
        let row_glows = canvas.pool.scope(|scope| {
            for (part, bytes) in
                picture.bytes[width * TEXEL..].chunks_mut(rows_each * width * TEXEL).enumerate()
            {
                scope.spawn(async move {
                    let mut scaled = Vec::with_capacity(width);
                    let rows = first * STRIPE + part * rows_each..canvas.height;
                    let mut glows = Vec::new();
                    for (row, bytes) in rows.zip(bytes.chunks_mut(width * TEXEL)) {
                        let columns = canvas.spans[row / STRIPE].columns();
                        if columns.is_empty() {
                            continue;
                        }
                        let cells = &canvas.cells[row * canvas.width..][columns.clone()];
                        scaled.clear();
                        scaled.extend(
                            cells.iter().map(|&cell| (Vec4::from_array(cell) * gain).min(Vec4::splat(6e4))),
                        );
                        pack(&scaled, &mut bytes[(columns.start - left) * TEXEL..]);
                        glows.push(Glow::of_row(canvas, row, columns.start, &scaled, tone));
                    }
                    glows
                });
            }
        });
        Self { picture, glow: Glow::gather(canvas, row_glows.into_iter().flatten()), tone }
    }
}

impl Canvas {
    /// The picture in 8-bit sRGB with no glow, for thumbnails. `canvas.wgsl` does this for the stage.
    pub fn expose(&self, tone: Tone) -> Vec<[u8; 3]> {
        let (gain, contrast, ground) = (self.gain(tone), tone.contrast(), self.palette.ground());
        let pixel = |cell: &[f32; 4]| {
            let weight = cell[3] * gain;
            let light = if tone == Tone::Coverage {
                weight
            } else {
                ((contrast * weight).ln_1p() / contrast.ln_1p()).powi(2)
            };
            let colour = LinearRgba::from_vec4(Vec4::from_array(*cell) / cell[3].max(1e-20));
            Srgba::from(ground.mix(&colour, light.min(1.0))).to_u8_array_no_alpha()
        };
        let rows = self.cells.chunks(self.width).skip(1).take(self.height - 2);
        rows.flat_map(|row| row[1..self.width - 1].iter().map(pixel)).collect()
    }

    /// The factor that brings full brightness to a weight of 1.
    fn gain(&self, tone: Tone) -> f32 {
        if tone == Tone::Coverage {
            return 1.0;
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
        if weights.len() < 200 {
            weights = lit_weights(1);
        }
        if weights.is_empty() {
            return 1.0;
        }
        let rank = (weights.len() as f64 * PERCENTILE) as usize;
        weights.select_nth_unstable_by(rank, f32::total_cmp).1.max(1e-30).recip()
    }
}
