//! The resources that say what is playing.

use bevy::prelude::*;

use super::{playlist::Playlist, tour_order::TourOrder};
use crate::show::scene::{
    SceneId, config::SceneConfig, registry::AnyScene, settings::Settings, setup::StageSizes,
    timeline::Timeline,
};

#[derive(Resource, Default)]
pub struct Playback {
    pub playlist: Playlist,
    pub is_touring: bool,
    /// The index of the item that is playing, unless it came from elsewhere.
    pub item_index: Option<usize>,
    /// The tour does not move on before this show time, because the viewer is looking around.
    pub stay_until: f64,
    /// Where the user has set a time for each scene, the show seconds of it that earlier visits have used.
    pub(super) time_used: f64,
    pub(super) tour_order: TourOrder,
}

/// The scene on stage, once there is one.
#[derive(Resource, Default)]
pub struct CurrentScene(pub(super) Option<ActiveScene>);

impl CurrentScene {
    pub fn active(&self) -> Option<&ActiveScene> {
        self.0.as_ref()
    }

    /// A scene's component that has been prepared but not yet spawned.
    pub fn take_unspawned(&mut self) -> Option<(SceneId, Box<dyn AnyScene>)> {
        self.0.as_mut().and_then(|active| Some((active.config.scene.id, active.unspawned.take()?)))
    }
}

pub struct ActiveScene {
    pub config: SceneConfig,
    pub timeline: Timeline,
    /// What the scene chose for settings left at `auto`.
    pub chosen: Settings,
    /// Counts the cues that have been prepared.
    pub generation: u64,
    pub(super) unspawned: Option<Box<dyn AnyScene>>,
    pub(super) for_size: Option<StageSizes>,
}
