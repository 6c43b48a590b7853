//! Tables of maps that a user brings, in a file or on the clipboard.

use fiddlehead::{
    MapTable, Opener, TableReader, Weights,
    formats::{
        Format,
        fractint::{self, Entry},
    },
    show::{Found, OpenedText, Settings, SummaryPart::Defining, ValueForm},
};

use super::settings::{MAPS, WEIGHTS};

pub const OPENER: Opener = Opener {
    formats: &[Format::MapEntries, Format::Table],
    read,
    summary: &[Defining(MAPS.name(), ValueForm::Maps)],
    ..Opener::NONE
};

fn read(OpenedText { text, format, file_stem }: OpenedText) -> Result<Found, String> {
    let with_maps = |maps: &str| Settings::default().with(&MAPS, maps);
    if format == Format::MapEntries {
        let entries = fractint::ifs::read(text).map_err(|error| error.to_string())?.into_iter();
        let settings =
            |maps: MapTable| with_maps(&maps.to_string().replace("; ", "\n")).with(&WEIGHTS, "fractint");
        return Ok(Found::Entries(entries.map(|entry| entry.map(settings)).collect()));
    }
    match (file_stem, TableReader::new(Weights::Auto).read_table(text)) {
        (Some(name), table) => {
            Ok(Found::Entries(vec![Entry::alone(name.into(), table.map(|_| with_maps(text)))]))
        }
        (None, Ok((table, _))) if table.map_count() < 2 => Err("a table needs two maps or more".into()),
        (None, _) => Ok(Found::One(with_maps(text), Vec::new())),
    }
}
