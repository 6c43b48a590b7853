//! Keeps the pictures of old recipes.

use fiddlehead::{
    TextReading,
    formats::setting_text,
    maths::lsystem::Source,
    show::{Migration, SavedSettings},
};

use super::settings::{ANGLE, AXIOM, DRAW, MOVE, NOTATION, PRESET, READING, RULES, named_symbols};

/// Before this version, a legend gave no angle.
const LEGEND_VERSION: u64 = 7;

pub const MIGRATION: Migration = Migration { before_version: LEGEND_VERSION, upgrade };

/// Makes the rules of an old recipe read as they did.
fn upgrade(saved: &mut SavedSettings) {
    /// Before this version there was only Fractint's notation, and a system with no axiom started from the first of
    /// its rules in the alphabet.
    const BOOK_VERSION: u64 = 3;

    let (Ok(preset), Ok(Some(rules))) = (saved.settings.read(&PRESET), saved.settings.read(&RULES)) else {
        return;
    };
    if saved.version < BOOK_VERSION {
        saved.set_if_auto(&NOTATION, "fractint");
        let source = Source::parse(&rules).ok().filter(|source| !preset.leads_to(source));
        if let Some(first) = source.and_then(|source| source.plain_rules?.0.into_keys().next()) {
            saved.set_if_auto(&AXIOM, first);
        }
    }
    let named =
        named_symbols([&AXIOM, &DRAW, &MOVE].map(|setting| saved.settings.read(setting).ok().flatten()));
    let [then, now] = [TextReading::Literal, TextReading::Auto]
        .map(|reading| setting_text::system(&rules, reading, &named));
    let is_changed =
        then.is_ok_and(|then| !now.as_ref().is_ok_and(|now| now.source.means_the_same(&then.source)));
    if saved.version < TextReading::RECIPE_VERSION && is_changed {
        saved.add(&READING, "literal");
    }
    let is_literal = saved.settings.read(&READING) == Ok(TextReading::Literal);
    if let Some(angle) = now.ok().and_then(|now| now.angle_without_legend).filter(|_| !is_literal) {
        saved.set_if_auto(&ANGLE, angle);
    }
}
