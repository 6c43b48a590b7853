//! What the gallery offers: every figure that has a name, the viewer's stars, and pictures of them all.

pub mod catalogue;
pub mod pictures;
mod star_file;
pub mod stars;
