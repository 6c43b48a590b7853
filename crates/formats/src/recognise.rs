//! Tells from its content what a text is. Files, pastes, drops and settings all ask here.

use std::path::Path;

use crate::{
    PaletteFormat, TableReader, Weights, flame,
    fractint::{self, blocks},
    link,
    map_table::{self, plain},
    palette::hex,
    recipe,
    system_text::{self, Evidence},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Address,
    Recipe,
    Flames,
    Palette(PaletteFormat),
    /// Colours as they are typed.
    Colours,
    /// Fractint's `.ifs`.
    MapEntries,
    /// Fractint's `.l`.
    SystemEntries,
    /// One L-system, as people post them.
    System,
    /// One table of maps.
    Table,
    Angles,
    /// Angles with slashes between them.
    SpaceAngles,
}

impl Format {
    /// What a message calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Address => "an address",
            Self::Recipe => "a recipe",
            Self::Flames => "a flame",
            Self::Palette(_) | Self::Colours => "a palette",
            Self::MapEntries | Self::Table => "a table of maps",
            Self::SystemEntries | Self::System => "an L-system",
            Self::Angles | Self::SpaceAngles => "a list of angles",
        }
    }

    fn by_ending(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_string_lossy().to_lowercase() {
            "ifs" => Some(Self::Table),
            "l" => Some(Self::System),
            "toml" => Some(Self::Recipe),
            "flam3" | "flame" | "chaos" => Some(Self::Flames),
            _ => PaletteFormat::by_ending(path).map(Self::Palette),
        }
    }
}

/// What a text is meant to be, even if it has mistakes. Its file's ending counts only where the text leaves doubt.
pub fn format(text: &str, file: Option<&Path>) -> Option<Format> {
    if is_binary(text) {
        return file.and_then(PaletteFormat::by_ending).map(Format::Palette);
    }
    // Six digits alone may be an angle.
    let is_typed = file.is_none()
        && hex::is_typed_list(text)
        && text.contains(|char: char| char == '#' || char.is_ascii_alphabetic());
    let ending = file.and_then(Format::by_ending);
    let line = text.trim();
    let is_one_line = !line.contains('\n');
    (link::is_address(text).then_some(Format::Address))
        .or_else(|| recipe::is_recipe(text).then_some(Format::Recipe))
        .or_else(|| flame::is_flame(text).then_some(Format::Flames))
        .or_else(|| (is_typed && hex::read_typed(text).is_ok()).then_some(Format::Colours))
        .or_else(|| PaletteFormat::of(text, file).map(Format::Palette))
        .or_else(|| entries(text, ending))
        .or_else(|| system_or_table(text))
        .or(ending.map(|ending| match ending {
            Format::Table if text.contains('{') => Format::MapEntries,
            Format::System if text.contains('{') => Format::SystemEntries,
            _ => ending,
        }))
        .or_else(|| (is_typed && is_one_line && !line.starts_with("# ")).then_some(Format::Colours))
        .or_else(|| {
            is_angles(line).then_some(if line.contains('/') { Format::SpaceAngles } else { Format::Angles })
        })
}

fn system_or_table(text: &str) -> Option<Format> {
    let has_maps =
        || TableReader::new(Weights::Auto).read_table(text).is_ok_and(|read| read.0.map_count() > 1);
    match system_text::evidence(text) {
        Some(Evidence::Rule) if has_maps() => Some(Format::Table),
        Some(_) => Some(Format::System),
        None => map_table::posted::is_table(text).then_some(Format::Table),
    }
}

fn is_binary(text: &str) -> bool {
    const SNIFFED_CHARS: usize = 2_000;
    const CHARS_PER_CONTROL: usize = 20;

    let start = || text.chars().take(SNIFFED_CHARS);
    start().filter(|char| char.is_control() && !char.is_whitespace()).count()
        > 3 + start().count() / CHARS_PER_CONTROL
}

/// A list with a mistake in it begins as a list does.
fn is_angles(text: &str) -> bool {
    let has_rows = text.lines().filter(|line| line.split_whitespace().count() > 1).count() > 1;
    !has_rows
        && text
            .trim_start_matches(['[', '(', '{', '"', '\'', ' ', '+', '-', '−', '–', '.'])
            .starts_with(|char: char| char.is_ascii_digit())
}

/// What the lines between an entry's braces are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Body {
    System,
    Maps,
    Empty,
    Other,
}

impl Body {
    fn of(lines: &[blocks::Line]) -> Self {
        let is_row = |line: &blocks::Line| {
            let words = || line.text.split([' ', '\t', ',']).filter(|word| !word.is_empty());
            2 * words().filter(|word| plain::is_numeric(&word.replace(['/', '%'], ""))).count()
                > words().count()
        };
        match lines {
            [] => Self::Empty,
            _ if lines.iter().any(|line| fractint::lsystem::is_header(line.text)) => Self::System,
            _ if lines.iter().any(is_row) => Self::Maps,
            _ => Self::Other,
        }
    }
}

/// The kind of Fractint's `name { … }` entries that a text has. Braces also enclose polygons and the objects of programs.
fn entries(text: &str, ending: Option<Format>) -> Option<Format> {
    let Ok(found) = blocks::entries(text, |_| false, |_, _, lines, _| Ok(Body::of(lines))) else {
        // Either reader says that there are too many.
        return Some(Format::MapEntries);
    };
    let is_code = |name: &str| name.ends_with(['=', ':', '(', ',', '[', ']']) || name.starts_with('\\');
    let count =
        |body| found.iter().filter(|entry| entry.content == Ok(body) && !is_code(&entry.name)).count();
    let is_bare = || {
        fractint::lsystem::looks_bare(text)
            && !fractint::lsystem::read(text).is_ok_and(|all| all.iter().any(|entry| entry.content.is_ok()))
    };
    match (count(Body::System), count(Body::Maps), ending) {
        (0, 0, Some(Format::Table)) if count(Body::Empty) > 0 => Some(Format::MapEntries),
        (0, 0, _) => None,
        (systems, tables, _) if systems >= tables => (!is_bare()).then_some(Format::SystemEntries),
        _ => Some(Format::MapEntries),
    }
}
