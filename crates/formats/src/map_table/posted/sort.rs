//! Tells the rows of a table from the lines round it, and notes what is doubtful in them.

use std::collections::HashMap;

use super::{
    columns, header,
    row::{Brackets, Row},
};
use crate::{
    Notes, ParseError,
    map_table::{MIN_ROW, PLANE_ROW, SPACE_ROW, weights::SUM_TOLERANCE},
};

pub fn leave_out(row: &Row, notes: &mut Notes) {
    let values = row.all_values();
    let is_heading = values.len() > 1 && (1..).zip(values).all(|(count, value)| value == f64::from(count));
    if !is_heading {
        notes.leave_out(row.line, &row.text);
    }
}

/// Any row of weights, and the rows of the table. The others are left out.
pub fn sort_out(mut all: Vec<Row>, notes: &mut Notes) -> Result<(Option<Row>, Vec<Row>), ParseError> {
    let is_weights = |row: &Row| {
        !row.entries.is_empty()
            && row.keys().is_none()
            && row.label.last().is_some_and(|name| columns::is_weight(name))
    };
    let has_maps = all.iter().any(|row| row.entries.len() >= MIN_ROW && !is_weights(row));
    let only_weights = all
        .iter()
        .position(is_weights)
        .filter(|_| has_maps && all.iter().filter(|row| is_weights(row)).count() == 1);
    let weights = only_weights.map(|index| all.remove(index));

    let with_numbers = || all.iter().filter(|row| row.entries.len() > 1);
    let assigned = with_numbers().filter(|row| row.is_assigned).count();
    let are_few_assigned = 2 * assigned < with_numbers().count();
    let first = with_numbers().next().map(|row| row.line);
    let mut widths = HashMap::<_, usize>::new();
    with_numbers().for_each(|row| *widths.entry(row.entries.len()).or_default() += 1);
    let is_row = |row: &Row| {
        let count = row.all_values().len();
        let opens_list =
            Some(row.line) == first && row.text.contains(['[', '{']) && row.entries.len() >= MIN_ROW;
        match row.entries.len() {
            _ if row.keys().is_some() => true,
            0 => false,
            _ if !row.has_words() => true,
            _ if row.is_assigned && are_few_assigned && !opens_list => false,
            MIN_ROW.. => true,
            // A row with a mistake in it, or one of a table with a map in each column.
            width => {
                count >= MIN_ROW - 1 && count > row.label.len() + row.remark.len() - (count - width)
                    || !has_maps && widths.get(&width) >= Some(&MIN_ROW)
            }
        }
    };
    let (rows, others): (Vec<_>, Vec<_>) = all.iter().cloned().partition(is_row);
    if let Some(equation) =
        others.iter().find(|row| rows.is_empty() && row.text.contains('=') && row.text.contains('x'))
    {
        return Err(ParseError::new(
            equation.line,
            "equations are not read; write x' = ax + by + e and y' = cx + dy + f as a row a b c d e f p",
        ));
    }
    others.iter().for_each(|row| leave_out(row, notes));
    Ok((weights, rows))
}

/// Gives a sign to numbers in parentheses and after a lone dash, and notes numbers that are among words.
pub fn settle_signs(rows: &mut [Row], notes: &mut Notes) {
    let all = |test: &dyn Fn(&Row) -> bool| rows.len() > 1 && rows.iter().all(test);
    let has_dash = |row: &Row| row.label.last().is_some_and(|word| word == "-");
    let is_list = all(&has_dash);
    let are_numbers = all(&|row| row.entries[0].brackets.is_some()) && header::is_numbered(rows);
    let are_weights = all(&|row| {
        [PLANE_ROW, SPACE_ROW].contains(&row.entries.len())
            && row.entries[row.entries.len() - 1].brackets.is_some()
    });
    for row in rows {
        if has_dash(row) && !is_list {
            row.entries[0].value *= -1.0;
        }
        let end = row.entries.len() - usize::from(are_weights);
        for entry in
            row.entries[..end].iter_mut().skip(usize::from(are_numbers)).filter(|entry| entry.value > 0.0)
        {
            let value = entry.value;
            match entry.brackets {
                Some(Brackets::Round) => {
                    entry.value = -value;
                    notes.remark(row.line, format!("({value}) is read as -{value}, as spreadsheets mean it; without parentheses it is positive"));
                }
                Some(Brackets::Square) => notes
                    .remark(row.line, format!("[{value}] is read as positive; write -{value} if it is not")),
                None => {}
            }
        }
        if row.remark.iter().any(|word| word.contains(char::is_numeric)) {
            notes.leave_out_part(row.line, &row.remark.join(" "));
        }
    }
}

/// Refuses rows that fall into two lists, or into two blocks whose weights each add up to 1 or that a title parts.
pub fn refuse_second_table(rows: &[Row]) -> Result<(), ParseError> {
    /// A blank line and a title lie between rows that are this far apart.
    const TITLE_GAP: usize = 3;

    let has_all_weight = |rows: &[Row]| {
        let weights = rows
            .iter()
            .map(|row| row.entries.last().filter(|_| [PLANE_ROW, SPACE_ROW].contains(&row.entries.len())));
        weights
            .map(|weight| Some(weight?.value))
            .sum::<Option<f64>>()
            .is_some_and(|sum| (sum - 1.0).abs() < SUM_TOLERANCE)
    };
    let is_start = |&index: &usize| {
        let [.., before, last] = &rows[..index] else { return false };
        let [first, after, ..] = &rows[index..] else { return false };
        let is_other_list = last.list != first.list
            && before.list == last.list
            && first.list == after.list
            && first.list.is_some()
            && last.list.is_some();
        let is_apart = |gap| {
            first.list.is_none()
                && first.line >= last.line + gap
                && last.line == before.line + 1
                && after.line == first.line + 1
        };
        let has_weights = [PLANE_ROW, SPACE_ROW].contains(&first.entries.len());
        is_other_list
            || if has_weights {
                is_apart(2) && has_all_weight(&rows[..index])
            } else {
                is_apart(TITLE_GAP) && first.entries.len() >= MIN_ROW
            }
    };
    match (0..rows.len()).find(is_start) {
        Some(index) => Err(ParseError::new(rows[index].line, "this is a second table; give one at a time")),
        None => Ok(()),
    }
}
