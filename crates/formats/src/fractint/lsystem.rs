//! `.l`: an angle, an axiom and rules.

use fiddlehead_maths::lsystem::{
    Rules,
    error::{LSystemError, MAX_LENGTH},
    fractint::FractintSystem,
};

use super::{
    Entry,
    blocks::{self, Line},
};
use crate::{Notes, ParseError, excerpt};

/// In these files G only moves.
pub const DRAWING_LETTERS: &str = "F";
/// Symbols that separate rules where they are typed on one line, and the letters that stand in for them.
const SUBSTITUTES: [(char, char); 4] = [(',', 'α'), ('=', 'β'), ('→', 'γ'), ('⇒', 'δ')];

#[derive(Debug, Clone, PartialEq)]
pub struct Definition {
    /// One step of turning, in degrees.
    pub angle: f64,
    pub axiom: String,
    pub rules: Rules,
}

impl Definition {
    pub fn system(&self) -> Result<FractintSystem, LSystemError> {
        FractintSystem::new(&self.axiom, &self.rules, DRAWING_LETTERS, self.angle, 0.0)
    }
}

enum EntryLine<'a> {
    Angle(&'a str),
    Axiom(&'a str),
    Rule(char, &'a str),
}

fn entry_line(line: &str) -> Option<EntryLine<'_>> {
    let after = |word: &str| {
        line.split_at_checked(word.len())
            .filter(|(start, _)| start.eq_ignore_ascii_case(word))
            .map(|(_, rest)| rest)
    };
    let value = |word| after(word).map(|rest| rest.trim_start_matches([' ', '\t', '=', ':']));
    let mut symbols = line.chars();
    let rule = symbols.next().zip(after_arrow(symbols.as_str().trim_start()));
    let angle = value("angle")
        .filter(|rest| !rest.starts_with(char::is_alphabetic) || line.split_whitespace().count() == 2);
    angle
        .map(EntryLine::Angle)
        .or(value("axiom").map(EntryLine::Axiom))
        .or(rule.map(|(symbol, body)| EntryLine::Rule(symbol, body)))
}

/// Whether a line gives an angle or an axiom.
pub fn is_header(line: &str) -> bool {
    matches!(entry_line(line), Some(EntryLine::Angle(_) | EntryLine::Axiom(_)))
}

/// Whether a line begins with a word and a sign, as `Order: 4` does and no wrapped rule would.
fn has_label(line: &str) -> bool {
    line.split_once([':', '=']).is_some_and(|(label, _)| {
        label.trim().chars().all(|char| char.is_alphabetic() || " _".contains(char))
    })
}

/// Before a digit, `->` is a turn and a change of colour in a wrapped line.
fn after_arrow(text: &str) -> Option<&str> {
    let sign = ["=", "→", "⇒"].into_iter().find_map(|sign| text.strip_prefix(sign));
    let typed = ["-->", "->"].into_iter().find_map(|arrow| text.strip_prefix(arrow));
    sign.or(typed.filter(|rest| !rest.starts_with(|char: char| char.is_ascii_digit())))
}

/// Whether the text looks like one system with no `name { ... }` round it. Any braces in it belong to polygons.
pub fn looks_bare(text: &str) -> bool {
    let has_rule = |text: &str| ["=", "→", "⇒", "->"].into_iter().any(|arrow| text.contains(arrow));
    let opening = blocks::lines(text).find_map(|line| line.text.split_once('{'));
    opening.map_or(has_rule(text), |(before, _)| {
        has_rule(before) || before.contains(':') || matches!(entry_line(before), Some(EntryLine::Axiom(_)))
    })
}

pub fn read(text: &str) -> Result<Vec<Entry<Definition>>, ParseError> {
    blocks::entries(
        text,
        |line| entry_line(line).is_some(),
        |_, line, body, notes| definition(line, body, notes),
    )
}

fn substitute(symbol: char) -> char {
    SUBSTITUTES.iter().find(|pair| pair.0 == symbol).map_or(symbol, |pair| pair.1)
}

fn definition(first_line: usize, body: &[Line], notes: &mut Notes) -> Result<Definition, ParseError> {
    let mut steps = None;
    let mut axiom = None;
    let mut rules = Rules::default();
    // What a wrapped line would continue: a rule, or with `None` the axiom.
    let mut open: Option<Option<char>> = None;
    let mut length = 0;
    for line in body {
        length += line.text.len();
        if length > MAX_LENGTH {
            return Err(ParseError::new(
                line.number,
                LSystemError::TooLong(body.iter().map(|line| line.text.len()).sum()),
            ));
        }
        let is_prose = || {
            line.follows_comment
                || has_label(line.text)
                || line.text.split_whitespace().filter(|word| word.chars().all(char::is_alphabetic)).count()
                    > 1
        };
        let (target, text) = match (entry_line(line.text), open) {
            (Some(EntryLine::Angle(number)), _) => {
                steps =
                    Some(steps_to_the_circle(number).map_err(|cause| ParseError::new(line.number, cause))?);
                open = None;
                continue;
            }
            (Some(EntryLine::Axiom(text)), _) => {
                axiom = Some(String::new());
                (None, text)
            }
            (Some(EntryLine::Rule(symbol, text)), _) => (Some(substitute(symbol)), text),
            (None, Some(target)) if !is_prose() => (target, line.text),
            (None, _) => {
                notes.leave_out(line.number, line.text);
                continue;
            }
        };
        let text: String = text.chars().filter(|symbol| !symbol.is_whitespace()).map(substitute).collect();
        if text.as_bytes().split(|&byte| b"@/\\".contains(&byte)).skip(1).any(has_decimal_comma) {
            return Err(ParseError::new(
                line.number,
                "a number has a decimal comma; write decimals with a point",
            ));
        }
        match target {
            Some(symbol) => rules.add(symbol, &text),
            None => axiom.get_or_insert_default().push_str(&text.to_ascii_uppercase()),
        }
        open = Some(target);
    }
    let axiom = axiom
        .filter(|axiom| !axiom.is_empty())
        .ok_or_else(|| ParseError::new(first_line, "the entry has no Axiom line"))?;
    let turns = |text: &String| text.contains(['+', '-', '|']);
    if steps.is_none() && (turns(&axiom) || rules.0.values().any(turns)) {
        return Err(ParseError::new(first_line, "the entry turns with + or -, but has no Angle line"));
    }
    Ok(Definition {
        angle: steps.filter(|&steps| steps > 0.0).map_or(0.0, |steps| 360.0 / steps),
        axiom,
        rules,
    })
}

/// Whether the text after a command is digits, a comma's stand-in, and a digit.
fn has_decimal_comma(after: &[u8]) -> bool {
    let digits = after.iter().take_while(|byte| byte.is_ascii_digit() || b"IQiq".contains(byte)).count();
    after[digits..]
        .strip_prefix(substitute(',').to_string().as_bytes())
        .is_some_and(|rest| rest.first().is_some_and(u8::is_ascii_digit))
}

fn steps_to_the_circle(text: &str) -> Result<f64, String> {
    let word = text.split_whitespace().next().unwrap_or_default();
    if word.trim_end_matches(',').contains(',') {
        return Err(format!("{:?} looks like a decimal comma; write decimals with a point", excerpt(word)));
    }
    let steps =
        word.trim_end_matches(',').parse().ok().filter(|&steps| steps == 0.0 || (1.0..=1e6).contains(&steps));
    steps.ok_or_else(|| {
        format!("Angle takes the number of steps in a circle, such as 6, not {:?}", excerpt(text))
    })
}
