//! Keeps the pictures of old recipes.

use fiddlehead::{
    TableReader, TextReading, Weights,
    show::{Migration, SavedSettings},
};

use super::settings::{MAPS, READING, WEIGHTS};

pub const MIGRATION: Migration = Migration { before_version: TextReading::RECIPE_VERSION, upgrade };

fn upgrade(saved: &mut SavedSettings) {
    /// Before this version, weights were read only as Fractint reads them.
    const WEIGHTS_VERSION: u64 = 3;

    let Ok(Some(text)) = saved.settings.read(&MAPS) else { return };
    if saved.version < WEIGHTS_VERSION {
        saved.set_if_auto(&WEIGHTS, "fractint");
    }
    let reader = TableReader::new(saved.settings.read(&WEIGHTS).unwrap_or(Weights::Auto));
    let [then, now] = [TextReading::Literal, TextReading::Auto]
        .map(|reading| reader.with_reading(reading).read(&text).ok().map(|read| read.0));
    if then.is_some() && then != now {
        saved.add(&READING, "literal");
    }
}
