//! Turns the flames of a file into settings.

use bevy::math::UVec2;
use fiddlehead::{
    Opener,
    draw::{camera::view::SIDE_RANGE, clamp_size},
    formats::{FlameFile, Format, flame, fractint::Entry},
    maths::flame::picture,
    show::{Found, Settings, SummaryPart::Defining, ValueForm},
};

use super::{FLAME, LOOPS, MORPH, NEXT, source::MAX_KEY_FRAMES};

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

/// Each flame makes a loop, and then morphs into the one after it, if both can be drawn whole and blended. The key
/// frames of a film pass into each other instead, and the first of them plays them all.
fn with_settings(mut entries: Vec<Entry<String>>) -> Vec<Entry<Settings>> {
    let is_whole = |file: &FlameFile| {
        file.has_palette
            && file.account.shortfall().is_none()
            && file.flame.morphs_smoothly()
            && picture::sample_cost(&file.flame).is_ok()
    };
    let may_morph = (2..=MAX_MORPHING).contains(&entries.len());
    let whole = |entry: &Entry<String>| {
        flame::read(entry.content.as_ref().ok().filter(|_| may_morph)?).ok().filter(is_whole)
    };
    let files: Vec<_> = entries.iter().map(whole).collect();
    let times = key_times(&files);
    if let Some(times) = &times {
        let mut timed: Vec<_> = times.iter().zip(entries).collect();
        timed.sort_by(|a, b| a.0.total_cmp(b.0));
        entries = timed.into_iter().map(|timed| timed.1).collect();
    }
    let text = |index: usize| entries.get(index)?.content.as_deref().ok().filter(|_| files[index].is_some());
    let entry = |(index, entry): (usize, &Entry<String>)| {
        let count =
            if index == 0 && times.is_some() && entries.len() <= MAX_KEY_FRAMES { entries.len() } else { 1 };
        let next: Vec<_> =
            (index + 1..).take(count).map_while(text).filter(|_| text(index).is_some()).collect();
        entry.clone().map(|text| match Settings::default().with(&FLAME, text) {
            own if next.is_empty() => own,
            own if times.is_some() => own.with(&NEXT, next.join("\n")).with(&MORPH, "keys"),
            own => own.with(&NEXT, next[0]).with(&LOOPS, 1),
        })
    };
    entries.iter().enumerate().map(entry).collect()
}

/// `None` for a pack. Fractorium and flam3 number the flames of one by their `time`, and others give all the same.
fn key_times(files: &[Option<FlameFile>]) -> Option<Vec<f64>> {
    let time =
        |file: &Option<FlameFile>| Some(file.as_ref().filter(|file| !file.dialect.is_fractorium())?.time);
    let times: Vec<_> = files.iter().map(time).collect::<Option<_>>()?;
    let mut sorted = times.clone();
    sorted.sort_by(f64::total_cmp);
    let gaps = || sorted.array_windows().map(|[earlier, later]| later - earlier);
    (gaps().all(|gap| gap > 0.0) && gaps().any(|gap| gap != 1.0)).then_some(times)
}

fn picture_size(settings: &Settings) -> Option<UVec2> {
    let size = flame::read(settings.get(FLAME.name())?).ok()?.flame.camera.size.as_dvec2();
    let shrinking = (f64::from(*SIDE_RANGE.end()) / size.max_element()).min(1.0);
    Some(clamp_size((size * shrinking).round().as_uvec2()))
}
