//! How fast a figure grows, and what the camera frames meanwhile.

use bevy::math::{DVec3, Vec2, Vec3};
use fiddlehead::{
    Bounds, FastStart, Motion, Opening,
    maths::lsystem::{GrowthStyle, TurtleFigure},
};

use super::drawing::GrownFigure;

pub const GROWTH_SECONDS: f64 = 16.0;
/// The camera frames at least this share of a plant's full size.
const MIN_FRAMED_SHARE: f64 = 0.25;

/// Seconds of growth that a brisk opening gains.
pub const SECONDS_GAINED: f64 = 2.0;

#[derive(Debug, Clone, Copy)]
pub struct Pace {
    fast_start: FastStart,
    /// The growth that is there from the start.
    first_age: f64,
}

impl Pace {
    /// In a brisk opening, a figure starts with enough runs to be more than a line.
    pub fn new(whole: &GrownFigure, motion: Motion, opening: Opening) -> Self {
        const FIRST_RUNS: usize = 30;
        const MAX_FIRST_AGE: f64 = 0.6;

        let first_age =
            if opening == Opening::Brisk { whole.age_with(FIRST_RUNS).min(MAX_FIRST_AGE) } else { 0.0 };
        Self { fast_start: opening.fast_start(motion, SECONDS_GAINED), first_age }
    }

    /// How far growth has come, from 0 to 1.
    pub fn age_at(self, figure: &TurtleFigure, time: f64) -> f64 {
        let age = plain_age_at(figure, self.fast_start.build_up_time(time));
        age + self.first_age * (1.0 - age)
    }
}

fn plain_age_at(figure: &TurtleFigure, time: f64) -> f64 {
    const FIRST_AGE: f64 = 0.08;
    const REMAINING_AGE: f64 = 0.92;
    const PLANT_EASING: f64 = 2.1;
    const STROKES_AT_FIRST_PACE: f64 = 6.0;
    const TRACE_EASING: f64 = 1.7;

    let progress = (time / GROWTH_SECONDS).min(1.0);
    if figure.growth_style != GrowthStyle::Traced {
        return FIRST_AGE + REMAINING_AGE * (1.0 - (1.0 - progress).powf(PLANT_EASING));
    }
    // A few strokes a second at first, so that the rule shows; then ever faster, and a soft landing.
    let strokes = figure.path_length / figure.stroke_length / STROKES_AT_FIRST_PACE;
    let eased = 1.0 - (1.0 - progress).powf(TRACE_EASING);
    (eased * strokes.ln_1p()).exp_m1() / strokes.ln_1p().exp_m1()
}

pub fn frame_at(figure: &TurtleFigure, age: f64) -> Bounds {
    const MIN_FRAMED_STROKES: f64 = 5.0;
    const MARGIN_IN_STROKES: f64 = 0.02;

    let grown = figure.bounds_at(age);
    let whole = figure.bounds.size().max_element();
    let least = if figure.growth_style == GrowthStyle::Traced {
        (MIN_FRAMED_STROKES * figure.stroke_length).min(whole)
    } else {
        whole * MIN_FRAMED_SHARE
    };
    let missing = (least - grown.size().max_element()).max(0.0);
    grown.grown(missing / 2.0 + whole.min(figure.stroke_length) * MARGIN_IN_STROKES)
}

/// The outermost points of a figure in space, each with the age from which the camera has to frame it.
pub struct Outline(Vec<(f64, DVec3)>);

impl Outline {
    pub fn of(figure: &TurtleFigure) -> Self {
        const AGES: usize = 32;
        const DIRECTIONS: usize = 48;
        const GOLDEN_ANGLE: f32 = 2.399_963;

        let directions: [Vec3; DIRECTIONS] = std::array::from_fn(|index| {
            let height = 1.0 - (2 * index + 1) as f32 / DIRECTIONS as f32;
            (Vec2::from_angle(GOLDEN_ANGLE * index as f32) * (1.0 - height * height).sqrt()).extend(height)
        });
        // Age steps crowd toward the start, where the figure changes fastest.
        let step_of = |age: f32| ((age.sqrt() * AGES as f32) as usize).min(AGES - 1);
        let mut farthest = vec![[(f32::MIN, Vec3::ZERO); DIRECTIONS]; AGES];
        for run in &figure.runs {
            let corners = run.polygon.iter().flat_map(|&polygon| &figure.polygons[polygon as usize]);
            for &point in run.ends.iter().chain(corners) {
                for (best, direction) in farthest[step_of(run.ages[0])].iter_mut().zip(directions) {
                    let reach = point.dot(direction);
                    *best = if reach > best.0 { (reach, point) } else { *best };
                }
            }
        }
        let points = farthest.iter().enumerate().flat_map(|(step, found)| {
            let age = (step as f64 / AGES as f64).powi(2);
            found.iter().filter(|best| best.0 > f32::MIN).map(move |best| (age, figure.in_model(best.1)))
        });
        Self(points.collect())
    }

    pub fn points_at(&self, age: f64) -> Vec<DVec3> {
        self.0.iter().take_while(|point| point.0 <= age).map(|point| point.1).collect()
    }
}
