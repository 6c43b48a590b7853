//! Paints curves refined to below a pixel.

use bevy::math::DVec2;
use fiddlehead_maths::{Chord, Splitting};

use super::{LONGEST_ROW, VisiblePieces, longest_dot, revealed, visible_pieces_in_space};
use crate::{
    CurveShapes, Detail, Fidelity, LimitCurves,
    cpu::canvas::{Canvas, DOTS_PER_JOB},
};

const DRAFT: Detail = Detail { finest: 1.1, samples_per_pixel: 0.26 };

pub fn paint(canvas: &mut Canvas, LimitCurves { shapes, front }: &LimitCurves) {
    let lens = canvas.lens;
    match shapes {
        CurveShapes::Plane(curves) => {
            for curve in curves {
                let light = curve.light();
                paint_pieces(canvas, &curve.visible_pieces(lens), *front, |point| (point, light));
            }
        }
        CurveShapes::Space(curve, perspective) => {
            let visible = visible_pieces_in_space(curve, *perspective, lens);
            paint_pieces(canvas, &visible, *front, perspective.projection(lens));
        }
    }
}

/// `project` gives a point's place and its light.
fn paint_pieces<S: Splitting>(
    canvas: &mut Canvas,
    visible: &VisiblePieces<S>,
    front: f64,
    project: impl Fn(<S::Chord as Chord>::Point) -> (DVec2, f32) + Sync,
) {
    let rule = visible.rule;
    let mass = visible.mass();
    let grain = visible.grain(if canvas.fidelity == Fidelity::Draft { DRAFT } else { Detail::FULL });
    let longest_dot = longest_dot(grain);

    let mass_per_job = DOTS_PER_JOB * grain * grain * rule.entropy();
    let mass_per_job = mass / (2.0 * (mass / mass_per_job / 2.0).ceil());
    let mut so_far = 0.0;
    let jobs: Vec<_> = (visible.pieces)
        .split_inclusive(|(piece, _)| {
            let before = so_far;
            so_far += piece.length_squared() / mass_per_job;
            so_far.floor() > before.floor()
        })
        .collect();

    let per_unit_squared = visible.lens.unzoomed_scale().powi(-2);
    canvas.scatter(&jobs, |pieces, dots| {
        for &(piece, piece_weight) in *pieces {
            rule.refine(piece, grain, per_unit_squared, |chord| {
                let mass = chord.length_squared();
                let weight = if front < 1.0 {
                    mass as f32 * revealed(front, chord.tone()).powi(4)
                } else {
                    mass as f32
                };
                let mut add = |along: f64, weight: f32| {
                    let (at, light) = project(chord.at(along));
                    // Near dots outweigh far ones, and so seem to hide them.
                    dots.add_dimmed(at, weight * piece_weight * light, chord.tone(), light);
                };
                if mass <= longest_dot * longest_dot {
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
