//! Paths that are keys in the browser's storage.

use std::path::PathBuf;

pub fn data() -> Option<PathBuf> {
    Some("fiddlehead".into())
}

pub fn settings_file() -> Option<PathBuf> {
    Some(data()?.join("settings.toml"))
}
