//! `.ifs`: rows of affine maps.

use super::{Entry, blocks};
use crate::{
    MapTable, ParseError,
    map_table::{PLANE_ROW, plain},
};

/// The weights come back as they stand.
pub fn read(text: &str) -> Result<Vec<Entry<MapTable>>, ParseError> {
    let is_row = |line: &str| line.split_whitespace().count() >= PLANE_ROW - 1 && plain::is_numeric(line);
    blocks::entries(text, is_row, |header, line, body, _| {
        let lines: Vec<_> = body.iter().map(|row| (row.number, row.text)).collect();
        MapTable::from_rows(&plain::rows(header.to_ascii_lowercase().contains("(3d)"), line, &lines)?, line)
    })
}
