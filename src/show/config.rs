//! A cue: everything that decides a scene's pictures, apart from time and view.

use std::sync::Arc;

use super::{
    registry::{AnyScene, SceneInfo},
    rng::Seed,
    scene::{Override, Setup, StageSizes},
    settings::{SettingError, Settings},
};
use crate::draw::palette::Palette;

#[derive(Clone)]
pub struct SceneConfig {
    pub scene: SceneInfo,
    pub seed: Seed,
    /// Every value that is not the default, whether pinned or varied.
    pub settings: Settings,
    pub palette: Arc<Palette>,
    /// The name of an imported entry.
    pub title: Option<String>,
}

/// A scene that is ready to be spawned.
pub struct PreparedScene {
    pub scene: Box<dyn AnyScene>,
    /// What the scene chose for settings left at `auto`.
    pub chosen: Settings,
    pub overrides: Vec<Override>,
    /// The size of the stage, if the scene depends on it.
    pub for_size: Option<StageSizes>,
}

impl SceneConfig {
    pub fn prepare(&self, sizes: impl Into<StageSizes>) -> Result<PreparedScene, SettingError> {
        let sizes = sizes.into();
        let rng = self.seed.stream(self.scene.id.0);
        let mut setup = Setup {
            given: &self.settings,
            chosen: Settings::default(),
            overrides: Vec::new(),
            rng,
            sizes,
            depends_on_size: false,
        };
        let scene = (self.scene.prepare)(&mut setup)?;
        Ok(PreparedScene {
            scene,
            chosen: setup.chosen,
            overrides: setup.overrides,
            for_size: setup.depends_on_size.then_some(sizes),
        })
    }
}
