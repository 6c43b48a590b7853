//! Tables of maps as they are printed: with a header, labels and remarks, by rows or by columns.

use super::{MAP_LENGTHS, NumberedLine, PLANE_ROW, SPACE_ROW, weights::SUM_TOLERANCE};
use crate::{ParseError, excerpt};

/// The coefficients of a map in the plane, in the order of a row, and then its weight.
const NAMES: [&str; 7] = ["a", "b", "c", "d", "e", "f", "p"];
const WEIGHT_NAMES: [&str; 5] = ["p", "prob", "probability", "weight", "w"];
/// Columns that describe a map by its scales and turns.
const POLAR_NAMES: [&str; 9] = ["r", "s", "θ", "φ", "ϕ", "ψ", "theta", "phi", "psi"];

/// The numbers of each map, all of one length.
#[derive(Debug, Clone, PartialEq)]
pub struct PrintedTable {
    pub maps: Vec<Vec<f64>>,
    /// It could as well have one column for each map.
    pub is_ambiguous: bool,
}

/// A line of the table.
struct Row<'a> {
    line: usize,
    /// The words before the first number.
    labels: Vec<&'a str>,
    numbers: Vec<f64>,
    /// The first word after them.
    remark: Option<&'a str>,
}

/// A decimal, a fraction such as `1/3`, or a percentage.
pub fn number(word: &str) -> Option<f64> {
    let plain = |text: &str| {
        let text = text.replace(['−', '–'], "-");
        text.parse::<f64>().ok().filter(|_| text.contains(|char: char| char.is_ascii_digit()))
    };
    let value = match (word.split_once(['/', '⁄']), word.strip_suffix('%')) {
        (Some((numerator, denominator)), _) => plain(numerator)? / plain(denominator)?,
        (None, Some(percent)) => plain(percent)? / 100.0,
        (None, None) => plain(word)?,
    };
    value.is_finite().then_some(value)
}

impl<'a> Row<'a> {
    fn read(line: usize, text: &'a str) -> Result<Self, ParseError> {
        // Markdown's bars, LaTeX's ampersands and the brackets of a program's list all part cells.
        let words = text
            .split(|char: char| char.is_whitespace() || "|&[](){}\\\"=".contains(char))
            .map(|word| word.trim_matches(','));
        let mut row = Self { line, labels: Vec::new(), numbers: Vec::new(), remark: None };
        for word in words {
            if word.matches(',').count() == 1
                && !word.contains('.')
                && word.split(',').all(|part| number(part).is_some())
            {
                return Err(ParseError::new(
                    line,
                    format!("{:?} looks like a decimal comma; write decimals with a point", excerpt(word)),
                ));
            }
            for cell in word.split(',').filter(|cell| !cell.is_empty()) {
                match number(cell) {
                    Some(number) => row.numbers.push(number),
                    None if row.numbers.is_empty() => row.labels.push(cell),
                    None => return Ok(Self { remark: Some(cell), ..row }),
                }
            }
        }
        Ok(row)
    }

    /// Whether it is a title, a header, or a heading such as `set 1  set 2`.
    fn is_text(&self) -> bool {
        self.numbers.is_empty()
            || self.numbers.len() == 1 && (self.remark.is_some() || !self.labels.is_empty())
    }

    fn coefficient(&self) -> Option<usize> {
        self.labels.first().and_then(|label| coefficient(label))
    }
}

/// The place in a map's row of the coefficient with this name.
fn coefficient(name: &str) -> Option<usize> {
    let name = name.trim_end_matches(':').to_lowercase();
    NAMES
        .iter()
        .position(|known| *known == name)
        .or(WEIGHT_NAMES.contains(&&*name).then_some(NAMES.len() - 1))
}

/// For each coefficient, its place among `named`, if those are the six with or without the weight.
fn places(named: &[usize]) -> Option<Vec<usize>> {
    (0..named.len())
        .map(|wanted| named.iter().position(|&found| found == wanted))
        .collect::<Option<Vec<_>>>()
        .filter(|places| places.len() >= 6)
}

fn counts_from_one(numbers: impl Iterator<Item = f64>) -> bool {
    let numbers: Vec<_> = numbers.collect();
    numbers.len() > 1 && (1..).zip(numbers).all(|(count, number)| number == f64::from(count))
}

pub fn polar(line: usize) -> ParseError {
    ParseError::new(line, "tables of scales and angles (r, s, θ, φ) are not supported; give a b c d e f")
}

/// Such a table has as many numbers as one of coefficients, so only its labels tell it apart.
pub fn refuse_polar(lines: &[NumberedLine], first_line: usize) -> Result<(), ParseError> {
    let rows = lines.iter().filter_map(|&(line, text)| Row::read(line, text).ok());
    let labels = rows.flat_map(|row| row.labels).map(str::to_lowercase);
    if labels.filter(|name| POLAR_NAMES.contains(&&**name)).count() > 2 {
        return Err(polar(first_line));
    }
    Ok(())
}

/// `None` if it has no line of numbers, or if those differ in length and have no words, as wrapped rows do.
pub fn read(lines: &[NumberedLine]) -> Result<Option<PrintedTable>, ParseError> {
    let all = lines.iter().map(|&(line, text)| Row::read(line, text)).collect::<Result<Vec<_>, _>>()?;
    let start = all.iter().position(|row| !row.is_text()).unwrap_or(all.len());
    let (text, rows) = all.split_at(start);
    let mut rows: Vec<_> = rows.iter().filter(|row| !row.numbers.is_empty()).collect();
    if rows.len() > 1 && counts_from_one(rows[0].numbers.iter().copied()) {
        rows.remove(0);
    }
    if rows.is_empty() {
        return Ok(None);
    }
    let width = rows.iter().map(|row| row.numbers.len()).max().unwrap_or(0);
    if let Some(short) = rows.iter().find(|row| {
        row.numbers.len() < width
            || row
                .remark
                .is_some_and(|word| word.starts_with(|char: char| char.is_ascii_digit() || char == '.'))
    }) {
        return match short.remark.or(short.labels.last().copied()) {
            Some(word) => Err(ParseError::new(
                short.line,
                format!(
                    "{:?} is not a number, and the row has {} where another has {width}",
                    excerpt(word),
                    short.numbers.len()
                ),
            )),
            None => Ok(None),
        };
    }

    let header = text.iter().rev().find(|row| row.labels.len() >= 6).map_or(&[][..], |row| &row.labels);
    let by_columns = |places: Vec<usize>| {
        (0..width).map(|map| places.iter().map(|&place| rows[place].numbers[map]).collect()).collect()
    };
    if let Some(places) =
        rows.iter().map(|row| row.coefficient()).collect::<Option<Vec<_>>>().as_deref().and_then(places)
    {
        return Ok(Some(PrintedTable { maps: by_columns(places), is_ambiguous: false }));
    }

    // A `w` in front of the coefficients heads the maps' names.
    let named: Vec<_> = header
        .iter()
        .skip_while(|name| coefficient(name).is_none_or(|place| place == 6 && name.eq_ignore_ascii_case("w")))
        .map_while(|name| coefficient(name))
        .collect();
    let is_numbered =
        counts_from_one(rows.iter().map(|row| row.numbers[0])) && MAP_LENGTHS.contains(&(width - 1));
    let skipped = usize::from(is_numbered);
    let length = width - skipped;
    let fits_columns = MAP_LENGTHS.contains(&rows.len());
    if MAP_LENGTHS.contains(&length) {
        let places =
            places(&named).filter(|places| places.len() == length).unwrap_or_else(|| (0..length).collect());
        let maps = rows
            .iter()
            .map(|row| places.iter().map(|&place| row.numbers[skipped + place]).collect())
            .collect();
        let has_labels = is_numbered || !named.is_empty() || rows.iter().all(|row| !row.labels.is_empty());
        let last_column: f64 = rows.iter().map(|row| row.numbers[width - 1]).sum();
        let ends_in_weights =
            [PLANE_ROW, SPACE_ROW].contains(&length) && (last_column - 1.0).abs() < SUM_TOLERANCE;
        return Ok(Some(PrintedTable {
            maps,
            is_ambiguous: fits_columns && !has_labels && !ends_in_weights,
        }));
    }
    Ok(fits_columns
        .then(|| PrintedTable { maps: by_columns((0..rows.len()).collect()), is_ambiguous: false }))
}
