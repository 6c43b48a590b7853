//! The density canvas: a float buffer of colour and weight in which dots add up.

use std::{ops::Range, sync::Arc};

use bevy::{
    math::DVec2,
    prelude::*,
    tasks::{ComputeTaskPool, TaskPool},
};

use super::interruption::{Cancel, TimeSlice};
use crate::{Fidelity, Lens, Overlap, Palette};

/// Rows in a stripe. Threads take turns by stripe, so none shares a cell with another.
pub(super) const STRIPE: usize = 32;
/// More threads than this would spend their time waiting for memory.
const MAX_LANES: usize = 8;
/// About how many dots one job of [`Canvas::scatter`] should make.
pub const DOTS_PER_JOB: f64 = 50_000.0;

/// Positions are kept to 1/256 of a cell.
const FRACTION_BITS: u32 = 8;
/// Adding this to a small `f64` leaves it, in that fixed point, in the low bits.
const TO_FIXED: f64 = (3u64 << (51 - FRACTION_BITS)) as f64;

/// Red, green and blue in linear light, each times the weight; then the weight.
pub(super) type CanvasCell = [f32; 4];

#[derive(Debug, Clone, Copy)]
struct Dot {
    /// From the centre of the top left cell, in fixed point.
    at: [u32; 2],
    weight: f32,
    colour: u16,
    light: u16,
}

/// Collects one job's dots, sorted by the thread that will add them up.
#[derive(Debug, Default)]
pub struct Dots {
    lanes: Vec<Vec<Dot>>,
    origin: DVec2,
    limit: [u64; 2],
    count: u64,
}

impl Dots {
    /// Adds a dot at a stage pixel.
    #[inline]
    pub fn add(&mut self, at: DVec2, weight: f32, tone: f32) {
        self.add_dimmed(at, weight, tone, 1.0);
    }

    /// Adds a dot whose colour fades to the ground as `light` falls from 1 to 0.
    #[inline]
    pub fn add_dimmed(&mut self, at: DVec2, weight: f32, tone: f32, light: f32) {
        let [x, y] = [self.origin.x + at.x, self.origin.y - at.y]
            .map(|value| (value + TO_FIXED).to_bits().wrapping_sub(TO_FIXED.to_bits()));
        if x >= self.limit[0] || y >= self.limit[1] {
            return;
        }
        self.count += 1;
        let dot = Dot {
            at: [x as u32, y as u32],
            weight,
            colour: Palette::index(tone),
            light: (light * f32::from(u16::MAX)) as u16,
        };
        let row = (y >> FRACTION_BITS) as usize;
        let mask = self.lanes.len() - 1;
        self.lanes[(row / STRIPE) & mask].push(dot);
        if row % STRIPE == STRIPE - 1 && mask > 0 {
            self.lanes[(row / STRIPE + 1) & mask].push(dot);
        }
    }
}

/// The columns of a stripe that hold anything.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    const EMPTY: Self = Self { start: usize::MAX, end: 0 };

    #[inline]
    pub fn include(&mut self, columns: Range<usize>) {
        self.start = self.start.min(columns.start);
        self.end = self.end.max(columns.end);
    }

    pub fn columns(self) -> Range<usize> {
        self.start.min(self.end)..self.end
    }
}

/// The cells have a border of one all round, so that a dot at the edge needs no special case.
pub struct Canvas {
    pub lens: Lens,
    pub palette: Arc<Palette>,
    pub fidelity: Fidelity,
    /// Counts dots and marks, for the benchmark.
    pub samples: u64,
    /// Brings full brightness to a weight of 1. Without it, the cells are measured.
    pub known_gain: Option<f32>,
    pub overlap: Overlap,
    pub(super) cancel: Cancel,
    pub(super) slice: TimeSlice,
    pub(super) pool: &'static TaskPool,
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) cells: Vec<CanvasCell>,
    pub(super) spans: Vec<Span>,
    pub(super) scratch: Vec<f32>,
    jobs: Vec<Dots>,
}

impl Canvas {
    pub const BORDER: f64 = 1.0;

    pub fn new(lens: Lens, palette: Arc<Palette>, fidelity: Fidelity) -> Self {
        let (width, height) = Self::dimensions(&lens);
        Self {
            lens,
            palette,
            fidelity,
            samples: 0,
            known_gain: None,
            overlap: Overlap::Add,
            cancel: Cancel::default(),
            slice: TimeSlice::default(),
            pool: ComputeTaskPool::get_or_init(TaskPool::default),
            width,
            height,
            cells: vec![[0.0; 4]; width * height],
            spans: vec![Span::EMPTY; height.div_ceil(STRIPE)],
            scratch: Vec::new(),
            jobs: Vec::new(),
        }
    }

    /// Moves the work to another pool, away from the threads that the frame needs.
    pub fn on(self, pool: &'static TaskPool) -> Self {
        Self { pool, ..self }
    }

    fn dimensions(lens: &Lens) -> (usize, usize) {
        (lens.size.x.ceil() as usize + 2, lens.size.y.ceil() as usize + 2)
    }

    /// Starts another picture in the same memory, clearing only the cells that the last one touched.
    pub(super) fn reset(&mut self, lens: Lens, palette: Arc<Palette>, fidelity: Fidelity) {
        self.lens = lens;
        self.palette = palette;
        self.fidelity = fidelity;
        self.known_gain = None;
        let width = self.width;
        let stripes = self.cells.chunks_mut(width * STRIPE).zip(&mut self.spans);
        self.pool.scope(|scope| {
            for (stripe, span) in stripes.filter(|(_, span)| !span.columns().is_empty()) {
                let columns = std::mem::replace(span, Span::EMPTY).columns();
                scope.spawn(async move {
                    stripe.chunks_mut(width).for_each(|row| row[columns.clone()].fill([0.0; 4]));
                });
            }
        });
        (self.width, self.height) = Self::dimensions(&lens);
        self.cells.resize(self.width * self.height, [0.0; 4]);
        self.spans.resize(self.height.div_ceil(STRIPE), Span::EMPTY);
    }

    /// Where the middle of the stage lies, from the top left corner of the cells.
    pub(super) fn origin(&self) -> DVec2 {
        self.lens.size / 2.0 + Self::BORDER
    }

    /// The cells of one row, to draw in.
    #[inline]
    pub(super) fn row_mut(&mut self, row: usize, columns: Range<usize>) -> &mut [CanvasCell] {
        self.spans[row / STRIPE].include(columns.clone());
        &mut self.cells[row * self.width..][columns]
    }

    pub(super) fn takes_job(&mut self) -> bool {
        !self.cancel.is_set() && self.slice.takes_job()
    }

    /// Makes the dots of many jobs in parallel and adds them with bilinear weights.
    ///
    /// Each cell receives its dots in the order of the jobs, whatever the number of threads.
    pub fn scatter<J: Sync>(&mut self, jobs: &[J], make: impl Fn(&J, &mut Dots) + Sync) {
        let lanes = self.pool.thread_num().clamp(1, MAX_LANES).next_power_of_two();
        let mut slots = std::mem::take(&mut self.jobs);
        slots.resize_with(lanes, Dots::default);
        let origin = self.origin() - 0.5;
        let limit = [self.width, self.height].map(|cells| (cells as u64 - 1) << FRACTION_BITS);
        for wave in jobs.chunks(lanes) {
            if !self.takes_job() {
                continue;
            }
            self.pool.scope(|scope| {
                for (job, slot) in wave.iter().zip(&mut slots) {
                    let make = &make;
                    scope.spawn(async move {
                        // On this thread's stack, so that no cache line is shared while it fills.
                        let mut dots =
                            Dots { lanes: std::mem::take(&mut slot.lanes), origin, limit, count: 0 };
                        dots.lanes.reserve(2 * MAX_LANES);
                        dots.lanes.resize_with(lanes, Vec::new);
                        dots.lanes.iter_mut().for_each(Vec::clear);
                        make(job, &mut dots);
                        *slot = dots;
                    });
                }
            });
            self.samples += slots[..wave.len()].iter().map(|dots| dots.count).sum::<u64>();
            self.accumulate(&slots[..wave.len()], lanes);
        }
        self.jobs = slots;
    }

    fn accumulate(&mut self, jobs: &[Dots], lanes: usize) {
        let stripes = self.spans.len();
        let mut owned: Vec<Vec<&mut [CanvasCell]>> =
            (0..lanes).map(|_| (0..stripes).map(|_| &mut [][..]).collect()).collect();
        for (index, stripe) in self.cells.chunks_mut(self.width * STRIPE).enumerate() {
            owned[index % lanes][index] = stripe;
        }
        let width = self.width;
        let palette = &*self.palette;
        let touched = self.pool.scope(|scope| {
            for (lane, mut stripes) in owned.into_iter().enumerate() {
                scope.spawn(async move {
                    let mut spans = vec![Span::EMPTY; stripes.len()];
                    for job in jobs {
                        accumulate_lane(&job.lanes[lane], &mut stripes, &mut spans, width, palette);
                    }
                    spans
                });
            }
        });
        for spans in touched {
            for (span, touched) in self.spans.iter_mut().zip(spans) {
                span.include(touched.start..touched.end);
            }
        }
    }
}

#[inline]
pub(super) fn add(cell: &mut CanvasCell, amount: Vec4) {
    *cell = (Vec4::from_array(*cell) + amount).to_array();
}

/// The stripes of other lanes are empty, so a dot that straddles two is added in part by each.
fn accumulate_lane(
    dots: &[Dot],
    stripes: &mut [&mut [CanvasCell]],
    spans: &mut [Span],
    width: usize,
    palette: &Palette,
) {
    const ONE: u32 = 1 << FRACTION_BITS;
    let ground = palette.ground().to_vec4();
    let shares: [Vec4; ONE as usize] =
        std::array::from_fn(|fraction| Vec4::splat(fraction as f32 / ONE as f32));
    let mut low = UVec2::MAX;
    let mut high = UVec2::ZERO;
    for dot in dots {
        let [column, row] = dot.at.map(|fixed| (fixed / ONE) as usize);
        let [right, down] = dot.at.map(|fixed| shares[(fixed % ONE) as usize]);
        low = low.min(dot.at.into());
        high = high.max(dot.at.into());
        let light = f32::from(dot.light) * (1.0 / f32::from(u16::MAX));
        let amount = (ground + (palette.entry(dot.colour) - ground) * light) * dot.weight;
        let lower = amount * down;
        let distribute = |cells: &mut [CanvasCell], amount: Vec4| {
            if let [near, far, ..] = cells {
                add(near, amount - amount * right);
                add(far, amount * right);
            }
        };
        let from_here = stripes[row / STRIPE].get_mut(row % STRIPE * width + column..).unwrap_or_default();
        distribute(from_here, amount - lower);
        if row % STRIPE < STRIPE - 1 {
            distribute(from_here.get_mut(width..).unwrap_or_default(), lower);
        } else {
            distribute(stripes[row / STRIPE + 1].get_mut(column..).unwrap_or_default(), lower);
        }
    }
    if !dots.is_empty() {
        let low = (low / ONE).as_usizevec2();
        let high = (high / ONE).as_usizevec2() + 1;
        spans[low.y / STRIPE..=high.y / STRIPE].iter_mut().for_each(|span| span.include(low.x..high.x + 1));
    }
}

#[cfg(test)]
pub mod tests {
    use bevy::tasks::TaskPoolBuilder;
    use fiddlehead_maths::Bounds;

    use super::*;

    /// A canvas on which a model unit is one pixel.
    pub fn blank(side: f64) -> Canvas {
        let size = DVec2::splat(side);
        Canvas::new(
            Lens::fitting(Bounds::centred(size), size, size),
            Palette::built_in()[0].clone(),
            Fidelity::Full,
        )
    }

    pub fn total_weight(canvas: &Canvas) -> f32 {
        canvas.cells.iter().map(|cell| f64::from(cell[3])).sum::<f64>() as f32
    }

    #[test]
    fn a_dot_is_shared_among_four_cells_by_area() {
        let mut canvas = blank(2.0);
        canvas.scatter(&[()], |(), dots| dots.add(DVec2::new(0.25, 0.0), 8.0, 0.0));
        let weights = [5, 6, 9, 10].map(|cell| canvas.cells[cell][3]);
        assert_eq!(weights, [1.0, 3.0, 1.0, 3.0]);
    }

    #[test]
    fn the_picture_does_not_depend_on_the_number_of_threads() {
        let painted = |threads| {
            let pool = Box::leak(Box::new(TaskPoolBuilder::new().num_threads(threads).build()));
            let mut canvas = blank(100.0).on(pool);
            canvas.scatter(&[0.1, 0.7, 1.3, 2.9, 3.1], |&rate, dots| {
                for step in (0..5_000).map(f64::from) {
                    dots.add(DVec2::from_angle(step * rate) * step / 105.0, 1.0, step as f32 / 5e3);
                }
            });
            assert!((total_weight(&canvas) - 25_000.0).abs() < 0.1);
            canvas.cells
        };
        assert!(painted(1) == painted(2) && painted(1) == painted(7));
    }

    #[test]
    fn dots_outside_or_not_a_number_are_dropped() {
        let mut canvas = blank(10.0);
        canvas
            .scatter(&[DVec2::NAN, DVec2::INFINITY, DVec2::splat(-6.0), DVec2::splat(1e30)], |&at, dots| {
                dots.add(at, 1.0, 0.0)
            });
        assert_eq!(total_weight(&canvas), 0.0);
    }
}
