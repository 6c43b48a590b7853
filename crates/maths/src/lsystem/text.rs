//! Text whose characters remember where they were typed, so that errors can point at them.

use std::fmt;

/// The setting that a text came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Axiom,
    Rules,
}

/// Lines and columns count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Position {
    pub field: Field,
    pub line: u32,
    pub column: u32,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Letter {
    /// As a keyboard has it, or a space in a comment.
    pub char: char,
    pub typed: char,
    pub position: Position,
}

impl Letter {
    pub fn as_typed(&self) -> Self {
        Self { char: self.typed, ..*self }
    }

    /// The letters of a text that takes this letter's place.
    pub fn replaced_by(self, text: &str) -> Vec<Self> {
        text.chars().map(|char| Self { char, typed: char, ..self }).collect()
    }
}

/// The letters of a text, with typographic signs replaced by those of a keyboard.
pub fn letters(text: &str, field: Field) -> Vec<Letter> {
    let mut position = Position { field, line: 1, column: 0 };
    let letter = |char: char| {
        position.column += 1;
        let letter = Letter { char: plain(char), typed: char, position };
        if char == '\n' {
            position = Position { field, line: position.line + 1, column: 0 };
        }
        letter
    };
    text.chars().map(letter).collect()
}

/// The lines of some rules, which both notations read.
pub fn lines(text: &str) -> Vec<Vec<Letter>> {
    let letters = without_block_comments(letters(text, Field::Rules));
    letters.split(|letter| letter.char == '\n').map(<[_]>::to_vec).collect()
}

pub fn without_block_comments(mut letters: Vec<Letter>) -> Vec<Letter> {
    let mut start = None;
    for index in 0..letters.len() {
        match start {
            None if letters[index..].begins_with("/*") => start = Some(index),
            Some(first) if index > first + 1 && letters[index..].begins_with("*/") => {
                letters[first..index + 2]
                    .iter_mut()
                    .filter(|letter| letter.char != '\n')
                    .for_each(|letter| letter.char = ' ');
                start = None;
            }
            _ => {}
        }
    }
    letters
}

fn plain(char: char) -> char {
    match char {
        '−' | '–' => '-',
        '∗' | '×' | '·' => '*',
        '∧' | 'ˆ' => '^',
        '’' | '′' => '\'',
        '∖' => '\\',
        '∣' => '|',
        '⇒' | '⟶' | '↦' | '➝' => '→',
        '\u{200b}' | '\u{feff}' => ' ',
        _ => char,
    }
}

/// What `str` offers, for slices of letters.
pub trait Letters {
    fn text(&self) -> String;
    fn trim(&self) -> &Self;
    fn begins_with(&self, prefix: &str) -> bool;
    fn ends_in(&self, suffix: &str) -> bool;
    fn has_any(&self, chars: &str) -> bool;
    /// The indices of the letters that are outside all parentheses, the outermost of those included.
    fn outside_parentheses(&self) -> impl Iterator<Item = usize>;
    /// The index of the `)` that closes the `(` at the start.
    fn closing_parenthesis(&self) -> Option<usize>;

    /// The first index of `char` outside all parentheses.
    fn find_outside(&self, char: char) -> Option<usize>;
    /// The parts between each `separator` that is outside all parentheses.
    fn split_outside(&self, separator: char) -> Vec<&Self>;
}

impl Letters for [Letter] {
    fn text(&self) -> String {
        self.iter().map(|letter| letter.char).collect()
    }

    fn trim(&self) -> &Self {
        let is_ink = |letter: &Letter| !letter.char.is_whitespace();
        let start = self.iter().position(is_ink).unwrap_or(self.len());
        &self[start..self.iter().rposition(is_ink).map_or(start, |last| last + 1)]
    }

    fn begins_with(&self, prefix: &str) -> bool {
        let mut own = self.iter();
        prefix.chars().all(|char| own.next().is_some_and(|letter| letter.char == char))
    }

    fn ends_in(&self, suffix: &str) -> bool {
        self.len().checked_sub(suffix.chars().count()).is_some_and(|start| self[start..].begins_with(suffix))
    }

    fn has_any(&self, chars: &str) -> bool {
        self.iter().any(|letter| chars.contains(letter.char))
    }

    fn outside_parentheses(&self) -> impl Iterator<Item = usize> {
        let mut depth = 0usize;
        (0..self.len()).filter(move |&index| {
            let before = depth;
            match self[index].char {
                '(' => depth += 1,
                ')' => depth = depth.saturating_sub(1),
                _ => {}
            }
            before.min(depth) == 0
        })
    }

    fn closing_parenthesis(&self) -> Option<usize> {
        self.outside_parentheses().nth(1).filter(|_| self.begins_with("("))
    }

    fn find_outside(&self, char: char) -> Option<usize> {
        self.outside_parentheses().find(|&index| self[index].char == char)
    }

    fn split_outside(&self, separator: char) -> Vec<&Self> {
        let ends =
            self.outside_parentheses().filter(|&index| self[index].char == separator).chain([self.len()]);
        let mut start = 0;
        ends.map(|end| &self[std::mem::replace(&mut start, end + 1)..end]).collect()
    }
}
