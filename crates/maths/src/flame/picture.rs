//! A flame's picture while its samples are added. The caller shares the work among its threads.

use std::{
    ops::Range,
    sync::{Mutex, PoisonError},
};

use glam::{DAffine2, DVec2, UVec2, Vec4};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{
    blur::{Blur, Grid},
    filter::Filter,
    game::Game,
    genome::{Estimator, Flame, FlameError, FlameMap},
    grading::Grading,
    histogram::{Histogram, Plotter},
    orbits::{ORBIT_LENGTH, Orbits},
    tone::Tone,
    vectors::Vectors,
};

/// A picture has fewer cells in each pixel where it would otherwise have more than this. Each takes 16 bytes.
pub const MAX_CELLS: u64 = 40_000_000;
/// Or where its blurs would reach over more cells than this.
const MAX_MARGIN: u32 = 96;

/// Where a flame's samples go.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FlameShot {
    pub size: UVec2,
    /// From the flame's plane to pixels, which count from the top left. It keeps shapes.
    pub to_pixels: DAffine2,
    /// The samples in the finished picture.
    pub samples: u64,
    pub seed: u64,
}

impl FlameShot {
    /// What the flame's own camera and quality ask for.
    pub fn of(flame: &Flame, seed: u64) -> Self {
        let size = flame.camera.size;
        let samples = flame.quality * (2.0 * flame.camera.zoom).exp2() * size.as_dvec2().element_product();
        let to_pixels = DAffine2::from_translation(size.as_dvec2() / 2.0) * flame.camera.to_pixels();
        Self { size, to_pixels, samples: samples as u64, seed }
    }

    /// A cell that has n samples gains this much light, divided by n + 1.
    pub fn faint_light(self, tone: Tone, supersample: u32) -> f64 {
        let cells = (self.size * supersample).as_dvec2().element_product();
        tone.exposure.faint_light * cells / self.samples.max(1) as f64
    }
}

pub struct FlamePicture {
    game: Game,
    /// The groups of orbits, each of which one thread plays.
    groups: Vec<Mutex<Orbits>>,
    histogram: Histogram,
    grid: Grid,
    filter: Filter,
    estimator: Estimator,
    tone: Tone,
    grading: Grading,
    faint_light: f64,
    cells_per_unit_area: f64,
    vectors: Vectors,
}

impl FlamePicture {
    /// The flame must have a map.
    pub fn new(flame: &Flame, shot: FlameShot, vectors: Vectors) -> Self {
        /// Many orbits in a group fill the vectors, and many groups keep the threads busy.
        const GROUP_ORBITS: std::ops::RangeInclusive<u64> = 256..=1_024;
        const WANTED_GROUPS: u64 = 8;
        const MAX_GROUPS: u64 = 48;

        let is_affordable = |grid: &Grid| {
            grid.cells().as_u64vec2().element_product() <= MAX_CELLS && grid.margin <= MAX_MARGIN
        };
        let grid = |supersample| Grid::new(flame, shot.size, supersample);
        let grid = (2..=flame.supersample).rev().map(grid).find(is_affordable).unwrap_or_else(|| grid(1));
        let scale = DVec2::splat(grid.supersample.into());
        let to_cells = DAffine2::from_scale_angle_translation(scale, 0.0, DVec2::splat(grid.margin.into()))
            * shot.to_pixels;
        let (game, colours) = Game::new(flame, to_cells, grid.cells(), grid.supersample);

        // Every orbit is played for its whole length, in one round or several.
        let orbits = shot.samples.div_ceil(ORBIT_LENGTH.into()).max(1);
        let rounds = orbits.div_ceil(MAX_GROUPS * GROUP_ORBITS.end());
        let orbits = orbits.div_ceil(rounds);
        let groups =
            orbits.div_ceil(orbits.div_ceil(WANTED_GROUPS).clamp(*GROUP_ORBITS.start(), *GROUP_ORBITS.end()));
        let each = orbits.div_ceil(groups);
        let length = shot.samples.div_ceil(rounds * groups * each).max(1) as u32;
        let group = |stream| {
            let mut rng = ChaCha8Rng::seed_from_u64(shot.seed);
            rng.set_stream(stream);
            Mutex::new(Orbits::new(&game, each as usize, length, rng))
        };
        Self {
            groups: (0..groups).map(group).collect(),
            game,
            histogram: Histogram::new(grid.cells().element_product() as usize, colours),
            grid,
            filter: flame.filter,
            estimator: flame.estimator,
            tone: flame.tone,
            grading: flame.grading.clone(),
            faint_light: shot.faint_light(flame.tone, grid.supersample),
            cells_per_unit_area: to_cells.matrix2.determinant().abs(),
            vectors,
        }
    }

    pub fn group_count(&self) -> usize {
        self.groups.len()
    }

    /// Plays a group's share of the first `samples`, as far as it has not yet done so.
    pub fn play(&self, group: usize, samples: u64) {
        let share = (samples + (self.groups.len() - 1 - group) as u64) / self.groups.len() as u64;
        let orbits = &mut *self.groups[group].lock().unwrap_or_else(PoisonError::into_inner);
        let mut plotter = Plotter::new(&self.histogram);
        self.vectors.run(
            #[inline(always)]
            || orbits.play(&self.game, share, &mut plotter),
        );
    }

    fn plotted(&self) -> u64 {
        self.groups.iter().map(|group| group.lock().unwrap_or_else(PoisonError::into_inner).plotted).sum()
    }

    /// A function from rows to their pixels in sRGB, each with how much of the background it covers. The estimator
    /// blurs by at most `widest_blur` pixels.
    pub fn developer(&self, widest_blur: f64) -> impl Fn(Range<u32>) -> Vec<[u8; 4]> + Sync {
        let density = self.cells_per_unit_area / self.plotted().max(1) as f64;
        let blur = Blur::new(self.estimator.limited_to(widest_blur), self.filter, self.grid);
        move |rows| {
            let light = self.vectors.run(
                #[inline(always)]
                || blur.light(&self.histogram, rows.clone(), self.tone, density, self.faint_light as f32),
            );
            let size = self.grid.pixels;
            let mut pixels = Vec::with_capacity(light.len());
            for (y, row) in rows.zip(light.chunks(size.x as usize)) {
                let place = |x| (UVec2::new(x, y).as_dvec2() + 0.5) / size.as_dvec2();
                let pixel =
                    |(x, &light)| self.grading.pixel(self.tone, Vec4::from(light).as_dvec4(), || place(x));
                pixels.extend((0..).zip(row).map(pixel));
            }
            pixels
        }
    }

    /// The whole picture, made on this thread.
    pub fn painted(flame: &Flame, shot: FlameShot) -> Vec<[u8; 4]> {
        let picture = Self::new(flame, shot, Vectors::widest());
        (0..picture.group_count()).for_each(|group| picture.play(group, shot.samples));
        picture.developer(f64::INFINITY)(0..shot.size.y)
    }
}

/// Roughly the most time that a sample takes, in units of one addition.
///
/// # Errors
/// If orbits keep escaping, whichever map they take. The picture would then show only where they start again.
pub fn sample_cost(flame: &Flame) -> Result<usize, FlameError> {
    /// Picking a map and plotting the point.
    const OVERHEAD: usize = 40;

    let alone = |map: &FlameMap| Flame {
        maps: vec![FlameMap { xaos: Vec::new(), ..map.clone() }],
        ..Flame::default()
    };
    let (game, escapes) = try_orbits(flame);
    if escapes && flame.maps.iter().filter(|map| map.weight > 0.0).all(|map| try_orbits(&alone(map)).1) {
        return Err(FlameError::Escapes);
    }
    Ok(OVERHEAD + game.cost())
}

/// Plays a few short orbits, and returns whether there were as many escapes. Where chance has a say, orbits may come
/// back many times before they escape, and so draw a picture. Then every step has to fail.
fn try_orbits(flame: &Flame) -> (Game, bool) {
    const ORBITS: u64 = 8;
    const STEPS: u64 = 600;

    let (game, colours) = Game::new(flame, DAffine2::IDENTITY, UVec2::ONE, 1);
    let mut orbits = Orbits::new(&game, ORBITS as usize, ORBIT_LENGTH, ChaCha8Rng::seed_from_u64(0));
    orbits.play(&game, ORBITS * STEPS, &mut Plotter::new(&Histogram::new(1, colours)));
    let most = if game.maps.iter().all(|map| map.program.is_random()) { ORBITS * STEPS } else { ORBITS };
    (game, orbits.escapes >= most)
}
