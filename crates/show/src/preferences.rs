//! The user's preferences in a running show.

use std::path::PathBuf;

use bevy::prelude::*;
use fiddlehead_formats::Preferences;

/// The preferences in force: the settings file, then the flags, then the panel.
#[derive(Resource, Debug, Clone, Default)]
pub struct ActivePreferences {
    pub values: Preferences,
    /// Where the panel saves them.
    pub file: Option<PathBuf>,
}

impl ActivePreferences {
    pub fn is_calm(&self) -> bool {
        self.values.calm.unwrap_or(false)
    }

    pub fn shows_captions(&self) -> bool {
        self.values.captions.unwrap_or(true)
    }

    pub fn tours_stars(&self) -> bool {
        self.values.starred.unwrap_or(false)
    }

    pub fn tours(&self, scene: &str) -> bool {
        self.values.scenes.as_ref().is_none_or(|scenes| scenes.iter().any(|wanted| wanted == scene))
    }
}

/// Where scenes may keep the user's data. Without this resource they read and write none.
#[derive(Resource, Debug, Clone, Deref)]
pub struct UserDataFolder(pub PathBuf);
