//! The shape of the faint halo round a figure. It is blurred on a grid so coarse that it costs
//! almost nothing.

use crate::Lens;

/// Glow texels along the shorter side of the stage.
const TEXELS_ACROSS: f64 = 90.0;
/// Marks that only give off glow are drawn with no longer a short side than this.
const SOURCE_SHORT_SIDE: f64 = 180.0;
/// How far the halo reaches, in texels.
pub const REACH: usize = 7;
/// Texels round the lit ones. The outermost stay empty, so that sampling beyond them reads nothing.
pub const MARGIN: usize = REACH + 1;

pub fn pixels_per_texel(lens: Lens) -> usize {
    (lens.short_side() / TEXELS_ACROSS).round().max(1.0) as usize
}

/// The lens for marks that only give off glow.
pub fn source_lens(lens: Lens) -> Lens {
    lens.resampled((SOURCE_SHORT_SIDE / lens.short_side()).min(1.0))
}

/// A narrow and a wide Gaussian, whose sum falls to nothing at the reach.
pub fn kernel(lens: Lens) -> [f32; 2 * REACH + 1] {
    const OUTER_WEIGHT: f32 = 0.3;
    const OUTER_WIDTH: f32 = 3.2;

    let texel_share = (pixels_per_texel(lens) as f64 * TEXELS_ACROSS / lens.short_side()) as f32;
    let weights = std::array::from_fn(|tap| {
        let distance = tap.abs_diff(REACH) as f32;
        let bell = |width: f32| (-0.5 * (distance * texel_share / width).powi(2)).exp();
        (bell(1.0) + OUTER_WEIGHT * bell(OUTER_WIDTH)) * (1.0 - (distance / MARGIN as f32).powi(2))
    });
    let total: f32 = weights.iter().sum();
    weights.map(|weight| weight / total)
}
