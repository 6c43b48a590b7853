//! The scenes. Each is a plugin that owns its settings, its component and its systems.

mod carpet;
mod dragon;
pub mod evolve;
mod fern;
mod flake;
mod flame;
mod garden;
mod invader;
mod monster;
mod monster3d;
mod swarm;
mod sweep;

use bevy::prelude::*;

/// The scenes that come with Fiddlehead.
#[derive(Debug, Clone, Copy, Default)]
pub struct BuiltInScenes;

impl Plugin for BuiltInScenes {
    fn build(&self, app: &mut App) {
        plugin(app);
    }
}

#[cfg(not(target_family = "wasm"))]
pub const YARDSTICKS: crate::hosts::measure::Yardsticks = {
    use crate::{
        SceneId,
        hosts::measure::{Yardsticks, bench::kernels::KernelCase},
    };
    Yardsticks {
        checkpoint: SceneId("carpet"),
        kernels: &[
            KernelCase { kernel: "plane curve", scene: "monster", preset: Some("flowers"), dives: false },
            KernelCase { kernel: "space curve", scene: "monster3d", preset: Some("conch"), dives: false },
            KernelCase { kernel: "chaos game", scene: "fern", preset: None, dives: false },
            KernelCase { kernel: "zoomed attractor", scene: "fern", preset: None, dives: true },
            KernelCase { kernel: "marks", scene: "dragon", preset: None, dives: false },
        ],
    }
};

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
