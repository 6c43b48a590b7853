//! The attractor of a system in space.

use std::sync::Arc;

use bevy::math::{DAffine3, DVec3};
use rand_chacha::ChaCha8Rng;

use super::TONE;
use crate::{
    draw::{canvas::Finish, easel::Painting},
    fractals::{
        attractor::{NoAttractor, extent, survey},
        ifs::{Ifs, batches},
    },
    scenes::turntable::Turntable,
    show::stage::Stage,
};

/// It turns, so its points cannot pile up: a draft plays this many for each of its pixels.
const DRAFT_POINTS_PER_PIXEL: f64 = 0.42;
/// Every this many points of the survey are kept for framing.
const THINNING: usize = 12;

pub struct Solid {
    pub ifs: Arc<Ifs<DAffine3>>,
    sample: Vec<DVec3>,
    /// The lowest and highest tone that points take.
    tones: (f64, f64),
    turntable: Turntable,
}

impl Solid {
    pub fn find(ifs: Ifs<DAffine3>) -> Result<Self, NoAttractor> {
        let points = survey(&ifs);
        let along = |axis: usize| extent(points.iter().map(|(point, _)| point[axis]));
        let [x, y, z] = [along(0)?, along(1)?, along(2)?];
        let (low, high) = (DVec3::new(x.0, y.0, z.0), DVec3::new(x.1, y.1, z.1));
        if low.distance(high) < 1e-9 * (1.0 + low.length()) {
            return Err(NoAttractor::Collapses);
        }
        let sample: Vec<_> =
            points.iter().rev().step_by(THINNING).map(|(point, _)| point.clamp(low, high)).collect();
        let tones = extent(points.iter().map(|&(_, tone)| tone.into()))?;
        Ok(Self { ifs: Arc::new(ifs), turntable: Turntable::standing(&sample), sample, tones })
    }

    pub fn show(&mut self, stage: &mut Stage, rng: ChaCha8Rng, count: u64) {
        let eye = self.turntable.frame(stage, |_| self.sample.clone());
        let (ifs, low, spread) =
            (self.ifs.clone(), self.tones.0 as f32, (self.tones.1 - self.tones.0).max(0.05).recip() as f32);
        let pose = stage.time();
        stage.easel().paint(Painting::new(pose, TONE, move |canvas| {
            let lens = canvas.lens;
            let most = if canvas.finish == Finish::Draft {
                (DRAFT_POINTS_PER_PIXEL * lens.size.element_product()) as u64
            } else {
                count
            };
            let (project, turn) = (eye.projection(lens), eye.turn * lens.scale());
            canvas.scatter(&batches(0..count.min(most)).collect::<Vec<_>>(), |range, dots| {
                ifs.play(&rng, range.clone(), |point, tone| {
                    let (at, light) = project(turn * (point - eye.center));
                    dots.add_dimmed(at, light, (tone - low) * spread, light);
                });
            });
        }));
    }
}
