//! Cuts a rule at its arrow.

use std::ops::Range;

use crate::fractals::lsystem::{
    error::LSystemError,
    text::{Letter, Letters},
};

/// An arrow that begins another comes after it.
const ARROWS: [&str; 7] = ["-→", "→", "-->", "->", "::=", "=>", "="];

#[derive(Debug, Clone, PartialEq)]
pub struct RuleText {
    /// The symbol, with any parameters, contexts, condition and weight. Not empty.
    pub head: Vec<Letter>,
    pub successor: Vec<Letter>,
    /// It was written with `=`, so it may be a constant.
    pub is_equation: bool,
}

/// Where the first arrow outside parentheses lies. The first letter is a symbol, whatever it looks like.
fn find_arrow(statement: &[Letter]) -> Option<Range<usize>> {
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
                vec![RuleText {
                    head: rest[..1].to_vec(),
                    successor: rest[colon + 1..].trim().to_vec(),
                    is_equation: false,
                }]
            }
            _ => Vec::new(),
        });
    };
    let mut rules = Vec::new();
    loop {
        let head = rest[..arrow.start].trim().to_vec();
        let is_equation = rest[arrow.clone()].text() == "=";
        let tail = &rest[arrow.end..];
        // Elsewhere in a successor, `->` is a turn and a change of scale.
        let next_arrow = tail.outside_parentheses().find(|&index| {
            "→=".contains(tail[index].char)
                || tail[index..].begins_with(" -> ")
                || tail[index..].begins_with(" --> ")
        });
        let Some(next_arrow) = next_arrow else {
            rules.push(RuleText { head, successor: tail.trim().to_vec(), is_equation });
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
        rules.push(RuleText { head, successor: gap[..gap.len() - next_head].trim().to_vec(), is_equation });
        rest = &tail.trim()[gap.len() - next_head..];
        arrow = find_arrow(rest).ok_or_else(|| LSystemError::at(rest[0], "expected a rule"))?;
    }
}
