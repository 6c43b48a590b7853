//! What a swarm's tiles look like.

use bevy::{math::DVec2, prelude::*};

use crate::{
    draw::{palette::shaded, pen::Pen},
    fractals::{
        geometry::{Bounds, Disc},
        invader::{FRAMED_SIDE, Invader, Nest, Nesting},
        key::Key,
        tiling::{Grid, Tile},
    },
    scenes::sprites::{draw_invader, draw_nested},
};

/// Tiles narrower than this many pixels have no gap between them.
const GROUTED: f64 = 6.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Face {
    Invader,
    Fractal,
    Colour,
    Grey,
    Primary,
}

pub struct Tiles {
    pub list: Vec<Tile>,
    pub grid: Grid,
    /// The grid, with whatever pixels of the stage it leaves over.
    pub frame: Bounds,
    pub face: Face,
    pub nesting: Nesting,
    pub key: Key,
}

impl Tiles {
    /// A tile's invader, in cells of the grid.
    pub fn nest(&self, index: usize) -> Nest {
        let tile = self.list[index];
        let key = self.key.child(index as u64);
        let center = self.grid.corner(tile).as_dvec2() + f64::from(tile.size) / 2.0;
        // Colour drifts across the grid, so that the swarm reads as a whole.
        let drift = (center / self.grid.0.as_dvec2()).dot(DVec2::new(0.72, 0.28)) as f32;
        let tone = drift + 0.42 * (key.fraction() - 0.5);
        let invader = Invader::from_key(key, self.nesting.highlights);
        Nest::outermost(
            invader,
            key,
            DVec2::new(center.x, -center.y),
            f64::from(tile.size) / f64::from(FRAMED_SIDE),
            tone,
        )
    }

    /// A tile on the stage. Those along the grid's edge take in the pixels left over.
    pub fn area(&self, pen: &Pen, index: usize) -> Bounds {
        let tile = self.list[index];
        let near = self.grid.corner(tile);
        let far = self.grid.corner(tile) + tile.size;
        let flip = DVec2::new(1.0, -1.0);
        let near = DVec2::select(
            near.cmpeq(UVec2::ZERO),
            DVec2::new(self.frame.min.x, self.frame.max.y),
            near.as_dvec2() * flip,
        );
        let far = DVec2::select(
            far.cmpeq(self.grid.0),
            DVec2::new(self.frame.max.x, self.frame.min.y),
            far.as_dvec2() * flip,
        );
        Bounds::around([near, far].map(|corner| pen.lens.project(corner)))
    }

    pub fn draw(&self, pen: &mut Pen, index: usize) {
        let mut area = self.area(pen, index);
        if !pen.sees(Disc { center: area.center(), radius: area.size().max_element() }) {
            return;
        }
        if pen.lens.scale() >= GROUTED {
            let gap = pen.lens.line_unit().round().max(1.0);
            area.min.y += gap;
            area.max.x -= gap;
        }
        let nest = pen.lens.project_piece(self.nest(index));
        let colour = pen.palette.at(nest.tone);
        let chance = nest.key.child(200).fraction();
        match self.face {
            Face::Invader => {
                pen.rectangle(area, colour.with_alpha(0.012 + 0.03 * chance));
                draw_invader(pen, nest.invader, nest.center, nest.cell, colour);
            }
            Face::Fractal => self.draw_fractal(pen, &nest),
            Face::Colour => pen.rectangle(area, shaded(colour, 1.0 - 0.75 * chance * chance)),
            Face::Grey => pen.rectangle(area, Srgba::gray(0.14 + 0.72 * chance).into()),
            Face::Primary => {
                let primary =
                    [Vec3::new(1.0, 0.12, 0.16), Vec3::new(0.1, 0.86, 0.3), Vec3::new(0.12, 0.32, 1.0)]
                        [(nest.key.0 % 3) as usize];
                pen.rectangle(area, Srgba::from_vec3(primary * (0.3 + 0.7 * chance)).into());
            }
        }
    }

    pub fn draw_fractal(&self, pen: &mut Pen, nest: &Nest) {
        draw_nested(pen, self.nesting, nest, &|_| 1.0);
    }
}
