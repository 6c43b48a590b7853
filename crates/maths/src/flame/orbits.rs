//! The chaos game of a flame, for many orbits at a time.
//!
//! Each orbit picks its own maps. The points wait in a queue for each map, so that a map runs on many at once.

use rand::{RngExt, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::{
    formula::{CHANNELS, Channel},
    game::{CHOICES, CompiledMap, Game},
    histogram::{FRACTION_BITS, Plotter, Sample},
    maths::whole,
    program::{BATCH, Points, Registers},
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
    /// One for each of the game's extra channels.
    extras: Vec<Vec<f64>>,
    tags: Vec<Tag>,
    /// Where each map's next point goes. It has an entry for any byte, which spares a check.
    ends: Box<[u32; 256]>,
    stride: usize,
}

impl Queues {
    fn new(game: &Game, orbits: usize) -> Self {
        // A whole batch can be read from any queue, and queues do not share their cache sets.
        let stride = orbits.next_multiple_of(BATCH) + 8;
        let length = game.maps.len() * stride;
        Self {
            coordinates: [(); 2].map(|()| vec![0.0; length]),
            extras: vec![vec![0.0; length]; game.extra_channels.len()],
            tags: vec![Tag::default(); length],
            ends: Box::new([0; 256]),
            stride,
        }
    }

    fn clear(&mut self) {
        let maps = self.tags.len() / self.stride;
        (0..).step_by(self.stride).zip(&mut self.ends[..maps]).for_each(|(start, end)| *end = start);
    }

    /// Adds a point that begins anew, and so has nothing in its extra channels.
    fn push_fresh(&mut self, map: u8, point: [f64; 2], tag: Tag) {
        let end = self.ends[usize::from(map)] as usize;
        self.extras.iter_mut().for_each(|extra| extra[end] = 0.0);
        self.pusher()(map, point, tag);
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
    points: Points,
    colours: [f32; BATCH],
}

impl Batch {
    #[inline(always)]
    fn apply(
        &mut self,
        map: &CompiledMap,
        count: usize,
        game: &Game,
        registers: &mut Registers,
        rng: &mut ChaCha8Rng,
    ) {
        const COLOUR: usize = Channel::Colour as usize;

        let [kept, gained] = map.colouring;
        for colour in &mut self.colours[..count] {
            *colour = *colour * kept + gained;
        }
        if map.program.uses_colour {
            self.points[COLOUR] = self.colours.map(f64::from);
        }
        map.program.run(&mut self.points, count, &game.palette, registers, rng);
        if map.program.uses_colour {
            self.colours = self.points[COLOUR].map(|colour| colour as f32);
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

    fn restart(&mut self, index: usize, [x, y]: [f64; 2]) {
        (self.points[0][index], self.points[1][index], self.points[Channel::Height as usize][index]) =
            (x, y, 0.0);
    }

    fn all_of(&self, index: usize) -> ([f64; CHANNELS], f32) {
        (self.points.each_ref().map(|channel| channel[index]), self.colours[index])
    }

    fn set(&mut self, index: usize, (numbers, colour): ([f64; CHANNELS], f32)) {
        self.points.iter_mut().zip(numbers).for_each(|(channel, number)| channel[index] = number);
        self.colours[index] = colour;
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
        let [waiting, next] = [(); 2].map(|()| Queues::new(game, count));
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

        let mut batch = Batch { points: [[0.0; BATCH]; CHANNELS], colours: [0.0; BATCH] };
        while self.plotted < total {
            if self.taken == self.samples.len() {
                self.step(game, &mut batch);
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
            self.next.push_fresh(
                map,
                random_point(&mut self.rng),
                Tag { colour: self.rng.random(), ..Tag::default() },
            );
        }
        self.steps_left = FUSE + self.length;
    }

    #[inline(always)]
    fn step(&mut self, game: &Game, batch: &mut Batch) {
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
        for (index, map) in game.maps.iter().enumerate() {
            let end = self.waiting.ends[index] as usize;
            for start in (index * self.waiting.stride..end).step_by(BATCH) {
                let mut count = (end - start).min(BATCH);
                for (to, from) in batch.points.iter_mut().zip(&self.waiting.coordinates) {
                    to[..count].copy_from_slice(&from[start..][..count]);
                }
                for (&channel, from) in game.extra_channels.iter().zip(&self.waiting.extras) {
                    batch.points[channel as usize][..count].copy_from_slice(&from[start..][..count]);
                }
                for (colour, tag) in batch.colours.iter_mut().zip(&self.waiting.tags[start..][..count]) {
                    *colour = tag.colour;
                }
                batch.apply(map, count, game, &mut self.registers, &mut self.rng);
                if batch.has_any_escaped(count) {
                    count = self.retry_escaped(game, batch, start, count);
                }
                self.queue(game, map, batch, count);
                if is_plotted {
                    self.sample(game, map, batch, count);
                }
            }
        }
    }

    /// Takes the points that try again out of the batch, and returns how many are left.
    #[cold]
    fn retry_escaped(&mut self, game: &Game, batch: &mut Batch, start: usize, count: usize) -> usize {
        let mut kept = 0;
        for index in 0..count {
            if batch.has_escaped(index) {
                self.escapes += 1;
                let (point, colour) = (random_point(&mut self.rng), batch.colours[index]);
                batch.restart(index, point);
                let Tag { choices, failures, .. } = self.waiting.tags[start + index];
                if failures + 1 < MAX_TRIES.into() {
                    let map =
                        game.choices[usize::from(choices)][self.rng.random_range(0..CHOICES as u32) as usize];
                    self.next.push_fresh(map, point, Tag { colour, choices, failures: failures + 1 });
                    continue;
                }
            }
            batch.set(kept, batch.all_of(index));
            kept += 1;
        }
        kept
    }

    #[inline(always)]
    fn queue(&mut self, game: &Game, map: &CompiledMap, batch: &Batch, count: usize) {
        let mut bits = [0u16; BATCH];
        self.rng.fill(&mut bits[..count]);
        let table = &game.choices[map.choices];
        for (&channel, extra) in game.extra_channels.iter().zip(&mut self.next.extras) {
            let mut ends = *self.next.ends;
            for (&bits, &number) in bits[..count].iter().zip(&batch.points[channel as usize]) {
                let end = &mut ends[usize::from(table[usize::from(bits) % CHOICES])];
                extra[*end as usize] = number;
                *end += 1;
            }
        }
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
        let Some(visibility) = map.visibility else { return };
        if let Some((final_map, chance)) = &game.final_map {
            let untouched = (*chance < 1.0).then(|| batch.clone());
            batch.apply(final_map, count, game, &mut self.registers, &mut self.rng);
            if untouched.is_some() || batch.has_any_escaped(count) {
                self.mend_final(batch, count, untouched.as_ref(), *chance);
            }
        }
        game.view.run(&mut batch.points, count, &game.palette, &mut self.registers, &mut self.rng);
        let [[xx, xy], [yx, yy], [x0, y0]] = game.to_cells.to_cols_array_2d();
        let [width, height] = game.cells.as_dvec2().to_array();
        let steps = (game.palette.colours.len() << FRACTION_BITS) as u32;
        let (first_colour, steps) = (visibility * steps, f64::from(steps));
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
        if game.plots_rgb() {
            for (index, sample) in self.samples[first..].iter_mut().enumerate() {
                let level = |channel: Channel| (batch.points[channel as usize][index] * 255.0 + 0.5) as u8;
                sample.colour = u32::from_le_bytes([
                    level(Channel::Red),
                    level(Channel::Green),
                    level(Channel::Blue),
                    visibility as u8,
                ]);
            }
        }
    }

    #[cold]
    fn mend_final(&mut self, batch: &mut Batch, count: usize, untouched: Option<&Batch>, chance: f64) {
        let mut bits = [0u16; BATCH];
        self.rng.fill(&mut bits[..if untouched.is_some() { count } else { 0 }]);
        for (index, &bits) in bits[..count].iter().enumerate() {
            if let Some(untouched) = untouched.filter(|_| f64::from(bits) >= chance * 65_536.0) {
                batch.set(index, untouched.all_of(index));
            } else if batch.has_escaped(index) {
                batch.restart(index, random_point(&mut self.rng));
            }
        }
    }
}
