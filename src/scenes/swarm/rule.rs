//! The rule of a swarm: its first tile, and the rectangles that are then filled in the same way.

use bevy::math::{DVec2, UVec2};
use fiddlehead::{
    Bounds, Rule, RulePart,
    maths::{Tile, tiling::rectangles_around},
};

use super::tiles::Tiles;

fn part(description: &str, tone: f32, corner: UVec2, size: UVec2) -> RulePart {
    let corners = [corner, corner + size].map(|at| at.as_dvec2() * DVec2::new(1.0, -1.0));
    RulePart::new(description, tone).with_area(Bounds::around(corners).corners())
}

pub fn pinwheel(tiles: &Tiles) -> Rule {
    let Some(&first) = tiles.list.first() else { return Rule::default() };
    let corner = tiles.grid.corner(first);
    let around = rectangles_around(corner, first.size, tiles.grid.0)
        .map(|(corner, size)| part("This rectangle is filled as the whole was.", 0.5, corner, size));
    Rule::new(around.chain([part("The first square.", 1.0, corner, UVec2::splat(first.size))])).with_note(
        "One square is dropped anywhere. Four rectangles wind round it, and each gets a square of its own.",
    )
}

pub fn scatter(tiles: &Tiles) -> Rule {
    const SHOWN: usize = 5;

    let of_tile = |(number, &tile): (usize, &Tile)| {
        part(&format!("Square {number}."), 1.0, tiles.grid.corner(tile), UVec2::splat(tile.size))
    };
    Rule::new((1..=SHOWN).zip(&tiles.list).map(of_tile)).with_note(
        "Squares are dropped anywhere, and each stays if it touches none before it. These came first.",
    )
}
