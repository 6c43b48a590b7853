//! Spreads the light of each cell over the pixels round it.
//!
//! flam3 blurs the cells with its density estimator, and then filters them into pixels. Both are linear, so one
//! kernel does both here, and it has only as many weights as it reaches pixels.

use std::{ops::Range, sync::OnceLock};

use glam::{DVec2, IVec2, UVec2};

use super::{
    filter::Filter,
    genome::{Estimator, Flame},
    histogram::Histogram,
    tone::Tone,
};

/// Up to this many hits in a pixel, each count has a blur of its own.
const EXACT_HITS: usize = 100;
/// The rows of a kernel are whole groups of this many pixels.
const GROUP: usize = 4;

/// A colour times its light, and then that light.
pub type Light = [f32; 4];

/// The cells of a picture, which go on beyond it so that the blurs have something to work on.
#[derive(Debug, Clone, Copy)]
pub struct Grid {
    pub pixels: UVec2,
    pub supersample: u32,
    pub margin: u32,
}

impl Grid {
    pub fn new(flame: &Flame, pixels: UVec2, supersample: u32) -> Self {
        let for_filter = if flame.filter.is_round() {
            flame.filter.disc(supersample).1 as u32
        } else {
            (flame.filter.weights(supersample).len() as u32).saturating_sub(supersample) / 2
        };
        let for_estimator = supersample * (flame.estimator.radius.ceil() as u32 + 1) - 1;
        Self {
            pixels,
            supersample,
            margin: for_filter.max(if flame.estimator.is_on() { for_estimator } else { 0 }),
        }
    }

    pub fn cells(self) -> UVec2 {
        self.pixels * self.supersample + 2 * self.margin
    }
}

/// What a cell gives to each pixel. Each weight stands four times, once for each channel.
struct Kernel {
    /// Of its first weight from the cell's own pixel.
    offset: IVec2,
    groups_per_row: usize,
    weights: Vec<[f32; 4 * GROUP]>,
}

/// The first pixel that a cell reaches along an axis, and for each pixel the filter's weight for each cell of a disc.
type AxisWeights = (i32, Vec<Vec<f64>>);

pub struct Blur {
    grid: Grid,
    estimator: Estimator,
    filter: Vec<f64>,
    /// A round filter takes the place of the estimator's disc.
    round_filter: Option<(Vec<DVec2>, i32)>,
    /// The radius of the estimator's disc in cells, from the fewest hits up. The last is for all higher counts.
    radii: Vec<f64>,
    /// For each radius, one for each cell of a pixel.
    kernels: Vec<OnceLock<Vec<Kernel>>>,
    /// The most pixels by which any kernel reaches beyond its cell's own.
    reach: i32,
}

impl Blur {
    pub fn new(estimator: Estimator, filter: Filter, grid: Grid) -> Self {
        const MAX_RADII: usize = 1_000;

        let [widest, narrowest] =
            [estimator.radius, estimator.minimum].map(|pixels| f64::from(grid.supersample) * pixels + 1.0);
        let hits = |level: usize| match level.checked_sub(EXACT_HITS) {
            None => (level + 1) as f64,
            Some(beyond) => (EXACT_HITS + 1) as f64 + (beyond as f64).powf(1.0 / estimator.curve),
        };
        let wide = (0..MAX_RADII)
            .map(|level| widest / hits(level).powf(estimator.curve))
            .take_while(|&radius| radius > narrowest);
        let round_filter = filter.is_round().then(|| filter.disc(grid.supersample));
        let (radii, filter): (Vec<_>, _) = match &round_filter {
            Some((_, reach)) => (vec![f64::from(*reach)], vec![1.0]),
            None if estimator.is_on() => {
                (wide.chain([narrowest]).collect(), filter.weights(grid.supersample))
            }
            None => (vec![1.0], filter.weights(grid.supersample)),
        };
        let reach = (radii[0] as i32 + filter.len() as i32) / grid.supersample as i32 + 2;
        Self {
            grid,
            estimator,
            filter,
            round_filter,
            kernels: radii.iter().map(|_| OnceLock::new()).collect(),
            radii,
            reach,
        }
    }

    /// The weights for colour and for light of the cells round one, row by row, and how far they reach.
    fn disc(&self, radius: f64) -> (Vec<DVec2>, i32) {
        if !self.estimator.is_on() || self.round_filter.is_some() {
            return self.round_filter.clone().unwrap_or((vec![DVec2::ONE], 0));
        }
        let square = |reach: i32| {
            (-reach..=reach).flat_map(move |y| (-reach..=reach).map(move |x| f64::from(x * x + y * y)))
        };
        let weight = |squared: f64| {
            if squared <= radius * radius { (-4.5 * squared / (radius * radius)).exp() } else { 0.0 }
        };
        // As in flam3, the sum may count a rim that then receives nothing.
        let widest = f64::from(self.grid.supersample) * self.estimator.radius + 1.0;
        let sum: f64 = square((widest.ceil() as i32 - 1).min(radius as i32)).map(weight).sum();
        let reach = radius.ceil() as i32 - 1;
        (square(reach).map(|squared| DVec2::splat(weight(squared) / sum)).collect(), reach)
    }

    fn kernels(&self, level: usize) -> Vec<Kernel> {
        let (disc, reach) = self.disc(self.radii[level]);
        let side = 2 * reach as usize + 1;
        let (supersample, taps) = (self.grid.supersample as i32, self.filter.len() as i32);
        // For a cell at this place in its pixel.
        let along_axis = |place: i32| {
            let first_tap = |pixel: i32| place - reach - pixel * supersample + (taps - supersample) / 2;
            let pixels: Vec<_> = (-self.reach..=self.reach)
                .filter(|&pixel| (1 - side as i32..taps).contains(&first_tap(pixel)))
                .collect();
            let tap = |index: i32| {
                usize::try_from(index).ok().and_then(|index| self.filter.get(index)).map_or(0.0, |&tap| tap)
            };
            let weights = |&pixel: &i32| (first_tap(pixel)..).take(side).map(tap).collect::<Vec<_>>();
            (pixels.first().map_or(0, |&first| first), pixels.iter().map(weights).collect::<Vec<_>>())
        };
        let axes: Vec<_> = (0..supersample).map(along_axis).collect();
        let dot = |a: &[DVec2], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<DVec2>();
        let kernel = |((left, columns), (top, rows)): (&AxisWeights, &AxisWeights)| {
            let across: Vec<Vec<_>> = columns
                .iter()
                .map(|column| disc.chunks(side).map(|row| dot(row, column)).collect())
                .collect();
            let group = |row: &[f64], columns: &[Vec<DVec2>]| {
                let weights: [_; GROUP] = std::array::from_fn(|pixel| {
                    columns.get(pixel).map_or(DVec2::ZERO, |column| dot(column, row))
                });
                std::array::from_fn(|index| weights[index / 4][usize::from(index % 4 == 3)] as f32)
            };
            let weights =
                rows.iter().flat_map(|row| across.chunks(GROUP).map(|columns| group(row, columns))).collect();
            Kernel { offset: IVec2::new(*left, *top), groups_per_row: columns.len().div_ceil(GROUP), weights }
        };
        axes.iter().flat_map(|rows| axes.iter().map(move |columns| (columns, rows))).map(kernel).collect()
    }

    /// The index of the radius for a cell whose pixel has so many hits.
    #[inline(always)]
    fn level(&self, hits: f32, thresholds: &[f32]) -> usize {
        let level = if hits <= EXACT_HITS as f32 {
            (hits.ceil() as usize).max(1) - 1
        } else {
            EXACT_HITS + thresholds.partition_point(|&threshold| threshold <= hits)
        };
        level.min(self.radii.len() - 1)
    }

    /// The light of these rows of pixels. A hit adds `density` to its cell's probability for each unit of area.
    #[inline(always)]
    pub fn light(
        &self,
        histogram: &Histogram,
        rows: Range<u32>,
        tone: Tone,
        density: f64,
        faint_light: f32,
    ) -> Vec<Light> {
        let Grid { pixels, supersample, margin } = self.grid;
        let (cells, supersample, margin) = (self.grid.cells().as_ivec2(), supersample as i32, margin as i32);
        let (top, height) = (rows.start as i32, rows.len() as i32);
        let padding = margin / supersample + 1 + self.reach;
        let stride = pixels.x as usize + 2 * padding as usize + GROUP;
        let mut light = vec![0f32; 4 * stride * rows.len()];

        let thresholds: Vec<_> = (1..self.radii.len().saturating_sub(EXACT_HITS))
            .map(|beyond| (EXACT_HITS as f64 + (beyond as f64).powf(1.0 / self.estimator.curve)) as f32)
            .collect();
        // The pixel of each column of cells, and the cell's place in it.
        let columns: Vec<_> = (-margin..cells.x - margin)
            .map(|x| (x.div_euclid(supersample) + padding, x.rem_euclid(supersample)))
            .collect();
        let mut window = CellWindow::new(histogram, cells, supersample);
        let mut gains = vec![0f32; cells.x as usize];
        let first_row = ((top - self.reach) * supersample + margin).max(0);
        for row in first_row..((top + height + self.reach) * supersample + margin).min(cells.y) {
            let (sums, hits) = window.row(row);
            for (gain, sum) in gains.iter_mut().zip(sums) {
                *gain =
                    (tone.light(f64::from(sum[3]) * density) as f32 + faint_light / (sum[3] + 1.0)) / sum[3];
            }
            let (y, place_y) =
                ((row - margin).div_euclid(supersample) - top, (row - margin).rem_euclid(supersample));
            for (((sum, gain), &hits), &(x, place_x)) in sums.iter().zip(&gains).zip(hits).zip(&columns) {
                if sum[3] == 0.0 {
                    continue;
                }
                let level = self.level(hits, &thresholds);
                let kernel = &self.kernels[level].get_or_init(|| self.kernels(level))
                    [(place_y * supersample + place_x) as usize];
                let value: [f32; 4 * GROUP] = std::array::from_fn(|index| sum[index % 4] * gain);
                let Some(kernel_height) = kernel.weights.len().checked_div(kernel.groups_per_row) else {
                    continue;
                };
                let corner = IVec2::new(x, y) + kernel.offset;
                for line in (-corner.y).max(0)..(height - corner.y).min(kernel_height as i32) {
                    let weights =
                        &kernel.weights[line as usize * kernel.groups_per_row..][..kernel.groups_per_row];
                    let targets = light[4 * ((corner.y + line) as usize * stride + corner.x as usize)..]
                        .as_chunks_mut::<{ 4 * GROUP }>()
                        .0;
                    for (target, weights) in targets.iter_mut().zip(weights) {
                        let before = *target;
                        *target = std::array::from_fn(|index| before[index] + weights[index] * value[index]);
                    }
                }
            }
        }
        light
            .as_chunks()
            .0
            .chunks(stride)
            .flat_map(|row| &row[padding as usize..][..pixels.x as usize])
            .copied()
            .collect()
    }
}

/// Reads rows of cells in order, with the hits in the pixel round each cell.
struct CellWindow<'a> {
    histogram: &'a Histogram,
    cells: IVec2,
    /// The last rows that were read, each at its number modulo their count.
    rows: Vec<(i32, Vec<[f32; 4]>)>,
    column_hits: Vec<f32>,
    hits: Vec<f32>,
    /// A square with an odd side stands in for a pixel with an even one.
    share: f32,
}

impl<'a> CellWindow<'a> {
    fn new(histogram: &'a Histogram, cells: IVec2, supersample: i32) -> Self {
        let (side, width) = (supersample | 1, cells.x as usize);
        let rows = vec![(i32::MIN, vec![[0.0; 4]; width]); side as usize];
        let share = (supersample as f32 / side as f32).powi(2);
        Self {
            histogram,
            cells,
            rows,
            column_hits: vec![0.0; width + side as usize],
            hits: vec![0.0; width],
            share,
        }
    }

    #[inline(always)]
    fn row(&mut self, row: i32) -> (&[[f32; 4]], &[f32]) {
        let side = self.rows.len() as i32;
        self.column_hits.fill(0.0);
        for near in (row - side / 2).max(0)..(row + side / 2 + 1).min(self.cells.y) {
            let (number, sums) = &mut self.rows[(near % side) as usize];
            if std::mem::replace(number, near) != near {
                self.histogram.read(near as usize * sums.len(), sums);
            }
            for (hits, sum) in self.column_hits[side as usize / 2..].iter_mut().zip(&*sums) {
                *hits += sum[3];
            }
        }
        self.hits.fill(0.0);
        for shift in 0..side as usize {
            for (hits, column) in self.hits.iter_mut().zip(&self.column_hits[shift..]) {
                *hits += column;
            }
        }
        for hits in &mut self.hits {
            *hits *= self.share;
        }
        (&self.rows[(row % side) as usize].1, &self.hits)
    }
}
