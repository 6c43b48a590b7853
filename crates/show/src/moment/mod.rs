//! All that decides one picture. A star, a link, a saved picture, a step back and an undo all bring back this record.

pub mod command;
pub mod link;
pub mod named;
mod recipe;

use bevy::prelude::*;
use fiddlehead_draw::Viewpoint;
use fiddlehead_formats::Transition;

use crate::{SceneConfig, Settings};

/// Everything that decides one picture.
#[derive(Clone)]
pub struct Moment {
    pub config: SceneConfig,
    /// In a scene that goes from one figure to the next, the settings that give this time's figure by itself.
    pub identity: Settings,
    pub viewpoint: Viewpoint,
    /// `None` is the start in a window, and the finished figure in a file.
    pub time: Option<f64>,
    /// Whether the figure stood still. A file or a film ignores it.
    pub is_paused: bool,
    pub size: Option<UVec2>,
    pub fade: SceneChange,
}

impl Moment {
    /// A figure with no time or view of its own.
    pub fn at_start(config: SceneConfig) -> Self {
        Self {
            config,
            identity: default(),
            viewpoint: default(),
            time: None,
            is_paused: false,
            size: None,
            fade: default(),
        }
    }

    /// The figure by itself, in its colours. It leaves its opening, its motion and its shot to whoever plays it.
    pub fn figure(&self) -> SceneConfig {
        let settings = self.config.scene.figure_settings(&self.config.settings.clone().under(&self.identity));
        SceneConfig { settings, ..self.config.clone() }
    }

    /// The viewpoint that shows the same place on a stage of any size.
    pub fn portable_viewpoint(&self) -> Viewpoint {
        let Viewpoint { dive, dive_stage, .. } = self.viewpoint;
        Viewpoint { dive_stage: dive.and(dive_stage.or(self.size)), ..self.viewpoint }
    }

    /// Of a picture between figures, the figure of which most shows.
    pub fn foremost(&self) -> Self {
        let leaving = self.fade.outgoing.last().filter(|_| self.fade.presence < 0.5);
        Self { fade: default(), is_paused: self.is_paused, ..leaving.unwrap_or(self).clone() }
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
