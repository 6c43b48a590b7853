//! Keeps the pictures of recipes from earlier versions of the format.

use crate::{Setting, SettingKind, Settings};

/// Changes the settings of old recipes, so that they give the picture that they gave then.
#[derive(Debug, Clone, Copy)]
pub struct Migration {
    /// The version of the format in which the scene's settings last changed.
    pub before_version: u64,
    pub upgrade: fn(&mut SavedSettings),
}

/// The settings of a recipe in an earlier version of the format.
#[derive(Debug)]
pub struct SavedSettings<'a> {
    pub settings: &'a mut Settings,
    /// It is 0 if the recipe names none.
    pub version: u64,
}

impl SavedSettings<'_> {
    /// Sets a value, unless the recipe has one that is not `auto`.
    pub fn set_if_auto<K: SettingKind>(&mut self, setting: &Setting<K>, value: impl ToString) {
        if self.settings.get(setting.name()).is_none_or(|saved| saved.eq_ignore_ascii_case("auto")) {
            self.settings.0.insert(setting.name(), value.to_string());
        }
    }

    /// Sets a value that the recipe's version did not have a setting for.
    pub fn add<K: SettingKind>(&mut self, setting: &Setting<K>, value: impl ToString) {
        self.settings.0.entry(setting.name()).or_insert_with(|| value.to_string());
    }
}
