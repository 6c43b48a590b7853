//! Turns the flames of a file into settings.

use bevy::math::UVec2;
use fiddlehead::{
    Opener,
    draw::{camera::view::SIDE_RANGE, clamp_size},
    formats::{FlameFile, Format, flame, fractint::Entry},
    maths::flame::picture,
    show::{Found, Settings, SummaryPart::Defining, ValueForm},
};

use super::{FLAME, LOOPS, NEXT};

pub const OPENER: Opener = Opener {
    formats: &[Format::Flames],
    read: |opened| {
        flame::entries(opened.text).map(with_settings).map(Found::Entries).map_err(|error| error.to_string())
    },
    summary: &[Defining(FLAME.name(), ValueForm::Lines)],
    picture_size,
    has_colours: true,
    ..Opener::NONE
};

/// Trying each flame of a larger file would make it slow to open.
const MAX_MORPHING: usize = 500;

/// Each flame makes a loop, and then morphs into the one after it, if both can be drawn whole and blended.
fn with_settings(entries: Vec<Entry<String>>) -> Vec<Entry<Settings>> {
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
        entry.clone().map(settings)
    };
    entries.iter().enumerate().map(entry).collect()
}

fn picture_size(settings: &Settings) -> Option<UVec2> {
    let size = flame::read(settings.get(FLAME.name())?).ok()?.flame.camera.size.as_dvec2();
    let shrinking = (f64::from(*SIDE_RANGE.end()) / size.max_element()).min(1.0);
    Some(clamp_size((size * shrinking).round().as_uvec2()))
}
