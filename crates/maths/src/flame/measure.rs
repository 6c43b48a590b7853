//! Frames a flame, sets its brightness, and tells from a small picture whether it is worth showing.

use glam::{DAffine2, DVec2, DVec4, UVec2};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{
    game::Game,
    genome::{Flame, FlameCamera, FlamePalette, PALETTE_LENGTH},
    histogram::{Histogram, Plotter},
    orbits::{ORBIT_LENGTH, Orbits},
    tone::Tone,
};

const SIZE: UVec2 = UVec2::new(128, 72);
const CELLS: usize = (SIZE.x * SIZE.y) as usize;

/// The least cover of a cell that counts as lit.
const VISIBLE: f64 = 0.15;

/// What is wrong with a flame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// A few dots or threads, or a great hole in the middle.
    Empty,
    /// Smooth patches with nothing in them.
    Blob,
    /// Grain with no large forms.
    Noise,
    /// Nearly all of it has one colour.
    Monotone,
}

/// A small picture, before any tone curve.
struct Sketch {
    /// For each cell, the probability for each unit of the plane's area.
    densities: Vec<f64>,
    /// The mean place in the palette.
    colours: Vec<f64>,
}

impl Sketch {
    fn of(flame: &Flame, camera: FlameCamera, samples: u64, seed: u64) -> Self {
        const ORBITS: usize = 96;

        let ramp = (0..PALETTE_LENGTH).map(|index| DVec4::W.with_x(index as f64 / PALETTE_LENGTH as f64));
        let flame =
            Flame { palette: FlamePalette { colours: ramp.collect(), is_smooth: false }, ..flame.clone() };
        let to_cells = to_cells(camera);
        let (game, colours) = Game::new(&flame, to_cells, SIZE, 1);
        let histogram = Histogram::new(CELLS, colours);
        let mut orbits = Orbits::new(&game, ORBITS, ORBIT_LENGTH, ChaCha8Rng::seed_from_u64(seed));
        orbits.play(&game, samples, &mut Plotter::new(&histogram));
        let mut sums = vec![[0.0; 4]; CELLS];
        histogram.read(0, &mut sums);
        let density = to_cells.matrix2.determinant().abs() / samples as f64;
        Self {
            densities: sums.iter().map(|sum| f64::from(sum[3]) * density).collect(),
            colours: sums.iter().map(|sum| f64::from(sum[0] / sum[3].max(1e-9))).collect(),
        }
    }

    /// How much of the background each cell covers.
    fn levels(&self, tone: Tone) -> Vec<f64> {
        self.densities.iter().map(|&density| tone.cover(tone.light(density)).min(1.0)).collect()
    }
}

fn to_cells(camera: FlameCamera) -> DAffine2 {
    let shrinking = DVec2::splat(f64::from(SIZE.y) / f64::from(camera.size.y));
    DAffine2::from_scale_angle_translation(shrinking, 0.0, SIZE.as_dvec2() / 2.0) * camera.to_pixels()
}

/// The least value up to which the weights make this share of their sum.
fn quantile(weighted: impl Iterator<Item = (f64, f64)>, share: f64) -> f64 {
    let mut weighted: Vec<_> = weighted.filter(|pair| pair.1 > 0.0).collect();
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * weighted.iter().map(|pair| pair.1).sum::<f64>();
    let is_reached = |pair: &&(f64, f64)| {
        left -= pair.1;
        left <= 0.0
    };
    weighted.iter().find(is_reached).map_or(0.0, |pair| pair.0)
}

/// Zooms so that the bulk of the flame fills the picture's height, and moves to its middle unless it `is_centred`.
pub fn frame(flame: &mut Flame, is_centred: bool) {
    const FIRST_HEIGHT: f64 = 12.0;
    const SAMPLES: u64 = 25_000;
    const BULK: f64 = 0.8;
    const HEIGHT_PER_RADIUS: f64 = 1.75;

    flame.camera.center = DVec2::ZERO;
    flame.camera.scale = f64::from(flame.camera.size.y) / FIRST_HEIGHT;
    for _ in 0..2 {
        let to_plane = to_cells(flame.camera).inverse();
        let cell = |index: u32| {
            to_plane.transform_point2(UVec2::new(index % SIZE.x, index / SIZE.x).as_dvec2() + 0.5)
        };
        let sketch = Sketch::of(flame, flame.camera, SAMPLES, 0);
        let points = || (0..).map(cell).zip(sketch.densities.iter().copied());
        let middle = |axis: usize| {
            [0.15, 0.85]
                .map(|share| quantile(points().map(|(at, mass)| (at[axis], mass)), share) / 2.0)
                .iter()
                .sum()
        };
        let center = if is_centred { DVec2::ZERO } else { DVec2::new(middle(0), middle(1)) };
        let radius = quantile(points().map(|(at, mass)| (at.distance(center), mass)), BULK);
        flame.camera.center = center;
        flame.camera.scale = f64::from(flame.camera.size.y) / (HEIGHT_PER_RADIUS * radius).max(0.1);
    }
}

/// The mean of the square that reaches so far round each cell.
fn blurred(levels: &[f64], reach: usize) -> Vec<f64> {
    let (width, height) = (SIZE.x as usize, SIZE.y as usize);
    let along = |levels: &[f64], step: usize, length: usize| {
        let mean = |index: usize| {
            let place = index / step % length;
            let near = place.saturating_sub(reach)..(place + reach + 1).min(length);
            near.clone().map(|other| levels[index + other * step - place * step]).sum::<f64>()
                / near.len() as f64
        };
        (0..CELLS).map(mean).collect::<Vec<_>>()
    };
    along(&along(levels, 1, width), width, height)
}

/// The root of the summed squares of what is finer than one blur and coarser than another. It counts only what two
/// sketches have in common, because the rest is the grain of too few points.
fn contrast(sketches: &[Vec<f64>; 2], fine: usize, coarse: usize) -> f64 {
    let [first, second] = sketches.each_ref().map(|levels| {
        blurred(levels, fine).into_iter().zip(blurred(levels, coarse)).map(|(fine, coarse)| fine - coarse)
    });
    first.zip(second).map(|(first, second)| first * second).sum::<f64>().max(0.0).sqrt()
}

/// How much fine structure the picture has in all. Haze has as little as an empty picture.
pub fn detail(flame: &Flame) -> f64 {
    const SAMPLES: u64 = 30_000;

    contrast(&[1, 2].map(|seed| Sketch::of(flame, flame.camera, SAMPLES, seed).levels(flame.tone)), 0, 2)
}

/// Gives a framed flame its brightness, and judges it.
pub fn expose(flame: &mut Flame) -> Result<(), Flaw> {
    const SAMPLES: u64 = 70_000;
    /// This share of the lit cells has at most `USUAL_LIGHT`.
    const USUAL_SHARE: f64 = 0.9;
    const USUAL_LIGHT: f64 = 0.8;
    const MIN_COVER: f64 = 0.33;
    const MIN_DETAIL: f64 = 0.11;
    const MIN_FORM: f64 = 0.1;
    const MIN_COLOUR_RANGE: f64 = 0.25;

    let sketch = Sketch::of(flame, flame.camera, SAMPLES, 1);
    let usual =
        quantile(sketch.densities.iter().map(|&density| (density, density.ceil().min(1.0))), USUAL_SHARE);
    flame.tone.brightness = USUAL_LIGHT / Tone { brightness: 1.0, ..flame.tone }.light(usual).max(1e-3);
    let levels = sketch.levels(flame.tone);
    let is_lit: Vec<_> = levels.iter().map(|&level| f64::from(level > VISIBLE)).collect();
    let lit: f64 = is_lit.iter().sum();
    let middle = blurred(&is_lit, SIZE.y as usize / 4)[(CELLS + SIZE.x as usize) / 2];
    if lit < MIN_COVER * CELLS as f64 || middle < MIN_COVER {
        return Err(Flaw::Empty);
    }
    let levels = [levels, Sketch::of(flame, flame.camera, SAMPLES, 2).levels(flame.tone)];
    let contrast = |fine, coarse| contrast(&levels, fine, coarse) / lit.sqrt();
    let colour = |share| quantile(sketch.colours.iter().copied().zip(levels[0].iter().copied()), share);
    match () {
        () if lit < MIN_COVER * CELLS as f64 => Err(Flaw::Empty),
        () if contrast(2, 10) < MIN_FORM => Err(Flaw::Noise),
        () if contrast(0, 1) < MIN_DETAIL => Err(Flaw::Blob),
        () if colour(0.9) - colour(0.1) < MIN_COLOUR_RANGE => Err(Flaw::Monotone),
        () => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flame::{
        genome::{FlameMap, WeightedVariation},
        variations::Variation,
    };

    /// Each map has its variation, its scale, its shift and its colour.
    fn judged(maps: &[(&str, f64, [f64; 2], f64)]) -> Result<(), Flaw> {
        let map = |&(name, scale, shift, colour): &(&str, f64, [f64; 2], f64)| FlameMap {
            weight: scale * scale,
            after: DAffine2::from_scale_angle_translation(DVec2::splat(scale), 0.0, shift.into()),
            variations: vec![WeightedVariation::new(Variation::named(name).unwrap(), 1.0)],
            colour,
            ..FlameMap::default()
        };
        let mut flame = Flame { maps: maps.iter().map(map).collect(), ..Flame::default() };
        frame(&mut flame, false);
        expose(&mut flame)
    }

    #[test]
    fn a_thread_a_smudge_an_even_haze_and_one_colour_are_told_from_a_carpet() {
        assert_eq!(
            judged(&[("linear", 0.5, [0.0; 2], 0.0), ("linear", 0.5, [1.0, 0.3], 1.0)]),
            Err(Flaw::Empty)
        );
        assert_eq!(judged(&[("blur_circle", 1.0, [0.0; 2], 0.0)]), Err(Flaw::Blob));
        assert_eq!(judged(&[("gaussian_blur", 1.0, [0.0; 2], 0.0)]), Err(Flaw::Noise));
        let cells =
            (0..9).filter(|&cell| cell != 1 && cell != 7).map(|cell| [cell % 3, cell / 3].map(f64::from));
        let carpet =
            |tint: f64| cells.clone().map(|at| ("linear", 1.0 / 3.0, at, tint * at[0])).collect::<Vec<_>>();
        assert_eq!([0.0, 0.5].map(|tint| judged(&carpet(tint))), [Err(Flaw::Monotone), Ok(())]);
    }
}
