//! Turns the flames of a file into settings.

use crate::{
    formats::{
        flame::{self, FlameFile},
        fractint::Entry,
    },
    fractals::flame::picture,
    scenes::flame::{FLAME, LOOPS, NEXT},
    show::scene::settings::Settings,
};

/// Trying each flame of a larger file would make it slow to open.
const MAX_MORPHING: usize = 500;

/// Each flame makes a loop, and then morphs into the one after it, if both can be drawn whole and blended.
pub fn with_settings(entries: Vec<Entry<String>>) -> Vec<Entry<Settings>> {
    let is_whole = |file: FlameFile| {
        file.warnings.is_empty() && file.flame.morphs_smoothly() && picture::sample_cost(&file.flame).is_ok()
    };
    let can_morph =
        |text: &&String| (2..=MAX_MORPHING).contains(&entries.len()) && flame::read(text).is_ok_and(is_whole);
    let morphing: Vec<_> =
        entries.iter().map(|entry| entry.content.as_ref().ok().filter(can_morph)).collect();
    let entry = |(index, entry): (usize, &Entry<String>)| {
        let next = morphing[index].and(morphing.get(index + 1).copied().flatten());
        let settings = |text: String| {
            let own = Settings::default().with(&FLAME, text);
            next.map_or(own.clone(), |next| own.with(&NEXT, next).with(&LOOPS, 1))
        };
        Entry {
            name: entry.name.clone(),
            line: entry.line,
            content: entry.content.clone().map(settings),
            warnings: entry.warnings.clone(),
        }
    };
    entries.iter().enumerate().map(entry).collect()
}
