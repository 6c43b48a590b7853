//! Sums the colours that land in each cell. The sums are whole numbers, so their order does not matter.

use std::{
    collections::BTreeMap,
    sync::{PoisonError, RwLock},
};

use super::cells::{Cells, Colour, prefetch};

/// The weight of one sample in a [`Colour`].
pub const ONE: f64 = 65_536.0;

/// Threads add to different bands at once.
const MAX_BANDS: usize = 32;
/// A band takes this many samples at a time.
const BAND_SAMPLES: usize = 2_048;

/// A cell is asked for this many samples before it is needed.
const PREFETCH_DISTANCE: usize = 40;

pub const FRACTION_BITS: u32 = 12;

/// The colours from one entry of a palette to the next.
#[derive(Debug, Clone, Copy)]
#[repr(align(32))]
pub struct ColourRamp {
    pub start: [i32; 4],
    pub rise: [i32; 4],
}

/// What the `colour` of a [`Sample`] refers to.
pub enum Colours {
    /// It is an index, with [`FRACTION_BITS`] for the way to the next.
    Ramps(Vec<ColourRamp>),
    /// Its bytes are red, green, blue, and the index of one of these weights.
    Weights(Vec<u32>),
}

/// A point that has been plotted.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sample {
    /// [`Sample::MISSED`] if it shows nowhere.
    pub cell: u32,
    pub colour: u32,
}

impl Sample {
    pub const MISSED: u32 = u32::MAX;
}

struct Band {
    cells: Cells,
    /// What has been moved out of cells that were about to overflow.
    spilled: BTreeMap<usize, [u64; 4]>,
}

pub struct Histogram {
    bands: Vec<RwLock<Band>>,
    /// A cell's band is its index shifted right by this.
    shift: u32,
    colours: Colours,
}

impl Histogram {
    pub fn new(cells: usize, colours: Colours) -> Self {
        let length = cells.div_ceil(MAX_BANDS).next_power_of_two().max(Cells::PER_LARGE_PAGE);
        let band = |start: usize| {
            RwLock::new(Band { cells: Cells::new(length.min(cells - start)), spilled: BTreeMap::new() })
        };
        Self { bands: (0..cells).step_by(length).map(band).collect(), shift: length.ilog2(), colours }
    }

    #[inline(always)]
    fn add(&self, band: usize, samples: &[Sample]) {
        match &self.colours {
            Colours::Ramps(ramps) => self.add_with(
                band,
                samples,
                #[inline(always)]
                |colour| {
                    let ramp = ramps[(colour >> FRACTION_BITS) as usize];
                    let fraction = (colour % (1 << FRACTION_BITS)) as i32;
                    std::array::from_fn(|channel| {
                        ramp.start[channel] + ((ramp.rise[channel] * fraction) >> FRACTION_BITS)
                    })
                },
            ),
            Colours::Weights(weights) => self.add_with(band, samples, |colour| {
                let [red, green, blue, index] = colour.to_le_bytes();
                [red, green, blue, u8::MAX]
                    .map(|level| (weights[usize::from(index)] * u32::from(level) / 255) as i32)
            }),
        }
    }

    #[inline(always)]
    fn add_with(&self, band: usize, samples: &[Sample], amounts_of: impl Fn(u32) -> [i32; 4]) {
        let Some(band) = self.bands.get(band) else { return };
        let Band { cells, spilled } = &mut *band.write().unwrap_or_else(PoisonError::into_inner);
        let cells = &mut cells[..];
        let mask = (1 << self.shift) - 1;
        for (place, sample) in samples.iter().enumerate() {
            if let Some(later) = samples.get(place + PREFETCH_DISTANCE) {
                prefetch(cells, later.cell as usize & mask);
            }
            let index = sample.cell as usize & mask;
            let (cell, amounts) = (&mut cells[index], amounts_of(sample.colour));
            let before = *cell;
            *cell = std::array::from_fn(|channel| before[channel].wrapping_add_signed(amounts[channel]));
            // No channel is more than the weight.
            if cell[3] > i32::MAX as u32 {
                spill(spilled.entry(index).or_default(), cell);
            }
        }
    }

    /// The sums of the cells from `first` on, where one sample of full weight is 1.
    #[inline(always)]
    pub fn read(&self, mut first: usize, mut sums: &mut [[f32; 4]]) {
        while !sums.is_empty() {
            let band = self.bands[first >> self.shift].read().unwrap_or_else(PoisonError::into_inner);
            let start = first & ((1 << self.shift) - 1);
            let (these, rest) = sums.split_at_mut(sums.len().min(band.cells.len() - start));
            for (sum, cell) in these.iter_mut().zip(&band.cells[start..]) {
                *sum = std::array::from_fn(|channel| cell[channel] as i32 as f32 / ONE as f32);
            }
            for (&index, spilled) in band.spilled.range(start..start + these.len()) {
                these[index - start] = std::array::from_fn(|channel| {
                    (spilled[channel] + u64::from(band.cells[index][channel])) as f32 / ONE as f32
                });
            }
            first += these.len();
            sums = rest;
        }
    }
}

#[cold]
fn spill(spilled: &mut [u64; 4], cell: &mut Colour) {
    spilled.iter_mut().zip(std::mem::take(cell)).for_each(|(sum, channel)| *sum += u64::from(channel));
}

/// Collects one thread's samples by band, so that it takes each lock seldom.
pub struct Plotter<'a> {
    histogram: &'a Histogram,
    /// After the bands comes one for the samples that missed.
    samples: Box<[[Sample; BAND_SAMPLES]]>,
    counts: [usize; MAX_BANDS + 1],
}

impl<'a> Plotter<'a> {
    pub fn new(histogram: &'a Histogram) -> Self {
        Self {
            histogram,
            samples: vec![[Sample::default(); BAND_SAMPLES]; MAX_BANDS + 1].into(),
            counts: [0; MAX_BANDS + 1],
        }
    }

    #[inline(always)]
    pub fn plot(&mut self, samples: &[Sample]) {
        let shift = self.histogram.shift;
        let buffers = &mut self.samples[..=MAX_BANDS];
        for &sample in samples {
            let band = ((sample.cell >> shift) as usize).min(MAX_BANDS);
            let count = self.counts[band] % BAND_SAMPLES;
            buffers[band][count] = sample;
            self.counts[band] = count + 1;
            if count + 1 == BAND_SAMPLES {
                self.histogram.add(band, &buffers[band]);
            }
        }
    }
}

impl Drop for Plotter<'_> {
    fn drop(&mut self) {
        for (band, (samples, count)) in self.samples.iter().zip(self.counts).enumerate() {
            self.histogram.add(band, &samples[..count % BAND_SAMPLES]);
        }
    }
}
