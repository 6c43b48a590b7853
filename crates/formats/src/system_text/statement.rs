//! A part of a posted text, and what it is taken for.

use fiddlehead_maths::lsystem::{Header, Letter, Phase, RuleText};

/// Why a statement is taken for a value or a rule. Of two that conflict, the more certain wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// Only its form says so, for its label is unknown or it stands in a sentence.
    Guessed,
    /// Its label may mean something else too.
    Likely,
    /// It has that form, and no label.
    Bare,
    /// It follows a known label and a space, as the words of a sentence might.
    Stated,
    Labelled,
}

#[derive(Debug, Clone)]
pub enum Role {
    Value(Header, Vec<Letter>, Certainty),
    Rule(RuleText, Certainty),
    /// Symbols with no label or arrow: the axiom, or the rest of a rule.
    Symbols,
    /// What follows L-Py's `produce` on a line of its own.
    Produced(Vec<Letter>),
    Section(Phase),
    Depth(Vec<Letter>),
    /// It is in the grammar already.
    Plain,
    /// It is understood, and makes no difference.
    NoEffect,
    LeftOut,
    Refused(String),
}

#[derive(Debug, Clone)]
pub struct Statement {
    /// Never empty.
    pub letters: Vec<Letter>,
    pub role: Role,
    /// It has the form `name = value`, so whatever its role, it defines a constant if the value is a number.
    pub definition: Option<(String, Vec<Letter>)>,
}

impl Statement {
    pub fn line(&self) -> usize {
        self.letters[0].position.line as usize
    }
}
