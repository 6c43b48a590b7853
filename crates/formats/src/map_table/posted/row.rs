//! One line of a table, cut into its label, its numbers and what follows them.

use std::collections::HashMap;

use fiddlehead_maths::lsystem::{Field, book::expression::constant_value, text::letters};

use super::columns;
use crate::map_table::{MAP_LENGTHS, MIN_ROW, printed};

/// How a whole table writes its cells.
#[derive(Debug, Clone, Copy, Default)]
pub struct Dialect {
    /// Semicolons part cells, and not rows.
    pub has_semicolons: bool,
    pub has_decimal_commas: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Brackets {
    Round,
    Square,
}

#[derive(Debug, Clone, Default)]
pub struct Entry {
    pub value: f64,
    /// The name that it is given, as in `a = 0.85`.
    pub key: Option<String>,
    /// The index of its cell, where a delimiter parts them.
    pub cell: usize,
    /// It stands alone in these.
    pub brackets: Option<Brackets>,
}

#[derive(Debug, Clone, Default)]
pub struct Row {
    pub line: usize,
    pub text: String,
    /// The first line of the program's list that it is from.
    pub list: Option<u32>,
    pub cells: Vec<String>,
    /// The words before the first number.
    pub label: Vec<String>,
    /// The label ends in `:` or `=`.
    pub is_assigned: bool,
    pub entries: Vec<Entry>,
    /// The words from the first one after the numbers.
    pub remark: Vec<String>,
}

/// A decimal, a fraction, a percentage or a term with a square root, perhaps with the `f` of C.
pub fn number(word: &str) -> Option<f64> {
    let with_root = || {
        let (before, after) = word.split_once('√').unwrap_or(("", ""));
        let digits = after.find(|char: char| !char.is_ascii_digit()).unwrap_or(after.len());
        let spelled = if after.is_empty() {
            word.into()
        } else {
            format!("{before}sqrt({}){}", &after[..digits], &after[digits..])
        };
        let spelled =
            ["math.", "Math.", "np."].iter().fold(spelled, |text: String, library| text.replace(library, ""));
        constant_value(&letters(&spelled, Field::Rules), &HashMap::new())
    };
    (printed::number(word).or_else(|| printed::number(word.strip_suffix(['f', 'F'])?)))
        .or_else(|| (word.contains('√') || word.contains("sqrt(")).then(with_root)?)
}

fn cells(text: &str, delimiter: u8) -> Vec<String> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).trim(csv::Trim::All).buffer_capacity(text.len() + 1);
    let record = builder.from_reader(text.as_bytes()).into_records().next().and_then(Result::ok);
    record.map_or_else(|| vec![text.into()], |record| record.iter().map(String::from).collect())
}

impl Dialect {
    pub fn of(lines: &[&str]) -> Self {
        let count =
            |text: &str| text.split_whitespace().filter(|word| word.contains(char::is_numeric)).count();
        let is_spreadsheet_row = |line: &&&str| {
            let cells = line.split(';').filter(|cell| !cell.trim().is_empty());
            let numbers = cells.clone().filter(|cell| {
                number(&cell.trim_matches([' ', '"', '(', ')']).replacen(',', ".", 1)).is_some()
            });
            numbers.count() > 1 && cells.take(2).all(|cell| count(cell) <= 1)
        };
        let has_semicolons = lines.iter().filter(is_spreadsheet_row).count() > 1;
        let words = lines
            .iter()
            .flat_map(|line| line.split(|char: char| char.is_whitespace() || ";|\"()[]".contains(char)));
        let numeric = words
            .map(|word| word.trim_matches([',', '%']))
            .filter(|word| !word.contains(char::is_alphabetic));
        let with_commas: Vec<_> = numeric.filter(|word| word.contains(',')).collect();
        // With one comma in each of several words, they hardly part cells.
        let decimals =
            with_commas.iter().filter(|word| number(&word.replacen(',', ".", 1)).is_some()).count();
        let has_quotes = lines.iter().any(|line| line.contains("\","));
        let has_decimal_commas =
            decimals > 0 && (has_semicolons || has_quotes || decimals > 1 && decimals == with_commas.len());
        Self { has_semicolons, has_decimal_commas }
    }

    fn cells(self, text: &str) -> Vec<String> {
        let has_commas =
            !self.has_decimal_commas || text.contains('"') || !text.contains(char::is_whitespace);
        let delimiters =
            [(b';', self.has_semicolons), (b'\t', true), (b'|', true), (b'&', true), (b',', has_commas)];
        let found = delimiters
            .into_iter()
            .find(|&(delimiter, is_used)| is_used && text.contains(char::from(delimiter)));
        found.map_or_else(|| vec![text.into()], |(delimiter, _)| cells(text, delimiter))
    }

    /// `=` and `:` are words of their own.
    fn words(self, cell: &str) -> Vec<(String, Option<Brackets>)> {
        let mut words = Vec::new();
        let cell = cell.replace(" %", "%").replace('=', " = ").replace(':', " : ");
        for word in cell.split(|char: char| char.is_whitespace() || char == ',' && !self.has_decimal_commas) {
            let pointed = word.trim_end_matches(',').replacen(',', ".", 1);
            let alone = |open, close| {
                pointed.strip_prefix(open)?.strip_suffix(close).filter(|inside| number(inside).is_some())
            };
            let brackets =
                (alone('(', ')').map(|_| Brackets::Round)).or(alone('[', ']').map(|_| Brackets::Square));
            let parts = pointed.split(|char| "|&[](){}\\\"'$".contains(char)).filter(|part| !part.is_empty());
            words.extend(parts.map(|part| (part.to_owned(), brackets)));
        }
        words
    }
}

impl Row {
    pub fn read(line: usize, text: &str, dialect: Dialect) -> Self {
        let mut row = Self { line, text: text.trim().into(), cells: dialect.cells(text), ..Self::default() };
        // An account's format shows 0 as a dash.
        if row.cells.len() >= MIN_ROW && text.contains(char::is_numeric) {
            row.cells.iter_mut().filter(|cell| *cell == "-").for_each(|cell| *cell = "0".into());
        }
        let in_cell = |(index, cell): (usize, &String)| {
            dialect.words(cell).into_iter().map(move |(word, brackets)| (index, word, brackets))
        };
        let words: Vec<_> = row.cells.iter().enumerate().flat_map(in_cell).collect();
        let is_sign = |index: usize| words.get(index).is_some_and(|word| ["=", ":"].contains(&&*word.1));
        let mut key = None;
        let mut sign = 1.0;
        for (index, (cell, word, brackets)) in words.iter().enumerate() {
            let next = words.get(index + 1 + usize::from(is_sign(index + 1)));
            let comes_before_number = next.is_some_and(|next| number(&next.1).is_some());
            match number(word).filter(|_| !(row.entries.is_empty() && is_sign(index + 1))) {
                _ if !row.remark.is_empty() => row.remark.push(word.clone()),
                Some(value) => {
                    let value = value * std::mem::replace(&mut sign, 1.0);
                    row.entries.push(Entry { value, key: key.take(), cell: *cell, brackets: *brackets });
                }
                None if is_sign(index) => row.is_assigned |= row.entries.is_empty(),
                None if row.entries.is_empty() => {
                    key = Some(word.clone());
                    row.label.push(word.clone());
                }
                None if comes_before_number && word == "-" && next.is_some_and(|next| next.0 == *cell) => {
                    sign = -1.0
                }
                None if comes_before_number && columns::is_name(word) => key = Some(word.clone()),
                None => row.remark.push(word.clone()),
            }
        }
        row
    }

    pub fn values(&self) -> Vec<f64> {
        self.entries.iter().map(|entry| entry.value).collect()
    }

    pub fn has_words(&self) -> bool {
        !self.label.is_empty() || !self.remark.is_empty()
    }

    /// Whether it has the cells of a map, of which one is empty. Columns may also be set apart by empty ones.
    pub fn lacks_a_cell(&self, is_numbered: bool) -> bool {
        let [first, .., last] = &self.entries[..] else { return false };
        let cells = &self.cells[first.cell.min(self.cells.len())..(last.cell + 1).min(self.cells.len())];
        let is_aligned = self.text.contains('\t') && MAP_LENGTHS.contains(&self.entries.len());
        [0, usize::from(is_numbered)]
            .iter()
            .any(|skipped| MAP_LENGTHS.contains(&cells.len().saturating_sub(*skipped)))
            && cells.iter().any(String::is_empty)
            && !is_aligned
    }

    /// The numbers in it, those among the words of its remark too.
    pub fn all_values(&self) -> Vec<f64> {
        self.values().into_iter().chain(self.remark.iter().filter_map(|word| number(word))).collect()
    }

    /// The names of its numbers, if the second has one too. The first may have only the row's label.
    pub fn keys(&self) -> Option<Vec<String>> {
        self.entries.get(1)?.key.as_ref()?;
        Some(self.entries.iter().map(|entry| entry.key.clone().unwrap_or_default()).collect())
    }
}
