//! Makes the first points large enough to follow one by one, and lets fresh ones glint.

use std::{hash::Hash, sync::Arc};

use bevy::prelude::*;
use fiddlehead::{Attractor, ChaosGame, Opening, prelude::*};

use super::Fern;

/// So many points are also drawn as discs.
const LARGE_POINTS: u64 = 1_200;
/// The discs are gone when the count is this many powers of ten beyond that.
const FADE_DECADES: f64 = 1.4;
/// By then the glints are gone too.
const LAST_GLINT: u64 = 60_000;
/// The start of a palette is too dark for a lone disc.
const MIN_TONE: f32 = 0.15;

/// A point that has just landed.
#[derive(Debug, Clone, Copy)]
struct Glint {
    index: u64,
    brightness: f64,
}

impl Glint {
    /// Some of the latest points, oldest first. `count_at` gives the number of points at any time.
    fn all_at(time: f64, count_at: impl Fn(f64) -> u64) -> Vec<Self> {
        const PER_SECOND: f64 = 30.0;
        const SECONDS: f64 = 0.9;
        /// The share of its time in which a glint lights up.
        const RISE: f64 = 0.12;

        let fading = 1.0 - ease(count_at(time) as f64 / LAST_GLINT as f64);
        let glint = |number: u64| {
            let age = (time - number as f64 / PER_SECOND) / SECONDS;
            let count = count_at(number as f64 / PER_SECOND);
            // Where points come in batches, several of the same one take turns.
            let index = count.checked_sub(1 + number % PER_SECOND as u64 % count.max(1))?;
            Some(Self { index, brightness: fading * ease(age / RISE) * (1.0 - age).max(0.0).powi(2) })
        };
        let numbers = ((time - SECONDS) * PER_SECOND).ceil() as u64..=(time * PER_SECOND) as u64;
        let mut glints: Vec<_> = numbers.filter_map(glint).filter(|glint| glint.brightness > 0.0).collect();
        glints.sort_by_key(|glint| glint.index);
        glints
    }
}

/// Lays the first points over the figure as discs, which shrink and fade as the count rises.
pub(super) fn lay_over(
    figure: Figure,
    lens: Lens,
    key: impl Hash,
    attractor: &Arc<Attractor>,
    fern: &Fern,
    time: f64,
) -> Figure {
    /// In line units: at `LARGE_POINTS`, its loss for each power of ten, and the most.
    const RADIUS: f64 = 1.7;
    const RADIUS_PER_DECADE: f64 = 0.75;
    const MAX_RADIUS: f64 = 3.4;

    let (attractor, game, growth) = (attractor.clone(), fern.game.clone(), fern.growth);
    let has_glints = growth.opening == Opening::Plain && time < growth.finished();
    let glints = if has_glints { Glint::all_at(time, |time| growth.points_at(time)) } else { Vec::new() };
    let decades = (game.count.max(1) as f64 / LARGE_POINTS as f64).log10();
    if decades >= FADE_DECADES && glints.is_empty() || lens.zoom() > 1.0 {
        return figure;
    }
    let radius = (RADIUS - RADIUS_PER_DECADE * decades).min(MAX_RADIUS);
    let opacity = 1.0 - ease(decades / FADE_DECADES);
    figure.with_overlay(key, 1.0, move |pen| {
        let discs = if opacity > 0.0 { game.count.min(LARGE_POINTS) } else { 0 };
        attractor.ifs().play(&game.rng, 0..discs, |point, tone| {
            let colour = colour(pen, &attractor, tone).with_alpha(opacity as f32);
            pen.disc(pen.lens.project(point), radius * pen.lens.line_unit(), colour);
        });
        draw_glints(pen, &attractor, &game, &glints);
    })
}

fn colour(pen: &Pen, attractor: &Attractor, tone: f32) -> LinearRgba {
    pen.palette.at(MIN_TONE + (1.0 - MIN_TONE) * attractor.spread_tone(tone))
}

fn draw_glints(pen: &mut Pen, attractor: &Attractor, game: &ChaosGame, glints: &[Glint]) {
    /// In line units.
    const RADIUS: f64 = 19.0;

    let Some((first, last)) = glints.first().zip(glints.last()) else { return };
    let mut points = Vec::new();
    attractor.ifs().play(&game.rng, first.index..last.index + 1, |point, tone| points.push((point, tone)));
    for glint in glints {
        let (point, tone) = points[(glint.index - first.index) as usize];
        let colour = colour(pen, attractor, tone);
        pen.glint(pen.lens.project(point), RADIUS * pen.lens.line_unit(), colour, glint.brightness);
    }
}
