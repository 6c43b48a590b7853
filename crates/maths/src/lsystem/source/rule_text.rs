//! Cuts a rule at its arrow.

use std::ops::Range;

use crate::lsystem::{
    error::LSystemError,
    text::{Letter, Letters},
};

/// An arrow that begins another comes after it.
const ARROWS: [&str; 7] = ["-→", "→", "-->", "->", "::=", "=>", "="];

/// When a rule applies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Phase {
    /// Once for each order.
    #[default]
    Growth,
    /// To the axiom, and after each rewrite.
    Decomposition,
    /// To a copy of the word, before it is drawn. L-studio calls these rules a homomorphism.
    Interpretation,
}

impl Phase {
    pub fn name(self) -> &'static str {
        match self {
            Self::Growth => "rules",
            Self::Decomposition => "decomposition",
            Self::Interpretation => "interpretation",
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct RuleText {
    /// The symbol, with any parameters, contexts, condition and weight. Not empty.
    pub head: Vec<Letter>,
    pub successor: Vec<Letter>,
    /// It was written with `=`, so it may be a constant.
    pub is_equation: bool,
    pub phase: Phase,
}

impl RuleText {
    pub fn new(head: &[Letter], successor: &[Letter], is_equation: bool) -> Self {
        Self {
            head: head.trim().to_vec(),
            successor: successor.trim().to_vec(),
            is_equation,
            phase: Phase::Growth,
        }
    }
}

/// Where the first arrow outside parentheses lies. The first letter is a symbol, whatever it looks like.
pub fn find_arrow(statement: &[Letter]) -> Option<Range<usize>> {
    let arrows = || {
        statement.outside_parentheses().filter(|&index| index > 0).filter_map(|index| {
            let arrow = ARROWS.iter().find(|arrow| statement[index..].begins_with(arrow))?;
            Some(index..index + arrow.chars().count())
        })
    };
    let first = arrows().next()?;
    let is_in_condition = statement[1..first.start].find_outside(':').is_some();
    if !is_in_condition {
        return Some(first);
    }
    // A condition may compare with `=`. Then the arrow is a real one, or else the last `=`.
    arrows().find(|arrow| statement[arrow.clone()].text() != "=").or_else(|| arrows().last())
}

pub fn has_arrow(statement: &[Letter]) -> bool {
    find_arrow(statement).is_some()
}

/// Drops a label such as `p1:` or `2.` from the front of a rule.
fn without_label(statement: &[Letter]) -> &[Letter] {
    let word =
        ["rule", "Rule", "p", "P"].into_iter().find(|word| statement.begins_with(word)).unwrap_or_default();
    let rest = statement[word.len()..].trim();
    let digits = rest.iter().take_while(|letter| letter.char.is_numeric() || letter.char == '_').count();
    let ends = if word.is_empty() { ".)" } else { ":.)" };
    match rest[digits..].trim().split_first() {
        Some((end, rule))
            if digits > 0
                && ends.contains(end.char)
                && has_arrow(rule.trim())
                && !rule[0].char.is_ascii_digit() =>
        {
            rule.trim()
        }
        _ => statement,
    }
}

/// The rules of a statement, of which there are several if only spaces part them, and none if it has no arrow.
pub fn split(statement: &[Letter]) -> Result<Vec<RuleText>, LSystemError> {
    let mut rest = without_label(statement);
    let Some(mut arrow) = find_arrow(rest) else {
        return Ok(match rest.find_outside(':') {
            Some(colon) if rest[..colon].trim().len() == 1 => {
                vec![RuleText::new(&rest[..1], &rest[colon + 1..], false)]
            }
            _ => Vec::new(),
        });
    };
    let mut rules = Vec::new();
    loop {
        let head = &rest[..arrow.start];
        let is_equation = rest[arrow.clone()].text() == "=";
        let tail = &rest[arrow.end..];
        // Elsewhere in a successor, `->` is a turn and a change of scale.
        let next_arrow = tail.outside_parentheses().find(|&index| {
            "→=".contains(tail[index].char)
                || tail[index..].begins_with(" -> ")
                || tail[index..].begins_with(" --> ")
        });
        let Some(next_arrow) = next_arrow else {
            rules.push(RuleText::new(head, tail, is_equation));
            return Ok(rules);
        };
        let gap = tail[..next_arrow].trim();
        let next_head = gap.iter().rev().take_while(|letter| !letter.char.is_whitespace()).count();
        if next_head == gap.len() {
            return Err(LSystemError::at(
                tail[next_arrow],
                "this is a second arrow; put each rule on a line of its own",
            ));
        }
        rules.push(RuleText::new(head, &gap[..gap.len() - next_head], is_equation));
        rest = &tail.trim()[gap.len() - next_head..];
        arrow = find_arrow(rest).ok_or_else(|| LSystemError::at(rest[0], "expected a rule"))?;
    }
}
