//! Keeps the pictures of old recipes.

use fiddlehead::{
    ColumnOrder, TableReader, TextReading, Weights,
    show::{Migration, SavedSettings},
};

use super::settings::{COLUMNS, MAPS, READING, WEIGHTS};

/// Before this version, the last map got whatever the others left of 1, as in Fractint.
const SCALING_VERSION: u64 = 7;

pub const MIGRATION: Migration = Migration { before_version: SCALING_VERSION, upgrade };

fn upgrade(saved: &mut SavedSettings) {
    /// Before this version, weights were read only as Fractint reads them.
    const WEIGHTS_VERSION: u64 = 3;

    let Ok(Some(text)) = saved.settings.read(&MAPS) else { return };
    if saved.version < WEIGHTS_VERSION {
        saved.set_if_auto(&WEIGHTS, "fractint");
    }
    let reader = TableReader::new(saved.settings.read(&WEIGHTS).unwrap_or(Weights::Auto));
    if saved.version < TextReading::RECIPE_VERSION {
        let [then, now] = [TextReading::Literal, TextReading::Auto]
            .map(|reading| reader.with_reading(reading).read(&text).ok().map(|read| read.0));
        if then.is_some() && then != now {
            saved.add(&READING, "literal");
        }
    }
    let reading = saved.settings.read(&READING).unwrap_or_default();
    let columns = saved.settings.read(&COLUMNS).unwrap_or(ColumnOrder::Auto);
    let [scaled, as_given] = [Weights::Auto, Weights::Fractint]
        .map(|weights| TableReader::new(weights).with_reading(reading).with_columns(columns).read(&text));
    // Weights that Fractint's way warns of were scaled then too.
    let is_unwarned = |warnings: &[String]| warnings.iter().all(|warning| !warning.contains("weights=auto"));
    if scaled.is_ok_and(|scaled| as_given.is_ok_and(|given| given.0 != scaled.0 && is_unwarned(&given.1))) {
        saved.set_if_auto(&WEIGHTS, "fractint");
    }
}
