//! Questions about the entries of a file that has been opened.

use std::collections::{HashMap, HashSet};

use bevy::math::UVec2;
use fiddlehead_draw::camera::view::SIDE_RANGE;
use fiddlehead_formats::{excerpt, fractint::Entry, printable, suggestion};

use crate::{Playlist, PlaylistItem, Seed};

/// Why an entry cannot be played, with its file and line. Far quicker than playing it.
pub fn error(playlist: &Playlist, item: &PlaylistItem) -> Option<String> {
    let setting_error = || {
        let config = playlist.config(item, Seed(0), None);
        let quick_check = (item.scene.opener.check)(&config.settings);
        quick_check.unwrap_or_else(|| config.prepare(UVec2::splat(*SIDE_RANGE.start())).map(drop)).err()
    };
    playlist.refusal(item).or_else(setting_error).map(|error| item.locate(error).to_string())
}

/// What two names have in common if a user cannot tell them apart.
fn plain(name: &str) -> String {
    printable(name.trim()).to_lowercase()
}

/// Numbers the later entries of a name, so that each can be chosen.
pub(super) fn name_apart<T>(entries: &mut [Entry<T>]) {
    let given: HashSet<_> = entries.iter().map(|entry| plain(&entry.name)).collect();
    let mut latest_numbers = HashMap::new();
    for entry in entries {
        let number = latest_numbers.entry(plain(&entry.name)).or_insert(0);
        let name = |number: usize| {
            if number == 1 { entry.name.clone() } else { format!("{} ({number})", entry.name) }
        };
        *number =
            (*number + 1..).find(|&next| next == 1 || !given.contains(&plain(&name(next)))).unwrap_or(1);
        entry.name = name(*number);
    }
}

/// Some formats cut a long name, and the whole of that finds it too.
pub fn find(items: &[PlaylistItem], name: &str) -> Result<usize, String> {
    let names = || items.iter().map(|item| item.title.as_deref().unwrap_or_default());
    let place = |wanted: String| names().position(|listed| plain(listed) == wanted);
    (place(plain(name)).or_else(|| place(plain(&excerpt(name.trim())))))
        .ok_or_else(|| format!("there is no entry {:?}; {}", excerpt(name), suggestion(name, names())))
}
