//! Puts millions of an attractor's points on the canvas, by way of whole-number tallies.

use bevy::{
    math::{DAffine2, DVec2},
    prelude::*,
};
use fiddlehead_maths::{
    Ifs,
    tally::{Tallies, TallyGrid, rounds},
};
use rand_chacha::ChaCha8Rng;

use super::canvas::{Canvas, add};
use crate::palette::STEPS;

impl Canvas {
    /// Adds the first `points` of the orbit. `placing` takes them to stage pixels, and `shade`,
    /// which must be linear, their tones to the palette.
    pub fn tally(
        &mut self,
        ifs: &Ifs,
        rng: &ChaCha8Rng,
        points: u64,
        placing: DAffine2,
        shade: impl Fn(f32) -> f32,
    ) {
        const FULL: f32 = u8::MAX as f32;
        let grid = TallyGrid {
            size: UVec2::new(self.width as u32, self.height as u32),
            placing: DAffine2::from_scale_angle_translation(DVec2::new(1.0, -1.0), 0.0, self.origin() - 0.5)
                * placing,
            shading: ((shade(1.0) - shade(0.0)) * STEPS as f32, shade(0.0) * STEPS as f32),
            amounts: Box::new(std::array::from_fn(|index| {
                (self.palette.entry(index as u16) * FULL).round().as_uvec4()
            })),
            is_smooth: true,
        };
        let mut tallies = Tallies::new(grid.size, self.pool.thread_num());
        let width = self.width;
        for round in rounds(points) {
            if !self.takes_job() {
                continue;
            }
            self.samples += round.end - round.start;
            tallies.add(ifs, rng, round, &grid, |jobs| {
                self.pool.scope(|scope| jobs.into_iter().for_each(|job| scope.spawn(async move { job() })));
            });
            tallies.drain(|pixel, sum| {
                add(
                    &mut self.row_mut(pixel / width, pixel % width..pixel % width + 1)[0],
                    sum.as_vec4() / FULL,
                )
            });
        }
    }
}
