//! Turtle commands, and reading them from text.

use std::{iter::Peekable, str::Chars};

use crate::lsystem::error::{LSystemError, MAX_NESTING};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    /// Turns in steps of the system's angle.
    Stepped,
    /// Turns by any number of degrees.
    Free,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TurtleCommand {
    Draw(Heading),
    Move(Heading),
    /// Anticlockwise, in steps or in degrees.
    Turn(Heading, f64),
    TurnBack,
    Mirror,
    Scale(f64),
    SetColour(i32),
    ShiftColour(i32),
    Save,
    Restore,
    Nothing,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Token {
    pub symbol: char,
    pub command: TurtleCommand,
}

/// Case is ignored, and a typographic minus is a minus.
pub fn normalise_symbol(symbol: char) -> char {
    if matches!(symbol, '−' | '–') { '-' } else { symbol.to_ascii_uppercase() }
}

/// Reads a string. A number belongs to its command, and brackets are made to match: an unmatched
/// `]` ends the string, and an unmatched `[` closes at its end.
pub fn tokenise(text: &str, drawing_letters: &str) -> Result<Vec<Token>, LSystemError> {
    let text: String = text.chars().filter(|symbol| !symbol.is_whitespace()).map(normalise_symbol).collect();
    let mut symbols = text.chars().peekable();
    let mut tokens = Vec::new();
    let mut open = 0;
    while let Some(symbol) = symbols.next() {
        let command = match symbol {
            _ if drawing_letters.contains(symbol) => TurtleCommand::Draw(Heading::Stepped),
            'F' | 'G' => TurtleCommand::Move(Heading::Stepped),
            'D' => TurtleCommand::Draw(Heading::Free),
            'M' => TurtleCommand::Move(Heading::Free),
            '+' => TurtleCommand::Turn(Heading::Stepped, 1.0),
            '-' => TurtleCommand::Turn(Heading::Stepped, -1.0),
            '\\' => TurtleCommand::Turn(Heading::Free, number(&mut symbols)),
            '/' => TurtleCommand::Turn(Heading::Free, -number(&mut symbols)),
            '|' => TurtleCommand::TurnBack,
            '!' => TurtleCommand::Mirror,
            '@' => TurtleCommand::Scale(number(&mut symbols)),
            'C' => TurtleCommand::SetColour((number(&mut symbols) % 256.0) as i32),
            '<' => TurtleCommand::ShiftColour((number(&mut symbols) % 256.0) as i32),
            '>' => TurtleCommand::ShiftColour(-(number(&mut symbols) % 256.0) as i32),
            '[' if open == MAX_NESTING => return Err(LSystemError::TooNested),
            '[' => {
                open += 1;
                TurtleCommand::Save
            }
            ']' if open == 0 => break,
            ']' => {
                open -= 1;
                TurtleCommand::Restore
            }
            _ => TurtleCommand::Nothing,
        };
        tokens.push(Token { symbol, command });
    }
    tokens.extend(std::iter::repeat_n(Token { symbol: ']', command: TurtleCommand::Restore }, open));
    Ok(tokens)
}

/// Digits and a point, after `I` for the inverse and `Q` for the square root. None means 0.
fn number(symbols: &mut Peekable<Chars>) -> f64 {
    let mut ahead = symbols.clone();
    let prefix: String =
        std::iter::from_fn(|| ahead.next_if(|symbol| "IQ".contains(*symbol))).take(2).collect();
    let digits: String =
        std::iter::from_fn(|| ahead.next_if(|symbol| symbol.is_ascii_digit() || *symbol == '.')).collect();
    if digits.is_empty() {
        return 0.0;
    }
    *symbols = ahead;
    let end = digits.match_indices('.').nth(1).map_or(digits.len(), |(second_point, _)| second_point);
    let value: f64 = digits[..end].parse().unwrap_or(0.0);
    let value = if prefix.contains('Q') { value.sqrt() } else { value };
    if prefix.contains('I') && value != 0.0 { value.recip() } else { value }
}
