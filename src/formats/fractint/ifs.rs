//! `.ifs`: rows of affine maps.

use super::{Entry, blocks};
use crate::formats::{
    map_table::{MapTable, PLANE_ROW, Weights, plain},
    parse_error::ParseError,
};

/// A file with no braces at all is one table, as it might be printed, named `file_name`. Its weights come back
/// as probabilities, and those of entries as they stand.
pub fn read(text: &str, file_name: &str) -> Result<Vec<Entry<MapTable>>, ParseError> {
    if blocks::lines(text).any(|line| line.text.contains('{')) {
        let is_row = |line: &str| line.split_whitespace().count() >= PLANE_ROW - 1 && plain::is_numeric(line);
        return blocks::entries(text, is_row, |header, line, body| {
            let rows: Vec<_> = body.iter().map(|row| (row.number, row.text)).collect();
            plain::read(header.to_ascii_lowercase().contains("(3d)"), line, &rows)
        });
    }
    let lines = || blocks::lines(text).map(|line| (line.number, line.text));
    let has_numbers = |text: &str| {
        let numbers = text.split(|char: char| !char.is_ascii_digit() && char != '.');
        plain::is_numeric(text) || numbers.filter(|digits| digits.parse::<f64>().is_ok()).count() > 1
    };
    let Some((line, _)) = lines().find(|line| has_numbers(line.1)) else { return Ok(Vec::new()) };
    let table = MapTable::from_lines(lines(), Weights::Auto);
    let warning =
        table.as_ref().ok().map(|(_, warnings)| warnings.join("; ")).filter(|text| !text.is_empty());
    Ok(vec![Entry { name: file_name.into(), line, content: table.map(|(table, _)| table), warning }])
}
