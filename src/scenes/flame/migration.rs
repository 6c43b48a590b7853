//! Keeps old recipes playing.

use fiddlehead::{
    Opener,
    formats::flame,
    show::{Migration, SavedSettings},
};

use super::source::{FLAME, NEXT};

pub const MIGRATION: Migration = Migration { before_version: 7, upgrade };

/// Every flame was drawn as far as it could be, and every morph was blended in flam3's usual way.
fn upgrade(saved: &mut SavedSettings) {
    for setting in [&FLAME, &NEXT] {
        let Some(text) = saved.settings.0.get_mut(setting.name()) else { continue };
        let falls_short = flame::read(text).is_ok_and(|file| file.account.shortfall().is_some());
        if let Some(plain) = flame::with_usual_blending(text) {
            *text = plain;
        }
        if falls_short {
            saved.add(&Opener::APPROXIMATE, true);
        }
    }
}
