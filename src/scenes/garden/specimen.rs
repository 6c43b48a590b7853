//! One grown system, with its camera.

use std::sync::Arc;

use bevy::prelude::*;

use super::{
    drawing::GrownFigure,
    grove::Grove,
    pace::{GROWTH_SECONDS, Outline, Pace, frame_at},
    pose::Pose,
    wind::Wind,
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
    show::{
        scene::motion::Motion,
        stage::{Stage, relatives::Relative, turntable::Turntable},
    },
};

/// Figures with more runs than this are too slow to draw afresh, so each frame only adds the new ones.
const MAX_REDRAWN: usize = 40_000;
/// A plant that is too slow to draw afresh keeps this many runs in the wind. It loses its finest twigs.
const MAX_SWAYING: usize = 24_000;
/// Up to this many lines and polygons are drawn from back to front. More add up on the density layer.
const MAX_SORTED: usize = 4_500;

#[derive(Component)]
pub struct Specimen {
    pub order: u32,
    segments: u64,
    whole: GrownFigure,
    camera: SpecimenCamera,
    grove: Grove,
    pace: Pace,
    motion: Motion,
}

enum SpecimenCamera {
    Plane(SmoothFraming),
    Space(Box<Turntable>, Outline),
}

impl Specimen {
    /// Only a preset is pruned to make it sway. A system of the user's own is always drawn in full.
    pub fn grow(
        system: &LSystem,
        hash: PathHash,
        motion: Motion,
        is_preset: bool,
    ) -> Result<Self, LSystemError> {
        let Grown { order, mut figure, segments } = system.grow(hash)?;
        let is_swaying =
            motion.is_on() && figure.has_stems() && (is_preset || figure.runs.len() <= MAX_REDRAWN);
        let grove = if is_swaying { Grove::beside(&figure, system, hash) } else { Grove::default() };

        if is_swaying && figure.runs.len() > MAX_REDRAWN {
            figure = figure.pruned(MAX_SWAYING);
        }
        if figure.runs.len() > MAX_REDRAWN {
            figure.runs.sort_unstable_by(|a, b| a.ages[1].total_cmp(&b.ages[1]));
        }
        let camera = if system.is_in_space() {
            let outline = Outline::of(&figure);
            SpecimenCamera::Space(Box::new(Turntable::standing(&outline.points_at(1.0))), outline)
        } else {
            SpecimenCamera::Plane(SmoothFraming::default())
        };
        let whole = GrownFigure::new(figure);
        Ok(Self { order, segments, pace: Pace::new(&whole, motion), whole, camera, grove, motion })
    }

    pub fn draw(&mut self, stage: &mut Stage) {
        let runs = self.whole.figure.runs.len();
        let age = self.pace.age_at(&self.whole.figure, stage.time());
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
        if age >= 1.0 {
            stage.rest_until(f64::INFINITY);
        }
        let count = figure.runs.partition_point(|run| f64::from(run.ages[1]) <= age + ROUNDING_MARGIN);
        let [so_far, whole] = [age, 1.0].map(|age| self.whole.seen(age, Pose { perspective, ..default() }));
        stage.display_list().set_outline(Arc::new(move |pen| so_far.draw(pen, &so_far.figure.runs[..count])));
        let sequence = MarkSequence {
            count: count as u64,
            per_frame: RUNS_PER_FRAME,
            draw: Arc::new(move |pen, runs| {
                whole.draw(pen, &whole.figure.runs[runs.start as usize..runs.end as usize])
            }),
        };
        stage.display_list().set_density(0.0, DensityContent::Sequence(sequence));
        count as u64
    }

    /// Returns the number of runs in the picture.
    fn redraw(&mut self, stage: &mut Stage, age: f64) -> u64 {
        /// The seconds between a gust at one relative and at the next.
        const GUST_DELAY: f64 = 0.7;

        let figure = &self.whole.figure;
        let runs = figure.runs.len();
        let count = self.whole.runs_begun(age) as u64;
        let time = stage.time();
        let motion = self.motion;
        let age_at = |time| self.pace.age_at(figure, time);
        let perspective = match &mut self.camera {
            SpecimenCamera::Plane(smooth_framing) => {
                stage.frame(smooth_framing.frame(time, |time| frame_at(figure, age_at(time))));
                None
            }
            SpecimenCamera::Space(turntable, outline) => {
                Some(turntable.frame(stage, |time| outline.points_at(age_at(time))))
            }
        };
        let has_stems = figure.has_stems();
        let wind_at = |time| (motion.is_on() && has_stems).then(|| Wind::at(time, motion.strength()));
        if !has_stems {
            stage.flow_colours(motion.strength_after(time - GROWTH_SECONDS / 2.0));
        }
        let so_far = self.whole.seen(age, Pose { perspective, wind: wind_at(time), placing: None });
        let gust_at = |relative: Relative| wind_at(time + GUST_DELAY * f64::from(1 + relative.number));
        let grove = self.grove.seen(stage, age, perspective, gust_at);
        let grove_count: u64 = grove.iter().map(|plant| plant.runs_begun(age) as u64).sum();
        let cache_key = if perspective.is_some() || motion.is_on() { time } else { age };
        let is_flat = perspective.is_none() && figure.polygons.is_empty();
        let is_sorted = !is_flat && runs <= MAX_SORTED;
        let marks = match figure.growth_style {
            GrowthStyle::Traced if is_flat => count,
            // Each branch is a path of its own, which costs lyon more than a step of one long path.
            _ if is_flat => (count + grove_count) * 3,
            // Lyon shades each leaf, but takes too long over it for every frame.
            _ if is_sorted && !(has_stems && motion.is_on()) => count,
            _ => u64::MAX,
        };
        stage.draw(cache_key, marks, move |pen| {
            if is_sorted {
                pen.cover_earlier_marks();
            }
            grove.iter().for_each(|plant| plant.draw(pen, &plant.figure.runs));
            if is_sorted {
                so_far.draw_from_back_to_front(pen)
            } else {
                so_far.draw(pen, &so_far.figure.runs)
            }
        });
        count
    }
}
