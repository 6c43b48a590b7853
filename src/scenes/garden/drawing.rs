//! Draws an L-system's figure at some age.

use std::sync::Arc;

use bevy::{math::DVec3, prelude::*};
use fiddlehead::{
    Palette, Perspective,
    maths::lsystem::{
        GrowthStyle, TurtleFigure,
        figure::{Run, Trunk},
    },
    prelude::*,
    shaded,
};

use super::pose::Pose;

/// A full-grown trunk's width, as a share of the figure's size.
const TRUNK: f64 = 0.0125;
/// No line is thinner than this many pixels.
const MIN_PIXELS: f64 = 0.3;

/// The width in pixels of lines that do not taper.
fn line_width(figure: &TurtleFigure, lens: Lens) -> f64 {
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

/// The widths of a figure's lines, in pixels at its centre.
#[derive(Clone, Copy)]
struct LineWidths {
    /// Of the trunk, or of every line if there is none.
    widest: f64,
    finest: f64,
}

impl LineWidths {
    fn of(figure: &TurtleFigure, lens: Lens) -> Self {
        /// In line units.
        const MAX_TRUNK: f64 = 22.0;
        const TWIG_WIDTH: f64 = 0.75;
        const MAX_THICKENING: f64 = 1.8;
        /// Published systems often give widths in pixels, and steps in other units. Their trunks are wider
        /// than this share of the figure.
        const MAX_BELIEVED_SHARE: f64 = 0.06;

        let share = match figure.trunk {
            Trunk::None => return Self { widest: line_width(figure, lens), finest: MIN_PIXELS },
            Trunk::Absolute(share) if share <= MAX_BELIEVED_SHARE => share,
            Trunk::Absolute(_) | Trunk::Relative => 2.0 * TRUNK,
            Trunk::ByLoad => TRUNK,
        };
        let unit = lens.line_unit();
        let thickening = f64::from(figure.kept_length).recip().sqrt().min(MAX_THICKENING);
        Self {
            widest: (share * figure.size * lens.scale()).min(MAX_TRUNK * unit),
            // Twigs that were pruned away leave their weight to those that are left.
            finest: (TWIG_WIDTH * unit * thickening).max(MIN_PIXELS),
        }
    }
}

/// A figure at some age, and if it is in space, from some side.
#[derive(Clone)]
pub struct GrownFigure {
    pub figure: Arc<TurtleFigure>,
    /// The age at which each run begins, in rising order.
    beginnings: Arc<[f32]>,
    age: f32,
    pose: Pose,
    has_bands: bool,
}

impl GrownFigure {
    /// Full-grown.
    pub fn new(figure: TurtleFigure) -> Self {
        let mut beginnings: Vec<_> = figure.runs.iter().map(|run| run.ages[0]).collect();
        beginnings.sort_unstable_by(f32::total_cmp);
        Self {
            figure: Arc::new(figure),
            beginnings: beginnings.into(),
            age: 1.0,
            pose: Pose::default(),
            has_bands: false,
        }
    }

    pub fn with_bands_if(self, has_bands: bool) -> Self {
        Self { has_bands, ..self }
    }

    pub fn runs_begun(&self, age: f64) -> usize {
        self.beginnings.partition_point(|&beginning| f64::from(beginning) < age)
    }

    /// The age at which it has so many runs, or all if it has fewer.
    pub fn age_with(&self, runs: usize) -> f64 {
        self.beginnings.get(runs).copied().map_or(1.0, f64::from)
    }

    pub fn seen(&self, age: f64, pose: Pose) -> Self {
        Self { age: age as f32, pose, ..self.clone() }
    }

    fn line_widths(&self, mut lens: Lens) -> LineWidths {
        lens.scale *= self.pose.enlargement();
        LineWidths::of(&self.figure, lens)
    }

    /// Draws these runs in their order.
    pub fn draw(&self, pen: &mut Pen, runs: &[Run]) {
        const MAX_WIDTH_STEP: f64 = 1.3;

        let widths = self.line_widths(pen.lens);
        // The end of the last line, and its run.
        let mut head = None::<(Nib, &Run)>;
        for run in runs.iter().filter(|run| run.ages[0] < self.age) {
            if let Some(polygon) = run.polygon {
                self.fill(pen, run, polygon);
                continue;
            }
            // A branch starts a line of its own, so that it does not begin as wide as its parent.
            let continues = head.is_some_and(|(_, last)| {
                last.ends[1] == run.ends[0]
                    && last.colour == run.colour
                    && self.age >= last.ages[1]
                    && self.width(last, 1.0, widths, 1.0) < self.width(run, 0.0, widths, 1.0) * MAX_WIDTH_STEP
            });
            if !continues {
                pen.lift();
                pen.line_to(self.nib(pen, run, 0.0, widths));
            }
            let to = self.end_nib(pen, run, widths);
            pen.line_to(to);
            head = Some((to, run));
        }
        head.into_iter().for_each(|(nib, _)| self.mark_head(pen, nib));
    }

    /// Draws every run so that near ones cover far ones. In the plane, lines cover polygons.
    pub fn draw_from_back_to_front(&self, pen: &mut Pen) {
        /// An `.svg` keeps the order only between groups of this many runs, so that it can join their paths.
        const RUNS_PER_LAYER: usize = 16;

        let widths = self.line_widths(pen.lens);
        let begun = || self.figure.runs.iter().filter(|run| run.ages[0] < self.age);
        let nearness = |run: &Run| match self.pose.perspective {
            Some(_) => self.pose.see(&self.figure, run.ends[0].midpoint(run.ends[1]), 0.0).nearness,
            None => run.polygon.is_none().into(),
        };
        let mut runs: Vec<_> = begun().map(|run| (nearness(run), run)).collect();
        runs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for layer in runs.chunks(RUNS_PER_LAYER) {
            pen.begin_layer();
            for &(_, run) in layer {
                if let Some(polygon) = run.polygon {
                    self.fill(pen, run, polygon);
                } else {
                    pen.lift();
                    pen.line_to(self.nib(pen, run, 0.0, widths));
                    pen.line_to(self.end_nib(pen, run, widths));
                }
            }
        }
        begun().next_back().into_iter().for_each(|last| self.mark_head(pen, self.end_nib(pen, last, widths)));
    }

    /// How much of a run has grown, from 0 to 1.
    fn grown_share(&self, run: &Run) -> f32 {
        if self.age >= run.ages[1] { 1.0 } else { (self.age - run.ages[0]) / (run.ages[1] - run.ages[0]) }
    }

    /// The pixels across a line, some share of the way along it.
    #[inline(always)]
    fn width(&self, run: &Run, along: f32, widths: LineWidths, magnification: f64) -> f64 {
        /// Shares of the full-grown width.
        const YOUNG_WIDTH: f32 = 0.25;
        const GAINED_WIDTH: f32 = 0.75;
        const SHORTEST_YOUTH: f32 = 1e-6;

        let figure = &*self.figure;
        let share = match (figure.trunk, figure.growth_style) {
            (Trunk::None, _) => 1.0,
            (_, GrowthStyle::Plant) if self.age <= run.last_age + SHORTEST_YOUTH => {
                // A run thickens as what it carries grows.
                let here = run.age_at(along);
                let maturity =
                    ((self.age - here) / (run.last_age - here).max(SHORTEST_YOUTH)).clamp(0.0, 1.0);
                figure.width_at(run, along) * (YOUNG_WIDTH + GAINED_WIDTH * maturity)
            }
            _ => figure.width_at(run, along),
        };
        (widths.widest * f64::from(share) * magnification).max(widths.finest)
    }

    #[inline(always)]
    fn nib(&self, pen: &Pen, run: &Run, along: f32, widths: LineWidths) -> Nib {
        let here = run.age_at(along);
        let point = match along {
            0.0 | 1.0 => run.ends[along as usize],
            _ => run.ends[0].lerp(run.ends[1], along),
        };
        let seen = self.pose.see(&self.figure, point, here);
        Nib {
            at: pen.lens.project(seen.at),
            width: self.width(run, along, widths, seen.magnification),
            colour: in_light(pen.palette, self.tone(run, here), seen.light),
        }
    }

    /// Where a run ends so far.
    #[inline(always)]
    fn end_nib(&self, pen: &Pen, run: &Run, widths: LineWidths) -> Nib {
        // Most have grown, and a constant share spares them much of the work.
        if self.age >= run.ages[1] {
            self.nib(pen, run, 1.0, widths)
        } else {
            self.growing_nib(pen, run, widths)
        }
    }

    #[inline(never)]
    fn growing_nib(&self, pen: &Pen, run: &Run, widths: LineWidths) -> Nib {
        self.nib(pen, run, self.grown_share(run), widths)
    }

    /// Fills a polygon, which swells from the place where it was opened and is paler toward its far end.
    fn fill(&self, pen: &mut Pen, run: &Run, polygon: u32) {
        const TONE_SPREAD: f32 = 0.14;

        let corners = &self.figure.polygons[polygon as usize];
        let [base, tip] = run.ends;
        let swelling = ease(self.grown_share(run).into()) as f32;
        let light = self.pose.perspective.map_or(1.0, |perspective| sunlight(corners, perspective));
        let tone = self.tone(run, run.ages[1].min(self.age));
        let corner = |&corner: &Vec3| {
            let seen = self.pose.see(&self.figure, base.lerp(corner, swelling), run.ages[0]);
            let reach = (base.distance_squared(corner) / base.distance_squared(tip)).sqrt();
            let tone = (tone + TONE_SPREAD * (reach - 0.5)).clamp(0.0, 1.0);
            (pen.lens.project(seen.at), in_light(pen.palette, tone, light * seen.light))
        };
        let mut corners: Vec<_> = corners.iter().map(corner).collect();
        let origin = corners[0].0;
        if corners.array_windows().map(|[a, b]| (a.0 - origin).perp_dot(b.0 - origin)).sum::<f64>() < 0.0 {
            corners.reverse();
        }
        pen.polygon(&corners);
    }

    /// A dot where a curve is being traced.
    fn mark_head(&self, pen: &mut Pen, head: Nib) {
        const FADE_SPEED: f64 = 30.0;
        const RADIUS_PER_WIDTH: f64 = 0.6;
        const RADIUS: f64 = 2.0;

        if self.figure.growth_style == GrowthStyle::Traced && self.age < 1.0 {
            let size = ease(f64::from(1.0 - self.age) * FADE_SPEED);
            pen.disc(
                head.at,
                (head.width * RADIUS_PER_WIDTH + RADIUS * pen.lens.line_unit()) * size,
                pen.palette.accent(),
            );
        }
    }

    #[inline(always)]
    fn tone(&self, run: &Run, age: f32) -> f32 {
        const FIRST_INDEX_TONE: f32 = 0.08;
        const INDEX_TONE_RANGE: f32 = 0.87;
        const ROOT_TONE: f32 = 0.05;
        const TONE_PER_AGE: f32 = 0.33;
        const TIP_TONE: f32 = 0.62;
        const TIP_SHARPNESS: i32 = 7;
        /// The colour runs to and fro this often along the path, by this much of the palette.
        const BANDS: f32 = 21.0;
        const BAND_TONE: f32 = 0.62;

        match (self.figure.colours, self.figure.growth_style) {
            ((low, high), _) if low < high => {
                FIRST_INDEX_TONE + INDEX_TONE_RANGE * (run.colour - low) / (high - low)
            }
            // Every twig ends bright, however near the root it is.
            (_, GrowthStyle::Plant) => {
                ROOT_TONE
                    + TONE_PER_AGE * age
                    + TIP_TONE
                        * (age / run.last_age.min(self.age).max(1e-6)).powi(TIP_SHARPNESS)
                        * (0.5 + 0.5 * age)
            }
            (_, GrowthStyle::Traced) if self.has_bands => {
                (1.0 - BAND_TONE) * age / self.age
                    + BAND_TONE * (1.0 - (2.0 * (BANDS * age).fract() - 1.0).abs())
            }
            // The whole palette is spread over what has been traced so far.
            (_, GrowthStyle::Traced) => age / self.age,
            (_, GrowthStyle::Lattice) => age,
        }
    }
}

/// A tone of the palette, which fades into the ground as its light falls from 1 to 0.
#[inline(always)]
fn in_light(palette: &Palette, tone: f32, light: f32) -> LinearRgba {
    if light < 1.0 {
        shaded(palette.at(tone), light) + palette.ground() * (1.0 - light)
    } else {
        palette.at(tone)
    }
    .with_alpha(1.0)
}

/// The light on a polygon, which is the same on both its sides. It comes from above the viewer's left shoulder.
fn sunlight(corners: &[Vec3], perspective: Perspective) -> f32 {
    const SUN: DVec3 = DVec3::new(-0.36, 0.8, 0.48);
    const SHADE: f32 = 0.5;

    let normal: Vec3 = corners.array_windows().map(|&[a, b]| (a - corners[0]).cross(b - corners[0])).sum();
    let facing = (perspective.turn * normal.as_dvec3().normalize_or_zero()).dot(SUN).abs();
    SHADE + (1.0 - SHADE) * (facing as f32).sqrt()
}
