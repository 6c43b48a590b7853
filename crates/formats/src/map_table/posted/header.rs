//! Matches the names of a header to the numbers of the rows.

use super::{
    columns::{self, Columns},
    lines,
    row::Row,
};
use crate::{Notes, ParseError, excerpt};

/// A line with fewer names of coefficients is no header.
const MIN_NAMES: usize = 4;

/// Whether a line of words is meant as a header, though it may lack some names.
pub fn is_header(row: &Row) -> bool {
    let count = Columns::named(&row.label).count().max(Columns::named(&row.cells).count());
    row.entries.is_empty() && count >= MIN_NAMES && row.label.len() <= 3 * count && !row.is_assigned
        || is_complete(row) && row.label.len() < 10
}

pub fn is_complete(header: &Row) -> bool {
    header.entries.is_empty()
        && [&header.label, &header.cells].into_iter().any(|names| Columns::named(names).is_complete())
}

/// Whether the first column numbers the rows.
pub fn is_numbered(rows: &[Row]) -> bool {
    let counts_from =
        |first: u32| (first..).zip(rows).all(|(count, row)| row.entries[0].value == f64::from(count));
    counts_from(1) || counts_from(0)
}

/// A name for each number of the rows, which all have as many. An empty one stands for the numbers of the rows.
pub fn names(header: &Row, rows: &[Row]) -> Result<Vec<String>, ParseError> {
    let width = rows[0].entries.len();
    let has_own_cells = rows.iter().all(|row| {
        row.entries.iter().map(|entry| entry.cell).eq(rows[0].entries.iter().map(|entry| entry.cell))
    });
    let by_cell =
        rows[0].entries.iter().map(|entry| header.cells.get(entry.cell).cloned()).collect::<Option<Vec<_>>>();
    let mut candidates =
        Vec::from_iter(by_cell.filter(|_| has_own_cells && header.cells.len() >= rows[0].cells.len()));
    let first = header.label.iter().position(|word| columns::is_name(word)).unwrap_or(0);
    let last = header.label.iter().rposition(|word| columns::is_name(word)).map_or(first, |last| last + 1);
    // A `w` in front of the coefficients may head the maps' names, and the weights may have no name.
    let after_w =
        first + usize::from(header.label.get(first).is_some_and(|word| word.eq_ignore_ascii_case("w")));
    let numbers = if is_numbered(rows) { &[String::new()][..] } else { &[] };
    let runs = [
        &header.label[after_w..last],
        &header.label[first..last],
        &header.label[after_w..],
        &header.label[..],
    ];
    for weights in [&[][..], &["p".to_owned()]] {
        candidates
            .extend(runs.iter().flat_map(|run| [[run, weights].concat(), [numbers, run, weights].concat()]));
    }
    let fits = |names: &Vec<String>| names.len() == width && Columns::named(names).is_complete();
    let mut names = candidates.into_iter().find(fits).ok_or_else(|| {
        let cause = format!(
            "the header {:?} does not fit the rows, which have {width} numbers",
            excerpt(&header.text)
        );
        ParseError::new(header.line, cause)
    })?;
    if is_numbered(rows)
        && (!columns::is_name(&names[0])
            || names[0].eq_ignore_ascii_case("w")
            || names[0].eq_ignore_ascii_case("i"))
    {
        names[0].clear();
    }
    Ok(names)
}

/// The header among the lines, or else one in a comment, as NumPy saves it.
pub fn choose(headers: Vec<Row>, text: &str, notes: &mut Notes) -> Result<Option<Row>, ParseError> {
    let (mut complete, partial): (Vec<_>, Vec<_>) = headers.into_iter().partition(is_complete);
    for row in partial {
        if complete.is_empty() && !Columns::named(&row.label).is_in_usual_order() {
            return Err(ParseError::new(
                row.line,
                format!("the header {:?} lacks some of a b c d e f; name each column", excerpt(&row.text)),
            ));
        }
        notes.leave_out(row.line, &row.text);
    }
    if complete.is_empty() {
        complete.extend(
            lines::comments(text).find(|row| is_header(row) && is_complete(row) && !row.text.contains('+')),
        );
    }
    match complete.iter().find(|other| other.label != complete[0].label) {
        Some(other) => Err(ParseError::new(other.line, "this is a second header; give one table at a time")),
        None => Ok(complete.into_iter().next()),
    }
}
