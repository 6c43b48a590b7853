//! The scenes. Each is a plugin that owns its settings, its component and its systems.

mod carpet;
mod dragon;
pub mod evolve;
pub mod fern;
mod flake;
pub mod flame;
pub mod garden;
mod invader;
pub mod monster;
pub mod monster3d;
mod swarm;
mod sweep;

use bevy::prelude::*;

/// Registers the scenes, in the order of their keys.
pub fn plugin(app: &mut App) {
    app.add_plugins((
        fern::plugin,
        dragon::plugin,
        sweep::plugin,
        carpet::plugin,
        monster::plugin,
        monster3d::plugin,
        flake::plugin,
        garden::plugin,
        invader::plugin,
        swarm::plugin,
        evolve::plugin,
        flame::plugin,
    ));
}
