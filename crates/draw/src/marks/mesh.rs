//! Lines and shapes as a mesh, tessellated by lyon.
//!
//! This drives `bevy_prototype_lyon`'s tessellators directly. Its `Shape` component has one
//! colour for a whole path and needs multisampling for smooth edges; here each vertex has its own
//! colour and knows whether it lies on the outline, which `mesh.wgsl` turns into a smooth edge.

use bevy::{
    asset::RenderAssetUsages,
    math::DVec2,
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
};
use bevy_prototype_lyon::prelude::{
    FillOptions, LineJoin, StrokeOptions,
    tess::{
        self, BuffersBuilder, FillTessellator, FillVertex, StrokeTessellator, StrokeVertex, VertexBuffers,
    },
};
use fiddlehead_maths::Disc;

use crate::{Corner, Nib, PenTarget};

/// A stroke's path carries red, green, blue and opacity, then this: its width.
const WIDTH_ATTRIBUTE: usize = 4;

#[derive(Debug, Clone, Copy, Default)]
struct Vertex {
    /// z is ±1 on the outline and 0 inside.
    position: [f32; 3],
    colour: [f32; 4],
}

impl Vertex {
    fn new(at: DVec2, edge: f32, colour: LinearRgba) -> Self {
        Self { position: [at.x as f32, at.y as f32, edge], colour: colour.to_f32_array() }
    }

    fn from_lyon(at: tess::math::Point, edge: f32, attributes: &[f32]) -> Self {
        Self { position: [at.x, at.y, edge], colour: std::array::from_fn(|channel| attributes[channel]) }
    }
}

fn point(at: DVec2) -> tess::math::Point {
    tess::math::point(at.x as f32, at.y as f32)
}

#[derive(Default)]
pub struct MeshBuilder {
    buffers: VertexBuffers<Vertex, u32>,
    stroker: StrokeTessellator,
    filler: FillTessellator,
    open_line: Vec<Nib>,
}

impl MeshBuilder {
    pub fn into_mesh(mut self) -> Mesh {
        self.stroke_open_line();
        let VertexBuffers { mut vertices, mut indices } = self.buffers;
        // Bevy cannot allocate an empty mesh, and drawing one keeps the pipeline compiled.
        if indices.is_empty() {
            vertices = vec![Vertex::new(DVec2::ZERO, 0.0, LinearRgba::NONE)];
            indices = vec![0; 3];
        }
        let (positions, colours): (Vec<_>, Vec<_>) =
            vertices.iter().map(|vertex| (vertex.position, vertex.colour)).unzip();
        Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
            .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colours)
            .with_inserted_indices(Indices::U32(indices))
    }

    fn stroke_open_line(&mut self) {
        let line = std::mem::take(&mut self.open_line);
        let [first, .., last] = line[..] else { return };
        // A pixel wider than asked, for the edge to fade in. Thinner lines fade as a whole.
        let drawn_width = |nib: &Nib| nib.width.max(1.0) as f32 + 1.0;
        let attributes = |nib: &Nib| {
            let LinearRgba { red, green, blue, alpha } = nib.colour;
            [red, green, blue, alpha * nib.width.min(1.0) as f32, drawn_width(nib)]
        };
        let options = StrokeOptions::default().with_line_join(LineJoin::MiterClip).with_miter_limit(1.5);
        let options = if line.iter().all(|nib| drawn_width(nib) == drawn_width(&first)) {
            options.with_line_width(drawn_width(&first))
        } else {
            options.with_variable_line_width(WIDTH_ATTRIBUTE)
        };
        let mut path = tess::path::Path::builder_with_attributes(WIDTH_ATTRIBUTE + 1);
        path.begin(point(first.at), &attributes(&first));
        for nib in &line[1..] {
            path.line_to(point(nib.at), &attributes(nib));
        }
        path.end(false);
        let mut output = BuffersBuilder::new(&mut self.buffers, |mut vertex: StrokeVertex| {
            Vertex::from_lyon(vertex.position(), vertex.side().to_f32(), vertex.interpolated_attributes())
        });
        if let Err(error) = self.stroker.tessellate_path(&path.build(), &options, &mut output) {
            warn!("a line was left out: {error}");
        }
        for end in [first, last].into_iter().filter(|end| end.width > 2.0) {
            self.disc(Disc { center: end.at, radius: end.width / 2.0 }, end.colour);
        }
    }

    fn fill(&mut self, corners: impl Iterator<Item = Corner>) {
        let mut path = tess::path::Path::builder_with_attributes(4);
        for (index, (at, colour)) in corners.enumerate() {
            if index == 0 {
                path.begin(point(at), &colour.to_f32_array());
            } else {
                path.line_to(point(at), &colour.to_f32_array());
            }
        }
        path.end(true);
        let mut output = BuffersBuilder::new(&mut self.buffers, |mut vertex: FillVertex| {
            Vertex::from_lyon(vertex.position(), 0.0, vertex.interpolated_attributes())
        });
        if let Err(error) = self.filler.tessellate_path(&path.build(), &FillOptions::non_zero(), &mut output)
        {
            warn!("a shape was left out: {error}");
        }
    }
}

/// Whether triangles from the first corner fill the polygon just once. They are far quicker than lyon's sweep.
fn is_fan(mut corners: impl Iterator<Item = DVec2>) -> bool {
    let Some((hub, second)) = corners.next().zip(corners.next()) else { return false };
    let first_spoke = second - hub;
    let mut last_spoke = first_spoke;
    corners.map(|corner| corner - hub).all(|spoke| {
        std::mem::replace(&mut last_spoke, spoke).perp_dot(spoke) > 0.0 && first_spoke.perp_dot(spoke) > 0.0
    })
}

impl PenTarget for MeshBuilder {
    fn line(&mut self, from: Nib, to: Nib, joined: bool) {
        if !joined || self.open_line.is_empty() {
            self.stroke_open_line();
            self.open_line.push(from);
        }
        self.open_line.push(to);
    }

    fn disc(&mut self, Disc { center, radius }: Disc, colour: LinearRgba) {
        const BASE_SIDES: f64 = 3.0;
        const SIDES_PER_ROOT_PIXEL: f64 = 5.0;
        const MIN_SIDES: f64 = 6.0;
        const EDGE_WIDTH: f64 = 0.55;

        self.stroke_open_line();
        let colour = colour.with_alpha(colour.alpha * (radius / 0.5).min(1.0).powi(2) as f32);
        let sides = (BASE_SIDES + SIDES_PER_ROOT_PIXEL * radius.sqrt()).max(MIN_SIDES) as u32;
        let middle = self.buffers.vertices.len() as u32;
        self.buffers.vertices.push(Vertex::new(center, 0.0, colour));
        for side in 0..sides {
            let outward = DVec2::from_angle(std::f64::consts::TAU * f64::from(side) / f64::from(sides));
            self.buffers.vertices.push(Vertex::new(
                center + outward * (radius.max(0.5) + EDGE_WIDTH),
                1.0,
                colour,
            ));
            self.buffers.indices.extend([middle, middle + 1 + side, middle + 1 + (side + 1) % sides]);
        }
    }

    /// Fills all but the outermost half pixel, then adds a rim one pixel wide that fades out.
    fn polygon(&mut self, corners: &[Corner]) {
        /// Keeps the rim from shooting out at a sharp corner.
        const MIN_MITER_DIVISOR: f64 = 0.3;

        self.stroke_open_line();
        let count = corners.len();
        let at = |index: usize| corners[index % count].0;
        let size =
            (0..count).map(|index| (at(index) - at(0)).perp_dot(at(index + 1) - at(0))).sum::<f64>() / 2.0;
        if size < 2.0 {
            let center = corners.iter().map(|corner| corner.0).sum::<DVec2>() / count as f64;
            self.disc(Disc { center, radius: (size.max(0.0) / std::f64::consts::PI).sqrt() }, corners[0].1);
            return;
        }
        let outward = |index: usize| -(at(index + 1) - at(index)).normalize_or_zero().perp();
        let half_pixel = |index: usize| {
            let before = outward(index + count - 1);
            let after = outward(index);
            (before + after) * 0.5 / (1.0 + before.dot(after)).max(MIN_MITER_DIVISOR)
        };
        let offsets: Vec<_> = (0..count).map(half_pixel).collect();
        let inner = |index: usize| corners[index].0 - offsets[index];
        let is_fan = is_fan((0..count).map(inner));
        if !is_fan {
            self.fill((0..count).map(|index| (inner(index), corners[index].1)));
        }
        let first = self.buffers.vertices.len() as u32;
        if is_fan {
            let triangles = (1..count as u32 - 1).map(|index| [0, index, index + 1]);
            self.buffers.indices.extend(triangles.flatten().map(|corner| first + 2 * corner));
        }
        for (index, (&(at, colour), &offset)) in corners.iter().zip(&offsets).enumerate() {
            self.buffers
                .vertices
                .extend([Vertex::new(at - offset, 0.0, colour), Vertex::new(at + offset, 1.0, colour)]);
            let here = first + 2 * index as u32;
            let next = first + 2 * ((index + 1) % count) as u32;
            self.buffers.indices.extend([here, here + 1, next + 1, here, next + 1, next]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The area of the triangles that have no corner on the rim, counted twice where they overlap.
    fn filled_area(corners: &[[f64; 2]]) -> f32 {
        let mut builder = MeshBuilder::default();
        builder.polygon(
            &corners.iter().map(|&at| (DVec2::from(at) * 1e3, LinearRgba::WHITE)).collect::<Vec<_>>(),
        );
        let VertexBuffers { vertices, indices } = builder.buffers;
        let triangles = indices.as_chunks::<3>().0.iter();
        triangles
            .map(|triangle| triangle.map(|index| Vec3::from(vertices[index as usize].position) / 1e3))
            .filter(|triangle| triangle.iter().all(|corner| corner.z == 0.0))
            .map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0)
            .sum()
    }

    #[test]
    fn a_polygon_is_filled_once_from_whichever_corner_it_starts() {
        let square = vec![[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]];
        let notched = vec![[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [1.0, 0.5], [0.0, 2.0]];
        let looped = vec![
            [1.0, 1.0],
            [2.0, 1.0],
            [2.0, 3.0],
            [0.0, 3.0],
            [0.0, 0.0],
            [3.0, 0.0],
            [3.0, 2.0],
            [1.0, 2.0],
        ];
        for (mut corners, area) in [(square, 4.0), (notched, 2.5), (looped, 8.0)] {
            for _ in 0..corners.len() {
                corners.rotate_left(1);
                assert!((filled_area(&corners) - area).abs() < 0.02, "{corners:?}");
            }
        }
    }
}
