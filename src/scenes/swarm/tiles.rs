//! What a swarm's tiles look like.

use std::f64::consts::TAU;

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{
    Bounds, Disc, Pen,
    maths::{Invader, InvaderTree, NestedInvader, PathHash, Tile, invader::FRAMED_SIDE, tiling::Grid},
    shaded,
    show::{
        SpritePose,
        scene_parts::sprites::{draw_invader, draw_nested},
    },
};

/// Tiles narrower than this many pixels have no gap between them.
const MIN_CELL_WITH_GAP: f64 = 6.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TileStyle {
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
    pub style: TileStyle,
    pub tree: InvaderTree,
    pub hash: PathHash,
}

impl Tiles {
    /// A tile's invader, in cells of the grid.
    pub fn nested(&self, index: usize) -> NestedInvader {
        const TONE_GRADIENT: DVec2 = DVec2::new(0.72, 0.28);
        const TONE_JITTER: f32 = 0.42;

        let tile = self.list[index];
        let hash = self.hash.child(index as u64);
        let center = self.grid.corner(tile).as_dvec2() + f64::from(tile.size) / 2.0;
        // Colour drifts across the grid, so that the swarm reads as a whole.
        let drift = (center / self.grid.0.as_dvec2()).dot(TONE_GRADIENT) as f32;
        let tone = drift + TONE_JITTER * (hash.fraction() - 0.5);
        let invader = Invader::from_hash(hash, self.tree.highlights);
        NestedInvader::outermost(
            invader,
            hash,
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

    pub fn draw(&self, pen: &mut Pen, index: usize, pose: SpritePose) {
        const BRIGHTNESS_HASH: u64 = 200;
        const MIN_BACKGROUND: f32 = 0.012;
        const BACKGROUND_RANGE: f32 = 0.03;
        const MAX_SHADE: f32 = 0.75;
        const MIN_GREY: f32 = 0.14;
        const GREY_RANGE: f32 = 0.72;
        const MIN_PRIMARY: f32 = 0.3;
        const PRIMARY_RANGE: f32 = 0.7;
        const SECONDS_PER_PULSE: f64 = 7.0;

        let mut area = self.area(pen, index);
        if !pen.sees(Disc { center: area.center(), radius: area.size().max_element() }) {
            return;
        }
        if pen.lens.scale() >= MIN_CELL_WITH_GAP {
            let gap = pen.lens.line_unit().round().max(1.0);
            area.min.y += gap;
            area.max.x -= gap;
        }
        let nested = pen.lens.project_piece(self.posed(index, pose));
        let colour = pen.palette.at(nested.tone);
        let own_chance = nested.hash.child(BRIGHTNESS_HASH).fraction();
        let pulse = 0.5 + 0.5 * (TAU * (f64::from(own_chance) + pose.seconds / SECONDS_PER_PULSE)).sin();
        let chance = own_chance + (pulse as f32 - own_chance) * pose.strength as f32;
        match self.style {
            TileStyle::Invader => {
                pen.rectangle(area, colour.with_alpha(MIN_BACKGROUND + BACKGROUND_RANGE * chance));
                draw_invader(pen, nested.invader, nested.center, nested.cell, colour);
                pose.draw_eyelids(pen, &nested, colour);
            }
            TileStyle::Fractal => self.draw_fractal(pen, &nested, pose),
            TileStyle::Colour => pen.rectangle(area, shaded(colour, 1.0 - MAX_SHADE * chance * chance)),
            TileStyle::Grey => pen.rectangle(area, Srgba::gray(MIN_GREY + GREY_RANGE * chance).into()),
            TileStyle::Primary => {
                let primary =
                    [Vec3::new(1.0, 0.12, 0.16), Vec3::new(0.1, 0.86, 0.3), Vec3::new(0.12, 0.32, 1.0)]
                        [(nested.hash.0 % 3) as usize];
                pen.rectangle(
                    area,
                    Srgba::from_vec3(primary * (MIN_PRIMARY + PRIMARY_RANGE * chance)).into(),
                );
            }
        }
    }

    pub fn draw_fractal(&self, pen: &mut Pen, nested: &NestedInvader, pose: SpritePose) {
        draw_nested(pen, self.tree, pose, nested, &|_| 1.0);
    }

    /// A tile's invader, in cells of the grid, where it has stepped to.
    pub fn posed(&self, index: usize, pose: SpritePose) -> NestedInvader {
        /// In cells of an invader, whose margin is one.
        const MAX_SIDESTEP: f64 = 0.6;

        let mut nested = self.nested(index);
        let way = if nested.hash.0.is_multiple_of(2) { 1.0 } else { -1.0 };
        nested.center.x += way * MAX_SIDESTEP * pose.sidestep() * nested.cell;
        nested
    }
}
