//! Keeps the pictures of old recipes.

use fiddlehead::show::{Migration, SavedSettings};

use super::settings::{MIRRORED, STYLE};

pub const MIGRATION: Migration = Migration { before_version: 6, upgrade };

fn upgrade(saved: &mut SavedSettings) {
    const HOLES_VERSION: u64 = 4;

    if saved.version < HOLES_VERSION {
        saved.add(&STYLE, "gems");
    }
    saved.add(&MIRRORED, false);
}
