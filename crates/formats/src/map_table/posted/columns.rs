//! Finds the place of a named number in a map's row `a b c d e f p`, or in the row of 13 for space.

/// With `|` between them, and spelled as [`plain`] leaves them.
const WEIGHT_NAMES: &str = "p|pr|prob|probs|probability|probabilities|w|weight|weights|chance|odds|frequency|freq|\
     wahrscheinlichkeit|gewicht|probabilité|poids|probabilidad|probabilidade|probabilità|peso|kans|\
     prawdopodobieństwo|вероятность|вес|確率|概率";
const SHIFT_PREFIXES: &str = "|t|d|o|shift|offset|translate|translation|trans|move";

fn plain(name: &str) -> String {
    let name = name.split('(').next().unwrap_or_default().trim().to_lowercase();
    let digit = |char: char| {
        "₀₁₂₃₄".chars().position(|low| low == char).map_or(char, |digit| char::from(b'0' + digit as u8))
    };
    name.trim_end_matches("_i").chars().map(digit).filter(|char| char.is_alphanumeric()).collect()
}

fn lists(list: &str, name: &str) -> bool {
    list.split('|').any(|listed| listed == name)
}

pub fn is_weight(name: &str) -> bool {
    lists(WEIGHT_NAMES, &plain(name))
}

/// Whether a word may name a column of a table in the plane or in space.
pub fn is_name(word: &str) -> bool {
    Coefficient::of(&plain(word)).is_some()
}

#[derive(Clone, Copy)]
enum Coefficient {
    /// From `a`.
    Lettered(usize),
    /// The digits of `a12` or `m01`, which count from 1 or from 0.
    Numbered(usize, usize),
    /// `xy`, from 0.
    Matrix(usize, usize),
    /// The digit of `b1` or `t0`.
    NumberedShift(usize),
    Shift(usize),
    Weight,
}

impl Coefficient {
    fn of(name: &str) -> Option<Self> {
        let axis = |letter: u8| b"xyz".iter().position(|&axis| axis == letter);
        let digit = |digit: u8| usize::from(digit - b'0');
        let shift = |prefix: &[u8], letter| {
            axis(letter).filter(|_| str::from_utf8(prefix).is_ok_and(|prefix| lists(SHIFT_PREFIXES, prefix)))
        };
        match *name.as_bytes() {
            _ if lists(WEIGHT_NAMES, name) => Some(Self::Weight),
            [letter @ b'a'..=b'l'] => Some(Self::Lettered((letter - b'a').into())),
            [row @ b'x'..=b'z', column @ b'x'..=b'z'] => Some(Self::Matrix(axis(row)?, axis(column)?)),
            [letter @ b'x'..=b'z', b'0'] => axis(letter).map(Self::Shift),
            [b'a'..=b'z', row @ b'0'..=b'3', column @ b'0'..=b'4'] => {
                Some(Self::Numbered(digit(row), digit(column)))
            }
            [b'b' | b'c' | b'd' | b'e' | b't' | b'v', index @ b'0'..=b'3'] => {
                Some(Self::NumberedShift(digit(index)))
            }
            [ref prefix @ .., letter] if shift(prefix, letter).is_some() => {
                shift(prefix, letter).map(Self::Shift)
            }
            [letter, ref suffix @ ..] => shift(suffix, letter).map(Self::Shift),
            [] => None,
        }
    }
}

/// The columns of a table.
pub struct Columns {
    /// For each name, its place in a map's row.
    pub places: Vec<Option<usize>>,
    /// The numbers in a row without its weight.
    coefficients: usize,
}

impl Columns {
    pub fn named(names: &[impl AsRef<str>]) -> Self {
        use Coefficient::{Lettered, Matrix, Numbered, NumberedShift, Shift, Weight};
        const LETTER_I: usize = 8;

        let all: Vec<_> = names.iter().map(|name| Coefficient::of(&plain(name.as_ref()))).collect();
        let any =
            |test: &dyn Fn(Coefficient) -> bool| all.iter().flatten().any(|&coefficient| test(coefficient));
        let first = usize::from(!any(&|found| matches!(found, Numbered(0, _))));
        let first_shift = usize::from(!any(&|found| matches!(found, NumberedShift(0))));
        let has_third_row = any(&|found| {
            matches!(found, Matrix(2, _)) || matches!(found, Numbered(row, _) if row == first + 2)
        });
        let is_in_space = has_third_row
            || any(&|found| matches!(found, Lettered(LETTER_I)))
                && any(&|found| matches!(found, Lettered(6)));
        let side = 2 + usize::from(is_in_space);
        let coefficients = side * side + side;
        let shift = |axis: usize| (axis < side).then_some(side * side + axis);
        let matrix = |row: usize, column: usize| {
            if column == side { shift(row) } else { (row.max(column) < side).then_some(row * side + column) }
        };
        // A `w` before another weight heads the maps' names.
        let last_weight = all.iter().rposition(|found| matches!(found, Some(Weight)));
        let place = |(index, found): (usize, &Option<Coefficient>)| match (*found)? {
            Lettered(place) => (place < coefficients).then_some(place),
            Numbered(row, column) => matrix(row.checked_sub(first)?, column.checked_sub(first)?),
            Matrix(row, column) => matrix(row, column),
            NumberedShift(index) => shift(index.checked_sub(first_shift)?),
            Shift(axis) => shift(axis),
            Weight => (Some(index) == last_weight).then_some(coefficients),
        };
        Self { places: all.iter().enumerate().map(place).collect(), coefficients }
    }

    fn index_of(&self, place: usize) -> Option<usize> {
        let mut indices = (0..self.places.len()).filter(|&index| self.places[index] == Some(place));
        indices.next().filter(|_| indices.next().is_none())
    }

    /// How many of a map's coefficients have exactly one name.
    pub fn count(&self) -> usize {
        (0..self.coefficients).filter_map(|place| self.index_of(place)).count()
    }

    pub fn is_complete(&self) -> bool {
        self.count() == self.coefficients
    }

    pub fn is_in_usual_order(&self) -> bool {
        self.places.iter().flatten().is_sorted()
    }

    /// The numbers of a map in their usual order. There is one for each name.
    pub fn arrange(&self, values: &[f64]) -> Vec<f64> {
        (0..=self.coefficients).filter_map(|place| self.index_of(place)).map(|index| values[index]).collect()
    }
}
