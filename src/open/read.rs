//! What a text holds, as the readers in `formats` give it.

use super::{
    input::{OpenError, Origin},
    palette::{OpenedPalette, PaletteFile},
};
use crate::{
    formats::{
        flame,
        fractint::{self, Entry, lsystem::Definition},
        link,
        map_table::{MapTable, TableReader, Weights},
        parse_error::ParseError,
        posted::TextReading,
        recognise::Format,
        system_text,
    },
    fractals::{
        angles::Angles,
        lsystem::{error::LSystemError, source::Source},
    },
};

const UNKNOWN: &str =
    "it is no L-system, table of maps, flame, list of angles, palette, recipe or saved picture";

/// Where the text is kept, it becomes a setting as it is, or messages have yet to point into it.
pub enum Content<'a> {
    /// Its keys and values.
    Link(Vec<(String, String)>),
    Recipe(&'a str),
    Palette(OpenedPalette),
    /// The text of each.
    Flames(Vec<Entry<String>>),
    MapEntries(Vec<Entry<MapTable>>),
    SystemEntries(Vec<Entry<Definition>>),
    /// A file stays open with a mistake in it, so that it can be mended and saved again.
    System(&'a str, Box<Result<Source, LSystemError>>),
    Table(&'a str, Result<MapTable, ParseError>),
    PlaneAngles(Angles),
    SpaceAngles(Angles),
    Favourites(Vec<Angles>),
}

pub fn content<'a>(format: Option<Format>, text: &'a str, origin: Origin) -> Result<Content<'a>, OpenError> {
    // A file's messages count its lines from the top.
    let text = if origin == Origin::Clipboard { text.trim_start_matches('\n') } else { text }.trim_end();
    let format = format.filter(|_| !text.is_empty());
    let content = match format.ok_or_else(|| origin.error(UNKNOWN))? {
        Format::Address => link::read_address(text).map(Content::Link),
        Format::Palette(format) => {
            return PaletteFile::of_text(origin, text, format)?.chosen().map(Content::Palette);
        }
        Format::Flames => flame::entries(text).map(Content::Flames).map_err(|error| error.to_string()),
        Format::Recipe => Ok(Content::Recipe(text)),
        Format::Colours => OpenedPalette::typed(text).map(Content::Palette),
        Format::MapEntries => {
            fractint::ifs::read(text).map(Content::MapEntries).map_err(|error| error.to_string())
        }
        Format::SystemEntries => {
            fractint::lsystem::read(text).map(Content::SystemEntries).map_err(|error| error.to_string())
        }
        Format::System => Ok(Content::System(
            text,
            system_text::read(text, TextReading::Auto, "").map(|read| read.source).into(),
        )),
        Format::Table => {
            Ok(Content::Table(text, TableReader::new(Weights::Auto).read_table(text).map(|read| read.0)))
        }
        Format::Angles => angles(text.trim()),
    };
    content.map_err(|cause| origin.error(cause))
}

fn angles(text: &str) -> Result<Content<'static>, String> {
    let angles = text.parse::<Angles>().map_err(|error| error.to_string())?;
    Ok(if text.contains('/') { Content::SpaceAngles(angles) } else { Content::PlaneAngles(angles) })
}
