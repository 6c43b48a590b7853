//! Finds a table in a text as people save it: from a spreadsheet, a program or a page.
//!
//! Where names say which number is which, this gives the maps. Otherwise it gives plain lines for the grammar.

mod code;
mod columns;
mod header;
mod lines;
mod matlab;
mod parts;
mod row;
mod sort;

use fiddlehead_maths::ifs::MAX_MAPS;

use self::{
    columns::Columns,
    row::Row,
    sort::{leave_out, settle_signs, sort_out},
};
use super::{MAP_LENGTHS, MIN_ROW, PLANE_ROW, SPACE_ROW, printed};
use crate::{Notes, ParseError, excerpt};

const MAX_BYTES: usize = 256 << 10;
const MAX_LINES: usize = 8_000;

pub struct Maps {
    pub rows: Vec<Vec<f64>>,
    /// Names put the numbers in another order than they had.
    pub is_rearranged: bool,
}

pub enum Found {
    Maps(Maps),
    /// Each with its number. They may be rows, columns or wrapped rows.
    Lines(Vec<(usize, String)>),
}

/// Whether a text has rows of numbers, even if it has mistakes too.
pub fn is_table(text: &str) -> bool {
    let rows = lines::rows(within_limits(text));
    let counts = rows.iter().map(|row| row.all_values().len());
    let (long, short) = (
        counts.clone().filter(|&count| count >= MIN_ROW - 2).count(),
        counts.filter(|&count| count > 1).count(),
    );
    // A bare list on one line is one of angles.
    let is_flat_list = |row: &Row| {
        row.entries.len() >= 2 * MIN_ROW
            && (row.is_assigned && row.text.contains('.') || row.text.contains("],"))
    };
    long > 1
        || short >= MIN_ROW
        || parts::by_coordinate(&rows, &mut Notes::default()).is_some()
        || long == 1 && rows.iter().any(|row| header::is_header(row) || is_flat_list(row))
}

/// As much of a text as may be read.
fn within_limits(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(MAX_BYTES)];
    text.match_indices(['\n', ';']).nth(MAX_LINES).map_or(text, |(end, _)| &text[..end])
}

pub fn find(text: &str, notes: &mut Notes) -> Result<Found, ParseError> {
    if within_limits(text).len() < text.len() {
        let cause = format!(
            "a table can have at most {MAX_MAPS} maps, in {MAX_LINES} lines and {} kB",
            MAX_BYTES >> 10
        );
        return Err(ParseError::new(1, cause));
    }
    let all = parts::joined(lines::rows(text));
    if let Some(rows) = parts::by_coordinate(&all, notes) {
        return Ok(Found::Maps(Maps { rows, is_rearranged: true }));
    }
    let first_line = all.iter().find(|row| row.entries.len() > 1).map_or(1, |row| row.line);
    let words: Vec<_> = all
        .iter()
        .map(|row| {
            (
                row.line,
                row.label.iter().chain(row.keys().iter().flatten()).cloned().collect::<Vec<_>>().join(" "),
            )
        })
        .collect();
    printed::refuse_polar(
        &words.iter().map(|(line, text)| (*line, &**text)).collect::<Vec<_>>(),
        first_line,
    )?;
    let is_polar = |row: &&Row| {
        row.label.len() >= MIN_ROW
            && ["scale", "rot"]
                .iter()
                .all(|start| row.label.iter().any(|word| word.to_lowercase().starts_with(start)))
    };
    if let Some(header) =
        all.iter().find(is_polar).filter(|row| !header::is_complete(row) && row.label.len() <= PLANE_ROW + 1)
    {
        return Err(printed::polar(header.line));
    }
    if let Some(found) = by_named_rows(&all, notes)? {
        return Ok(found);
    }
    let (headers, all): (Vec<_>, Vec<_>) = all.into_iter().partition(header::is_header);
    let (weights, mut rows) = sort_out(all, notes)?;
    if rows.is_empty() {
        return Err(ParseError::new(
            1,
            "there is no row of numbers; write each map as a b c d e f p, for x' = ax + by + e and y' = cx + dy + f",
        ));
    }
    settle_signs(&mut rows, notes);
    sort::refuse_second_table(&rows)?;
    let is_numbered = header::is_numbered(&rows);
    if let Some(row) = rows.iter().find(|row| row.lacks_a_cell(is_numbered)) {
        return Err(ParseError::new(row.line, "a cell is empty; write 0 in it"));
    }
    // In a text of one line, messages count the rows.
    if !text.trim().contains('\n') {
        (1..).zip(&mut rows).for_each(|(number, row)| row.line = number);
    }
    let header = header::choose(headers, text, notes)?;
    let found = arrange(&rows, header.as_ref(), notes)?;
    let Some(weights) = weights else { return Ok(found) };
    let maps = match found {
        Found::Maps(maps) => maps,
        Found::Lines(_) => Maps { rows: rows.iter().map(Row::values).collect(), is_rearranged: false },
    };
    Ok(Found::Maps(Maps { rows: with_weights(maps.rows, &weights, notes)?, ..maps }))
}

/// A table with a map in each column, whose rows are labelled with the names of the coefficients.
fn by_named_rows(all: &[Row], notes: &mut Notes) -> Result<Option<Found>, ParseError> {
    let is_named = |row: &&Row| {
        !row.entries.is_empty()
            && row.keys().is_none()
            && row.label.last().is_some_and(|name| columns::is_name(name))
    };
    let (named, others): (Vec<_>, Vec<_>) = all.iter().partition(is_named);
    let columns = Columns::named(&named.iter().filter_map(|row| row.label.last()).collect::<Vec<_>>());
    if !columns.is_complete() {
        return Ok(None);
    }
    let (mut rows, mut others) = (Vec::new(), others);
    for (row, place) in named.iter().zip(&columns.places) {
        if place.is_some() { rows.push((*row).clone()) } else { others.push(row) }
    }
    others.iter().for_each(|row| leave_out(row, notes));
    settle_signs(&mut rows, notes);
    let width = same_width(&rows)?;
    let columns = Columns::named(&rows.iter().filter_map(|row| row.label.last()).collect::<Vec<_>>());
    let maps = (0..width)
        .map(|map| columns.arrange(&rows.iter().map(|row| row.entries[map].value).collect::<Vec<_>>()))
        .collect();
    Ok(Some(Found::Maps(Maps { rows: maps, is_rearranged: !columns.is_in_usual_order() })))
}

fn same_width(rows: &[Row]) -> Result<usize, ParseError> {
    let count = |width: usize| rows.iter().filter(|row| row.entries.len() == width).count();
    let width = rows
        .iter()
        .take(16)
        .map(|row| row.entries.len())
        .max_by_key(|&width| (count(width), width))
        .unwrap_or(0);
    let Some(odd) = rows.iter().find(|row| row.entries.len() != width) else { return Ok(width) };
    let counts = format!("the row has {} numbers where another has {width}", odd.entries.len());
    let word = odd.remark.first().or(odd.label.last()).filter(|_| odd.entries.len() < width);
    Err(ParseError::new(
        odd.line,
        word.map_or(counts.clone(), |word| format!("{:?} is not a number, and {counts}", excerpt(word))),
    ))
}

fn arrange(rows: &[Row], header: Option<&Row>, notes: &mut Notes) -> Result<Found, ParseError> {
    let has_keys = rows.iter().any(|row| row.keys().is_some());
    let is_wrapped = rows.iter().all(|row| !row.has_words()) && !has_keys;
    let names = match (header, same_width(rows)) {
        _ if has_keys => None,
        (Some(header), Ok(MIN_ROW..)) => Some(header::names(header, rows)?),
        (_, Err(error)) if !is_wrapped => return Err(error),
        (Some(header), width) if !Columns::named(&header.label).is_in_usual_order() => {
            return Err(width.err().unwrap_or(ParseError::new(
                header.line,
                "with this header, each map needs a row of its own",
            )));
        }
        _ => {
            let line = |row: &Row| {
                let numbers: Vec<_> = row.values().iter().map(|value| format!("{value:?}")).collect();
                (
                    row.line,
                    format!(
                        "{} {}",
                        if row.label.is_empty() || rows.len() == 1 { "" } else { "map" },
                        numbers.join(" ")
                    ),
                )
            };
            return Ok(Found::Lines(rows.iter().map(line).collect()));
        }
    };
    let mut maps: Vec<Vec<f64>> = Vec::new();
    let mut is_rearranged = false;
    for (index, row) in rows.iter().enumerate() {
        let names = names.clone().or_else(|| row.keys()).unwrap_or_default();
        let columns = Columns::named(&names);
        let map = columns.arrange(&row.values());
        if !columns.is_complete() || maps.first().is_some_and(|first| first.len() != map.len()) {
            let cause = format!(
                "{:?} is not a whole map; each needs a, b, c, d, e and f, and all or none need p",
                excerpt(&row.text)
            );
            return Err(ParseError::new(row.line, cause));
        }
        let unknown = names
            .iter()
            .zip(&columns.places)
            .filter(|(name, place)| place.is_none() && !name.is_empty() && (has_keys || index == 0));
        unknown
            .for_each(|(name, _)| notes.leave_out_part(header.map_or(row.line, |header| header.line), name));
        is_rearranged |= !columns.is_in_usual_order();
        maps.push(map);
    }
    Ok(Found::Maps(Maps { rows: maps, is_rearranged }))
}

fn with_weights(
    mut maps: Vec<Vec<f64>>,
    weights: &Row,
    notes: &mut Notes,
) -> Result<Vec<Vec<f64>>, ParseError> {
    let width = maps[0].len();
    let has_own = [PLANE_ROW, SPACE_ROW].contains(&width);
    if !MAP_LENGTHS.contains(&width) || maps.iter().any(|map| map.len() != width) {
        Err(ParseError::new(
            weights.line,
            "with the weights apart, each map needs a row of 6 numbers, or of 12 in space",
        ))
    } else if has_own {
        notes.leave_out(weights.line, &weights.text);
        Ok(maps)
    } else if weights.entries.len() == maps.len() {
        maps.iter_mut().zip(weights.values()).for_each(|(map, weight)| map.push(weight));
        Ok(maps)
    } else {
        Err(ParseError::new(
            weights.line,
            format!("there are {} weights for {} maps", weights.entries.len(), maps.len()),
        ))
    }
}
