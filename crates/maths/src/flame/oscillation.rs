//! Numbers of a map that swing while a flame makes its loop.

use std::f64::consts::TAU;

/// One of a map's numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MapNumber {
    Weight,
    Colour,
    ColourSpeed,
    Opacity,
    /// Of an affine map's six, counted by columns.
    Before(usize),
    After(usize),
    VariationWeight(usize),
    Parameter {
        variation: usize,
        parameter: usize,
    },
}

/// Each has a period of 1, and starts at 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wave {
    Sine,
    Triangle,
    /// It rises to 1 and never goes below 0.
    Hill,
}

impl Wave {
    pub const NAMES: [(&str, Self); 3] =
        [("sin", Self::Sine), ("triangle", Self::Triangle), ("hill", Self::Hill)];

    pub(super) fn at(self, phase: f64) -> f64 {
        match self {
            Self::Sine => (TAU * phase).sin(),
            Self::Triangle => 1.0 - (4.0 * (phase + 0.25).rem_euclid(1.0) - 2.0).abs(),
            Self::Hill => (1.0 - (TAU * phase).cos()) / 2.0,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Oscillation {
    pub wave: Wave,
    /// The waves in one loop.
    pub frequency: i32,
    pub amplitudes: Vec<(MapNumber, f64)>,
}
