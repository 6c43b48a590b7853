//! Draws an L-system's figure at some age.

use std::{ops::Range, sync::Arc};

use bevy::math::DVec2;

use crate::{
    draw::pen::{Nib, Pen},
    fractals::{
        geometry::ease,
        lsystem::figure::{Figure, Habit, Limb},
    },
};

/// A full-grown trunk's width, as a share of the figure's size.
const TRUNK: f64 = 0.0125;
/// A limb's width goes with this power of its load. At ½ the cross-sections would add up.
const TAPER: f32 = 0.42;

/// A full-grown limb's width, some share of the way along it, as a share of the trunk's.
fn girth(figure: &Figure, limb: &Limb, along: f32) -> f32 {
    // Load is a share of all the limbs' length, and age of the longest path's.
    let load_per_age = (figure.path_length / figure.stroke_length) as f32 / figure.limbs.len() as f32;
    let passed = (limb.ages[1] - limb.ages[0]) * along;
    (limb.load - passed * load_per_age.min(limb.load / (limb.last_age - limb.ages[0]))).max(0.0).powf(TAPER)
}

#[derive(Clone)]
pub struct GrownFigure {
    pub figure: Arc<Figure>,
    /// At the ends of each limb of a plant, since a power for each would be most of a frame's work.
    girths: Arc<[[f32; 2]]>,
    /// The age at which each limb begins, in rising order.
    beginnings: Arc<[f32]>,
    age: f64,
}

impl GrownFigure {
    /// Full-grown.
    pub fn new(figure: Figure) -> Self {
        let tapering = if figure.habit == Habit::Plant { &figure.limbs[..] } else { &[] };
        let girths =
            tapering.iter().map(|limb| [0.0, 1.0].map(|along| girth(&figure, limb, along))).collect();
        let mut beginnings: Vec<_> = figure.limbs.iter().map(|limb| limb.ages[0]).collect();
        beginnings.sort_unstable_by(f32::total_cmp);
        Self { figure: Arc::new(figure), girths, beginnings: beginnings.into(), age: 1.0 }
    }

    pub fn limbs_begun(&self, age: f64) -> usize {
        self.beginnings.partition_point(|&beginning| f64::from(beginning) < age)
    }

    pub fn at_age(&self, age: f64) -> Self {
        Self { age, ..self.clone() }
    }

    pub fn draw(&self, pen: &mut Pen, limbs: Range<usize>) {
        let figure = &*self.figure;
        let age = self.age as f32;
        let unit = pen.lens.line_unit();
        let stroke = figure.stroke_length * pen.lens.scale();
        // A sparse curve can afford lines wider than a third of its strokes; a dense one would clog.
        let spacing = figure
            .bounds
            .size()
            .max(DVec2::splat(figure.bounds.size().max_element() * 0.1))
            .element_product()
            * pen.lens.scale().powi(2)
            / (stroke * figure.limbs.len() as f64);
        let line_width = (stroke * 0.36)
            .max((spacing * 0.2).min(1.7 * unit))
            .min(unit * (1.2 + (stroke / unit).sqrt() * 0.55).min(9.0))
            .max(0.3);
        let trunk = (TRUNK * figure.bounds.size().max_element() * pen.lens.scale()).min(22.0 * unit);
        let finest = (0.75 * unit).max(0.3);
        let center = figure.bounds.center();
        let size = figure.bounds.size().max_element();

        let mut head = None::<Nib>;
        let mut colour_index = 0;
        for (index, limb) in limbs.clone().zip(&figure.limbs[limbs]).filter(|(_, limb)| limb.ages[0] < age) {
            let grown =
                if age >= limb.ages[1] { 1.0 } else { (age - limb.ages[0]) / (limb.ages[1] - limb.ages[0]) };
            let nib = |pen: &Pen, along: f32| {
                let here = limb.ages[0] + (limb.ages[1] - limb.ages[0]) * along;
                let width = if figure.habit == Habit::Plant {
                    let girth = match along {
                        0.0 | 1.0 => self.girths[index][along as usize],
                        _ => girth(figure, limb, along),
                    };
                    // A limb thickens as what it carries grows.
                    let maturity = ((age - here) / (limb.last_age - here).max(1e-6)).clamp(0.0, 1.0);
                    (trunk * f64::from(girth * (0.25 + 0.75 * maturity))).max(finest)
                } else {
                    line_width
                };
                let end = if along == 1.0 { limb.ends[1] } else { limb.ends[0].lerp(limb.ends[1], along) };
                let at = pen.lens.project(center + end.as_dvec2() * size);
                Nib { at, width, colour: pen.palette.at(self.tone(limb, here)) }
            };
            let from = nib(pen, 0.0);
            let to = nib(pen, grown);
            // A branch starts a line of its own, so that it does not begin as wide as its parent.
            if !head.is_some_and(|last| {
                last.at == from.at && last.width < from.width * 1.3 && colour_index == limb.colour
            }) {
                pen.lift();
                pen.line_to(from);
            }
            pen.line_to(to);
            head = Some(to);
            colour_index = limb.colour;
        }
        if let Some(head) = head.filter(|_| figure.habit == Habit::Traced && age < 1.0) {
            let presence = ease(f64::from(1.0 - age) * 30.0);
            pen.disc(head.at, (line_width * 0.6 + 2.0 * unit) * presence, pen.palette.accent());
        }
    }

    fn tone(&self, limb: &Limb, age: f32) -> f32 {
        match (self.figure.colours, self.figure.habit) {
            ((low, high), _) if low < high => {
                0.08 + 0.87 * f32::from(limb.colour - low) / f32::from(high - low)
            }
            // Every twig ends bright, however near the root it is.
            (_, Habit::Plant) => {
                0.05 + 0.33 * age
                    + 0.62 * (age / limb.last_age.min(self.age as f32).max(1e-6)).powi(7) * (0.5 + 0.5 * age)
            }
            // The whole palette is spread over what has been traced so far.
            (_, Habit::Traced) => age / self.age as f32,
            (_, Habit::Lattice) => age,
        }
    }
}
