//! Palettes as other programs save them.

pub mod binary;
mod cpt;
mod ggr;
mod gradient;
pub mod ground;
pub mod hex;
mod paint_net;
mod rows;
#[cfg(test)]
mod tests;
mod ugr;

use std::path::Path;

use crate::{
    Notes, ParseError, Rgb,
    fractint::{self, Entry},
};

pub const MAX_COLOURS: usize = 1024;
/// Stands between the name of a `.ugr` file and that of one of its gradients.
pub const ENTRY_MARK: char = '#';

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PaletteFormat {
    Fractint,
    Hex,
    Gimp,
    GimpGradient,
    Gmt,
    Jasc,
    PaintNet,
    UltraFractal,
}

impl PaletteFormat {
    pub fn by_ending(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_string_lossy().to_lowercase() {
            "map" => Some(Self::Fractint),
            "hex" => Some(Self::Hex),
            "gpl" => Some(Self::Gimp),
            "ggr" => Some(Self::GimpGradient),
            "cpt" => Some(Self::Gmt),
            "pal" => Some(Self::Jasc),
            "ugr" => Some(Self::UltraFractal),
            _ => None,
        }
    }

    /// The format that a text names, or that only palettes have. Plain rows of colours go by their file's ending.
    pub fn of(text: &str, file: Option<&Path>) -> Option<Self> {
        const HEADING_BYTES: usize = 4_000;

        let top = text[..text.floor_char_boundary(HEADING_BYTES)]
            .to_lowercase()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let headings = [
            ("gimp palette", Self::Gimp),
            ("gimp gradient", Self::GimpGradient),
            ("jasc-pal", Self::Jasc),
            ("color_model", Self::Gmt),
            ("paint.net palette", Self::PaintNet),
        ];
        (headings.into_iter().find(|heading| top.contains(heading.0)).map(|heading| heading.1))
            .or_else(|| {
                ["gradient:", "index", "color"]
                    .iter()
                    .all(|word| top.contains(word))
                    .then_some(Self::UltraFractal)
            })
            .or_else(|| cpt::has_its_form(text).then_some(Self::Gmt))
            .or_else(|| paint_net::has_its_form(text).then_some(Self::PaintNet))
            .or_else(|| {
                file.and_then(Self::by_ending).filter(|format| {
                    format.read(text, "").is_ok_and(|all| all.iter().any(|entry| entry.content.is_ok()))
                })
            })
            .or_else(|| hex::has_its_form(text).then_some(Self::Hex))
            .or_else(|| rows::has_their_form(text).then_some(Self::Fractint))
    }

    /// At least one entry, each with at least one colour. Only Ultra Fractal's files name their entries; the one
    /// entry of any other is called `name`.
    pub fn read(self, text: &str, name: &str) -> Result<Vec<Entry<Vec<Rgb>>>, ParseError> {
        let mut notes = Notes::default();
        let colours = match self {
            Self::UltraFractal => return ugr::read(text),
            Self::Fractint => fractint::map::read(text, &mut notes),
            Self::Hex => hex::read(text, &mut notes),
            Self::Gimp => rows::read_gimp(text, &mut notes),
            Self::GimpGradient => ggr::read(text, &mut notes),
            Self::Gmt => cpt::read(text),
            Self::Jasc => rows::read_jasc(text, &mut notes),
            Self::PaintNet => paint_net::read(text, &mut notes),
        };
        let mut colours = not_empty(colours?, 1)?;
        let mut warnings = notes.into_messages();
        if colours.len() > MAX_COLOURS {
            warnings.push(format!("its {} colours are thinned to {MAX_COLOURS}", colours.len()));
            colours = (0..MAX_COLOURS as u64)
                .map(|index| {
                    colours[(index * (colours.len() as u64 - 1) / (MAX_COLOURS as u64 - 1)) as usize]
                })
                .collect();
        }
        Ok(vec![Entry { warnings, ..Entry::alone(name.into(), Ok(colours)) }])
    }
}

/// The file that a path names, and any gradient that is named after it.
pub fn split_entry(path: &Path) -> (&Path, Option<&str>) {
    let text = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let mut splits =
        text.match_indices(ENTRY_MARK).map(|(at, _)| (Path::new(&text[..at]), Some(&text[at + 1..])));
    splits
        .find(|(file, _)| {
            PaletteFormat::by_ending(file) == Some(PaletteFormat::UltraFractal) || file.is_file()
        })
        .unwrap_or((path, None))
}

/// Refuses a palette, which begins at `line`, that has no colours.
fn not_empty(colours: Vec<Rgb>, line: usize) -> Result<Vec<Rgb>, ParseError> {
    if colours.is_empty() {
        Err(ParseError::new(line, "this is not a palette; it has no colours"))
    } else {
        Ok(colours)
    }
}

fn cut_short(line: usize, announced: usize, things: &str, found: usize) -> ParseError {
    ParseError::new(
        line,
        format!("{announced} {things} are announced, but there are {found}; the file may be cut short"),
    )
}
