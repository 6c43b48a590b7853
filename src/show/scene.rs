//! What a scene is.

use bevy::{ecs::component::Mutable, prelude::*};
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::{
    clock::TIME_RANGE,
    settings::{AnySetting, Setting, SettingError, SettingKind, Settings},
};

/// Seconds for which the tour rests on a finished figure.
const REST: f64 = 6.0;

/// The state machine's state: the name of the scene that is playing.
#[derive(States, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct SceneId(pub &'static str);

/// One fractal of the show.
///
/// The component holds whatever the scene works out from its settings. It is spawned when the
/// scene begins, replaced when a setting changes, and despawned when the scene ends. The scene's
/// own systems, given to [`add_scene`](crate::AddScene::add_scene), draw it on the
/// [`Stage`](crate::Stage).
pub trait Scene: Component<Mutability = Mutable> + Sized {
    /// Its name on the command line and in the window's title.
    const NAME: &'static str;
    /// The caption's heading.
    const TITLE: &'static str;
    /// The construction, in one line.
    const RULE: &'static str;
    /// The key that chooses it.
    const KEY: Option<char> = None;
    /// Capital letters that mean something only in this scene, each with its line of help.
    #[doc(hidden)]
    const OWN_KEYS: &'static [(char, &'static str)] = &[];
    /// Its settings.
    const SETTINGS: &'static [&'static dyn AnySetting] = &[];
    /// The built-in palettes that suit it. The first is its default.
    const PALETTES: &'static [&'static str] = &["ember", "lagoon", "aurora", "orchid", "gilt", "tide"];
    /// Scenes with lower numbers come earlier in the first lap of the tour.
    const TOUR_PLACE: u32 = u32::MAX;
    /// The columns of its `.csv`. With none, it has no such export.
    const COLUMNS: &'static [&'static str] = &[];

    /// Works out the scene from its settings and its stream of chance.
    ///
    /// # Errors
    /// If the settings do not make a figure.
    fn prepare(setup: &mut Setup) -> Result<Self, SettingError>;

    /// When the figure is finished, and when the tour may move on.
    fn timeline(&self) -> Timeline;

    /// Picks fresh values for a visit of the tour, or for a new seed. Values that the user has
    /// pinned win over these.
    fn vary(_variation: &mut Variation) {}

    /// Its columns, where they depend on the settings.
    #[doc(hidden)]
    fn columns(&self) -> &'static [&'static str] {
        Self::COLUMNS
    }

    /// Hands over the rows of its `.csv` as they stand at `time`.
    fn table(&self, _time: f64, _row: &mut dyn FnMut(&[f64])) {}
}

/// The arc of a scene, in seconds of show time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Timeline {
    pub(crate) finished: f64,
    pub(crate) end: f64,
    pub(crate) keeps_moving: bool,
    /// From when the figure has no bottom, if it ever has none.
    pub(crate) dives_from: Option<f64>,
}

/// The nearest time that the clock can show. What is no number is 0.
fn show_time(seconds: f64) -> f64 {
    if seconds.is_nan() { 0.0 } else { seconds.clamp(*TIME_RANGE.start(), *TIME_RANGE.end()) }
}

impl Timeline {
    /// A figure that stops changing once it is finished. The show then stops drawing frames.
    pub fn resting_from(finished: f64) -> Self {
        let finished = show_time(finished);
        Self { finished, end: finished + REST, keeps_moving: false, dives_from: None }
    }

    /// A figure that goes on moving after it is finished. The tour leaves it at `end`.
    pub fn moving(finished: f64, end: f64) -> Self {
        Self { finished: show_time(finished), end: show_time(end), keeps_moving: true, dives_from: None }
    }

    /// Allows the endless zoom, if `has_unlimited_detail`, once the figure is finished.
    pub(crate) fn with_dive_if(self, has_unlimited_detail: bool) -> Self {
        self.with_dive_from(has_unlimited_detail.then_some(self.finished))
    }

    pub(crate) fn with_dive_from(self, dives_from: Option<f64>) -> Self {
        Self { dives_from, ..self }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StageSizes {
    pub present: UVec2,
    pub layout: UVec2,
}

impl From<UVec2> for StageSizes {
    fn from(size: UVec2) -> Self {
        Self { present: size, layout: size }
    }
}

/// The names of a setting that has no effect, and of the one that takes its place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Override {
    pub ignored: &'static str,
    pub by: &'static str,
}

/// What a scene is prepared from.
pub struct Setup<'a> {
    pub(super) given: &'a Settings,
    /// What the scene chose for settings left to it, for the panel to show.
    pub(super) chosen: Settings,
    pub(super) overrides: Vec<Override>,
    pub(super) rng: ChaCha8Rng,
    pub(super) sizes: StageSizes,
    pub(super) depends_on_size: bool,
}

impl Setup<'_> {
    /// The value of a setting.
    ///
    /// # Errors
    /// If the value is not of the setting's kind.
    pub fn get<K: SettingKind>(&self, setting: &Setting<K>) -> Result<K::Value, SettingError> {
        setting.read(self.given.get(setting.name()).unwrap_or(setting.label().default))
    }

    /// The scene's own stream of the show's random numbers.
    pub fn rng(&mut self) -> &mut ChaCha8Rng {
        &mut self.rng
    }

    /// The stage, in pixels. A scene that asks is prepared again whenever this changes.
    pub fn stage_size(&mut self) -> UVec2 {
        self.depends_on_size = true;
        self.sizes.present
    }

    /// The same, except that it stays as it was during a dive, whose figure must not change.
    pub(crate) fn layout_size(&mut self) -> UVec2 {
        self.depends_on_size = true;
        self.sizes.layout
    }

    /// Notes that the first setting has no effect if the second has been given.
    pub(crate) fn overridden_by<K: SettingKind, L: SettingKind>(
        &mut self,
        ignored: &Setting<K>,
        by: &Setting<L>,
    ) {
        let is_given =
            self.given.get(by.name()).is_some_and(|value| !value.eq_ignore_ascii_case(by.label().default));
        if is_given {
            self.overrides.push(Override { ignored: ignored.name(), by: by.name() });
        }
    }

    /// Tells the panel what `auto` came to.
    pub(crate) fn report<K: SettingKind>(&mut self, setting: &Setting<K>, value: impl ToString) {
        self.chosen.0.insert(setting.name(), value.to_string());
    }
}

/// Why a scene is being varied.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VariationCause {
    /// The tour has come to it for the nth time, counted from 0.
    Tour(usize),
    NewSeed,
}

/// Collects a scene's fresh values for one visit.
pub struct Variation {
    pub(crate) rng: ChaCha8Rng,
    pub(crate) cause: VariationCause,
    pub(super) settings: Settings,
}

impl Variation {
    /// Gives a setting one of these values at random.
    pub fn pick<K: SettingKind>(&mut self, setting: &Setting<K>, values: &[impl ToString]) {
        if let Some(value) = values.choose(&mut self.rng) {
            self.set(setting, value.to_string());
        }
    }

    pub(crate) fn set<K: SettingKind>(&mut self, setting: &Setting<K>, value: impl ToString) {
        self.settings.0.insert(setting.name(), value.to_string());
    }

    /// Whether this is the tour's first lap, which shows each scene in its best-known form.
    pub(crate) fn is_first_lap(&self) -> bool {
        self.cause == VariationCause::Tour(0)
    }
}
