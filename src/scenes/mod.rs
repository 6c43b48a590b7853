//! The scenes. Each is a plugin that owns its settings, its component and its systems.

mod carpet;
mod curves;
mod dragon;
mod fern;
mod flake;
mod garden;
pub mod imports;
mod invader;
pub mod monster;
mod monster3d;
pub mod names;
mod sprites;
mod swarm;
mod sweep;

use bevy::prelude::*;
use serde::{Deserialize, de::DeserializeOwned};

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
    ));
}

/// Reads a file of presets from `assets/presets`.
fn presets<T: DeserializeOwned>(source: &str) -> Vec<T> {
    #[derive(Deserialize)]
    struct PresetFile<T> {
        preset: Vec<T>,
    }
    toml::from_str::<PresetFile<T>>(source).expect("built-in presets parse").preset
}
