//! Fractal flames, the invention of Scott Draves and Erik Reckase: a chaos game with bent maps, whose colours are
//! summed in each pixel and whose brightness is the logarithm of the count.
//!
//! ```text
//!  genome ─► variations ─► formula ─► routine ─► program ─► orbits ─► histogram ─► blur ─► tone ─► grading
//! ```
//!
//! The picture is the one that their program flam3 makes, or the editor that wrote the flame. It does not depend on
//! the threads or on the vector instructions that compute it.

mod blur;
mod cells;
pub mod filter;
pub mod formula;
pub mod fresh;
mod game;
pub mod genome;
pub mod grading;
mod histogram;
mod map_formula;
mod maths;
mod measure;
pub mod morph;
mod motion;
pub mod orbits;
pub mod oscillation;
pub mod picture;
mod program;
pub mod routine;
pub mod space_camera;
pub mod tone;
pub mod variations;
pub mod vectors;

pub use self::{
    filter::FilterShape,
    formula::{Channel, Operand, Step, Tailoring},
    genome::{Flame, FlameCamera, FlameMap, VariationPlace, WeightedVariation},
    oscillation::{Oscillation, Wave},
    picture::{FlamePicture, FlameShot},
    routine::{Routine, Routines},
    space_camera::SpaceCamera,
    variations::{Dialect, Variation},
    vectors::Vectors,
};
