//! Paints an attractor's points, spending them only on the parts that are in view.

use std::ops::Range;

use fiddlehead_maths::{
    Affine, Attractor, SpaceAttractor,
    ifs::{BATCH, batches},
};
use rand_chacha::ChaCha8Rng;

use super::{JITTERED_FROM, VisiblePart};
use crate::{
    CloudShape, Fidelity, Perspective, PlaneCloud, PointCloud, cpu::canvas::Canvas,
    impostors::ImpostorPicture,
};

/// What a draft plays for each of its pixels, where it cannot keep the last frame's points.
const ZOOMED_POINTS_PER_PIXEL: f64 = 0.7;

/// Paints a moving picture as the attractor's impostors, with as many points as still show.
pub fn paint_with_impostors(canvas: &mut Canvas, cloud: &PointCloud, picture: &ImpostorPicture) {
    let point_share = cloud.point_share();
    let mut gain = 1.0;
    if point_share > 0.0 {
        paint(canvas, cloud, 0..cloud.most_moving);
        gain = point_share * canvas.gain(PointCloud::BRIGHTNESS_CURVE);
    }
    canvas.add_quads(picture, picture.gain / gain);
    canvas.known_gain = Some(gain);
}

pub fn paint(canvas: &mut Canvas, cloud: &PointCloud, range: Range<u64>) {
    match &cloud.shape {
        CloudShape::Plane(plane) => paint_plane(canvas, cloud, plane, range),
        CloudShape::Space(attractor, perspective) => {
            let most = if canvas.fidelity == Fidelity::Draft { 2 * cloud.most_moving } else { u64::MAX };
            paint_in_space(canvas, attractor, *perspective, &cloud.rng, range.start..range.end.min(most));
        }
    }
}

fn paint_plane(canvas: &mut Canvas, cloud: &PointCloud, plane: &PlaneCloud, range: Range<u64>) {
    let rng = &cloud.rng;
    let lens = canvas.lens;
    let attractor = &*plane.attractor;
    if let Some(whole) = plane.whole(lens) {
        let shade = attractor.shading(&whole, lens.unzoomed_scale());
        if canvas.fidelity == Fidelity::Full && range.end >= JITTERED_FROM {
            return canvas.tally(&attractor.ifs, rng, range.end, whole.affine, shade);
        }
        return canvas.scatter(&batches(range).collect::<Vec<_>>(), |range, dots| {
            attractor.ifs.play(rng, range.clone(), |point, tone| {
                dots.add(whole.affine.apply(point), 1.0, shade(tone))
            });
        });
    }
    // While the points of a moving figure are few, a draft has the same ones as the full picture.
    let is_few = plane.is_moving && range.end <= cloud.most_moving;
    let plays_orbit = canvas.fidelity == Fidelity::Full || is_few;
    let parts = if plays_orbit { plane.orbit_parts(lens) } else { plane.visible_parts(lens) };
    if parts.is_empty() {
        return;
    }
    if plays_orbit {
        paint_in_turns(canvas, attractor, &parts, rng, range);
    } else {
        paint_sample(canvas, attractor, &parts, range);
    }
}

fn paint_in_space(
    canvas: &mut Canvas,
    attractor: &SpaceAttractor,
    perspective: Perspective,
    rng: &ChaCha8Rng,
    range: Range<u64>,
) {
    let lens = canvas.lens;
    let to_eye = perspective.to_eye(lens);
    let project = perspective.projection(lens);
    let shade = attractor.shading();
    canvas.scatter(&batches(range).collect::<Vec<_>>(), |range, dots| {
        attractor.ifs.play(rng, range.clone(), |point, tone| {
            let (at, light) = project(to_eye.apply(point));
            dots.add_dimmed(at, light, shade(tone), light);
        });
    });
}

/// Plays one orbit, whose points go to the parts in turn.
fn paint_in_turns(
    canvas: &mut Canvas,
    attractor: &Attractor,
    visible_parts: &[VisiblePart],
    rng: &ChaCha8Rng,
    range: Range<u64>,
) {
    let mut targets = Vec::new();
    let mut turns = Vec::new();
    for VisiblePart { part, mass, turns: own_turns, .. } in visible_parts {
        turns.extend(std::iter::repeat_n(targets.len(), *own_turns));
        targets.push((
            part.affine,
            (mass / (*own_turns).max(1) as f64) as f32,
            attractor.shading(part, canvas.lens.unzoomed_scale()),
        ));
    }
    canvas.scatter(&batches(range).collect::<Vec<_>>(), |range, dots| {
        let mut turn = (range.start % turns.len() as u64) as usize;
        attractor.ifs.play(rng, range.clone(), |point, tone| {
            let (affine, weight, shade) = &targets[turns[turn]];
            dots.add(affine.apply(point), *weight, shade(tone));
            turn = if turn + 1 == turns.len() { 0 } else { turn + 1 };
        });
    });
}

/// Gives every part the same points in every frame, so that the grain moves with the figure
/// instead of flickering.
fn paint_sample(
    canvas: &mut Canvas,
    attractor: &Attractor,
    visible_parts: &[VisiblePart],
    range: Range<u64>,
) {
    let sample = attractor.sample();
    let asked = (range.end - range.start) as f64;
    let unit = canvas.lens.unzoomed_scale();
    let total = asked.min(ZOOMED_POINTS_PER_PIXEL * canvas.lens.size.element_product());
    let jobs: Vec<_> = visible_parts
        .chunks(visible_parts.len().div_ceil(2 * (total as u64).div_ceil(2 * BATCH).max(1) as usize))
        .collect();
    canvas.scatter(&jobs, |visible_parts, dots| {
        for VisiblePart { part, mass, points, .. } in *visible_parts {
            let count = (points * total).ceil();
            let shade = attractor.shading(part, unit);
            let first = (points * range.start as f64) as usize % sample.len();
            for &(point, tone) in sample.iter().cycle().skip(first).take(count as usize) {
                dots.add(part.affine.apply(point), (mass * asked / count) as f32, shade(tone));
            }
        }
    });
}
