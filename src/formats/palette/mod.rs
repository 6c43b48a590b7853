//! Palettes as other programs save them.

pub mod ground;
pub mod hex;
mod rows;
#[cfg(test)]
mod tests;
mod ugr;

use std::path::Path;

use super::{
    colour::Rgb,
    fractint::{self, Entry},
    parse_error::ParseError,
};

pub const MAX_COLOURS: usize = 1024;
/// Stands between the name of a `.ugr` file and that of one of its gradients.
pub const ENTRY_MARK: char = '#';

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PaletteFormat {
    Fractint,
    Hex,
    Gimp,
    Jasc,
    UltraFractal,
}

impl PaletteFormat {
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_string_lossy().to_lowercase() {
            "map" => Some(Self::Fractint),
            "hex" => Some(Self::Hex),
            "gpl" => Some(Self::Gimp),
            "pal" => Some(Self::Jasc),
            "ugr" => Some(Self::UltraFractal),
            _ => None,
        }
    }

    /// At least one entry, each with at least one colour. Only Ultra Fractal's files name their entries; the one
    /// entry of any other is called `name`.
    pub fn read(self, text: &str, name: &str) -> Result<Vec<Entry<Vec<Rgb>>>, ParseError> {
        let colours = match self {
            Self::UltraFractal => return ugr::read(text),
            Self::Fractint => fractint::map::read(text),
            Self::Hex => hex::read(text),
            Self::Gimp => rows::read_gimp(text),
            Self::Jasc => rows::read_jasc(text),
        };
        Ok(vec![Entry { name: name.into(), line: 1, content: Ok(counted(colours?, 1)?), warning: None }])
    }
}

/// The file that a path names, and any gradient that is named after it.
pub fn split_entry(path: &Path) -> (&Path, Option<&str>) {
    let text = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let mut splits =
        text.match_indices(ENTRY_MARK).map(|(at, _)| (Path::new(&text[..at]), Some(&text[at + 1..])));
    splits
        .find(|(file, _)| PaletteFormat::of(file) == Some(PaletteFormat::UltraFractal))
        .unwrap_or((path, None))
}

/// Refuses a palette, which begins at `line`, that has no colours or too many.
fn counted(colours: Vec<Rgb>, line: usize) -> Result<Vec<Rgb>, ParseError> {
    match colours.len() {
        0 => Err(ParseError::new(line, "this is not a palette; it has no colours")),
        1..=MAX_COLOURS => Ok(colours),
        _ => Err(ParseError::new(line, format!("a palette can have at most {MAX_COLOURS} colours"))),
    }
}
