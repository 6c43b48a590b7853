//! Keeps the pictures of old recipes.

use fiddlehead::show::{Migration, SavedSettings};

use super::scene::{NOVELTY, SPIRALS};

pub const MIGRATION: Migration = Migration { before_version: 6, upgrade };

fn upgrade(saved: &mut SavedSettings) {
    const NOVELTY_VERSION: u64 = 4;

    if saved.version < NOVELTY_VERSION {
        saved.add(&NOVELTY, false);
    }
    saved.add(&SPIRALS, true);
}
