//! Cuts a text into rows, and sets its comments aside.

use fiddlehead_maths::lsystem::Letters;

use super::{
    code, matlab,
    row::{Dialect, Row},
};
use crate::{
    map_table::PLANE_ROW,
    posted::{
        literal::{self, Piece},
        markup,
    },
};

/// A line and its comment.
fn split_comment(line: &str) -> (&str, &str) {
    // A spreadsheet's header may begin with `#` for the numbers of the rows, or with an empty cell.
    let is_cells =
        line.starts_with(['#', ';']) && line[1..].matches(';').count() > 1 || line.starts_with("#,");
    // Its errors, such as #N/A, fill a cell.
    let is_cells = is_cells
        || ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!"]
            .iter()
            .any(|error| line.contains(error));
    let whole = line.starts_with([';', '%']).then_some(0);
    let start = ["#", "//", "/*"].into_iter().filter_map(|mark| line.find(mark)).chain(whole).min();
    line.split_at(start.filter(|_| !is_cells).unwrap_or(line.len()))
}

/// The words of each comment, any of which may be a header.
pub fn comments(text: &str) -> impl Iterator<Item = Row> {
    let comments = (1..).zip(text.lines()).map(|(line, text)| (line, split_comment(text.trim()).1));
    comments.filter(|comment| !comment.1.is_empty()).map(|(line, comment)| {
        Row::read(line, &comment.replace(['#', '/', '*', ';', '%'], " "), Dialect::default())
    })
}

pub fn rows(text: &str) -> Vec<Row> {
    let text = &matlab::as_lists(text);
    let letters = markup::plain(text);
    let pieces = literal::pieces(&letters, code::is_wanted);
    let typed_lines: Vec<_> = text.split('\n').collect();
    let code_of = |piece: &Piece| match piece {
        Piece::Line(letters) => {
            // Tabs at the start are empty cells.
            let typed = typed_lines[letters[0].position.line as usize - 1];
            "\t".repeat(typed.len() - typed.trim_start_matches('\t').len()) + split_comment(&letters.text()).0
        }
        Piece::Literal(_) => String::new(),
    };
    let lines: Vec<_> = pieces.iter().map(code_of).collect();
    let dialect = Dialect::of(&lines.iter().map(String::as_str).collect::<Vec<_>>());
    let mut rows = Vec::new();
    for (piece, text) in pieces.iter().zip(&lines) {
        match piece {
            Piece::Literal(literal) => rows.extend(code::rows(literal)),
            Piece::Line(_) if text.trim_matches('"').to_lowercase().starts_with("sep=") => {}
            Piece::Line(letters) => {
                rows.extend(rows_of_line(letters[0].position.line as usize, text, dialect))
            }
        }
    }
    rows.retain(|row| {
        !row.entries.is_empty() || row.label.iter().any(|word| word.contains(|char| !"-=_*+".contains(char)))
    });
    rows
}

/// Outside a spreadsheet, `;` begins another row, or as in Fractint a comment.
fn rows_of_line(line: usize, text: &str, dialect: Dialect) -> Vec<Row> {
    if dialect.has_semicolons {
        return vec![Row::read(line, text, dialect)];
    }
    let mut rows: Vec<Row> = Vec::new();
    for row in text.split(';').map(|part| Row::read(line, part, dialect)) {
        let is_comment = rows.last().is_some_and(|before| {
            let is_alike = row.entries.len() == before.entries.len() && row.entries.len() > 1;
            before.entries.len() > 1
                && row.has_words()
                && !is_alike
                && row.all_values().len() < PLANE_ROW - 2
                && !row.is_assigned
        });
        if is_comment {
            break;
        }
        rows.push(row);
    }
    rows
}
