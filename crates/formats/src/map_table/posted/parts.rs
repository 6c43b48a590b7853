//! Joins the parts of maps that a program keeps in variables of their own.

use super::{
    columns::{self, Columns},
    row::{Entry, Row},
};

/// Gives each matrix the shift that has its place among the shifts, and makes one row of `p1`, `p2` and so on.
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
    if rows.iter().filter(|row| is_matrix(row)).count() != rows.iter().filter(|row| is_shift(row)).count() {
        return rows;
    }
    let (shifts, mut rows): (Vec<_>, Vec<_>) = rows.into_iter().partition(is_shift);
    for (matrix, shift) in rows.iter_mut().filter(|row| is_matrix(row)).zip(shifts) {
        let named = shift
            .entries
            .into_iter()
            .zip(["tx", "ty", "tz"])
            .map(|(entry, key)| Entry { key: Some(key.into()), ..entry });
        matrix.entries.extend(named);
    }
    rows
}
