//! Turns the lists and objects of a program into rows.

use fiddlehead_maths::lsystem::Letters;
use serde_json::Value;

use super::{
    columns,
    row::{Dialect, Entry, Row, number},
};
use crate::{
    map_table::MAP_LENGTHS,
    posted::literal::{Literal, quotation},
};

/// Numbers with only spaces between them, as NumPy and MATLAB print them, are read from their lines. So is one
/// long list with a map on each line.
pub fn is_wanted(literal: &Literal) -> bool {
    let leaves = leaves(&literal.value);
    let is_spaced = |leaf: &&str| {
        leaf.split([' ', ';']).filter(|word| number(word).is_some()).count() > 1 && !leaf.contains(['/', '*'])
    };
    let lines = literal.value_lines.chunk_by(|a, b| a == b);
    let is_flat = literal.value.as_array().is_some_and(|items| items.iter().all(Value::is_string));
    let has_rows =
        is_flat && lines.clone().count() > 1 && lines.clone().all(|line| MAP_LENGTHS.contains(&line.len()));
    !has_rows
        && leaves.len() > 1
        && !leaves.iter().any(|leaf| is_spaced(leaf) && !leaf.contains(char::is_alphabetic))
}

pub fn rows(literal: &Literal) -> Vec<Row> {
    // A declaration such as `double p[4]` ends in its name.
    let declared = if literal.name.is_empty() { literal.function } else { literal.name }.text();
    let name = declared.split([':', '[']).next().unwrap_or_default().split_whitespace().next_back();
    let mut walker = Walker { lines: &literal.value_lines, rows: Vec::new() };
    walker.value(name.unwrap_or_default(), &literal.value);
    walker.rows.iter_mut().for_each(|row| row.list = Some(literal.letters[0].position.line));
    walker.rows
}

fn leaves(value: &Value) -> Vec<&str> {
    match value {
        Value::Array(items) => items.iter().flat_map(leaves).collect(),
        Value::Object(pairs) => pairs.values().flat_map(leaves).collect(),
        _ => Vec::from_iter(value.as_str()),
    }
}

fn scalar(value: &Value) -> Option<f64> {
    number(&value.as_str()?.replace(' ', ""))
}

/// An expression as its value. A number in parentheses stays in them.
fn plain(leaf: &str) -> String {
    let leaf = leaf.replace(' ', "");
    number(&leaf).filter(|_| leaf.contains("sqrt")).map_or(leaf, |value| value.to_string())
}

fn vector(value: &Value) -> Option<Vec<f64>> {
    value.as_array()?.iter().map(scalar).collect()
}

/// A list may be the only argument of a function such as `array`.
fn unwrapped(value: &Value) -> &Value {
    value.get(0).filter(|only| only.is_array() && value.get(1).is_none()).unwrap_or(value)
}

/// The coefficients of a matrix or a shift, with their names.
fn named_part(value: &Value) -> Option<Vec<(String, f64)>> {
    let value = unwrapped(value);
    let matrix = match vector(value) {
        Some(shift) if [2, 3].contains(&shift.len()) => {
            return Some(["tx", "ty", "tz"].map(String::from).into_iter().zip(shift).collect());
        }
        Some(flat) if [4, 9].contains(&flat.len()) => {
            flat.chunks(flat.len().isqrt()).map(Vec::from).collect()
        }
        Some(_) => return None,
        None => value.as_array()?.iter().map(vector).collect::<Option<Vec<_>>>()?,
    };
    let (height, width) = (matrix.len(), matrix.first()?.len());
    // A square one may have a last row for homogeneous coordinates.
    let is_homogeneous = height > 2
        && matches!(&matrix[height - 1][..], [zeros @ .., 1.0] if zeros.iter().all(|&zero| zero == 0.0));
    let height = height - usize::from(is_homogeneous);
    let cells = (0..height).flat_map(|row| (0..width).map(move |column| (row, column)));
    let named = |(row, column): (usize, usize)| (format!("m{row}{column}"), matrix[row][column]);
    let fits = [2, 3].contains(&height)
        && [height, height + 1].contains(&width)
        && matrix.iter().all(|row| row.len() == width);
    fits.then(|| cells.map(named).collect())
}

/// The numbers of an object or list that is one map, with their names. Its texts are its title.
fn named_map(value: &Value) -> Option<Vec<(String, f64)>> {
    let value = unwrapped(value);
    let parts: Vec<_> = match value {
        Value::Object(pairs) => pairs.iter().map(|(name, part)| (&**name, part)).collect(),
        Value::Array(_) if vector(value).is_none() && named_part(value).is_some() => {
            return named_part(value);
        }
        Value::Array(parts) if !parts.iter().all(Value::is_string) => {
            parts.iter().map(|part| ("p", part)).collect()
        }
        _ => return None,
    };
    let mut named = Vec::new();
    let mut lists = 0;
    for (name, part) in parts {
        match (scalar(part), vector(part)) {
            (Some(number), _) => named.push((name.into(), number)),
            (_, None)
                if part
                    .as_object()
                    .is_some_and(|pairs| pairs.values().all(|value| scalar(value).is_some())) =>
            {
                named.extend(
                    part.as_object()?.iter().filter_map(|(name, value)| Some((name.clone(), scalar(value)?))),
                )
            }
            // It is left out by its name.
            (_, Some(_)) if name.starts_with("colo") => {
                named.push((name.into(), 0.0));
                continue;
            }
            (_, Some(all)) if all.len() == 6 => named.extend("abcdef".chars().map(String::from).zip(all)),
            _ if part.is_string() && !(value.is_object() && columns::is_name(name)) => {}
            _ => named.extend(named_part(part)?),
        }
        lists += usize::from(!part.is_string());
    }
    // More lists than a matrix and a shift are the rows or columns of a whole table.
    let names: Vec<_> = named.iter().map(|pair| &pair.0).collect();
    (lists <= 2 && columns::Columns::named(&names).count() >= 4).then_some(named)
}

struct Walker<'a> {
    /// Those of the leaves that are still to come.
    lines: &'a [usize],
    rows: Vec<Row>,
}

impl Walker<'_> {
    fn value(&mut self, name: &str, value: &Value) {
        let line = self.lines.first().copied().unwrap_or(1);
        let text = quotation(name, value);
        let row = match (named_map(value), value) {
            (Some(named), _) => {
                let entry = |(key, value)| Entry { value, key: Some(key), ..Entry::default() };
                Some(Row { line, text, entries: named.into_iter().map(entry).collect(), ..Row::default() })
            }
            // pandas saves a column as an object whose keys count the rows.
            (None, Value::Object(pairs)) if pairs.keys().all(|key| key.parse::<u32>().is_ok()) => {
                return self.value(name, &pairs.values().cloned().collect());
            }
            (None, Value::Object(pairs)) => {
                return pairs.iter().for_each(|(name, value)| self.value(name, value));
            }
            (None, Value::Array(items)) if !items.iter().all(Value::is_string) => {
                // In `array([…], dtype=float)` the name belongs to the only list.
                let is_wrapper = items.iter().filter(|item| item.is_array()).count() == 1;
                return items.iter().for_each(|item| self.value(if is_wrapper { name } else { "" }, item));
            }
            _ if name == "dtype" => None,
            _ => {
                let cells: Vec<_> = leaves(value).iter().map(|leaf| plain(leaf)).collect();
                let mut row = Row::read(line, &cells.join("\t"), Dialect::default());
                row.is_assigned = !name.is_empty() || value.is_string();
                row.label.splice(0..0, row.is_assigned.then(|| name.into()));
                Some(Row { text, ..row })
            }
        };
        self.rows.extend(row);
        self.lines = &self.lines[leaves(value).len().min(self.lines.len())..];
    }
}
