//! The `evolve` scene, its saved state and its screens. No other module's systems know of them.

mod auto_evolution;
mod curve_grid;
pub mod favourites;
mod judging;
mod migration;
mod scene;
mod screens;
mod settings;
pub mod store;
pub mod voting;

use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.add_plugins((store::plugin, favourites::plugin, scene::plugin, screens::plugin));
}
