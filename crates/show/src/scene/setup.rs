//! What a scene is prepared from.

use std::fmt;

use bevy::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::{AnySetting, Motion, Opening, Setting, SettingError, SettingKind, Settings};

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

/// A reason for which a setting may not give the picture that was meant.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SettingWarning {
    pub setting: &'static str,
    pub text: String,
}

impl fmt::Display for SettingWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.setting, self.text)
    }
}

/// What a scene is prepared from.
#[warn(missing_docs)]
pub struct Setup<'a> {
    pub(super) given: &'a Settings,
    /// What the scene chose for settings left to it, for the panel to show.
    pub(super) chosen: Settings,
    pub(super) overrides: Vec<Override>,
    pub(super) warnings: Vec<SettingWarning>,
    pub(super) is_live: bool,
    pub(super) rng: ChaCha8Rng,
    pub(super) sizes: StageSizes,
    pub(super) depends_on_size: bool,
    pub(super) attachments: Vec<Attachment>,
}

/// Puts a component on the scene's entity, and returns what takes it off again.
pub(crate) type Attachment = Box<dyn FnOnce(&mut EntityCommands) -> Detachment + Send + Sync>;
pub(crate) type Detachment = fn(&mut EntityCommands);

#[warn(missing_docs)]
impl Setup<'_> {
    /// The value of a setting.
    ///
    /// # Errors
    /// If the value is not of the setting's kind.
    pub fn get<K: SettingKind>(&self, setting: &Setting<K>) -> Result<K::Value, SettingError> {
        self.given.read(setting)
    }

    /// The scene's `motion` setting.
    pub fn motion(&self) -> Motion {
        self.given.motion()
    }

    /// The scene's `opening` setting, for one that lists [`Opening::SETTING`].
    ///
    /// # Errors
    /// If the value is no opening.
    pub fn opening(&self) -> Result<Opening, SettingError> {
        if self.motion().is_on() { self.get(&Opening::SETTING) } else { Ok(Opening::Sober) }
    }

    /// The scene's own stream of the show's random numbers.
    pub fn rng(&mut self) -> &mut ChaCha8Rng {
        &mut self.rng
    }

    /// Puts a further component on the scene's entity, until the scene is prepared again.
    pub fn attach<C: Component>(&mut self, component: C) {
        self.attachments.push(Box::new(|entity| {
            entity.insert(component);
            |entity| _ = entity.remove::<C>()
        }));
    }

    /// The stage, in pixels. A scene that asks is prepared again whenever this changes.
    pub fn stage_size(&mut self) -> UVec2 {
        self.depends_on_size = true;
        self.sizes.present
    }

    /// The same, except that it stays as it was during a dive, whose figure must not change.
    pub fn layout_size(&mut self) -> UVec2 {
        self.depends_on_size = true;
        self.sizes.layout
    }

    /// Says that `ignored` has no effect once `by` is given. A command line that sets both gets a warning.
    pub fn overridden_by<K: SettingKind, L: SettingKind>(&mut self, ignored: &Setting<K>, by: &Setting<L>) {
        let is_given =
            self.given.get(by.name()).is_some_and(|value| !value.eq_ignore_ascii_case(by.label().default));
        if is_given {
            self.overrides.push(Override { ignored: ignored.name(), by: by.name() });
        }
    }

    /// Says that a value may not give the picture that was meant. The terminal and the panel show it.
    pub fn warn<K: SettingKind>(&mut self, setting: &Setting<K>, text: impl ToString) {
        self.warnings.push(SettingWarning { setting: setting.name(), text: text.to_string() });
    }

    /// Whether a viewer is waiting for the next frame, so that long work belongs on another thread.
    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// Tells the panel what the scene chose for a setting left at `auto`.
    pub fn report<K: SettingKind>(&mut self, setting: &Setting<K>, value: impl ToString) {
        self.chosen.0.insert(setting.name(), value.to_string());
    }
}
