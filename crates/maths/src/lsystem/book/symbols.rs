//! The symbols of a system, and what each makes the turtle do.

use std::collections::HashMap;

use crate::lsystem::text::{Letter, Letters};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    /// The turtle turns about its up, pitches about its left, and rolls about its heading.
    Up,
    Left,
    Heading,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum BookCommand {
    Draw,
    Move,
    /// By the angle times this sign, anticlockwise as seen from the tip of the axis.
    Rotate(Axis, f64),
    TurnRound,
    RollLevel,
    Cut,
    Width,
    Colour,
    /// Multiplies the step by the scale to this power.
    Scale(i32),
    Push,
    Pop,
    OpenPolygon,
    Vertex,
    ClosePolygon,
    Nothing,
}

impl BookCommand {
    pub fn of_sign(sign: char) -> Option<Self> {
        Some(match sign {
            '+' => Self::Rotate(Axis::Up, 1.0),
            '-' => Self::Rotate(Axis::Up, -1.0),
            '&' => Self::Rotate(Axis::Left, 1.0),
            '^' => Self::Rotate(Axis::Left, -1.0),
            '/' => Self::Rotate(Axis::Heading, 1.0),
            '\\' => Self::Rotate(Axis::Heading, -1.0),
            '|' => Self::TurnRound,
            '$' => Self::RollLevel,
            '%' => Self::Cut,
            '!' => Self::Width,
            '\'' => Self::Colour,
            '>' => Self::Scale(1),
            '<' => Self::Scale(-1),
            '[' => Self::Push,
            ']' => Self::Pop,
            '{' => Self::OpenPolygon,
            '.' => Self::Vertex,
            '}' => Self::ClosePolygon,
            _ => return None,
        })
    }

    /// F and G draw, with a subscript too, and f moves.
    fn of_name(name: &str) -> Self {
        let mut letters = name.chars().filter(|&char| char != '_');
        match (letters.next(), letters.count()) {
            (Some('F' | 'G'), 0 | 1) => Self::Draw,
            (Some('f'), 0) => Self::Move,
            (Some(sign), 0) => Self::of_sign(sign).unwrap_or(Self::Nothing),
            _ => Self::Nothing,
        }
    }

    pub fn leaves_the_plane(self) -> bool {
        matches!(self, Self::Rotate(Axis::Left | Axis::Heading, _) | Self::RollLevel)
    }
}

/// An index into [`Symbols`]. The limit on the length of a system keeps their number within it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SymbolId(u16);

#[derive(Debug, Clone)]
pub struct Symbol {
    pub name: String,
    pub command: BookCommand,
    /// The indices of its rules.
    pub rules: Vec<usize>,
    /// Contexts look past it.
    pub is_ignored: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Symbols {
    pub all: Vec<Symbol>,
    ids: HashMap<String, SymbolId>,
    /// The letters in the longest name.
    longest: usize,
}

impl Symbols {
    pub fn add(&mut self, name: &str) -> SymbolId {
        self.longest = self.longest.max(name.chars().count());
        *self.ids.entry(name.into()).or_insert_with(|| {
            self.all.push(Symbol {
                name: name.into(),
                command: BookCommand::of_name(name),
                rules: Vec::new(),
                is_ignored: false,
            });
            SymbolId(self.all.len() as u16 - 1)
        })
    }

    /// The symbol at the start of a text that is not empty, and its length: the longest known name, or else one letter.
    pub fn read(&mut self, text: &[Letter]) -> (SymbolId, usize) {
        let known = |length: usize| Some((*self.ids.get(&text[..length].text())?, length));
        (2..=self.longest.min(text.len()))
            .rev()
            .find_map(known)
            .unwrap_or_else(|| (self.add(&text[..1].text()), 1))
    }
}

impl std::ops::Index<SymbolId> for Symbols {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.all[usize::from(id.0)]
    }
}

impl std::ops::IndexMut<SymbolId> for Symbols {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.all[usize::from(id.0)]
    }
}
