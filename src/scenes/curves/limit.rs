//! Paints a curve refined to below a pixel.

use bevy::math::DVec2;

use super::refined;
use crate::{
    draw::{
        canvas::{Canvas, DOTS_PER_JOB, Finish},
        lens::Lens,
        plate::Tone,
    },
    fractals::{
        curve::{Curve, Segment},
        splitting::{Chord, Splitting},
    },
};

pub const TONE: Tone = Tone::Density { contrast: 60.0 };
/// The most dots along a piece that stayed long.
const LONGEST_ROW: f64 = 2_048.0;

/// How a curve is to be painted.
#[derive(Debug, Clone, Copy)]
pub struct Brush {
    /// The curve's own lens.
    pub lens: Lens,
    /// The pixels that are this curve's to fill, which set its budget of dots.
    pub pixels: f64,
    /// The share of the path along which the limit has appeared.
    pub front: f64,
    /// How heavy its dots are beside those of other curves on the canvas.
    pub weight: f32,
}

impl Brush {
    /// For a curve that has the canvas to itself.
    pub fn over(canvas: &Canvas, front: f64) -> Self {
        Self { lens: canvas.lens, pixels: canvas.lens.size.element_product(), front, weight: 1.0 }
    }
}

/// Paints the parts of a plane curve that are in view.
pub fn paint_flat(canvas: &mut Canvas, brush: Brush, curve: &Curve, roots: &[Segment], light: f32) {
    let lens = brush.lens;
    let pieces = curve.cover_merged(
        roots.iter().map(|&root| lens.place(root)),
        lens.window(),
        lens.unit(),
        lens.size.min_element() / 8.0,
    );
    paint(canvas, brush, curve, &pieces, |point| (point, light));
}

/// Paints pieces whose lengths are in pixels, each so many times over. `project` gives a point's place and its light.
pub fn paint<S: Splitting>(
    canvas: &mut Canvas,
    Brush { lens, pixels, front, weight }: Brush,
    rule: &S,
    pieces: &[(S::Chord, f32)],
    project: impl Fn(<S::Chord as Chord>::Point) -> (DVec2, f32) + Sync,
) {
    let (finest, dots_per_pixel) = match canvas.finish {
        Finish::Draft => (1.1, 0.26),
        Finish::Full => (0.3, 8.0),
    };
    let mass: f64 = pieces.iter().map(|(piece, _)| piece.length_squared()).sum();
    let grain = rule.grain_for(mass, dots_per_pixel * pixels).max(finest);
    let spacing = grain.clamp(1.0, 2.5);

    let mass_per_job = DOTS_PER_JOB * grain * grain * rule.entropy();
    let mass_per_job = mass / (2.0 * (mass / mass_per_job / 2.0).ceil());
    let mut so_far = 0.0;
    let jobs: Vec<_> = pieces
        .split_inclusive(|(piece, _)| {
            let before = so_far;
            so_far += piece.length_squared() / mass_per_job;
            so_far.floor() > before.floor()
        })
        .collect();

    let per_unit_squared = lens.unit().powi(-2);
    canvas.scatter(&jobs, |pieces, dots| {
        for &(piece, times) in *pieces {
            let times = times * weight;
            rule.refine(piece, grain, per_unit_squared, |chord| {
                let mass = chord.length_squared();
                let weight = if front < 1.0 {
                    mass as f32 * refined(front, chord.tone()).powi(4)
                } else {
                    mass as f32
                };
                let mut add = |along: f64, weight: f32| {
                    let (at, light) = project(chord.at(along));
                    // Near dots outweigh far ones, and so seem to hide them.
                    dots.add_dimmed(at, weight * times * light, chord.tone(), light);
                };
                if mass <= spacing * spacing {
                    add(0.5, weight);
                } else {
                    let count = mass.sqrt().ceil().min(LONGEST_ROW);
                    (0..count as u32)
                        .for_each(|dot| add((f64::from(dot) + 0.5) / count, weight / count as f32));
                }
            });
        }
    });
}
