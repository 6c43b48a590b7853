//! Lines and shapes: the pen, and two of the targets that it draws on. Each renderer has one more.

pub mod bitmap;
pub mod clip;
pub mod mesh;
pub mod pen;
pub mod pen_target;
#[cfg(not(target_family = "wasm"))]
mod plot;
pub mod stamp;
mod svg;
