//! Paints an attractor's points, spending them only on the parts that are in view.

use std::ops::Range;

use rand_chacha::ChaCha8Rng;

use crate::{
    draw::{
        canvas::{Canvas, Finish},
        lens::Lens,
        pen::Pen,
    },
    fractals::{
        attractor::{Attractor, Part},
        ifs::{Affine, BATCH, batches},
        tree::Tree,
    },
};

/// The most parts among which a zoomed view shares its points.
const MOST_PARTS: usize = 2_000;
/// About how many points pass before the parts' turns come round again.
const TURNS: f64 = 6_000.0;
/// From this many points on, shaking them is as smooth as weighting them, and far quicker.
const TALLIED_FROM: u64 = 3_000_000;
const DRAFT_POINTS_PER_PIXEL: f64 = 0.7;

pub fn paint(
    canvas: &mut Canvas,
    attractor: &Attractor,
    roots: &[Part],
    rng: &ChaCha8Rng,
    range: Range<u64>,
) {
    let lens = canvas.lens;
    let roots: Vec<_> = roots.iter().map(|&root| lens.place(root)).collect();
    if let ([whole], ..=1.0) = (&roots[..], lens.zoom) {
        let shade = attractor.shading(whole, lens.unit());
        if canvas.finish == Finish::Full && range.end >= TALLIED_FROM {
            return canvas.tally(&attractor.ifs, rng, range.end, whole.affine, shade);
        }
        return canvas.scatter(&batches(range).collect::<Vec<_>>(), |range, dots| {
            attractor.ifs.play(rng, range.clone(), |point, tone| {
                dots.add(whole.affine.apply(point), 1.0, shade(tone))
            });
        });
    }
    let shares = share_out(attractor, roots, lens);
    match canvas.finish {
        _ if shares.is_empty() => {}
        Finish::Draft => paint_sample(canvas, attractor, &shares, range),
        Finish::Full => paint_in_turns(canvas, attractor, &shares, rng, range),
    }
}

/// A part in view. Any point of the attractor, sent through its map, is a point of it.
struct Share {
    part: Part,
    /// Its part of the light.
    mass: f64,
    /// Its part of the points. Faint parts get more than their due, each lighter, so that they are not grainy.
    points: f64,
}

fn share_out(attractor: &Attractor, roots: Vec<Part>, lens: Lens) -> Vec<Share> {
    let parts = attractor.cover(roots, lens.window(), lens.unit(), lens.size.length() / 9.0, MOST_PARTS);
    let heaviest = parts.iter().map(|part| part.log_share).fold(f64::MIN, f64::max);
    let mass = |part: &Part| (part.log_share - heaviest).exp();
    let claim = |part: &Part| mass(part).powf(0.7);
    let claims: f64 = parts.iter().map(claim).sum();
    parts.iter().map(|part| Share { part: *part, mass: mass(part), points: claim(part) / claims }).collect()
}

/// Plays one orbit, whose points go to the parts in turn.
fn paint_in_turns(
    canvas: &mut Canvas,
    attractor: &Attractor,
    shares: &[Share],
    rng: &ChaCha8Rng,
    range: Range<u64>,
) {
    let (mut targets, mut turns) = (Vec::new(), Vec::new());
    for Share { part, mass, points } in shares {
        let count = (points * TURNS).ceil();
        turns.extend(std::iter::repeat_n(targets.len(), count as usize));
        targets.push((
            part.affine,
            (mass / count.max(1.0)) as f32,
            attractor.shading(part, canvas.lens.unit()),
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
/// instead of boiling.
fn paint_sample(canvas: &mut Canvas, attractor: &Attractor, shares: &[Share], range: Range<u64>) {
    let (asked, unit) = ((range.end - range.start) as f64, canvas.lens.unit());
    let total = asked.min(DRAFT_POINTS_PER_PIXEL * canvas.lens.size.element_product());
    let jobs: Vec<_> = shares
        .chunks(shares.len().div_ceil(2 * (total as u64).div_ceil(2 * BATCH).max(1) as usize))
        .collect();
    canvas.scatter(&jobs, |shares, dots| {
        for Share { part, mass, points } in *shares {
            let (count, shade) = ((points * total).ceil(), attractor.shading(part, unit));
            let first = (points * range.start as f64) as usize % attractor.sample.len();
            for &(point, tone) in attractor.sample.iter().cycle().skip(first).take(count as usize) {
                dots.add(part.affine.apply(point), (mass * asked / count) as f32, shade(tone));
            }
        }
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
