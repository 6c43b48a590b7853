//! Cuts a figure into pieces that are small enough for impostors.

use bevy::{
    math::{Affine3A, Mat3A, Vec2, Vec3Swizzles, Vec4},
    prelude::*,
};

use super::{
    pose::{Axes, Pose, Rounding},
    system::{Part, System, TooCostly},
};
use crate::{Lens, Lighting, Palette, kinds::curves::revealed, limit_set::PlacedFigure};

/// The most splits in one figure, which bounds the time and the upload.
const MAX_SPLITS: usize = 17_000;
/// The largest radius in pixels that an impostor has room for.
const MAX_RADIUS: f32 = 150.0;
/// A piece whose tones reach farther than this from its own is split, unless its radius is below so many pixels.
const MAX_TONE_REACH: f32 = 0.06;
const MIN_TONED_RADIUS: f32 = 6.0;
/// Pieces nearer to the eye than this homogeneous z are left out.
const NEAREST: f32 = 0.5;

/// A piece that one quad will show.
pub struct SmallPiece {
    pub at: Vec2,
    pub axes: Axes,
    pub pose: Pose,
    /// Colour times mass, and then the mass, at tone 0, and how much that changes up to tone 1.
    pub amounts: [Vec4; 2],
}

/// What all the figures of a picture are cut for.
#[derive(Clone, Copy)]
pub struct Cutter<'a> {
    pub lens: Lens,
    pub palette: &'a Palette,
    /// The share of the path along which the figures have appeared.
    pub front: f64,
    /// Brings the masses within the range of `f32`.
    pub mass_scale: f64,
}

impl Cutter<'_> {
    /// `is_changing` says that its impostors will probably serve for this picture alone.
    pub fn cut(
        self,
        figure: &PlacedFigure,
        system: &System,
        is_changing: bool,
    ) -> Result<Vec<SmallPiece>, TooCostly> {
        let is_flat = figure.lighting == Lighting::FLAT;
        let pixels = figure.pixels.clamp(5e4, 1e7) as f32;
        // Larger pieces need fewer quads but more texels, and each state needs its own. So does each direction
        // of view in space. These factors balance the two costs.
        let balanced = (pixels / system.own_states() as f32).powf(0.25);
        let largest = match (is_flat, is_changing) {
            (true, true) => 1.05 * balanced,
            (true, false) => 1.4 * balanced,
            (false, _) => (0.45 * balanced).max(0.0087 * pixels.sqrt()),
        };
        let cut_to = |largest: f32| {
            let rounding = if is_flat {
                Rounding::flat(figure.scale)
            } else {
                Rounding::in_space(largest, system.own_states())
            };
            self.cut_to(largest.min(MAX_RADIUS), rounding, figure, system)
        };
        // A figure that fills the stage, as in a close shot, may have too many pieces of that size.
        let factors: &[f32] = if is_flat { &[1.0, 2.0] } else { &[1.0, 1.4, 2.0] };
        factors.iter().find_map(|factor| cut_to(factor * largest).ok()).ok_or(TooCostly)
    }

    /// `largest` is a radius in pixels.
    fn cut_to(
        self,
        largest: f32,
        rounding: Rounding,
        figure: &PlacedFigure,
        system: &System,
    ) -> Result<Vec<SmallPiece>, TooCostly> {
        /// A state's radius is measured from a sample, which may miss some of it.
        const SPARE_REACH: f32 = 1.2;

        // The filter reaches beyond a piece.
        let half_stage = self.lens.window().max.as_vec2() + 2.0;
        let mut pieces = Vec::with_capacity(2_048);
        let mut splits_left = MAX_SPLITS;
        for piece in &figure.pieces {
            let mass = (piece.mass * self.mass_scale) as f32;
            let root = Part {
                mass,
                tone: piece.tone,
                tone_scale: piece.tone_scale,
                ..system.part(piece.state, piece.map)
            };
            system.descend(root, &mut splits_left, |part| {
                let state = &system.states[part.state];
                let (at, axes) = project(part.map);
                let beyond = (at.abs() - half_stage).max(Vec2::ZERO);
                let squares = axes[0] * axes[0] + axes[1] * axes[1] + axes[2] * axes[2];
                if !(beyond * beyond).cmple(squares * (state.radius * SPARE_REACH).powi(2)).all() {
                    return false;
                }
                let radius = stretch(axes, squares) * state.radius;
                let is_colourful = (part.tone_scale * state.tone_reach).abs() > MAX_TONE_REACH;
                if radius > largest || is_colourful && radius > MIN_TONED_RADIUS {
                    return true;
                }
                let depth = part.map.translation.z;
                if depth > NEAREST {
                    let pose = rounding.pose(part.state, radius, axes);
                    let amounts =
                        self.amounts(part, state.tone_reach, figure.lighting.at(depth) * figure.light);
                    pieces.push(SmallPiece { at, axes, pose, amounts });
                }
                false
            })?;
        }
        Ok(pieces)
    }

    /// The colour sinks into the ground as the light falls. Near pieces also outweigh far ones, and so seem to
    /// hide them.
    #[inline]
    fn amounts(self, part: &Part, tone_reach: f32, light: f32) -> [Vec4; 2] {
        // Most of a piece's tones lie within this of its own.
        let reach = (tone_reach / 2.0).max(f32::MIN_POSITIVE);
        let ground = self.palette.ground().to_vec4();
        let [low, high] = [-reach, reach].map(|tone| {
            let tone = part.tone + part.tone_scale * tone;
            let shown = if self.front < 1.0 { revealed(self.front, tone).powi(4) } else { 1.0 };
            ground.lerp(self.palette.entry(Palette::index(tone)), light) * (part.mass * light * shown)
        });
        [low.midpoint(high), (high - low) / (2.0 * reach)]
    }
}

/// The place of a part whose map gives homogeneous pixels, and its axes there.
#[inline]
fn project(map: Affine3A) -> (Vec2, Axes) {
    let Mat3A { x_axis, y_axis, z_axis } = map.matrix3;
    let per_depth = map.translation.z.recip();
    let at = map.translation.xy() * per_depth;
    (at, [x_axis, y_axis, z_axis].map(|axis| (axis.xy() - at * axis.z) * per_depth))
}

/// The factor by which to enlarge a piece's impostor. It lies between the most and the least by which the axes
/// stretch a length, but near the most, since a quad can only filter more. `squares` is the sum of their squares.
#[inline]
fn stretch([x, y, z]: Axes, squares: Vec2) -> f32 {
    const LEAST_SHARE: f32 = 0.9;

    let half_range = Vec2::new((squares.x - squares.y) / 2.0, x.x * x.y + y.x * y.y + z.x * z.y).length();
    let mean = squares.element_sum() / 2.0;
    mean.max((mean + half_range) * LEAST_SHARE * LEAST_SHARE).sqrt()
}
