//! One piece on the stage. `impostors.wgsl` draws it in the same way.

use bevy::math::{Affine2, IVec2, Mat2, Vec2, Vec4, Vec4Swizzles};

use super::impostor::Impostor;

/// An impostor that is squashed to less than this share is filtered across.
const LEAST_UNFILTERED: f32 = 0.72;
/// A flatter piece, such as a fern's stem, is widened to this many pixels before it is filtered.
const LEAST_WIDTH: f32 = 0.3;
/// Keep in step with `impostors.wgsl`.
pub const MAX_TAPS: u32 = 256;

/// The lookups that a pixel makes across a squashed impostor, whose own filter has become too narrow.
#[derive(Debug, Clone, Copy)]
pub struct Taps {
    pub count: u32,
    /// The unit vector on the stage along which they lie.
    pub across: Vec2,
    /// How far they reach from the pixel, and how far the piece does from its middle, in pixels.
    pub reach: f32,
    pub half_width: f32,
}

impl Taps {
    /// Calls `each` with the distance and the weight of each tap, for a pixel at `offset` from the piece's
    /// middle. Their weights make a tent, and none is wasted beyond the piece.
    #[inline]
    pub fn each(self, offset: f32, mut each: impl FnMut(f32, f32)) {
        let first = (-self.half_width - offset).max(-self.reach);
        let spacing = ((self.half_width - offset).min(self.reach) - first).max(0.0) / self.count as f32;
        let per_reach = self.reach.recip();
        let mut distance = first + spacing / 2.0;
        for _ in 0..self.count {
            each(distance, (1.0 - distance.abs() * per_reach) * spacing * per_reach);
            distance += spacing;
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Quad {
    /// Its middle, and from there to the middles of two of its edges, in stage pixels.
    pub center: Vec2,
    pub half_sides: Mat2,
    /// From pixels to the impostor's texels, both counted from the middle.
    pub to_texels: Mat2,
    pub taps: Option<Taps>,
    /// Its place in the picture's list of impostors.
    pub impostor: usize,
    /// Colour times weight, and then the weight, for a density of 1 at tone 0.
    pub amount: Vec4,
    /// How much that changes from tone 0 to tone 1. A piece has so few tones that a straight line will do.
    pub amount_per_tone: Vec4,
}

impl Quad {
    /// `placing` takes the impostor's pixels to the stage's. `amounts` are for the whole piece.
    #[inline]
    pub fn new(
        index: usize,
        impostor: &Impostor,
        placing: Affine2,
        [amount, amount_per_tone]: [Vec4; 2],
    ) -> Self {
        let half = impostor.middle() / impostor.texels_per_pixel;
        let center = placing.transform_point2(impostor.corner + half);
        let (matrix, taps) = filtered(placing.matrix2, half);
        let half_sides =
            taps.map_or(matrix * Mat2::from_diagonal(half), |Taps { across, reach, half_width, .. }| {
                let half_length = (matrix.transpose() * across.perp()).abs().dot(half);
                Mat2::from_cols(across.perp() * half_length, across * (half_width + reach))
            });
        let weight = impostor.unit_mass / matrix.determinant().abs();
        Self {
            center,
            half_sides,
            to_texels: matrix.inverse() * impostor.texels_per_pixel,
            taps,
            impostor: index,
            amount: amount * weight,
            amount_per_tone: amount_per_tone * weight,
        }
    }

    /// The lowest and the highest corner of its box.
    #[inline]
    pub fn extent(&self) -> [Vec2; 2] {
        let half = self.half_sides.x_axis.abs() + self.half_sides.y_axis.abs();
        [self.center - half, self.center + half]
    }

    /// The first cell in that box and the one after the last, on a grid whose cells have whole numbers as centres.
    #[inline]
    pub fn cells(&self, grid: IVec2) -> [IVec2; 2] {
        self.extent().map(|corner| (corner + 1.0).as_ivec2().clamp(IVec2::ZERO, grid))
    }

    /// The same quad in other coordinates, to which `map` turns, mirrors and scales the stage's.
    #[inline]
    pub fn moved(&self, map: Affine2, scale: f32) -> Self {
        let turned = |taps: Taps| Taps {
            across: map.matrix2 * taps.across / scale,
            reach: taps.reach * scale,
            half_width: taps.half_width * scale,
            ..taps
        };
        Self {
            center: map.transform_point2(self.center),
            half_sides: map.matrix2 * self.half_sides,
            to_texels: self.to_texels * map.matrix2.transpose() / (scale * scale),
            taps: self.taps.map(turned),
            ..*self
        }
    }

    /// What it adds to a pixel that has this texel in x and y.
    #[inline]
    pub fn amount_at(&self, texel: Vec4) -> Vec4 {
        (self.amount * texel.xxxx() + self.amount_per_tone * texel.yyyy()).max(Vec4::ZERO)
    }
}

/// If `matrix` squashes an impostor that reaches `half` from its middle: the taps, and a matrix that leaves it some width.
#[inline]
fn filtered(matrix: Mat2, half: Vec2) -> (Mat2, Option<Taps>) {
    const TAPS_PER_SQUASH: f32 = 0.85;

    // A matrix is a turning part plus a mirroring part. It stretches most where the two agree.
    let turning = (matrix.x_axis - matrix.y_axis.perp()) / 2.0;
    let mirroring = (matrix.x_axis + matrix.y_axis.perp()) / 2.0;
    let least = turning.length() - mirroring.length();
    if least.abs() >= LEAST_UNFILTERED {
        return (matrix, None);
    }
    let [turning, mirroring] = [turning, mirroring].map(|part| part.normalize_or(Vec2::X));
    let along = (turning + mirroring).try_normalize().unwrap_or(turning.perp());
    let [across, own_along] = [along.perp(), Vec2::new(along.dot(turning), -along.perp_dot(turning))];
    let own_half_width = own_along.perp().abs().dot(half);
    let squash = least.abs().max(LEAST_WIDTH / 2.0 / own_half_width).min(LEAST_UNFILTERED);
    let widening = own_along.perp() * (squash.copysign(least) - least);
    let half_width = squash * own_half_width;
    let reach = (1.0 - squash * squash).sqrt();
    let count = (2 * (TAPS_PER_SQUASH * reach.min(half_width) / squash + 0.5) as u32).clamp(2, MAX_TAPS);
    // A tent of few taps blurs more than a smooth one.
    let reach = if half_width > reach { reach / (1.0 + 2.0 / (count * count) as f32).sqrt() } else { reach };
    let taps = Taps { count, across, reach, half_width };
    (matrix + Mat2::from_cols(across * widening.x, across * widening.y), Some(taps))
}
