//! What the gallery offers: every figure that has a name, and pictures of figures.

pub mod catalogue;
pub mod pictures;
