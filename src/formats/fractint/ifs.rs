//! `.ifs`: rows of affine maps.

use std::fmt;

use bevy::math::{DAffine2, DAffine3, DMat3, DVec3};

use super::{
    Entry, ParseError,
    blocks::{self, Line},
};
use crate::{
    formats::text::excerpt,
    fractals::ifs::{MAX_MAPS, Map},
};

const PLANE_ROW: usize = 7;
const SPACE_ROW: usize = 13;
/// A map with no area still gets this weight, where probabilities have to be made up.
const MIN_WEIGHT: f64 = 0.01;

/// The maps of a system as people type them, in the plane or in space.
///
/// ```
/// use fiddlehead::MapTable;
///
/// let table = MapTable::from_rows(".5 0 0 .5 0 0 .5; .5 0 0 .5 .5 0 .5")?;
/// assert!(matches!(table, MapTable::Plane(maps) if maps.len() == 2));
/// # Ok::<(), String>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub enum MapTable {
    /// From rows of 7 numbers.
    Plane(Vec<Map<DAffine2>>),
    /// From rows of 13 numbers.
    Space(Vec<Map<DAffine3>>),
}

/// A file with no braces at all is one entry of bare rows, named `file_name`.
pub fn read(text: &str, file_name: &str) -> Result<Vec<Entry<MapTable>>, ParseError> {
    if blocks::lines(text).any(|line| line.text.contains('{')) {
        let is_row = |line: &str| line.split_whitespace().count() >= PLANE_ROW - 1 && is_numeric(line);
        return blocks::entries(text, is_row, |header, line, body| {
            maps(header.to_ascii_lowercase().contains("(3d)"), line, body)
        });
    }
    let rows: Vec<_> = blocks::lines(text)
        .skip_while(|line| !is_numeric(line.text))
        .filter(|line| !line.text.is_empty())
        .take(SPACE_ROW * MAX_MAPS + 1)
        .collect();
    Ok(rows
        .first()
        .map(|first| Entry {
            name: file_name.into(),
            line: first.number,
            content: maps(false, first.number, &rows),
        })
        .into_iter()
        .collect())
}

fn is_numeric(line: &str) -> bool {
    line.contains(|c: char| c.is_ascii_digit())
        && line.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "+-−–.,eE".contains(c))
}

fn numbers(line: Line) -> Result<Vec<f64>, ParseError> {
    let mut numbers = Vec::new();
    for word in line.text.split_whitespace().map(|word| word.trim_end_matches(',')) {
        if word.matches(',').count() == 1 && !word.contains('.') {
            return Err(ParseError::new(
                line.number,
                format!("{:?} looks like a decimal comma; write decimals with a point", excerpt(word)),
            ));
        }
        for item in word.split(',').filter(|item| !item.is_empty()) {
            let number = item.replace(['−', '–'], "-").parse().ok().filter(|number: &f64| number.is_finite());
            numbers.push(number.ok_or_else(|| {
                ParseError::new(line.number, format!("{:?} is not a number", excerpt(item)))
            })?);
            if numbers.len() > SPACE_ROW * MAX_MAPS {
                return Err(too_many(line.number));
            }
        }
    }
    Ok(numbers)
}

fn too_many(line: usize) -> ParseError {
    ParseError::new(line, format!("there are more than {MAX_MAPS} maps"))
}

fn maps(is_marked_3d: bool, line: usize, body: &[Line]) -> Result<MapTable, ParseError> {
    let mut all = Vec::new();
    let mut lengths = Vec::new();
    // Words beside the opening brace are a comment that has lost its semicolon.
    let is_remark = |row: &Line| {
        row.text.eq_ignore_ascii_case("(3d)")
            || row.number == line && row.text.starts_with(char::is_alphabetic)
    };
    for &line in body.iter().filter(|row| !is_remark(row)) {
        let row = numbers(line)?;
        lengths.push((line.number, row.len()));
        all.extend(row);
        if all.len() > SPACE_ROW * MAX_MAPS {
            return Err(too_many(line.number));
        }
    }
    if all.is_empty() {
        return Err(ParseError::new(line, "the entry has no maps"));
    }
    // Lines that all have one known length say more than the header does. Otherwise rows may wrap.
    let (marked, other) = if is_marked_3d { (SPACE_ROW, PLANE_ROW) } else { (PLANE_ROW, SPACE_ROW) };
    let by_lines = [marked, other, PLANE_ROW - 1, SPACE_ROW - 1]
        .into_iter()
        .find(|&width| lengths.iter().all(|&(_, length)| length == width));
    let width = by_lines.or(all.len().is_multiple_of(marked).then_some(marked)).ok_or_else(|| {
        let &(line, length) = lengths.iter().find(|&&(_, length)| length != marked).unwrap_or(&(line, 0));
        ParseError::new(
            line,
            format!(
                "a map has {marked} numbers, but this row has {length} and the entry {} in all",
                all.len()
            ),
        )
    })?;
    if all.len() / width > MAX_MAPS {
        return Err(too_many(line));
    }

    let rows = all.chunks(width);
    Ok(if width <= PLANE_ROW {
        let affine =
            |row: &[f64]| DAffine2::from_cols_array(&[row[0], row[2], row[1], row[3], row[4], row[5]]);
        MapTable::Plane(weigh(
            rows.map(|row| (affine(row), affine(row).matrix2.determinant(), row.get(PLANE_ROW - 1).copied())),
        ))
    } else {
        let affine = |row: &[f64]| {
            DAffine3::from_mat3_translation(
                DMat3::from_cols_slice(row).transpose(),
                DVec3::from_slice(&row[9..]),
            )
        };
        MapTable::Space(weigh(
            rows.map(|row| (affine(row), affine(row).matrix3.determinant(), row.get(SPACE_ROW - 1).copied())),
        ))
    })
}

/// Takes each map with its determinant, and its probability if it has one.
fn weigh<A>(maps: impl Iterator<Item = (A, f64, Option<f64>)> + Clone) -> Vec<Map<A>> {
    let weight = |determinant: f64| determinant.abs().max(MIN_WEIGHT).min(f64::from(f32::MAX));
    let total: f64 = maps.clone().map(|(_, determinant, _)| weight(determinant)).sum();
    maps.map(|(affine, determinant, given)| Map {
        affine,
        probability: given.unwrap_or(weight(determinant) / total),
    })
    .collect()
}

impl MapTable {
    /// Reads what `Display` writes: rows with `;` between them.
    ///
    /// # Errors
    /// If the text is no such table. The message names the row.
    pub fn from_rows(text: &str) -> Result<Self, String> {
        let rows = (1..).zip(text.split([';', '\n'])).map(|(number, row)| Line {
            number,
            text: row.trim(),
            follows_comment: false,
        });
        let rows: Vec<_> = rows.filter(|row| !row.text.is_empty()).collect();
        maps(false, 1, &rows)
            .map_err(|parse_error| format!("row {}: {}", parse_error.line, parse_error.cause))
    }
}

impl fmt::Display for MapTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |matrix: &[f64], shift: &[f64], probability: f64| {
            [matrix, shift, &[probability]]
                .concat()
                .iter()
                .map(|number| format!("{number:?}"))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let rows: Vec<_> = match self {
            Self::Plane(maps) => maps
                .iter()
                .map(|map| {
                    row(
                        &map.affine.matrix2.transpose().to_cols_array(),
                        &map.affine.translation.to_array(),
                        map.probability,
                    )
                })
                .collect(),
            Self::Space(maps) => maps
                .iter()
                .map(|map| {
                    row(
                        &map.affine.matrix3.transpose().to_cols_array(),
                        &map.affine.translation.to_array(),
                        map.probability,
                    )
                })
                .collect(),
        };
        f.write_str(&rows.join("; "))
    }
}
