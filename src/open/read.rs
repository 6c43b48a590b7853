//! The second step: what a text holds, as the readers in `formats` and `fractals` give it.

use super::{
    input::{OpenError, Origin},
    palette::{OpenedPalette, PaletteFile},
    recognise::Format,
};
use crate::{
    formats::{
        fractint::{self, Entry, lsystem::Definition},
        link,
        map_table::{MapTable, Weights},
    },
    fractals::{
        angles::Angles,
        evolution::Genes,
        lsystem::{error::LSystemError, source::Source},
    },
};

const UNKNOWN: &str = "it is no L-system, table of maps, list of angles or recipe";

/// Where the text is kept, it becomes a setting as it is, or messages have yet to point into it.
pub enum Content<'a> {
    /// Its keys and values.
    Link(Vec<(String, String)>),
    Recipe(&'a str),
    Palette(OpenedPalette),
    MapEntries(Vec<Entry<MapTable>>),
    SystemEntries(Vec<Entry<Definition>>),
    /// A file stays open with a mistake in it, so that it can be mended and saved again.
    PrintedSystem(&'a str, Box<Result<Source, LSystemError>>),
    PrintedTable(&'a str),
    PlaneAngles(Angles),
    SpaceAngles(Angles),
    Favourites(Vec<Genes>),
}

impl Content<'_> {
    /// Entries that all have mistakes were probably never meant as entries.
    fn fits(&self) -> bool {
        match self {
            Self::MapEntries(entries) => entries.iter().any(|entry| entry.content.is_ok()),
            Self::SystemEntries(entries) => entries.iter().any(|entry| entry.content.is_ok()),
            _ => true,
        }
    }
}

/// If no format fits, the last one's reading or error stands.
pub fn first_that_fits<'a>(
    formats: &[Format],
    text: &'a str,
    origin: Origin,
) -> Result<Content<'a>, OpenError> {
    let mut outcome = Err(origin.error(UNKNOWN));
    for &format in formats {
        outcome = read(format, text, origin);
        if outcome.as_ref().is_ok_and(Content::fits) {
            break;
        }
    }
    outcome
}

pub fn link(fragment: &str) -> Result<Content<'static>, OpenError> {
    link::read(fragment).map(Content::Link).map_err(|cause| Origin::Link.error(cause))
}

fn read<'a>(format: Format, text: &'a str, origin: Origin) -> Result<Content<'a>, OpenError> {
    let content = match format {
        Format::Link => return link(link::fragment(text).unwrap_or_default()),
        Format::PaletteFile => {
            return PaletteFile::of_text(origin.label(), text)?.chosen().map(Content::Palette);
        }
        Format::Recipe => Ok(Content::Recipe(text)),
        Format::Colours => OpenedPalette::typed(text).map(Content::Palette),
        Format::MapEntries => fractint::ifs::read(text, &origin.stem())
            .map(Content::MapEntries)
            .map_err(|error| error.to_string()),
        Format::SystemEntries => {
            fractint::lsystem::read(text).map(Content::SystemEntries).map_err(|error| error.to_string())
        }
        Format::PrintedSystem => {
            // A file's messages count its lines from the top.
            let text = if origin == Origin::Clipboard { text.trim() } else { text };
            Ok(Content::PrintedSystem(text, Source::parse(text).into()))
        }
        Format::PrintedTable => printed_table(text.trim()),
        Format::Angles => angles(text.trim()),
        Format::Unknown => Err(UNKNOWN.into()),
    };
    content.map_err(|cause| origin.error(cause))
}

fn printed_table(text: &str) -> Result<Content<'_>, String> {
    let (table, _) = MapTable::read(text, Weights::Auto)?;
    if table.map_count() > 1 {
        Ok(Content::PrintedTable(text))
    } else {
        Err("a table needs two maps or more".into())
    }
}

fn angles(text: &str) -> Result<Content<'static>, String> {
    let angles = text.parse::<Angles>().map_err(|error| error.to_string())?;
    Ok(if text.contains('/') { Content::SpaceAngles(angles) } else { Content::PlaneAngles(angles) })
}
