//! Reads the text of a table, in any of the forms that it may have.
#![warn(missing_docs)]

use fiddlehead_maths::ifs::MAX_MAPS;

use super::{
    NumberedLine, SPACE_ROW, plain,
    posted::{self, Found, Maps},
    printed, too_many,
};
use crate::{ColumnOrder, MapTable, Notes, ParseError, TextReading, Weights};

/// A table of more lines than this has too many maps, even at one number to a line.
const MAX_LINES: usize = (SPACE_ROW + 1) * MAX_MAPS;

/// The choices in reading a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TableReader {
    weights: Weights,
    columns: ColumnOrder,
    #[doc(hidden)]
    pub reading: TextReading,
}

impl TableReader {
    /// A reader that finds the table in a text, and takes its columns in the usual order unless they have names.
    pub fn new(weights: Weights) -> Self {
        Self { weights, columns: ColumnOrder::Auto, reading: TextReading::Auto }
    }

    /// The same, with this order for columns that have no names.
    #[must_use]
    pub fn with_columns(self, columns: ColumnOrder) -> Self {
        Self { columns, ..self }
    }

    /// The same, with this way of reading the text.
    #[must_use]
    pub fn with_reading(self, reading: TextReading) -> Self {
        Self { reading, ..self }
    }

    /// As [`read`](Self::read), with the line of a mistake.
    pub fn read_table(self, text: &str) -> Result<(MapTable, Vec<String>), ParseError> {
        let mut notes = Notes::default();
        let (Maps { mut rows, is_rearranged }, is_ambiguous) = match self.reading {
            TextReading::Literal => by_shape((1..).zip(text.split([';', '\n']))),
            TextReading::Auto => match posted::find(text, &mut notes)? {
                Found::Lines(lines) => by_shape(lines.iter().map(|(number, line)| (*number, &**line))),
                Found::Maps(maps) => Ok((maps, false)),
            },
        }?;
        let is_checked = self.weights == Weights::Auto;
        let mut warnings = notes.into_messages();
        warnings.extend((is_ambiguous && is_checked).then(|| {
            "each row was read as one map; if each column is one, label the rows a, b, c, d, e, f and p"
                .into()
        }));
        warnings.extend(match self.columns {
            ColumnOrder::Auto if is_rearranged || !is_checked => None,
            _ if is_rearranged => {
                Some("the names in the table give its order, so columns has no effect".into())
            }
            order => order.arrange(&mut rows),
        });
        let mut table = MapTable::from_rows(&rows, 1)?;
        warnings.extend(self.weights.settle(&mut table.probabilities()));
        Ok((table, warnings))
    }
}

/// The one grammar of tables, which goes by the number of rows and their lengths. Also returns whether they fit both
/// ways. Released recipes hold texts that were read by this alone, so what it accepts must keep its meaning.
fn by_shape<'a>(lines: impl Iterator<Item = NumberedLine<'a>>) -> Result<(Maps, bool), ParseError> {
    let lines = lines.map(|(number, line)| (number, line.trim())).filter(|line| !line.1.is_empty());
    let lines: Vec<_> = lines.take(MAX_LINES + 1).collect();
    let first = lines.iter().position(|line| plain::is_numeric(line.1)).unwrap_or(0);
    let first_line = lines.get(first).map_or(1, |line| line.0);
    if lines.len() > MAX_LINES {
        return Err(too_many(first_line));
    }
    printed::refuse_polar(&lines, first_line)?;
    let maps = |rows| Maps { rows, is_rearranged: false };
    let as_plain = || plain::rows(false, first_line, &lines[first..]).map(|rows| (maps(rows), false));
    match printed::read(&lines) {
        Ok(Some(printed)) => Ok((maps(printed.maps), printed.is_ambiguous)),
        Ok(None) => as_plain(),
        Err(error) => as_plain().map_err(|_| error),
    }
}
