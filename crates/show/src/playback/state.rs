//! The resources that say what is playing.

use std::collections::VecDeque;

use bevy::prelude::*;
use fiddlehead_draw::View;
use fiddlehead_formats::Transition;

use super::{history::History, tour::director::Director, trail::Trail};
use crate::{
    BuildStep, Moment, Playlist, PlaylistItem, SceneConfig, SceneId, Seed, SettingError, SettingWarning,
    Settings, ShowClock, Timeline,
    scene::{
        registry::AnyScene,
        setup::{Attachment, Override, StageSizes},
    },
};

#[derive(Resource, Default)]
pub struct Playback {
    pub playlist: Playlist,
    pub is_touring: bool,
    /// The index of the item that is playing, unless it came from elsewhere.
    pub item_index: Option<usize>,
    /// What is playing in that item's place: a figure from the gallery, or one whose rule has been changed.
    pub loose_item: Option<PlaylistItem>,
    pub history: History,
    pub(super) trail: Trail,
    /// Counts the times that a scene has begun.
    pub visit: u64,
    /// The viewer has hidden the figure, so the tour leaves it.
    pub is_unwanted: bool,
    /// Why the last change of the rule was refused, if it was.
    pub refused_rule: Option<SettingError>,
    /// A file that was opened is toured whole, even by a viewer who prefers the starred figures.
    pub ignores_stars: bool,
    /// The tour does not move on before this show time, because the viewer is looking around.
    pub stay_until: f64,
    /// The last edit, if it was refused, so that the panel can keep the text and show the error beside it.
    pub refused: Option<RefusedEdit>,
    /// How the scene that is playing came in.
    pub transition: Transition,
    /// Whether the viewer asked for it, and not the tour.
    pub came_by_hand: bool,
    /// If it is a part of a picture between figures.
    pub restored: Option<Restored>,
    /// The other parts of that picture, the oldest first.
    pub to_restore: VecDeque<Moment>,
    /// Where the user has set a time for each scene, the show seconds of it that are used when the clock reads 0.
    pub(super) time_used: f64,
    pub(super) director: Director,
}

#[derive(Debug, Clone, Copy)]
pub struct Restored {
    pub presence: f64,
    /// Nothing from before it is to show.
    pub is_first: bool,
}

pub struct RefusedEdit {
    pub setting: &'static str,
    pub value: String,
    pub error: SettingError,
}

/// The scene that is playing, once there is one.
#[derive(Resource, Default)]
pub struct CurrentScene(pub(super) Option<ActiveScene>);

impl CurrentScene {
    pub fn active(&self) -> Option<&ActiveScene> {
        self.0.as_ref()
    }

    /// A scene's component that has been prepared but not yet spawned.
    pub(crate) fn take_unspawned(&mut self) -> Option<(SceneId, Unspawned)> {
        self.0.as_mut().and_then(|active| Some((active.config.scene.id, active.unspawned.take()?)))
    }
}

type Unspawned = (Box<dyn AnyScene>, Vec<Attachment>);

pub struct ActiveScene {
    pub config: SceneConfig,
    pub timeline: Timeline,
    pub steps: Vec<BuildStep>,
    /// What the scene chose for settings left at `auto`.
    pub chosen: Settings,
    pub overrides: Vec<Override>,
    pub warnings: Vec<SettingWarning>,
    /// Counts the configs that have been prepared.
    pub generation: u64,
    /// For which the tour stays once its shot has started, if not as the timeline says.
    pub(super) toured_seconds: Option<f64>,
    /// When the tour leaves a moment that has been brought back.
    pub(super) toured_end: Option<f64>,
    pub(super) unspawned: Option<Unspawned>,
    pub(super) for_size: Option<StageSizes>,
}

impl ActiveScene {
    /// With none of what the scene adds as it plays, and no transition.
    pub fn moment(&self, clock: &ShowClock, view: &View) -> Moment {
        Moment {
            viewpoint: view.viewpoint,
            time: Some(clock.seconds()),
            is_paused: clock.is_paused || clock.is_held() || self.lingers(clock),
            size: Some(view.size),
            ..Moment::at_start(self.config.clone())
        }
    }

    /// Whether the tour is showing it as a still picture.
    pub fn lingers(&self, clock: &ShowClock) -> bool {
        self.toured_end.is_some() && !clock.delay.is_zero()
    }
}

/// A message that is sent whenever a scene starts, or starts again.
///
/// ```
/// use bevy::prelude::*;
/// use fiddlehead::prelude::*;
///
/// fn log_scenes(mut changes: MessageReader<SceneChanged>) {
///     for change in changes.read() {
///         info!("{} with seed {}", change.title, change.seed);
///     }
/// }
/// ```
#[derive(Message, Reflect, Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[warn(missing_docs)]
pub struct SceneChanged {
    /// The scene that has started.
    pub scene: SceneId,
    /// Its [`TITLE`](crate::scene::Scene::TITLE), or the name of the file's entry that it shows.
    pub title: String,
    /// The seed of this visit.
    pub seed: Seed,
}
