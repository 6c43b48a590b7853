//! One grown system, with its camera.

use std::sync::Arc;

use bevy::prelude::*;

use super::{
    drawing::GrownFigure,
    pace::{Outline, age_at, frame_at},
};
use crate::{
    draw::{
        camera::smooth_framing::SmoothFraming,
        display_list::{DensityContent, MarkSequence},
    },
    formats::text::counted,
    fractals::{
        lsystem::{
            error::LSystemError,
            figure::GrowthStyle,
            system::{Grown, LSystem},
        },
        path_hash::PathHash,
    },
    show::stage::{Stage, turntable::Turntable},
};

/// Figures with more runs than this are too slow to draw afresh, so each frame only adds the new ones.
const MAX_REDRAWN: usize = 40_000;
/// Up to this many lines and polygons are drawn from back to front. More add up on the density layer.
const MAX_SORTED: usize = 4_500;

#[derive(Component)]
pub struct Specimen {
    pub order: u32,
    segments: u64,
    whole: GrownFigure,
    camera: SpecimenCamera,
}

enum SpecimenCamera {
    Plane(SmoothFraming),
    Space(Box<Turntable>, Outline),
}

impl Specimen {
    pub fn grow(system: &LSystem, hash: PathHash) -> Result<Self, LSystemError> {
        let Grown { order, mut figure, segments } = system.grow(hash)?;
        if figure.runs.len() > MAX_REDRAWN {
            figure.runs.sort_unstable_by(|a, b| a.ages[1].total_cmp(&b.ages[1]));
        }
        let camera = if system.is_in_space() {
            let outline = Outline::of(&figure);
            SpecimenCamera::Space(Box::new(Turntable::standing(&outline.points_at(1.0))), outline)
        } else {
            SpecimenCamera::Plane(SmoothFraming::default())
        };
        Ok(Self { order, segments, whole: GrownFigure::new(figure), camera })
    }

    pub fn draw(&mut self, stage: &mut Stage) {
        let runs = self.whole.figure.runs.len();
        let age = age_at(&self.whole.figure, stage.time());
        let drawn = if runs > MAX_REDRAWN { self.add_new_runs(stage, age) } else { self.redraw(stage, age) };
        let so_far = |count: u64, noun| (count > 0).then(|| counted(count * drawn / runs as u64, noun));
        let counts =
            [so_far(self.segments, "segment"), so_far(self.whole.figure.polygons.len() as u64, "polygon")];
        stage.caption(format!(
            "order {}, {}",
            self.order,
            counts.into_iter().flatten().collect::<Vec<_>>().join(", ")
        ));
    }

    /// Returns the number of runs in the picture. The camera stands still, as it must for them to stay.
    fn add_new_runs(&self, stage: &mut Stage, age: f64) -> u64 {
        const ROUNDING_MARGIN: f64 = 1e-6;
        const RUNS_PER_FRAME: u64 = 80_000;

        let figure = &self.whole.figure;
        let perspective = match &self.camera {
            SpecimenCamera::Plane(_) => {
                stage.frame(figure.bounds);
                None
            }
            SpecimenCamera::Space(turntable, outline) => {
                Some(turntable.frame_still(stage, &outline.points_at(1.0)))
            }
        };
        let count = figure.runs.partition_point(|run| f64::from(run.ages[1]) <= age + ROUNDING_MARGIN);
        let [so_far, whole] = [age, 1.0].map(|age| self.whole.seen(age, perspective));
        stage.display_list().set_outline(Arc::new(move |pen| so_far.draw(pen, 0..count)));
        let sequence = MarkSequence {
            count: count as u64,
            per_frame: RUNS_PER_FRAME,
            draw: Arc::new(move |pen, runs| whole.draw(pen, runs.start as usize..runs.end as usize)),
        };
        stage.display_list().set_density(0.0, DensityContent::Sequence(sequence));
        count as u64
    }

    /// Returns the number of runs in the picture.
    fn redraw(&mut self, stage: &mut Stage, age: f64) -> u64 {
        let figure = &self.whole.figure;
        let runs = figure.runs.len();
        let count = self.whole.runs_begun(age) as u64;
        let perspective = match &mut self.camera {
            SpecimenCamera::Plane(smooth_framing) => {
                stage.frame(smooth_framing.frame(stage.time(), |time| frame_at(figure, time)));
                None
            }
            SpecimenCamera::Space(turntable, outline) => {
                Some(turntable.frame(stage, |time| outline.points_at(age_at(figure, time))))
            }
        };
        let so_far = self.whole.seen(age, perspective);
        let cache_key = if perspective.is_some() { stage.time() } else { age };
        if perspective.is_none() && figure.polygons.is_empty() {
            // Each branch is a path of its own, which costs lyon more than a step of one long path.
            let marks = if figure.growth_style == GrowthStyle::Traced { count } else { count * 3 };
            stage.draw(cache_key, marks, move |pen| so_far.draw(pen, 0..runs));
        } else if runs <= MAX_SORTED {
            stage.draw(cache_key, count, move |pen| so_far.draw_from_back_to_front(pen));
        } else {
            stage.draw_on_density(cache_key, move |pen| so_far.draw(pen, 0..runs));
        }
        count
    }
}
