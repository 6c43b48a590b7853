//! The user's preferences in a running show.

use std::path::PathBuf;

use bevy::prelude::*;

use crate::formats::preferences::Preferences;

/// The preferences in force: the settings file, then the flags, then the panel.
#[derive(Resource, Debug, Clone, Default)]
pub struct Manner {
    pub preferences: Preferences,
    /// Where the panel saves them.
    pub file: Option<PathBuf>,
}

impl Manner {
    pub fn is_calm(&self) -> bool {
        self.preferences.calm.unwrap_or(false)
    }

    pub fn shows_captions(&self) -> bool {
        self.preferences.captions.unwrap_or(true)
    }

    pub fn tours(&self, scene: &str) -> bool {
        self.preferences.scenes.as_ref().is_none_or(|scenes| scenes.iter().any(|wanted| wanted == scene))
    }
}
