//! Fractal flames, the invention of Scott Draves and Erik Reckase: a chaos game with bent maps, whose colours are
//! summed in each pixel and whose brightness is the logarithm of the count.
//!
//! ```text
//!  genome ─► variations ─► formula ─► program ─► orbits ─► histogram ─► blur ─► tone ─► pixels
//! ```
//!
//! The picture is the one that their program flam3 makes. It does not depend on the threads or on the vector
//! instructions that compute it.

mod blur;
mod cells;
pub mod filter;
pub mod formula;
pub mod fresh;
pub mod genome;
mod histogram;
pub mod map_formula;
mod maths;
mod measure;
mod morph;
mod motion;
pub mod orbits;
pub mod oscillation;
pub mod picture;
mod program;
pub mod tone;
pub mod variations;
pub mod vectors;

pub use self::{
    filter::FilterShape,
    formula::{Operand, Step, Tailoring},
    genome::{Flame, FlameCamera, FlameMap, VariationPlace, WeightedVariation},
    oscillation::{Oscillation, Wave},
    picture::{FlamePicture, FlameShot},
    variations::Variation,
    vectors::Vectors,
};
