//! The scene's settings.

use fiddlehead::{ColumnOrder, MultilineText, Opening, Preset, Shot, TextReading, Weights, prelude::*};

use super::{
    presets::{IfsPreset, PRESETS},
    tones::Tones,
};

pub const ALL: &[&dyn AnySetting] = &[
    &PRESET,
    &FIRST,
    &POINTS,
    &PACE,
    &MAPS,
    &TONES,
    &WEIGHTS,
    &COLUMNS,
    &READING,
    &Opening::SETTING,
    &Shot::SETTING,
];

pub const PRESET: Setting<OrAuto<Preset<IfsPreset>>> = Setting::new(
    "preset",
    OrAuto(Preset(|| &PRESETS)),
    "auto",
    "a system of maps to stay on; auto morphs from one to the next",
)
.yielding_to(&["maps", "tones", "weights", "columns", "reading"])
.labelled("Figure")
.featured();
pub const FIRST: Setting<Preset<IfsPreset>> =
    Setting::new("first", Preset(|| &PRESETS), "fern", "the system that preset=auto begins with")
        .yielding_to(&["preset", "maps", "tones", "weights", "columns", "reading"])
        .labelled("First figure");
pub const POINTS: Setting<OrAuto<Whole>> = Setting::new(
    "points",
    OrAuto(Whole(1..=1_000_000_000)),
    "auto",
    "points in the finished picture; auto follows its size",
)
.featured();
pub const PACE: Setting<Choice<Pace>> = Setting::new(
    "pace",
    Choice(&[("accelerating", Pace::Accelerating), ("classic", Pace::Classic)]),
    "accelerating",
    "classic adds 500 points every 200 ms",
)
.featured();

pub const MAPS: Setting<OrAuto<MultilineText>> = Setting::new(
    "maps",
    OrAuto(MultilineText(
        "rows of a b c d e f p, or of 13 numbers in space, on lines or with ; between them",
    )),
    "auto",
    "a system of your own, in place of the preset",
);
pub const TONES: Setting<OrAuto<Tones>> = Setting::new(
    "tones",
    OrAuto(Tones),
    "auto",
    "where in the palette each of your own maps lies; auto spreads them evenly",
);
pub const WEIGHTS: Setting<Choice<Weights>> = Setting::new(
    "weights",
    Choice(&[("auto", Weights::Auto), ("fractint", Weights::Fractint)]),
    "auto",
    "how the maps' weights are read; auto scales them, and knows running sums",
);
pub const COLUMNS: Setting<Choice<ColumnOrder>> = Setting::new(
    "columns",
    Choice(ColumnOrder::CHOICES),
    "auto",
    "the order of the numbers in maps that have no header; auto is abcdef",
)
.labelled("Column order");
pub const READING: Setting<Choice<TextReading>> = Setting::new(
    "reading",
    Choice(TextReading::CHOICES),
    "auto",
    "auto finds the maps among prose, comments and code; literal is for old recipes",
)
.labelled("Read the text")
.for_old_recipes();

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    Accelerating,
    Classic,
}
