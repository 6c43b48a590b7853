//! Draws an L-system's figure at some age.

use std::{ops::Range, sync::Arc};

use bevy::math::DVec2;

use crate::{
    draw::{
        camera::lens::Lens,
        marks::{pen::Pen, target::Nib},
    },
    fractals::{
        geometry::ease,
        lsystem::figure::{Figure, GrowthStyle, Run},
    },
};

/// A full-grown trunk's width, as a share of the figure's size.
const TRUNK: f64 = 0.0125;
/// A run's width goes with this power of its load. At ½ the cross-sections would add up.
const TAPER: f32 = 0.42;
/// No line is thinner than this many pixels.
const MIN_PIXELS: f64 = 0.3;

/// A full-grown run's width, some share of the way along it, as a share of the trunk's.
fn relative_width(figure: &Figure, run: &Run, along: f32) -> f32 {
    // Load is a share of all the runs' length, and age of the longest path's.
    let load_per_age = (figure.path_length / figure.stroke_length) as f32 / figure.runs.len() as f32;
    let passed = (run.ages[1] - run.ages[0]) * along;
    (run.load - passed * load_per_age.min(run.load / (run.last_age - run.ages[0]))).max(0.0).powf(TAPER)
}

/// The width in pixels of lines that do not taper.
fn line_width(figure: &Figure, lens: Lens) -> f64 {
    const MIN_ASPECT: f64 = 0.1;
    const WIDTH_PER_STROKE: f64 = 0.36;
    const WIDTH_PER_SPACING: f64 = 0.2;
    const MAX_SPARSE_WIDTH: f64 = 1.7;
    /// The cap on the width, in line units, grows with the root of a stroke's length.
    const BASE_CAP: f64 = 1.2;
    const CAP_GROWTH: f64 = 0.55;
    const MAX_WIDTH: f64 = 9.0;

    let unit = lens.line_unit();
    let stroke = figure.stroke_length * lens.scale();
    // A sparse curve can afford lines wider than a third of its strokes; a dense one would clog.
    let spacing = figure
        .bounds
        .size()
        .max(DVec2::splat(figure.bounds.size().max_element() * MIN_ASPECT))
        .element_product()
        * lens.scale().powi(2)
        / (stroke * figure.runs.len() as f64);
    (stroke * WIDTH_PER_STROKE)
        .max((spacing * WIDTH_PER_SPACING).min(MAX_SPARSE_WIDTH * unit))
        .min(unit * (BASE_CAP + (stroke / unit).sqrt() * CAP_GROWTH).min(MAX_WIDTH))
        .max(MIN_PIXELS)
}

#[derive(Clone)]
pub struct GrownFigure {
    pub figure: Arc<Figure>,
    /// At the ends of each run of a plant, since a power for each would be most of a frame's work.
    relative_widths: Arc<[[f32; 2]]>,
    /// The age at which each run begins, in rising order.
    beginnings: Arc<[f32]>,
    age: f64,
}

impl GrownFigure {
    /// Full-grown.
    pub fn new(figure: Figure) -> Self {
        let tapering = if figure.growth_style == GrowthStyle::Plant { &figure.runs[..] } else { &[] };
        let relative_widths =
            tapering.iter().map(|run| [0.0, 1.0].map(|along| relative_width(&figure, run, along))).collect();
        let mut beginnings: Vec<_> = figure.runs.iter().map(|run| run.ages[0]).collect();
        beginnings.sort_unstable_by(f32::total_cmp);
        Self { figure: Arc::new(figure), relative_widths, beginnings: beginnings.into(), age: 1.0 }
    }

    pub fn runs_begun(&self, age: f64) -> usize {
        self.beginnings.partition_point(|&beginning| f64::from(beginning) < age)
    }

    pub fn at_age(&self, age: f64) -> Self {
        Self { age, ..self.clone() }
    }

    pub fn draw(&self, pen: &mut Pen, runs: Range<usize>) {
        const MAX_TRUNK: f64 = 22.0;
        const TWIG_WIDTH: f64 = 0.75;
        /// Shares of the full-grown width.
        const YOUNG_WIDTH: f32 = 0.25;
        const GAINED_WIDTH: f32 = 0.75;
        const MAX_WIDTH_STEP: f64 = 1.3;
        const HEAD_FADE_SPEED: f64 = 30.0;
        const HEAD_PER_WIDTH: f64 = 0.6;
        const HEAD_RADIUS: f64 = 2.0;

        let figure = &*self.figure;
        let age = self.age as f32;
        let unit = pen.lens.line_unit();
        let line_width = line_width(figure, pen.lens);
        let trunk = (TRUNK * figure.bounds.size().max_element() * pen.lens.scale()).min(MAX_TRUNK * unit);
        let finest = (TWIG_WIDTH * unit).max(MIN_PIXELS);
        let center = figure.bounds.center();
        let size = figure.bounds.size().max_element();

        let mut head = None::<Nib>;
        let mut colour_index = 0;
        for (index, run) in runs.clone().zip(&figure.runs[runs]).filter(|(_, run)| run.ages[0] < age) {
            let grown =
                if age >= run.ages[1] { 1.0 } else { (age - run.ages[0]) / (run.ages[1] - run.ages[0]) };
            let nib = |pen: &Pen, along: f32| {
                let here = run.ages[0] + (run.ages[1] - run.ages[0]) * along;
                let width = if figure.growth_style == GrowthStyle::Plant {
                    let relative_width = match along {
                        0.0 | 1.0 => self.relative_widths[index][along as usize],
                        _ => relative_width(figure, run, along),
                    };
                    // A run thickens as what it carries grows.
                    let maturity = ((age - here) / (run.last_age - here).max(1e-6)).clamp(0.0, 1.0);
                    (trunk * f64::from(relative_width * (YOUNG_WIDTH + GAINED_WIDTH * maturity))).max(finest)
                } else {
                    line_width
                };
                let end = if along == 1.0 { run.ends[1] } else { run.ends[0].lerp(run.ends[1], along) };
                let at = pen.lens.project(center + end.as_dvec2() * size);
                Nib { at, width, colour: pen.palette.at(self.tone(run, here)) }
            };
            let from = nib(pen, 0.0);
            let to = nib(pen, grown);
            // A branch starts a line of its own, so that it does not begin as wide as its parent.
            if !head.is_some_and(|last| {
                last.at == from.at && last.width < from.width * MAX_WIDTH_STEP && colour_index == run.colour
            }) {
                pen.lift();
                pen.line_to(from);
            }
            pen.line_to(to);
            head = Some(to);
            colour_index = run.colour;
        }
        if let Some(head) = head.filter(|_| figure.growth_style == GrowthStyle::Traced && age < 1.0) {
            let opacity = ease(f64::from(1.0 - age) * HEAD_FADE_SPEED);
            pen.disc(
                head.at,
                (line_width * HEAD_PER_WIDTH + HEAD_RADIUS * unit) * opacity,
                pen.palette.accent(),
            );
        }
    }

    fn tone(&self, run: &Run, age: f32) -> f32 {
        const FIRST_INDEX_TONE: f32 = 0.08;
        const INDEX_TONE_RANGE: f32 = 0.87;
        const ROOT_TONE: f32 = 0.05;
        const TONE_PER_AGE: f32 = 0.33;
        const TIP_TONE: f32 = 0.62;
        const TIP_SHARPNESS: i32 = 7;

        match (self.figure.colours, self.figure.growth_style) {
            ((low, high), _) if low < high => {
                FIRST_INDEX_TONE + INDEX_TONE_RANGE * f32::from(run.colour - low) / f32::from(high - low)
            }
            // Every twig ends bright, however near the root it is.
            (_, GrowthStyle::Plant) => {
                ROOT_TONE
                    + TONE_PER_AGE * age
                    + TIP_TONE
                        * (age / run.last_age.min(self.age as f32).max(1e-6)).powi(TIP_SHARPNESS)
                        * (0.5 + 0.5 * age)
            }
            // The whole palette is spread over what has been traced so far.
            (_, GrowthStyle::Traced) => age / self.age as f32,
            (_, GrowthStyle::Lattice) => age,
        }
    }
}
