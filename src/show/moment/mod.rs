//! All that decides one picture.

pub mod command;
pub mod link;
mod recipe;

use bevy::prelude::*;

use super::scene::config::SceneConfig;
use crate::{draw::camera::view::Viewpoint, formats::recipe::Transition};

/// Everything that decides one picture.
#[derive(Clone)]
pub struct Moment {
    pub config: SceneConfig,
    pub viewpoint: Viewpoint,
    /// `None` is the start in a window, and the finished figure in a file.
    pub time: Option<f64>,
    pub size: Option<UVec2>,
    pub fade: SceneChange,
}

impl Moment {
    /// A figure with no time or view of its own.
    pub fn at_start(config: SceneConfig) -> Self {
        Self { config, viewpoint: default(), time: None, size: None, fade: default() }
    }
}

/// Fading pictures kept at once, however fast the keys are pressed.
pub const MAX_FADING: usize = 2;

/// A change of scene, as far as it has come.
#[derive(Clone)]
pub struct SceneChange {
    /// From 0, when nothing of the scene shows, to 1.
    pub presence: f64,
    pub transition: Transition,
    /// The last pictures of the scenes before it, oldest first. Each has a presence, but no others fading.
    pub outgoing: Vec<Moment>,
}

impl Default for SceneChange {
    fn default() -> Self {
        Self { presence: 1.0, transition: Transition::CrossFade, outgoing: Vec::new() }
    }
}
