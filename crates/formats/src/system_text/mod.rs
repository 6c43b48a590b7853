//! Finds an L-system in a text as people post it, and rewrites it into the one grammar of [`Source`].
//!
//! The text is classified twice. The first time finds the system's symbols, by which the second tells its strings
//! from prose.

mod classify;
mod code;
mod forms;
mod labels;
mod legend;
mod line;
mod numbers;
mod resolve;
mod split;
mod statement;
#[cfg(test)]
mod tests;
mod vocabulary;
mod write;

use std::collections::HashSet;

use fiddlehead_maths::lsystem::{
    Field, Header, Letter, Letters, Notation, Position, Source,
    error::{LSystemError, MAX_LENGTH},
};

use self::{
    classify::Classifier,
    statement::{Certainty, Role, Statement},
    vocabulary::Vocabulary,
};
use crate::{
    Notes, TextReading,
    posted::{
        literal::{self, Piece},
        markup,
    },
};

const PYTHON: &str =
    "L-Py's rules may have one `produce` and no other Python; write a condition as in A(s) : s > 1 --> F";
const MAX_SEPARATORS: usize = 5_000;
/// The headers that give one value.
const VALUES: [Header; 9] = [
    Header::Axiom,
    Header::Angle,
    Header::Order,
    Header::Heading,
    Header::Scale,
    Header::Tropism,
    Header::Draw,
    Header::Move,
    Header::Ignore,
];

#[derive(Debug, Clone)]
pub struct SystemText {
    pub source: Source,
    /// On each line that was left out or guessed at.
    pub notes: Vec<String>,
    /// The notation, where the form of the text settles it.
    pub notation: Option<Notation>,
    /// Where a legend gives the angle, the one that the text has without that.
    pub angle_without_legend: Option<f64>,
}

/// `named` has the symbols that are named elsewhere, such as in a setting for the axiom.
pub fn read(text: &str, reading: TextReading, named: &str) -> Result<SystemText, LSystemError> {
    let mut notes = Notes::default();
    let (mut source, angle_without_legend) = match reading {
        _ if text.len() > MAX_LENGTH => return Err(LSystemError::TooLong(text.len())),
        TextReading::Auto if !is_compact(text) || within_limits(text) != text => {
            read_posted(text, named, &mut notes)?
        }
        _ => (Source::parse(text)?, None),
    };
    source.left_out.iter().for_each(|line| notes.leave_out(line[0].position.line as usize, &line.text()));
    if reading == TextReading::Auto {
        take_quotes_as_scales(&mut source);
    }
    Ok(SystemText { source, notes: notes.into_messages(), notation: None, angle_without_legend })
}

/// What shows a text to be a system, even if it has mistakes too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// The equations beside a table may look like one.
    Rule,
    Axiom,
}

pub fn evidence(text: &str) -> Option<Evidence> {
    let (statements, vocabulary) = classify(within_limits(text), "");
    let is_symbols = |string: &[Letter]| {
        let first = string.iter().find(|letter| !"-+. [(".contains(letter.char));
        let is_digits = vocabulary.has_digits && !string.has_any(" .,");
        first.is_some_and(|first| !first.char.is_ascii_digit() || is_digits) && vocabulary.has_symbol(string)
    };
    let evidence = |statement: &Statement| match &statement.role {
        Role::Value(Header::Axiom, axiom, certainty)
            if *certainty >= Certainty::Stated && is_symbols(axiom) =>
        {
            Some(Evidence::Axiom)
        }
        Role::Rule(rule, _) if is_symbols(&rule.successor) => Some(Evidence::Rule),
        _ => None,
    };
    statements.iter().filter_map(evidence).max()
}

/// `F=F+G; G=F-G` is how the program writes Fractint's rules, in which any character may be a symbol.
fn is_compact(text: &str) -> bool {
    text.split("; ").all(|rule| rule.chars().nth(1) == Some('=') && !rule.contains(char::is_whitespace))
}

/// As much of a text as may be read.
fn within_limits(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(MAX_LENGTH)];
    text.match_indices(['\n', ';', ',', '=', '→']).nth(MAX_SEPARATORS).map_or(text, |(end, _)| &text[..end])
}

fn classify(text: &str, named: &str) -> (Vec<Statement>, Vocabulary) {
    let letters = markup::plain(text);
    let pieces = literal::pieces(&letters, code::is_wanted);
    let is_studio =
        ["derivation length", "lsystem:", "endlsystem"].iter().any(|mark| text.to_lowercase().contains(mark));
    let with = |vocabulary: &Vocabulary| {
        let mut classifier = Classifier::new(vocabulary);
        let mut assigned = HashSet::new();
        let mut pieces = pieces.iter().peekable();
        while let Some(piece) = pieces.next() {
            if let (Piece::Line(header), Some(Piece::Line(row))) = (piece, pieces.peek())
                && let Some(statements) = line::table_statements(header, row)
            {
                statements.iter().for_each(|statement| classifier.read_line(&line::respelled(statement)));
                pieces.next();
                continue;
            }
            match piece {
                Piece::Literal(literal)
                    if !literal.name.is_empty() && !assigned.insert(literal.name.text()) =>
                {
                    classifier.add(
                        literal.name,
                        Role::Refused("this is given a second time; give one system at a time".into()),
                    )
                }
                Piece::Literal(literal) => code::read(literal, &mut classifier),
                Piece::Line(whole) => {
                    let line::Uncommented { text, doubtful } = line::uncommented(whole, vocabulary);
                    let text = line::respelled(text);
                    classifier.read_line(&if is_studio { line::with_studio_symbols(text) } else { text });
                    classifier.add(doubtful, Role::LeftOut);
                }
            }
        }
        classifier.statements
    };
    let vocabulary = Vocabulary::of(&with(&Vocabulary::default()), named);
    (with(&vocabulary), vocabulary)
}

/// Also gives [`SystemText::angle_without_legend`].
fn read_posted(text: &str, named: &str, notes: &mut Notes) -> Result<(Source, Option<f64>), LSystemError> {
    if let Some(last) = text.get(within_limits(text).len()..).filter(|rest| !rest.is_empty()) {
        let line = (text.lines().count() + 1 - last.lines().count()) as u32;
        let cause = format!(
            "a text can have at most {MAX_SEPARATORS} line ends, commas, semicolons, arrows and equals signs"
        );
        return Err(LSystemError::Syntax {
            position: Position { field: Field::Rules, line, column: 1 },
            cause,
        });
    }
    let (mut statements, vocabulary) = classify(text, named);
    resolve::place_symbols(&mut statements, &vocabulary);
    let constants = resolve::take_constants(&mut statements, &vocabulary);
    resolve::settle_rules(&mut statements);
    let after_numbers = resolve::spell_numbers(&mut statements, &constants, notes);
    statements.extend(after_numbers);
    VALUES.into_iter().for_each(|header| resolve::settle_value(&mut statements, header, &vocabulary));
    let angle_without_legend = legend::take_angle(&mut statements);

    let mut source = write::source(&statements, &constants, text, notes)?;
    if source.rules.is_empty() && source.plain_rules.as_ref().is_none_or(|rules| rules.0.is_empty()) {
        refuse_lost_rule(&statements, &vocabulary)?;
    }
    write::take_angle_from_prose(&mut source, &statements, notes);
    write::note_doubts(&source, &statements, &vocabulary, notes);
    Ok((source, angle_without_legend))
}

/// A system may be nothing but a labelled axiom. With other symbols in the text, those were meant as its rule.
fn refuse_lost_rule(statements: &[Statement], vocabulary: &Vocabulary) -> Result<(), LSystemError> {
    let has_axiom = statements.iter().any(|statement| {
        matches!(statement.role, Role::Value(Header::Axiom, _, Certainty::Stated | Certainty::Labelled))
    });
    let unread = || {
        statements.iter().filter(|statement| {
            matches!(
                statement.role,
                Role::LeftOut
                    | Role::Value(Header::Axiom, _, Certainty::Guessed | Certainty::Likely | Certainty::Bare)
            )
        })
    };
    let with_symbols = unread()
        .find(|statement| statement.letters.has_any("+[") && vocabulary.has_symbol(&statement.letters));
    let lost = with_symbols.or(unread().next().filter(|_| !has_axiom));
    lost.map_or(Ok(()), |lost| {
        Err(LSystemError::at(lost.letters[0], LSystemError::not_a_rule(&lost.letters.text())))
    })
}

/// Houdini's `"` scales the step as `>` does, unless it has a rule.
fn take_quotes_as_scales(source: &mut Source) {
    if source.error.is_none() && !source.rules.iter().any(|rule| rule.head.has_any("\"")) {
        let strings =
            source.rules.iter_mut().map(|rule| &mut rule.successor).chain(&mut source.options.axiom);
        for quote in strings.flatten().filter(|letter| letter.char == '"') {
            quote.char = '>';
            source.needs_book = true;
        }
    }
}
