//! Points that fly from one figure to another. `flight.wgsl` moves them.

use bevy::{
    asset::RenderAssetUsages,
    mesh::{MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues, VertexFormat},
    prelude::*,
};
use fiddlehead_maths::PathHash;

use super::StagedFigure;
use crate::Lens;

const POINTS: usize = 16_000;
/// Of the small picture in which a figure's points are found.
const SHORT_SIDE: f64 = 240.0;
/// A longer stage is sampled only this far, in short sides.
const MAX_ASPECT: f64 = 8.0;

/// In opaque points. `flight.wgsl` enlarges a point that stands for more than one.
const MAX_LIGHT: f32 = 16.0;

pub const ENDS: MeshVertexAttribute =
    MeshVertexAttribute::new("Ends", 0x6669_6464_0001, VertexFormat::Float32x4);
pub const COLOURS: MeshVertexAttribute =
    MeshVertexAttribute::new("Colours", 0x6669_6464_0002, VertexFormat::Uint32x2);

#[derive(Debug, Clone, Copy)]
struct Point {
    /// In short sides from the middle of the stage.
    at: Vec2,
    /// In linear light, and then the light that it stands for, as a share of [`MAX_LIGHT`].
    colour: Vec4,
}

/// The mesh of the flight. `None` if either figure shows nothing.
pub fn mesh(figures: &[StagedFigure; 2]) -> Option<Mesh> {
    /// A triangle that holds the unit circle.
    const CORNERS: [Vec2; 3] = [Vec2::new(0.0, 2.0), Vec2::new(-1.732, -1.0), Vec2::new(1.732, -1.0)];

    let [mut from, mut to] = [points(&figures[0])?, points(&figures[1])?];
    pair_up(&mut from, &mut to, 0);
    let bytes = |point: &Point| {
        let roots = point.colour.clamp(Vec4::ZERO, Vec4::ONE).map(f32::sqrt);
        u32::from_le_bytes(roots.to_array().map(|share| (255.0 * share) as u8))
    };
    let corners =
        (0..POINTS as u64).flat_map(|point| CORNERS.map(|at| at.extend(PathHash(0).child(point).fraction())));
    let pairs = || from.iter().zip(&to);
    let ends = pairs().flat_map(|(from, to)| [[from.at.x, from.at.y, to.at.x, to.at.y]; 3]);
    let colours = pairs().flat_map(|(from, to)| [[bytes(from), bytes(to)]; 3]);
    let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, corners.collect::<Vec<_>>())
        .with_inserted_attribute(ENDS, ends.collect::<Vec<_>>())
        .with_inserted_attribute(COLOURS, VertexAttributeValues::Uint32x2(colours.collect()));
    Some(mesh)
}

/// Sorts both alike, by halving them along x and y in turn. Neighbours then stay neighbours in flight.
fn pair_up(from: &mut [Point], to: &mut [Point], axis: usize) {
    let half = from.len() / 2;
    if half == 0 {
        return;
    }
    let [(from_low, from_high), (to_low, to_high)] = [from, to].map(|points| {
        points.select_nth_unstable_by(half, |a, b| a.at[axis].total_cmp(&b.at[axis]));
        points.split_at_mut(half)
    });
    pair_up(from_low, to_low, 1 - axis);
    pair_up(from_high, to_high, 1 - axis);
}

/// Points that are the denser, the brighter the figure is.
fn points(figure: &StagedFigure) -> Option<Vec<Point>> {
    /// Where more points than this share a pixel of the small picture, each is fainter.
    const OPAQUE_PER_PIXEL: f32 = 4.0;

    let lens = figure.lens_with(SHORT_SIDE);
    let lens = Lens { size: lens.size.min(bevy::math::DVec2::splat(MAX_ASPECT * SHORT_SIDE)), ..lens };
    let pixels = figure.list.density.as_ref()?.figure.light(lens, &figure.list.palette(&figure.palette))?;
    let step = Some(pixels.iter().map(|pixel| f64::from(pixel.w)).sum::<f64>() / POINTS as f64)
        .filter(|step| step.is_normal())?;
    let light = (OPAQUE_PER_PIXEL * step as f32).max(0.1) / MAX_LIGHT;
    let size = lens.size.as_uvec2();
    let mut points = Vec::with_capacity(POINTS);
    let mut light_so_far = 0.0;
    for (index, pixel) in (0..).zip(&pixels) {
        light_so_far += f64::from(pixel.w);
        // Each point takes a random place within its own step of the light, or they would form rows.
        let chance = |point: usize, purpose| PathHash(purpose).child(point as u64).fraction();
        while points.len() < POINTS
            && (points.len() as f64 + f64::from(chance(points.len(), 1))) * step < light_so_far
        {
            let within = Vec2::new(chance(points.len(), 2), chance(points.len(), 3));
            let at = UVec2::new(index % size.x, index / size.x).as_vec2() + within - size.as_vec2() / 2.0;
            points.push(Point {
                at: at * Vec2::new(1.0, -1.0) / SHORT_SIDE as f32,
                colour: pixel.with_w(light),
            });
        }
    }
    points.resize(POINTS, *points.last()?);
    Some(points)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_points_of_a_figure_that_has_only_moved_keep_their_places_in_it() {
        let shift = Vec2::new(3.0, -1.0);
        let point = |index: u64| Vec2::from([0, 1].map(|axis| PathHash(axis).child(index).fraction()));
        let mut from: Vec<_> =
            (0..1_000).map(|index| Point { at: point(index), colour: Vec4::ONE }).collect();
        let mut to: Vec<_> =
            from.iter().rev().map(|&point| Point { at: 2.0 * point.at + shift, ..point }).collect();
        pair_up(&mut from, &mut to, 0);
        assert!(from.iter().zip(to).all(|(from, to)| 2.0 * from.at + shift == to.at));
    }
}
