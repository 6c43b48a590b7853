//! The chaos game of a flame, for many orbits at a time.
//!
//! Each orbit picks its own maps. The points wait in a queue for each map, so that a map runs on many at once.

use glam::{DAffine2, DVec4, UVec2};
use rand::{RngExt, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::{
    genome::{Flame, FlameMap},
    histogram::{ColourRamp, FRACTION_BITS, ONE, Plotter, Sample},
    maths::WHOLE_NUMBER_BITS,
    program::{BATCH, Program, Registers},
};

/// An orbit's first steps are not plotted, and after so many that are, another takes its place.
pub const FUSE: u32 = 15;
pub const ORBIT_LENGTH: u32 = 10_000;
/// The first points of an orbit may still show the square that it started in, and a build-up would open with that.
/// So the first orbits leave out this many steps, and the last ones play only those.
pub const POSTPONED_STEPS: u32 = 100;
/// A point beyond this has escaped. It starts again at random, and unless that has happened so many times in a
/// row, the step is taken again.
pub const ESCAPED: f64 = 1e10;
pub const MAX_TRIES: u8 = 5;
/// A map is picked from a table with this many entries.
const CHOICES: usize = 1 << 14;

struct CompiledMap {
    program: Program,
    /// A colour is multiplied by the first, and gains the second.
    colouring: [f32; 2],
    /// Indices of its table of choices and of its first colour. It has no colours if it is invisible.
    choices: usize,
    first_colour: Option<u32>,
}

impl CompiledMap {
    fn new(map: &FlameMap, choices: usize, first_colour: Option<u32>) -> Self {
        let colouring = [1.0 - map.colour_speed, map.colour_speed * map.colour].map(|number| number as f32);
        Self { program: Program::of(map), colouring, choices, first_colour }
    }
}

/// A flame, ready to be played onto a grid of cells.
pub(super) struct Game {
    maps: Vec<CompiledMap>,
    /// With the chance that it is applied.
    final_map: Option<(CompiledMap, f64)>,
    /// The first is for an orbit's first step, and for maps with no xaos.
    choices: Vec<[u8; CHOICES]>,
    colours_per_map: u32,
    to_cells: DAffine2,
    cells: UVec2,
}

impl Game {
    /// Also returns the colours that its samples refer to.
    pub fn new(flame: &Flame, to_cells: DAffine2, cells: UVec2) -> (Self, Vec<ColourRamp>) {
        let palette = &flame.palette;
        let steps = palette.colours.len() << FRACTION_BITS;
        let mut choices = vec![choice_table(flame, &[])];
        let mut visibilities = Vec::new();
        let compile = |map: &FlameMap| {
            let has_xaos = map.xaos.iter().any(|&factor| factor != 1.0);
            choices.extend(has_xaos.then(|| choice_table(flame, &map.xaos)));
            let visibility = map.visibility();
            let known = visibilities.iter().position(|&known| known == visibility);
            visibilities.extend(known.is_none().then_some(visibility));
            let first_colour = (known.unwrap_or(visibilities.len() - 1) * steps) as u32;
            CompiledMap::new(
                map,
                if has_xaos { choices.len() - 1 } else { 0 },
                (visibility > 0.0).then_some(first_colour),
            )
        };
        let maps = flame.maps.iter().map(compile).collect();
        let colours = visibilities.iter().flat_map(|visibility| {
            let colour = move |index: usize| {
                let colour =
                    palette.colours[index.min(palette.colours.len() - 1)].clamp(DVec4::ZERO, DVec4::ONE);
                (colour.min(DVec4::splat(colour.w)) * visibility * ONE).round().as_ivec4()
            };
            (0..palette.colours.len()).map(move |index| ColourRamp {
                start: colour(index).into(),
                rise: (colour(index + usize::from(palette.is_smooth)) - colour(index)).into(),
            })
        });
        let final_map = flame.final_map.as_ref().map(|map| (CompiledMap::new(map, 0, None), map.opacity));
        (Self { maps, final_map, choices, colours_per_map: steps as u32, to_cells, cells }, colours.collect())
    }

    /// Roughly the time of its slowest step, in units of one addition.
    pub fn cost(&self) -> usize {
        let slowest = self.maps.iter().map(|map| map.program.cost()).max().unwrap_or(0);
        slowest + self.final_map.as_ref().map_or(0, |(map, _)| map.program.cost())
    }
}

fn choice_table(flame: &Flame, xaos: &[f64]) -> [u8; CHOICES] {
    let weights = || flame.weights_after(xaos);
    let total: f64 = weights().sum();
    let mut table = [0; CHOICES];
    let mut below = 0.0;
    for (map, weight) in weights().enumerate().filter(|weighted| weighted.1 > 0.0) {
        table[((below / total * CHOICES as f64).ceil() as usize).min(CHOICES)..].fill(map as u8);
        below += weight;
    }
    table
}

/// What a point carries besides its place.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, align(8))]
struct Tag {
    colour: f32,
    /// The table that its map was picked from.
    choices: u16,
    failures: u16,
}

/// The points that wait for each map.
struct Queues {
    coordinates: [Vec<f64>; 2],
    tags: Vec<Tag>,
    /// Where each map's next point goes. It has an entry for any byte, which spares a check.
    ends: Box<[u32; 256]>,
    stride: usize,
}

impl Queues {
    fn new(maps: usize, orbits: usize) -> Self {
        // A whole batch can be read from any queue, and queues do not share their cache sets.
        let stride = orbits.next_multiple_of(BATCH) + 8;
        let coordinates = [(); 2].map(|()| vec![0.0; maps * stride]);
        Self { coordinates, tags: vec![Tag::default(); maps * stride], ends: Box::new([0; 256]), stride }
    }

    fn clear(&mut self) {
        let maps = self.tags.len() / self.stride;
        (0..).step_by(self.stride).zip(&mut self.ends[..maps]).for_each(|(start, end)| *end = start);
    }

    /// A function that adds a point to a map's queue. It holds the slices, so a loop need not look them up again.
    #[inline(always)]
    fn pusher(&mut self) -> impl FnMut(u8, [f64; 2], Tag) {
        let (tags, ends) = (&mut self.tags[..], &mut *self.ends);
        let [xs, ys] = self.coordinates.each_mut().map(|coordinates| &mut coordinates[..tags.len()]);
        #[inline(always)]
        move |map, [x, y], tag| {
            let index = ends[usize::from(map)] as usize;
            ends[usize::from(map)] += 1;
            (tags[index], xs[index], ys[index]) = (tag, x, y);
        }
    }
}

/// Points on their way through one map.
#[repr(align(64))]
#[derive(Clone)]
struct Batch {
    points: [[f64; BATCH]; 2],
    colours: [f32; BATCH],
}

impl Batch {
    #[inline(always)]
    fn recolour(&mut self, [kept, gained]: [f32; 2], count: usize) {
        for colour in &mut self.colours[..count] {
            *colour = *colour * kept + gained;
        }
    }

    #[inline(always)]
    fn has_escaped(&self, index: usize) -> bool {
        !((self.points[0][index].abs() <= ESCAPED) & (self.points[1][index].abs() <= ESCAPED))
    }

    #[inline(always)]
    fn has_any_escaped(&self, count: usize) -> bool {
        let mut any = false;
        for index in 0..count.min(BATCH) {
            any |= self.has_escaped(index);
        }
        any
    }

    fn set(&mut self, index: usize, [x, y]: [f64; 2]) {
        (self.points[0][index], self.points[1][index]) = (x, y);
    }

    #[inline(always)]
    fn point(&self, index: usize) -> [f64; 2] {
        [self.points[0][index], self.points[1][index]]
    }
}

fn random_point(rng: &mut ChaCha8Rng) -> [f64; 2] {
    [(); 2].map(|()| rng.random_range(-1.0..1.0))
}

pub(super) struct Orbits {
    count: usize,
    rng: ChaCha8Rng,
    waiting: Queues,
    next: Queues,
    registers: Registers,
    /// The steps of an orbit that are plotted.
    length: u32,
    /// The steps until new orbits start.
    steps_left: u32,
    /// The samples of the last step, and how many of them have been plotted.
    samples: Vec<Sample>,
    taken: usize,
    pub plotted: u64,
    pub escapes: u64,
}

impl Orbits {
    pub fn new(game: &Game, count: usize, length: u32, rng: ChaCha8Rng) -> Self {
        let [waiting, next] = [(); 2].map(|()| Queues::new(game.maps.len(), count));
        Self {
            count,
            rng,
            waiting,
            next,
            registers: Registers::default(),
            length,
            steps_left: 0,
            samples: Vec::new(),
            taken: 0,
            plotted: 0,
            escapes: 0,
        }
    }

    /// Plots until there are `total` samples. They are the same however the way there is cut up.
    #[inline(always)]
    pub fn play(&mut self, game: &Game, total: u64, plotter: &mut Plotter) {
        const SHUFFLED_SAMPLES: u64 = 20_000;

        while self.plotted < total {
            if self.taken == self.samples.len() {
                self.step(game);
                // They are in the order of their maps, which would show while there are few.
                if self.plotted < SHUFFLED_SAMPLES {
                    self.samples.shuffle(&mut self.rng);
                }
            }
            let count = ((self.samples.len() - self.taken) as u64).min(total - self.plotted);
            plotter.plot(&self.samples[self.taken..][..count as usize]);
            self.taken += count as usize;
            self.plotted += count;
        }
    }

    fn restart(&mut self, game: &Game) {
        self.next.clear();
        for _ in 0..self.count {
            let map = game.choices[0][self.rng.random_range(0..CHOICES as u32) as usize];
            self.next.pusher()(
                map,
                random_point(&mut self.rng),
                Tag { colour: self.rng.random(), ..Tag::default() },
            );
        }
        self.steps_left = FUSE + self.length;
    }

    #[inline(always)]
    fn step(&mut self, game: &Game) {
        if self.steps_left == 0 {
            self.restart(game);
        }
        self.steps_left -= 1;
        let postponed = if self.plotted == 0 { POSTPONED_STEPS.min(self.length / 2) } else { 0 };
        let is_plotted = self.steps_left < self.length - postponed;
        std::mem::swap(&mut self.waiting, &mut self.next);
        self.next.clear();
        self.samples.clear();
        self.taken = 0;
        let mut batch = Batch { points: [[0.0; BATCH]; 2], colours: [0.0; BATCH] };
        for (index, map) in game.maps.iter().enumerate() {
            let end = self.waiting.ends[index] as usize;
            for start in (index * self.waiting.stride..end).step_by(BATCH) {
                let mut count = (end - start).min(BATCH);
                for (to, from) in batch.points.iter_mut().zip(&self.waiting.coordinates) {
                    to[..count].copy_from_slice(&from[start..][..count]);
                }
                for (colour, tag) in batch.colours.iter_mut().zip(&self.waiting.tags[start..][..count]) {
                    *colour = tag.colour;
                }
                map.program.run(&mut batch.points, count, &mut self.registers, &mut self.rng);
                batch.recolour(map.colouring, count);
                if batch.has_any_escaped(count) {
                    count = self.retry_escaped(game, &mut batch, start, count);
                }
                self.queue(game, map, &batch, count);
                if is_plotted {
                    self.sample(game, map, &mut batch, count);
                }
            }
        }
    }

    /// Takes the points that try again out of the batch, and returns how many are left.
    #[cold]
    fn retry_escaped(&mut self, game: &Game, batch: &mut Batch, start: usize, count: usize) -> usize {
        let mut kept = 0;
        for index in 0..count {
            let (mut point, colour) = (batch.point(index), batch.colours[index]);
            if batch.has_escaped(index) {
                self.escapes += 1;
                point = random_point(&mut self.rng);
                let Tag { choices, failures, .. } = self.waiting.tags[start + index];
                if failures + 1 < MAX_TRIES.into() {
                    let map =
                        game.choices[usize::from(choices)][self.rng.random_range(0..CHOICES as u32) as usize];
                    self.next.pusher()(map, point, Tag { colour, choices, failures: failures + 1 });
                    continue;
                }
            }
            batch.set(kept, point);
            batch.colours[kept] = colour;
            kept += 1;
        }
        kept
    }

    #[inline(always)]
    fn queue(&mut self, game: &Game, map: &CompiledMap, batch: &Batch, count: usize) {
        let mut bits = [0u16; BATCH];
        self.rng.fill(&mut bits[..count]);
        let table = &game.choices[map.choices];
        let mut push = self.next.pusher();
        for (index, &bits) in bits[..count].iter().enumerate() {
            let tag = Tag { colour: batch.colours[index], choices: map.choices as u16, failures: 0 };
            push(table[usize::from(bits) % CHOICES], batch.point(index), tag);
        }
    }

    #[inline(always)]
    fn sample(&mut self, game: &Game, map: &CompiledMap, batch: &mut Batch, count: usize) {
        let first = self.samples.len();
        self.samples.resize(first + count, Sample { cell: Sample::MISSED, colour: 0 });
        let Some(first_colour) = map.first_colour else { return };
        if let Some((final_map, chance)) = &game.final_map {
            let untouched = (*chance < 1.0).then(|| batch.clone());
            final_map.program.run(&mut batch.points, count, &mut self.registers, &mut self.rng);
            batch.recolour(final_map.colouring, count);
            if untouched.is_some() || batch.has_any_escaped(count) {
                self.mend_final(batch, count, untouched.as_ref(), *chance);
            }
        }
        let [[xx, xy], [yx, yy], [x0, y0]] = game.to_cells.to_cols_array_2d();
        let [width, height] = game.cells.as_dvec2().to_array();
        let steps = f64::from(game.colours_per_map);
        // Unlike `as`, this needs no checks that would keep the loop from being vectorised.
        let whole = |number: f64| (number + WHOLE_NUMBER_BITS).to_bits() as u32;
        for (((sample, &x), &y), &colour) in
            self.samples[first..].iter_mut().zip(&batch.points[0]).zip(&batch.points[1]).zip(&batch.colours)
        {
            let (column, row) = ((xx * x + yx * y + x0).floor(), (xy * x + yy * y + y0).floor());
            let is_inside = (column >= 0.0) & (column < width) & (row >= 0.0) & (row < height);
            let step = (f64::from(colour) * steps).floor();
            let step = if step > 0.0 { step } else { 0.0 };
            *sample = Sample {
                cell: if is_inside { whole(row * width + column) } else { Sample::MISSED },
                colour: first_colour + whole(if step < steps { step } else { steps - 1.0 }),
            };
        }
    }

    #[cold]
    fn mend_final(&mut self, batch: &mut Batch, count: usize, untouched: Option<&Batch>, chance: f64) {
        let mut bits = [0u16; BATCH];
        self.rng.fill(&mut bits[..if untouched.is_some() { count } else { 0 }]);
        for (index, &bits) in bits[..count].iter().enumerate() {
            if let Some(untouched) = untouched.filter(|_| f64::from(bits) >= chance * 65_536.0) {
                batch.set(index, untouched.point(index));
                batch.colours[index] = untouched.colours[index];
            } else if batch.has_escaped(index) {
                batch.set(index, random_point(&mut self.rng));
            }
        }
    }
}
