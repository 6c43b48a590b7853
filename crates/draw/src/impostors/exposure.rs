//! Finds the exposure of a picture of quads before it is drawn, from a coarse grid of probes.
//!
//! The GPU renderer then needs no pass for it, and both renderers have the same.

use bevy::math::{Affine2, IVec2, Mat2, Vec2};

use super::{
    impostor::{Impostor, place},
    picture::ImpostorPicture,
    quad::Quad,
};
use crate::brightness::EXPOSURE_PERCENTILE;

/// About how often the impostors are looked up.
const LOOKUPS: f32 = 40_000.0;
/// The probes are never so close that there are more than this many.
const MAX_PROBES: f32 = 140_000.0;
/// The grid is turned by this angle in radians, so that it lines up with no figure.
const GRID_ANGLE: f32 = 0.13;
/// The probes err by a few percent, which would flicker. So each picture moves the exposure only this share of
/// the way, unless that has changed by more than the factor, as it does when the clock jumps.
const FOLLOWED_SHARE: f32 = 0.2;
const JUMP: f32 = 1.25;
/// Probing takes as long as all the rest of a picture's work. So one result serves for so many pictures, unless
/// their lookups have changed by more than the share.
const PICTURES_PER_PROBING: u32 = 3;
const MAX_CHANGE: f32 = 0.05;

/// *Light* is the weight of all that is on the stage, once it has been exposed.
#[derive(Default)]
pub struct Exposure {
    last_light: Option<f32>,
    probed: Option<Probed>,
}

/// What the probes found in one picture.
struct Probed {
    light: f32,
    lookups: f32,
    uses: u32,
}

impl Exposure {
    /// The factor that brings full brightness to a weight of 1. `mass` is the weight of all that is on the stage.
    pub fn gain(&mut self, picture: &ImpostorPicture, mass: f32) -> f32 {
        if !mass.is_normal() {
            return 0.0;
        }
        self.probed.take_if(|probed| {
            probed.uses == PICTURES_PER_PROBING || (picture.lookups / probed.lookups - 1.0).abs() > MAX_CHANGE
        });
        let Probed { light, uses, .. } = self.probed.get_or_insert_with(|| {
            // Where the probes find nothing, there is little more than one piece.
            let heaviest = || picture.quads.iter().map(|quad| quad.amount.w).fold(0.0, f32::max);
            let light = mass / full_weight(picture).unwrap_or_else(heaviest).max(1e-30);
            Probed { light, lookups: picture.lookups, uses: 0 }
        });
        *uses += 1;
        let before = self
            .last_light
            .filter(|before| (1.0 / JUMP..JUMP).contains(&(*light / before)))
            .unwrap_or(*light);
        *self.last_light.insert(before + (*light - before) * FOLLOWED_SHARE) / mass
    }
}

/// The weight that most of the lit probes are below.
fn full_weight(picture: &ImpostorPicture) -> Option<f32> {
    let turned_size = Mat2::from_angle(GRID_ANGLE).abs() * picture.lit.size().as_vec2();
    let spacing = (picture.lookups / LOOKUPS).max(turned_size.element_product() / MAX_PROBES).max(1.0).sqrt();
    let turn = Mat2::from_angle(GRID_ANGLE) / spacing;
    let grid = (turned_size / spacing + 1.0).as_ivec2();
    let to_grid =
        Affine2::from_mat2_translation(turn, grid.as_vec2() / 2.0 - turn * picture.lit.center().as_vec2());
    let width = grid.x as usize;

    let mut weights = vec![0.0f32; grid.element_product() as usize];
    for quad in &picture.quads {
        probe(&quad.moved(to_grid, spacing.recip()), &picture.impostors[quad.impostor], grid, &mut weights);
    }

    // The lit probes move to the front, but for those in the grid's corners, which lie off the stage.
    let from_grid = to_grid.inverse();
    let edges = [picture.lit.min, picture.lit.max].map(|corner| corner.as_vec2());
    let mut lit = 0;
    for row in 0..grid.y as usize {
        let origin = from_grid.transform_point2(Vec2::Y * row as f32);
        let [enters, leaves] = edges.map(|edge| (edge - origin) / from_grid.x_axis);
        let [start, end] = [enters.min(leaves).max_element(), enters.max(leaves).min_element()]
            .map(|column| row * width + ((column + 1.0) as usize).min(width));
        for index in start..end {
            let weight = weights[index];
            weights[lit] = weight;
            lit += usize::from(weight > 0.0);
        }
    }
    let rank = (lit as f64 * EXPOSURE_PERCENTILE) as usize;
    (lit > 0).then(|| *weights[..lit].select_nth_unstable_by_key(rank, |weight| weight.to_bits()).1)
}

/// Adds a quad that lies on the grid to the weights of the probes.
#[inline]
fn probe(quad: &Quad, impostor: &Impostor, grid: IVec2, weights: &mut [f32]) {
    let density = |at, from_center: Vec2| {
        let Some(taps) = quad.taps else { return impostor.density_near(at) };
        let offset = taps.across.dot(from_center);
        let step = place(quad.to_texels * taps.across);
        let mut density = 0.0;
        if offset.abs() < taps.half_width + taps.reach {
            taps.each(offset, |distance, share| {
                density += impostor.density_near(at + step * distance) * share
            });
        }
        density
    };
    let [low, high] = quad.cells(grid);
    for row in low.y..high.y {
        let mut from_center = IVec2::new(low.x, row).as_vec2() - quad.center;
        let mut at = place(quad.to_texels * from_center + impostor.middle());
        for weight in &mut weights[(row * grid.x) as usize..][low.x as usize..high.x as usize] {
            *weight += quad.amount.w * density(at, from_center);
            from_center.x += 1.0;
            at += place(quad.to_texels.x_axis);
        }
    }
}
