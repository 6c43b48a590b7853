//! Paints an attractor's points, spending them only on the parts that are in view.

use std::ops::Range;

use rand_chacha::ChaCha8Rng;

use crate::{
    draw::{canvas::Canvas, pen::Pen},
    fractals::{
        attractor::{Attractor, Part},
        ifs::{Affine, batches},
        tree::Tree,
    },
};

/// The most parts among which a zoomed view shares its points.
const MOST_PARTS: usize = 2_000;
/// About how many points pass before the parts' turns come round again.
const TURNS: f64 = 6_000.0;

pub fn paint(
    canvas: &mut Canvas,
    attractor: &Attractor,
    roots: &[Part],
    rng: &ChaCha8Rng,
    range: Range<u64>,
) {
    let lens = canvas.lens;
    let jobs: Vec<_> = batches(range).collect();
    let roots: Vec<_> = roots.iter().map(|&root| lens.place(root)).collect();
    if let [whole] = roots[..]
        && attractor.disc(&whole).radius < lens.size.length() * 0.7
    {
        let shade = attractor.shading(&whole, lens.unit());
        canvas.scatter(&jobs, |range, dots| {
            attractor.ifs.play(rng, range.clone(), |point, tone| {
                dots.add(whole.affine.apply(point), 1.0, shade(tone))
            });
        });
        return;
    }

    // Any point of the attractor, sent through a part's map, is a point of that part.
    let parts = attractor.cover(roots, lens.window(), lens.unit(), lens.size.length() / 10.0, MOST_PARTS);
    let heaviest = parts.iter().map(|part| part.log_share).fold(f64::MIN, f64::max);
    let share = |part: &Part| (part.log_share - heaviest).exp();
    // Faint parts get more than their share of points, each lighter, so that they are not grainy.
    let claim = |part: &Part| share(part).powf(0.6);
    let claims: f64 = parts.iter().map(claim).sum();
    let (mut targets, mut turns) = (Vec::new(), Vec::new());
    for part in &parts {
        let count = (claim(part) / claims * TURNS).ceil();
        turns.extend(std::iter::repeat_n(targets.len(), count as usize));
        targets.push((part.affine, (share(part) / count) as f32, attractor.shading(part, lens.unit())));
    }
    if turns.is_empty() {
        return;
    }
    canvas.scatter(&jobs, |range, dots| {
        let mut turn = (range.start % turns.len() as u64) as usize;
        attractor.ifs.play(rng, range.clone(), |point, tone| {
            let (affine, weight, shade) = &targets[turns[turn]];
            dots.add(affine.apply(point), *weight, shade(tone));
            turn = if turn + 1 == turns.len() { 0 } else { turn + 1 };
        });
    });
}

pub fn draw_sparks(pen: &mut Pen, attractor: &Attractor, rng: &ChaCha8Rng, count: u64, radius: f64) {
    let shade = attractor.shading(&attractor.root(), 1.0);
    attractor.ifs.play(rng, 0..count, |point, tone| {
        pen.disc(
            pen.lens.project(point),
            radius * pen.lens.line_unit(),
            pen.palette.at(0.15 + 0.85 * shade(tone)),
        );
    });
}
