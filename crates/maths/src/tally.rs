//! The chaos game at full speed: points counted straight into pixels, in whole numbers.
//!
//! Whole numbers add up the same in any order, so each thread keeps a tally of its own and nothing
//! is shared until the end. The maps are rewritten to act on pixels, position and tone move
//! together as one vector, and several stretches of the orbit are played at once to hide latency.

use std::{
    ops::Range,
    sync::atomic::{AtomicU64, Ordering},
    thread,
};

use glam::{DAffine2, DVec2, UVec2, UVec4, Vec4, Vec4Swizzles};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::{
    Bounds, Ifs, PathHash,
    ifs::{BATCH, CHOICES, MAX_MAPS, RUN_UP},
};

/// Stretches of the orbit that one thread plays side by side.
const LANES: usize = 4;
const STRIDE: u64 = BATCH * LANES as u64;
/// The most points in one call, so that no sum of bytes can overflow.
pub const ROUND: u64 = 1 << 24;
/// Adding this to a small `f32` leaves the nearest whole number in its low bits.
const ROUNDING_OFFSET: f32 = 12_582_912.0;
/// All threads' tallies together take no more pixels than this, unless there is only one.
const MAX_PIXELS: u64 = 36_000_000;

/// Where points fall and what they add there.
pub struct TallyGrid {
    pub size: UVec2,
    /// From the model to pixels, whose centres are at whole numbers.
    pub placing: DAffine2,
    /// A point's index into `amounts` is `tone * shading.0 + shading.1`, modulo their number.
    pub shading: (f32, f32),
    pub amounts: Box<[UVec4; 1024]>,
    /// Jitters points by up to half a pixel, which on average shares them out as bilinear weights do.
    pub is_smooth: bool,
}

/// A map as it acts on (x, y, index, 0).
#[derive(Clone, Copy, Default)]
struct PixelMap {
    straight: Vec4,
    crossed: Vec4,
    shift: Vec4,
}

struct TallyKernel<'a> {
    choices: &'a [u8; CHOICES],
    maps: [PixelMap; MAX_MAPS],
    start: Vec4,
    jitters: [Vec4; RUN_UP as usize],
    grid: &'a TallyGrid,
}

impl<'a> TallyKernel<'a> {
    fn new(ifs: &'a Ifs, grid: &'a TallyGrid) -> Self {
        /// Keeps a long run of tone 0 out of slow subnormal numbers.
        const SUBNORMAL_GUARD: f32 = 1e-6;

        let (slope, base) = grid.shading;
        let mut maps = [PixelMap::default(); MAX_MAPS];
        for (map, step) in maps.iter_mut().zip(&ifs.steps) {
            let [a, c, b, d, e, f] = (grid.placing * step.affine * grid.placing.inverse())
                .to_cols_array()
                .map(|entry| entry as f32);
            let index_shift = step.add * slope + base * (1.0 - step.keep) + SUBNORMAL_GUARD;
            *map = PixelMap {
                straight: Vec4::new(a, d, step.keep, 0.0),
                crossed: Vec4::new(b, c, 0.0, 0.0),
                shift: Vec4::new(e, f, index_shift, 0.0),
            };
        }
        let jitter = |step: usize| {
            let [x, y] = [0, 1].map(|axis| PathHash(axis).child(step as u64).fraction() - 0.5);
            Vec4::new(x, y, 0.0, 0.0) * f32::from(grid.is_smooth)
        };
        Self {
            choices: &ifs.choices,
            maps,
            start: grid.placing.translation.as_vec2().extend(base).extend(0.0),
            jitters: std::array::from_fn(jitter),
            grid,
        }
    }

    /// Plays `N` stretches of equal length, each from the start of a batch.
    fn play<const N: usize>(&self, rng: &ChaCha8Rng, starts: [u64; N], length: u64, tally: &mut [[u32; 4]]) {
        let mut rngs = starts.map(|start| {
            let mut rng = rng.clone();
            rng.set_word_pos(u128::from(start.saturating_sub(RUN_UP) / 2));
            rng
        });
        let mut bytes = [[0; 2 * RUN_UP as usize]; N];
        let mut points = [self.start; N];
        let advance = |point: Vec4, bytes: &[u8; 2 * RUN_UP as usize], step: usize| {
            let choice = u16::from_le_bytes([bytes[2 * step], bytes[2 * step + 1]]);
            let map = &self.maps[usize::from(self.choices[usize::from(choice)])];
            point * map.straight + map.shift + point.yxzw() * map.crossed
        };
        for lane in (0..N).filter(|&lane| starts[lane] > 0) {
            rngs[lane].fill_bytes(&mut bytes[lane]);
            points[lane] =
                (0..RUN_UP as usize).fold(self.start, |point, step| advance(point, &bytes[lane], step));
        }

        let UVec2 { x: width, y: height } = self.grid.size;
        let amounts = &*self.grid.amounts;
        for done in (0..length).step_by(RUN_UP as usize) {
            rngs.iter_mut().zip(&mut bytes).for_each(|(rng, bytes)| rng.fill_bytes(bytes));
            for step in 0..(length - done).min(RUN_UP) as usize {
                for lane in 0..N {
                    points[lane] = advance(points[lane], &bytes[lane], step);
                    let rounded = (points[lane] + self.jitters[step] + ROUNDING_OFFSET).to_array();
                    let [x, y, index, _] =
                        rounded.map(|value| value.to_bits().wrapping_sub(ROUNDING_OFFSET.to_bits()));
                    if x < width && y < height {
                        let cell = &mut tally[(y * width + x) as usize];
                        *cell = UVec4::from_array(*cell)
                            .wrapping_add(amounts[index as usize % amounts.len()])
                            .to_array();
                    }
                }
            }
        }
    }
}

/// One thread's part of the work.
pub type TallyJob<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Runs the first job on this thread, and each other on a new one.
fn run_on_threads(jobs: Vec<TallyJob>) {
    thread::scope(|scope| {
        let mut jobs = jobs.into_iter();
        let first = jobs.next();
        jobs.for_each(|job| _ = scope.spawn(job));
        first.into_iter().for_each(|job| job());
    });
}

/// A tally for each thread that takes part.
pub struct Tallies(pub Vec<Vec<[u32; 4]>>);

impl Tallies {
    pub fn new(size: UVec2, threads: usize) -> Self {
        let pixels = size.as_u64vec2().element_product();
        let threads = (threads as u64).min(MAX_PIXELS / pixels.max(1)).max(1);
        Self((0..threads).map(|_| vec![[0; 4]; pixels as usize]).collect())
    }

    /// Adds the points numbered `range`, which starts at a multiple of [`ROUND`] and is no longer.
    /// `run` is given one job for each tally, and must finish them all.
    pub fn add(
        &mut self,
        ifs: &Ifs,
        rng: &ChaCha8Rng,
        range: Range<u64>,
        grid: &TallyGrid,
        run: impl FnOnce(Vec<TallyJob>),
    ) {
        let kernel = &TallyKernel::new(ifs, grid);
        let next = &AtomicU64::new(range.start);
        let play = move |tally: &mut [[u32; 4]]| {
            for start in std::iter::repeat_with(|| next.fetch_add(STRIDE, Ordering::Relaxed))
                .take_while(|&start| start < range.end)
            {
                let starts: [u64; LANES] = std::array::from_fn(|lane| start + BATCH * lane as u64);
                if start + STRIDE <= range.end {
                    kernel.play(rng, starts, BATCH, tally);
                } else {
                    for start in starts {
                        kernel.play(rng, [start], range.end.saturating_sub(start).min(BATCH), tally);
                    }
                }
            }
        };
        run(self.0.iter_mut().map(|tally| Box::new(move || play(tally)) as TallyJob).collect());
    }

    /// The sum of the tallies in each pixel that has any, row by row. They are left empty.
    pub fn drain(&mut self, mut each: impl FnMut(usize, UVec4)) {
        let Some((total, others)) = self.0.split_first_mut() else { return };
        // Empty pixels are never written, so most of their memory is never really taken.
        for (pixel, cell) in
            others.iter_mut().flat_map(|other| other.iter_mut().enumerate()).filter(|(_, cell)| cell[3] > 0)
        {
            total[pixel] =
                (UVec4::from_array(total[pixel]) + UVec4::from_array(std::mem::take(cell))).to_array();
        }
        total
            .iter_mut()
            .enumerate()
            .filter(|(_, cell)| cell[3] > 0)
            .for_each(|(pixel, cell)| each(pixel, std::mem::take(cell).into()));
    }
}

/// Cuts the first `points` of an orbit into rounds.
pub fn rounds(points: u64) -> impl Iterator<Item = Range<u64>> {
    (0..points).step_by(ROUND as usize).map(move |start| start..points.min(start + ROUND))
}

#[warn(missing_docs)]
impl Ifs {
    /// Plays the chaos game on all cores and counts its first `points` into a grid of `size` cells
    /// that covers `area`, row by row from the top. The counts do not depend on the number of cores.
    pub fn histogram(&self, rng: &ChaCha8Rng, points: u64, area: Bounds, size: UVec2) -> Vec<u64> {
        let per_unit = size.as_dvec2() / area.size() * DVec2::new(1.0, -1.0);
        let placing = DAffine2::from_scale_angle_translation(
            per_unit,
            0.0,
            -DVec2::new(area.min.x, area.max.y) * per_unit - 0.5,
        );
        let grid = TallyGrid {
            size,
            placing,
            shading: (0.0, 0.0),
            amounts: Box::new([UVec4::W; 1024]),
            is_smooth: false,
        };
        let mut tallies = Tallies::new(size, thread::available_parallelism().map_or(1, usize::from));
        let mut counts = vec![0; tallies.0[0].len()];
        for round in rounds(points) {
            tallies.add(self, rng, round, &grid, run_on_threads);
            tallies.drain(|pixel, sum| counts[pixel] += u64::from(sum.w));
        }
        counts
    }
}

#[cfg(test)]
mod tests {

    use rand::SeedableRng;

    use super::*;
    use crate::{Map, ifs::FERN};

    #[test]
    fn the_histogram_counts_the_very_points_of_the_orbit() {
        let fern = Ifs::new(&FERN.map(Map::from_row)).unwrap();
        let rng = ChaCha8Rng::seed_from_u64(3);
        let points = 2 * STRIDE + BATCH + 777;
        let mut expected = vec![0u64; 6 * 12];
        fern.play(&rng, 0..points, |point, _| {
            expected[(11.0 - point.y) as usize * 6 + (point.x + 2.7) as usize] += 1
        });
        let counted = fern.histogram(
            &rng,
            points,
            Bounds { min: DVec2::new(-2.7, -1.0), max: DVec2::new(3.3, 11.0) },
            UVec2::new(6, 12),
        );
        assert_eq!(counted.iter().sum::<u64>(), points);
        // Single precision may put a point on the other side of a line.
        assert!(counted.iter().zip(&expected).map(|(a, b)| a.abs_diff(*b)).sum::<u64>() < 20);
    }

    #[test]
    fn the_sums_do_not_depend_on_the_number_of_threads() {
        let fern = Ifs::new(&FERN.map(Map::from_row)).unwrap();
        let amounts = Box::new(std::array::from_fn(|index| UVec4::new(index as u32 / 4, 0, 0, 1)));
        let grid = TallyGrid {
            size: UVec2::splat(40),
            placing: DAffine2::from_scale(DVec2::splat(4.0)),
            shading: (512.0, 0.0),
            amounts,
            is_smooth: true,
        };
        let [one, five] = [1, 5].map(|threads| {
            let mut sums = Vec::new();
            let mut tallies = Tallies::new(grid.size, threads);
            tallies.add(&fern, &ChaCha8Rng::seed_from_u64(1), 0..2_000_000, &grid, run_on_threads);
            tallies.drain(|pixel, sum| sums.push((pixel, sum)));
            sums
        });
        assert!(one.len() > 100 && one == five);
    }
}
