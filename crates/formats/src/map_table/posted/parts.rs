//! Joins the parts of maps that a program or a file keeps apart.

use std::collections::HashSet;

use super::{
    columns::{self, Columns},
    row::{Entry, Row},
    sort::leave_out,
};
use crate::{Notes, map_table::weights::SUM_TOLERANCE};

/// Gives each matrix the shift that has its number, or else its place among the shifts, and makes one row of `p1`, `p2` and so on.
pub fn joined(rows: Vec<Row>) -> Vec<Row> {
    let is_one_weight = |row: &Row| {
        let is_numbered = |name: &String| name.strip_suffix(char::is_numeric).is_some_and(columns::is_weight);
        row.entries.len() == 1 && row.is_assigned && row.label.last().is_some_and(is_numbered)
    };
    let (weights, mut rows): (Vec<_>, Vec<_>) = rows.into_iter().partition(is_one_weight);
    let entries = weights
        .iter()
        .flat_map(|row| row.entries.clone())
        .map(|entry| Entry { key: None, ..entry })
        .collect();
    rows.extend(weights.first().map(|first| Row { label: vec!["p".into()], entries, ..first.clone() }));

    let is_matrix = |row: &Row| {
        row.keys()
            .is_some_and(|keys| [4, 9].contains(&keys.len()) && Columns::named(&keys).count() == keys.len())
    };
    let Some(side) = rows.iter().find(|row| is_matrix(row)).map(|row| row.entries.len().isqrt()) else {
        return rows;
    };
    let is_shift = |row: &Row| {
        row.list.is_some()
            && row.entries.len() == side
            && !row.label.last().is_some_and(|name| columns::is_weight(name))
    };
    let number = |row: &Row| {
        row.text.split(':').next()?.trim_start_matches(|char: char| !char.is_numeric()).parse::<u32>().ok()
    };
    let numbers = |is_part: &dyn Fn(&Row) -> bool| {
        rows.iter().filter(|row| is_part(row)).map(number).collect::<Vec<_>>()
    };
    let (of_matrices, of_shifts) = (numbers(&is_matrix), numbers(&is_shift));
    let are_numbered = !of_matrices.contains(&None)
        && of_matrices.iter().collect::<HashSet<_>>().len() == of_matrices.len()
        && of_shifts.iter().any(|number| of_matrices.contains(number));
    if !are_numbered && of_matrices.len() != of_shifts.len() {
        return rows;
    }
    let is_taken = |row: &Row| is_shift(row) && (!are_numbered || of_matrices.contains(&number(row)));
    let (shifts, mut rows): (Vec<_>, Vec<_>) = rows.into_iter().partition(is_taken);
    for (place, matrix) in rows.iter_mut().filter(|row| is_matrix(row)).enumerate() {
        let shift = if are_numbered {
            shifts.iter().find(|shift| number(shift) == number(matrix))
        } else {
            shifts.get(place)
        };
        let entries = shift.map_or(vec![Entry::default(); side], |shift| shift.entries.clone());
        let named = entries
            .into_iter()
            .zip(["tx", "ty", "tz"])
            .map(|(entry, key)| Entry { key: Some(key.into()), ..entry });
        matrix.entries.extend(named);
    }
    rows
}

/// The maps of Sedgewick and Wayne's layout: the weights, a row `a b e` for each map, and then a row `c d f` for each.
/// Either each of those three blocks begins with its size, or there is a gap before the last.
pub fn by_coordinate(all: &[Row], notes: &mut Notes) -> Option<Vec<Vec<f64>>> {
    let (rows, others): (Vec<_>, Vec<_>) = all.iter().partition(|row| !row.entries.is_empty());
    let has_sizes = rows.first()?.entries.len() == 1;
    let (weights, blocks) = rows[usize::from(has_sizes)..].split_first()?;
    let (count, length) = (weights.entries.len(), weights.entries.len() + usize::from(has_sizes));
    let (for_x, for_y) = blocks.split_at_checked(length).filter(|blocks| blocks.1.len() == length)?;
    let is_laid_out = if has_sizes {
        rows[0].values() == [count as f64]
            && [for_x, for_y].iter().all(|block| block[0].values() == [count as f64, 3.0])
    } else {
        let are_apart = for_y[0].line > for_x[count - 1].line + 1;
        are_apart && (weights.values().iter().sum::<f64>() - 1.0).abs() < SUM_TOLERANCE
    };
    let map = |((x, y), weight): ((&&Row, &&Row), f64)| match (&x.values()[..], &y.values()[..]) {
        (&[a, b, e], &[c, d, f]) if is_laid_out => Some(vec![a, b, c, d, e, f, weight]),
        _ => None,
    };
    let maps = for_x
        .iter()
        .zip(for_y)
        .skip(usize::from(has_sizes))
        .zip(weights.values())
        .map(map)
        .collect::<Option<_>>()?;
    others.into_iter().for_each(|row| leave_out(row, notes));
    Some(maps)
}
