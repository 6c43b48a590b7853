//! Reads the L-system or the table in a setting, which may be in any form that a file or a paste may have.
#![warn(missing_docs)]

use fiddlehead_maths::lsystem::{Field, Notation, Source, error::LSystemError, text::letters};

use crate::{
    Format, MapTable, TableReader, TextReading, Weights,
    fractint::{self, Entry, lsystem::DRAWING_LETTERS},
    recognise,
    system_text::{self, SystemText},
};

/// `named` has the symbols that other settings name.
pub fn system(text: &str, reading: TextReading, named: &str) -> Result<SystemText, String> {
    let format = || recognise::format(text, None).filter(|_| reading == TextReading::Auto);
    if text.contains('{') && format() == Some(Format::SystemEntries) {
        let (definition, notes) = first(fractint::lsystem::read(text).map_err(|error| error.to_string())?)?;
        let mut source = Source::parse(&definition.rules.to_string()).map_err(|error| error.to_string())?;
        source.options.axiom = Some(letters(&definition.axiom, Field::Axiom));
        source.options.angle = Some(definition.angle);
        source.options.draw = Some(DRAWING_LETTERS.into());
        return Ok(SystemText {
            source,
            notes,
            notation: Some(Notation::Fractint),
            angle_without_legend: None,
        });
    }
    system_text::read(text, reading, named).map_err(|error| match (&error, format()) {
        (LSystemError::Syntax { .. }, Some(other))
            if ![Format::System, Format::Angles, Format::SpaceAngles].contains(&other) =>
        {
            misplaced(other, Format::System)
        }
        _ => error.to_string(),
    })
}

impl TableReader {
    /// The table, and a warning for each line that was left out and each way in which it may have been misread.
    ///
    /// # Errors
    /// If the text is no table. The message names the line, or in a text of one line the row.
    pub fn read(self, text: &str) -> Result<(MapTable, Vec<String>), String> {
        let is_posted = self.reading == TextReading::Auto;
        let format = || recognise::format(text, None).filter(|_| is_posted);
        if text.contains('{') && format() == Some(Format::MapEntries) {
            let (table, mut notes) = first(fractint::ifs::read(text).map_err(|error| error.to_string())?)?;
            let (table, warnings) = self.read_table(&table.to_string()).map_err(|error| error.cause)?;
            notes.extend(warnings);
            return Ok((table, notes));
        }
        self.read_table(text).map_err(|error| match format() {
            Some(other @ (Format::System | Format::SystemEntries | Format::Recipe | Format::Address)) => {
                misplaced(other, Format::Table)
            }
            _ if is_posted && text.trim().contains('\n') => error.to_string(),
            _ => format!("row {}: {}", error.line, error.cause),
        })
    }
}

impl MapTable {
    /// Reads a table whose rows end at line breaks or at `;`, which is what `Display` writes, or one from a
    /// spreadsheet or a program. It may have a header, labels and remarks, or one column for each map. Also returns
    /// the reasons, if any, for which it may have been misread. [`TableReader`] has more choices.
    ///
    /// # Errors
    /// If the text is no such table. The message names the line or the row.
    pub fn read(text: &str, weights: Weights) -> Result<(Self, Vec<String>), String> {
        TableReader::new(weights).read(text)
    }
}

fn first<T>(entries: Vec<Entry<T>>) -> Result<(T, Vec<String>), String> {
    let others = entries.get(1).map(|next| {
        format!("the entries from line {} on are left out; open the text as a file to see them", next.line)
    });
    let Entry { content, warnings, .. } = entries.into_iter().next().ok_or("there are no entries")?;
    Ok((content.map_err(|error| error.to_string())?, warnings.into_iter().chain(others).collect()))
}

fn misplaced(found: Format, wanted: Format) -> String {
    format!(
        "this is {}, and not {}; paste it on the picture, or open it as a file",
        found.name(),
        wanted.name()
    )
}
