//! The carpet's settings, and the pattern and the depth that they give.

use fiddlehead::{Opening, Scene, Shot, carpet::Pattern, prelude::*};

use super::{Carpet, mask::Mask};

pub const ALL: &[&dyn AnySetting] =
    &[&PATTERN, &MASK, &MIRRORED, &DEPTH, &STYLE, &Opening::SETTING, &Shot::SETTING];
pub const OTHER_NAMES: &[(&str, &str)] = &[
    ("cantor", "pattern=dust"),
    ("sierpinski", ""),
    ("sierpinski-carpet", ""),
    ("vicsek", "pattern=vicsek"),
];

pub const PATTERN: Setting<Choice<PatternChoice>> = Setting::new(
    "pattern",
    Choice(&[
        ("sierpinski", PatternChoice::Named(Pattern::SIERPINSKI, Carpet::TITLE)),
        ("vicsek", PatternChoice::Named(Pattern::VICSEK, "Vicsek cross")),
        ("saltire", PatternChoice::Named(Pattern::SALTIRE, "Vicsek saltire")),
        ("dust", PatternChoice::Named(Pattern::CANTOR_DUST, "Cantor dust")),
        ("4x4", PatternChoice::Random(4)),
        ("5x5", PatternChoice::Random(5)),
    ]),
    "sierpinski",
    "the cells that a cut keeps; the seed chooses those of 4x4 and 5x5",
)
.yielding_to(&["mask"])
.featured();
pub const MASK: Setting<OrAuto<Mask>> = Setting::new(
    "mask",
    OrAuto(Mask),
    "auto",
    "a pattern of your own, row by row, with 1 for a cell that stays",
)
.labelled("Own pattern");
pub const MIRRORED: Setting<Choice<bool>> = Setting::new(
    "mirrored",
    Choice(&[("true", true), ("false", false)]),
    "true",
    "whether the patterns 4x4 and 5x5 look the same in a mirror",
)
.for_old_recipes();
pub const DEPTH: Setting<OrAuto<Whole>> = Setting::new(
    "depth",
    OrAuto(Whole(0..=8)),
    "auto",
    "levels of holes; auto is 5 for Sierpiński's, and more as you zoom in",
)
.labelled("Levels")
.featured();
pub const STYLE: Setting<Choice<CarpetStyle>> = Setting::new(
    "style",
    Choice(&[("holes", CarpetStyle::Holes), ("gems", CarpetStyle::Gems)]),
    "holes",
    "gems sets a faceted stone in each hole of Sierpiński's pattern",
)
.yielding_to(&["pattern", "mask"])
.featured();

#[derive(Debug, Clone, Copy)]
pub enum PatternChoice {
    /// With its title.
    Named(Pattern, &'static str),
    /// With the cells along a side.
    Random(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CarpetStyle {
    Holes,
    Gems,
}

/// The title of a pattern that is typed or random.
pub const NAMELESS: &str = "Carpet";
const MAX_HOLES: u64 = 2_500_000;

/// With its title.
pub fn pattern(setup: &mut Setup) -> Result<(Pattern, &'static str), SettingError> {
    setup.overridden_by(&STYLE, &PATTERN);
    setup.overridden_by(&PATTERN, &MASK);
    let random = if setup.get(&MIRRORED)? { Pattern::random_mirrored } else { Pattern::random };
    Ok(match (setup.get(&MASK)?, setup.get(&PATTERN)?) {
        (Some(pattern), _) => (pattern, NAMELESS),
        (None, PatternChoice::Named(pattern, title)) => (pattern, title),
        (None, PatternChoice::Random(grid)) => (random(grid, setup.rng()), NAMELESS),
    })
}

pub fn depth(setup: &mut Setup, pattern: Pattern) -> Result<Depth, SettingError> {
    let depth = Depth::new(setup.get(&DEPTH)?, auto_depth(pattern)).with_sizes(1.0, pattern.grid().into());
    let deepest = (0..=depth.levels()).rfind(|&levels| pattern.hole_count(levels) <= MAX_HOLES).unwrap_or(0);
    if deepest < depth.levels() {
        let most = counted(MAX_HOLES, "hole");
        return Err(DEPTH.refuse(format!("that makes more than {most}; the highest that fits is {deepest}")));
    }
    setup.report(&DEPTH, depth.levels());
    Ok(depth)
}

pub fn is_dense(pattern: Pattern) -> bool {
    const MIN_KEPT_SHARE: f64 = 0.7;

    pattern.kept_share() >= MIN_KEPT_SHARE
}

/// As many levels as leave cells that can be told apart, and enough of the sheet to be seen.
fn auto_depth(pattern: Pattern) -> u32 {
    const MAX_CELLS_ACROSS: u32 = 256;
    const MAX_SPARSE_DEPTH: u32 = 4;

    let levels = MAX_CELLS_ACROSS.ilog(pattern.grid());
    if is_dense(pattern) { levels } else { levels.min(MAX_SPARSE_DEPTH) }
}

pub fn vary(variation: &mut Variation) {
    if !variation.is_first_lap() {
        variation
            .pick(&PATTERN, &["sierpinski", "vicsek", "saltire", "dust", "4x4", "4x4", "5x5", "5x5", "5x5"]);
    }
}
