//! The left side of a rule: `B < A(s, t) > C : s > 1`.

use super::expression::is_name_part;
use crate::lsystem::{
    error::LSystemError,
    text::{Letter, Letters},
};

const MAX_NAME_LENGTH: usize = 32;

pub struct Head<'a> {
    pub left: &'a [Letter],
    /// The symbol's name, and then with its parameters.
    pub name: &'a [Letter],
    pub module: &'a [Letter],
    pub right: &'a [Letter],
    pub condition: Option<&'a [Letter]>,
    pub weight: Option<&'a [Letter]>,
}

/// `*` stands for any context, or for no condition.
fn unless_wildcard(text: &[Letter]) -> &[Letter] {
    if text.trim().text() == "*" { &[] } else { text.trim() }
}

fn is_plain_number(text: &[Letter]) -> bool {
    text.iter().any(|letter| letter.char.is_ascii_digit())
        && text.iter().all(|letter| letter.char.is_ascii_digit() || "./ ".contains(letter.char))
}

impl<'a> Head<'a> {
    /// `head` is trimmed and not empty.
    pub fn split(head: &'a [Letter]) -> Result<Self, LSystemError> {
        // A sign that stands alone is the symbol.
        let find = |text: &'a [Letter], sign: char| text.find_outside(sign).filter(|_| text.len() > 1);
        let (rest, condition) = find(head, ':')
            .map_or((head, &[][..]), |colon| (head[..colon].trim(), unless_wildcard(&head[colon + 1..])));
        let (left, rest) = find(rest, '<')
            .map_or((&[][..], rest), |sign| (unless_wildcard(&rest[..sign]), rest[sign + 1..].trim()));
        let (rest, right) = find(rest, '>')
            .map_or((rest, &[][..]), |sign| (rest[..sign].trim(), unless_wildcard(&rest[sign + 1..])));
        let Some(first) = rest.first() else {
            return Err(LSystemError::at(head[0], "the rule has no symbol to rewrite"));
        };

        let length = if first.char.is_alphabetic() {
            rest.iter().take_while(|letter| is_name_part(letter.char)).count()
        } else {
            1
        };
        let name = &rest[..length];
        if name[1..].iter().any(|letter| letter.char.is_uppercase()) || length > MAX_NAME_LENGTH {
            return Err(LSystemError::at(
                *first,
                "a rule rewrites one symbol; write its neighbours as contexts, as in B < A > C",
            ));
        }
        let after_name = rest[length..].trim();
        let parameters = after_name
            .closing_parenthesis()
            .filter(|&end| !is_plain_number(&after_name[1..end]))
            .map_or(0, |end| end + 1);
        let extra = after_name[parameters..].trim();
        let module = rest[..rest.len() - extra.len()].trim();
        let weight = extra
            .closing_parenthesis()
            .filter(|end| end + 1 == extra.len())
            .map_or(extra, |end| &extra[1..end]);
        if !extra.is_empty() && !is_plain_number(weight) {
            return Err(LSystemError::at(extra[0], "expected an arrow here; a rule rewrites one symbol"));
        }
        let (condition, weight) = if weight.is_empty() && is_plain_number(condition) {
            (&[][..], condition)
        } else {
            (condition, weight)
        };
        let given = |text: &'a [Letter]| Some(text).filter(|text| !text.is_empty());
        Ok(Self { left, name, module, right, condition: given(condition), weight: given(weight) })
    }
}
