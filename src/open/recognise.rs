//! The first step: which formats an input may be in.

use std::path::Path;

use super::{
    input::{OpenError, read_text},
    palette::is_palette_file,
};
use crate::formats::{
    fractint, link,
    palette::{hex, split_entry},
    png,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Link,
    Recipe,
    PaletteFile,
    /// Colours as they are typed.
    Colours,
    /// Fractint's `.ifs`.
    MapEntries,
    /// Fractint's `.l`.
    SystemEntries,
    /// One L-system, as books print them.
    PrintedSystem,
    /// One table of maps, as books print them.
    PrintedTable,
    Angles,
    Unknown,
}

/// A file's text, and the formats to try in order. The text of a picture is the recipe that it carries.
pub fn file(path: &Path) -> Result<(String, Vec<Format>), OpenError> {
    const NO_RECIPE: &str =
        "it carries no recipe; only pictures that Fiddlehead wrote, and no editor stripped, can be opened";
    const UNKNOWN_ENDING: &str = "its ending names no kind of file that can be opened; those are .ifs, .l, .toml \
                                  and .png, and the palettes .hex, .gpl, .pal, .ugr and .map";

    Ok(match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
        _ if is_palette_file(path) => (read_text(split_entry(path).0)?, vec![Format::PaletteFile]),
        "ifs" => (read_text(path)?, vec![Format::MapEntries]),
        "l" => {
            let text = read_text(path)?;
            let mut formats = vec![Format::SystemEntries];
            formats.extend(fractint::lsystem::looks_bare(&text).then_some(Format::PrintedSystem));
            (text, formats)
        }
        "toml" => (read_text(path)?, vec![Format::Recipe]),
        "png" => {
            let recipe = png::recipe(path).map_err(|error| OpenError::unreadable(path, &error))?;
            (recipe.ok_or_else(|| OpenError::new(path, NO_RECIPE))?, vec![Format::Recipe])
        }
        _ => return Err(OpenError::new(path, UNKNOWN_ENDING)),
    })
}

/// The formats to try in order.
pub fn pasted(text: &str) -> Vec<Format> {
    if link::fragment(text).is_some() {
        return vec![Format::Link];
    }
    if text.lines().any(|line| line.split_once('=').is_some_and(|(key, _)| key.trim() == "scene")) {
        return vec![Format::Recipe];
    }
    let mut formats = Vec::new();
    // Six digits alone may be an angle.
    if hex::is_typed_list(text) && text.contains(|char: char| char == '#' || char.is_ascii_alphabetic()) {
        formats.push(Format::Colours);
    }
    if text.contains('{') {
        formats.extend([Format::SystemEntries, Format::MapEntries]);
    }
    let has_arrow = ["→", "->", "⇒", "=>"].into_iter().any(|arrow| text.contains(arrow));
    if !has_arrow && text.trim().trim_end_matches(';').contains(['\n', ';']) {
        formats.push(Format::PrintedTable);
    }
    let has_rows = text.lines().filter(|line| line.split_whitespace().count() > 1).count() > 1;
    if has_arrow || text.contains(['=', ':']) {
        formats.push(Format::PrintedSystem);
    } else if !text.contains(|char: char| char.is_ascii_digit()) {
        formats.push(Format::Unknown);
    } else if !has_rows {
        formats.push(Format::Angles);
    }
    formats
}
