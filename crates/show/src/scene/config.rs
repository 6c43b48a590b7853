//! Everything that decides a scene's pictures, apart from time and view.

use std::sync::Arc;

use bevy::math::UVec2;
use fiddlehead_draw::{Palette, RenderMode};

use super::{
    registry::AnyScene,
    setup::{Attachment, Override, StageSizes},
};
use crate::{SceneInfo, Seed, SettingError, SettingWarning, Settings, Setup};

/// A running dive has no end, but seeking into one has to compute every step up to there.
const MAX_DIVE_SEEK_SECONDS: f64 = 86_400.0;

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
    pub(crate) attachments: Vec<Attachment>,
    /// What the scene chose for settings left at `auto`.
    pub chosen: Settings,
    pub overrides: Vec<Override>,
    pub warnings: Vec<SettingWarning>,
    /// The size of the stage, if the scene depends on it.
    pub for_size: Option<StageSizes>,
}

/// Whether `time` is near enough to the start of a dive, if there is one.
pub fn check_dive_length(start: Option<f64>, time: Option<f64>) -> Result<(), SettingError> {
    if start.zip(time).is_some_and(|(start, time)| time - start > MAX_DIVE_SEEK_SECONDS) {
        return Err(SettingError(format!(
            "a dive can be entered at most {MAX_DIVE_SEEK_SECONDS} seconds after its start; give an earlier time"
        )));
    }
    Ok(())
}

impl SceneConfig {
    /// Whether a dive that begins at `start`, if there is one, can be shown at `time`.
    pub fn check_dive(&self, start: Option<f64>, time: Option<f64>, size: UVec2) -> Result<(), SettingError> {
        if start.is_none() {
            return Ok(());
        }
        check_dive_length(start, time)?;
        self.prepare(size)?.scene.timeline().earliest_dive().map(drop)
    }

    pub fn prepare(&self, sizes: impl Into<StageSizes>) -> Result<PreparedScene, SettingError> {
        self.prepare_for(sizes.into(), RenderMode::Exact)
    }

    /// For a live show, a scene may leave long work, and its errors, until it plays.
    pub fn prepare_for(&self, sizes: StageSizes, mode: RenderMode) -> Result<PreparedScene, SettingError> {
        let is_live = matches!(mode, RenderMode::Live(_));
        let rng = self.seed.stream(self.scene.id.0);
        let mut setup = Setup {
            given: &self.settings,
            chosen: Settings::default(),
            overrides: Vec::new(),
            warnings: Vec::new(),
            is_live,
            rng,
            sizes,
            depends_on_size: false,
            attachments: Vec::new(),
        };
        let scene = (self.scene.prepare)(&mut setup)?;
        Ok(PreparedScene {
            scene,
            attachments: setup.attachments,
            chosen: setup.chosen,
            overrides: setup.overrides,
            warnings: setup.warnings,
            for_size: setup.depends_on_size.then_some(sizes),
        })
    }
}
