//! Questions about the entries of a file that has been opened.

use bevy::math::UVec2;
use fiddlehead_draw::camera::view::SIDE_RANGE;
use fiddlehead_formats::{excerpt, suggestion};

use crate::{Playlist, PlaylistItem, Seed};

/// Why an entry cannot be played, with its file and line. Far quicker than playing it.
pub fn error(item: &PlaylistItem) -> Option<String> {
    let config = Playlist::default().config(item, Seed(0), None);
    let setting_error = || {
        let quick_check = (item.scene.opener.check)(&config.settings);
        quick_check.unwrap_or_else(|| config.prepare(UVec2::splat(*SIDE_RANGE.start())).map(drop)).err()
    };
    item.parse_error().or_else(setting_error).map(|error| item.locate(error).to_string())
}

/// Of two entries with one name, the first.
pub fn find(items: &[PlaylistItem], name: &str) -> Result<usize, String> {
    let names = || items.iter().map(|item| item.title.as_deref().unwrap_or_default());
    let wanted = excerpt(name.trim()).to_lowercase();
    names()
        .position(|listed| listed.to_lowercase() == wanted)
        .ok_or_else(|| format!("there is no entry {:?}; {}", excerpt(name), suggestion(name, names())))
}
