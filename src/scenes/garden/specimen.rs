//! One grown system, with its camera.

use bevy::{math::DVec3, prelude::*};
use fiddlehead::{
    Opening, Rule, Turntable,
    maths::{
        PathHash,
        lsystem::{
            GrowthStyle, TurtleFigure,
            error::LSystemError,
            system::{Grown, LSystem},
        },
    },
    prelude::*,
};

use super::{
    drawing::GrownFigure,
    grove::{Grove, Layout},
    pace::{GROWTH_SECONDS, Outline, Pace, frame_at},
    pose::Pose,
    rule::RuleDrawing,
    wind::Wind,
};

/// Figures with more runs than this are too slow to draw afresh, so each frame only adds the new ones.
const MAX_REDRAWN: usize = 40_000;
/// A plant that is too slow to draw afresh keeps this many runs in the wind. It loses its finest twigs.
const MAX_SWAYING: usize = 24_000;
/// Up to this many lines and polygons are drawn from back to front. More add up.
const MAX_SORTED: usize = 4_500;
/// Each branch is a path of its own, so fewer can be drawn with [`Blend::Cover`] than steps of one long path.
const MAX_COVERING_BRANCHES: u64 = 1_500;

/// How a system is shown.
#[derive(Debug, Clone, Copy)]
pub struct Manner {
    pub motion: Motion,
    pub opening: Opening,
    pub layout: Layout,
    /// Only a preset is pruned to make it sway. A system of the user's own is always drawn in full.
    pub may_prune: bool,
    pub has_bands: bool,
}

#[derive(Component)]
pub struct Specimen {
    pub order: u32,
    segments: u64,
    whole: GrownFigure,
    camera: SpecimenCamera,
    grove: Grove,
    pace: Pace,
    motion: Motion,
    /// As it was last drawn.
    pose: Pose,
}

enum SpecimenCamera {
    Plane(SmoothFraming),
    Space(Box<Turntable>, Outline),
}

impl Specimen {
    pub fn grow(system: &LSystem, hash: PathHash, manner: Manner) -> Result<Self, LSystemError> {
        let Manner { motion, opening, layout, may_prune, has_bands } = manner;
        let Grown { order, mut figure, segments } = system.grow(hash)?;
        let is_swaying =
            motion.is_on() && figure.has_stems() && (may_prune || figure.runs.len() <= MAX_REDRAWN);
        let grove = if is_swaying { Grove::around(&figure, system, hash, layout) } else { Grove::default() };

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
        let whole = GrownFigure::new(figure).with_bands_if(has_bands);
        Ok(Self {
            order,
            segments,
            pace: Pace::new(&whole, motion, opening),
            whole,
            camera,
            grove,
            motion,
            pose: default(),
        })
    }

    /// `entity` is the specimen's own, which tells its pictures from those of the one before it. One that only
    /// stands in for the next is not `is_final`, and has no shot.
    pub fn draw(&mut self, stage: &mut Stage, entity: Entity, is_final: bool) {
        let runs = self.whole.figure.runs.len();
        let age = self.pace.age_at(&self.whole.figure, stage.time());
        let drawn = if runs > MAX_REDRAWN {
            self.add_new_runs(stage, entity, age)
        } else {
            self.redraw(stage, entity, age, is_final)
        };
        let so_far = |count: u64, noun| (count > 0).then(|| counted(count * drawn / runs as u64, noun));
        let counts =
            [so_far(self.segments, "segment"), so_far(self.whole.figure.polygons.len() as u64, "polygon")];
        stage.caption(format!(
            "order {}, {}",
            self.order,
            counts.into_iter().flatten().collect::<Vec<_>>().join(", ")
        ));
    }

    pub fn rule(&self, drawing: &RuleDrawing, formula: &[String]) -> Rule {
        drawing.rule(&self.whole.figure, self.pose, formula)
    }

    /// Returns the number of runs in the picture. The camera stands still, as it must for them to stay.
    fn add_new_runs(&mut self, stage: &mut Stage, entity: Entity, age: f64) -> u64 {
        const ROUNDING_MARGIN: f64 = 1e-6;
        const RUNS_PER_FRAME: u64 = 80_000;

        let figure = &self.whole.figure;
        if age >= 1.0 {
            stage.rest_until(f64::INFINITY);
        }
        let (stage, perspective) = match &self.camera {
            SpecimenCamera::Plane(_) => (stage.framed(figure.bounds), None),
            SpecimenCamera::Space(turntable, outline) => {
                let (stage, perspective) = turntable.framed_still(stage, &outline.points_at(1.0));
                (stage, Some(perspective))
            }
        };
        let count = figure.runs.partition_point(|run| f64::from(run.ages[1]) <= age + ROUNDING_MARGIN);
        self.pose = Pose { perspective, ..default() };
        let [so_far, whole] = [age, 1.0].map(|age| self.whole.seen(age, self.pose));
        let sequence = Figure::sequence(entity, count as u64, RUNS_PER_FRAME, move |pen, runs| {
            whole.draw(pen, &whole.figure.runs[runs.start as usize..runs.end as usize])
        });
        stage.draw(sequence.with_outline(move |pen| so_far.draw(pen, &so_far.figure.runs[..count])));
        count as u64
    }

    /// Returns the number of runs in the picture.
    fn redraw(&mut self, stage: &mut Stage, entity: Entity, age: f64, is_final: bool) -> u64 {
        /// The seconds between a gust at one relative and at the next.
        const GUST_DELAY: f64 = 0.7;

        let figure = &self.whole.figure;
        let runs = figure.runs.len();
        let count = self.whole.runs_begun(age) as u64;
        let time = stage.time();
        let motion = self.motion;
        let age_at = |time| self.pace.age_at(figure, time);
        let has_stems = figure.has_stems();
        let sways = motion.is_on() && has_stems;
        if !has_stems {
            stage.flow_colours(motion.strength_after(time - GROWTH_SECONDS / 2.0));
        }
        let (stage, perspective) = match &mut self.camera {
            SpecimenCamera::Plane(smooth_framing) => {
                (stage.framed(smooth_framing.frame(time, |time| frame_at(figure, age_at(time)))), None)
            }
            SpecimenCamera::Space(turntable, outline) => {
                let (stage, perspective) = turntable.framed(stage, |time| outline.points_at(age_at(time)));
                (stage, Some(perspective))
            }
        };
        let points_at = |time| match &self.camera {
            SpecimenCamera::Plane(_) => points_of(figure).map(DVec3::truncate).collect(),
            SpecimenCamera::Space(turntable, _) => turntable.flattened(time, points_of(figure)),
        };
        let stage = if is_final { stage.follow_shot(points_at) } else { stage };
        let wind_at = |time| sways.then(|| Wind::at(time, motion.strength()));
        self.pose = Pose { perspective, wind: wind_at(time), placing: None };
        let so_far = self.whole.seen(age, self.pose);
        let gust_at = |number: u32| wind_at(time + GUST_DELAY * f64::from(1 + number));
        let grove = self.grove.seen(&stage, figure.bounds, age, perspective, gust_at);
        let grove_count: u64 = grove.iter().map(|plant| plant.runs_begun(age) as u64).sum();
        let key =
            (entity, age.to_bits(), (perspective.is_some() || motion.is_on()).then_some(time.to_bits()));
        let is_flat = perspective.is_none() && figure.polygons.is_empty();
        let is_sorted = !is_flat && runs <= MAX_SORTED;
        let blend = match figure.growth_style {
            GrowthStyle::Traced if is_flat => Blend::cover_if_few(count),
            _ if self.grove.layout == Layout::Rows => Blend::CoverMany,
            _ if is_flat && count + grove_count <= MAX_COVERING_BRANCHES => Blend::Cover,
            // Triangles shade each leaf, but take too long to make in every frame.
            _ if is_sorted && sways => Blend::CoverMany,
            _ if is_sorted => Blend::Cover,
            _ => Blend::Add,
        };
        stage.draw(Figure::marks(key, blend, move |pen| {
            // Hidden leaves do not glow either.
            if is_sorted {
                pen.cover_earlier_marks();
            }
            grove.iter().for_each(|plant| plant.draw(pen, &plant.figure.runs));
            if is_sorted {
                so_far.draw_from_back_to_front(pen)
            } else {
                so_far.draw(pen, &so_far.figure.runs)
            }
        }));
        count
    }
}

/// Enough to show a shot where the figure is.
fn points_of(figure: &TurtleFigure) -> impl Iterator<Item = DVec3> {
    const MOST_RUNS: usize = 6_000;

    let runs = figure.runs.iter().step_by(figure.runs.len().div_ceil(MOST_RUNS).max(1));
    runs.flat_map(|run| [0.2, 0.6, 1.0].map(|along| figure.in_model(run.ends[0].lerp(run.ends[1], along))))
}
