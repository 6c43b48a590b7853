//! From geometry to pixels.
//!
//! ```text
//!                 ┌─ Drawing ─► Pen ─► lyon ─────────────► ink layer     what the eye resolves
//!  scene ─► Easel ┤              └───► Canvas ─┐
//!                 └─ Painting ───────► Canvas ─┴► Plate ─► canvas layer  what is finer
//! ```
//!
//! Everything is drawn in *stage pixels*: the origin in the middle of the picture, y up.

pub mod canvas;
pub mod dolly;
pub mod easel;
mod glow;
mod ink;
pub mod layers;
pub mod lens;
mod materials;
pub mod palette;
pub mod pen;
pub mod plate;
pub mod quality;
mod raster;
pub mod studio;
mod tallied;
mod vector;
pub mod view;

use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<view::View>()
        .init_resource::<easel::Easel>()
        .init_resource::<studio::Studio>()
        .init_resource::<quality::Effort>()
        .init_resource::<layers::Uploaded>()
        .add_plugins(materials::plugin);
}
