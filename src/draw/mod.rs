//! From geometry to pixels.
//!
//! ```text
//!                        ┌─ marks ──► Pen ─► lyon ─────────────► mesh layer     what the eye resolves
//!  scene ─► DisplayList ─┤
//!                        └─ marks, curves ─┬─► CPU renderer ─┬─► density layer  what is finer
//!                           or a cloud     └─► GPU renderer ─┘
//! ```
//!
//! Neither renderer knows any scene, and no scene knows which renderer runs. Everything is drawn
//! in *stage pixels*: the origin in the middle of the picture, y up.

pub mod bitmap;
mod brightness;
pub mod cloud;
pub mod cpu;
pub mod curves;
pub mod display_list;
mod glow;
pub mod gpu;
pub mod layers;
pub mod lens;
mod materials;
mod mesh;
pub mod palette;
pub mod pen;
pub mod perspective;
pub mod quality;
pub mod renderer;
pub mod request;
pub mod smooth_framing;
pub mod stamp;
mod svg;
pub mod textures;
pub mod view;

use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<view::View>()
        .init_resource::<display_list::DisplayList>()
        .init_resource::<quality::RenderMode>()
        .init_resource::<request::RenderStats>()
        .add_systems(First, |mut stats: ResMut<request::RenderStats>| *stats = default())
        .add_plugins((
            materials::plugin,
            layers::plugin,
            textures::plugin,
            gpu::device::plugin,
            renderer::plugin,
        ));
}
