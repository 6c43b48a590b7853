//! From geometry to pixels.
//!
//! ```text
//!                        ┌─ marks ──► Pen ─► lyon ─────────────► mesh layer     what the eye resolves
//!  scene ─► DisplayList ─┤
//!                        └─ marks, curves ─┬─► CPU renderer ─┬─► density layer  what is finer
//!                           or a cloud     └─► GPU renderer ─┘
//! ```
//!
//! While a figure moves, both draw it from `impostors`, and `load` keeps the adapter from being too busy.
//! Neither renderer knows any scene, and no scene knows which renderer runs. Everything is drawn
//! in *stage pixels*: the origin in the middle of the picture, y up.

mod brightness;
pub mod camera;
pub mod cloud;
pub mod cpu;
pub mod curves;
pub mod display_list;
pub mod flame;
mod glow;
pub mod gpu;
mod impostors;
pub mod layers;
mod limit_set;
pub mod load;
pub mod marks;
pub mod palette;
mod parallel;
pub mod quality;
pub mod renderer;
pub mod request;
mod retirement;
mod rounding;
pub mod shader_support;
pub mod textures;
pub mod transition;

use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<camera::view::View>()
        .init_resource::<display_list::DisplayList>()
        .init_resource::<quality::RenderMode>()
        .init_resource::<request::RenderStats>()
        .add_systems(First, |mut stats: ResMut<request::RenderStats>| *stats = default())
        .add_plugins((layers::plugin, textures::plugin, gpu::device::plugin, renderer::plugin));
}
