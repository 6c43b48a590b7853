//! Tells the two notations apart.

use super::{
    options::Options,
    source::{Source, rule_text::Phase},
    text::{Letter, Letters},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Fractint,
    Book,
}

/// What the text of a system has in it.
pub struct TextFeatures<'a> {
    source: &'a Source,
    options: &'a Options,
}

impl<'a> TextFeatures<'a> {
    pub fn new(source: &'a Source, options: &'a Options) -> Self {
        Self { source, options }
    }

    /// The axiom and the successors.
    fn strings(&self) -> impl Iterator<Item = &'a [Letter]> {
        self.source.rules.iter().map(|rule| &rule.successor[..]).chain(self.options.axiom.as_deref())
    }

    pub fn has_any(&self, chars: &str) -> bool {
        self.strings().any(|string| string.has_any(chars))
    }

    /// Whether a turn, pitch or roll has no angle of its own.
    pub fn turns_by_the_angle(&self) -> bool {
        self.strings().any(|string| {
            string.outside_parentheses().any(|index| {
                "+-&^/\\".contains(string[index].char) && !string[index + 1..].trim().begins_with("(")
            })
        })
    }

    fn rule_count(&self, symbol: char) -> usize {
        self.source.rules.iter().filter(|rule| matches!(rule.head[..], [only] if only.char == symbol)).count()
    }

    /// Parameters or weights, which mean nothing to Fractint and are never there by chance.
    pub fn has_numbers_of_the_book(&self) -> bool {
        let has_parameter = |string: &[Letter]| {
            string.outside_parentheses().filter(|&index| index > 0 && string[index].char == '(').any(|open| {
                let inside = string[open..]
                    .closing_parenthesis()
                    .map_or(&string[open + 1..], |end| &string[open + 1..open + end]);
                inside.iter().any(|letter| {
                    letter.char.is_ascii_digit() || letter.char.is_lowercase() && letter.char != 'f'
                })
            })
        };
        let has_weight = |string: &[Letter]| {
            string.find_outside(':').is_some_and(|colon| {
                string[colon + 1..]
                    .trim()
                    .first()
                    .is_some_and(|first| first.char.is_ascii_digit() || first.char == '.')
            })
        };
        self.strings().any(|string| has_parameter(string) || has_weight(string))
    }

    /// The name of a phase after growth that has rules.
    pub fn later_phase(&self) -> Option<&'static str> {
        self.source.rules.iter().find(|rule| rule.phase != Phase::Growth).map(|rule| rule.phase.name())
    }

    /// What Fractint's notation makes of the first bracket that has no partner.
    pub fn unmatched_bracket(&self) -> Option<String> {
        self.strings().find_map(|string| {
            let mut open = Vec::new();
            for letter in string {
                match letter.char {
                    '[' => open.push(letter.position),
                    ']' if open.pop().is_none() => {
                        return Some(format!(
                            "{}: this ] closes no [, so the rest is left out",
                            letter.position
                        ));
                    }
                    _ => {}
                }
            }
            open.pop().map(|position| format!("{position}: this [ is never closed, so it closes at the end"))
        })
    }

    /// Whether it has something that only the book's notation has.
    pub fn needs_book(&self) -> bool {
        // Parameters, contexts, conditions and subscripts all lengthen a head.
        let has_long_head =
            self.source.plain_rules.is_none() && self.source.rules.iter().any(|rule| rule.head.len() > 1);
        self.options.book_only().is_some()
            || has_long_head
            || self.later_phase().is_some()
            || self.source.needs_book
            || self.has_numbers_of_the_book()
            || ['&', '^', '{', '}']
                .into_iter()
                .any(|sign| self.has_any(&sign.to_string()) && self.rule_count(sign) == 0)
            || self.rule_count('F') > 0 && self.rule_count('f') > 0
    }

    /// The likeliest reason for which Fractint's reading draws another figure than the book's.
    pub fn difference(&self, drawing_letters: &str) -> &'static str {
        let mut heads: Vec<_> = self.source.rules.iter().map(|rule| rule.head[0].char).collect();
        heads.sort_unstable();
        let has_other_case = |head: &char| {
            self.has_any(
                &head
                    .to_lowercase()
                    .chain(head.to_uppercase())
                    .filter(|other| other != head)
                    .collect::<String>(),
            )
        };
        let reasons = [
            (
                heads.array_windows().any(|[a, b]| a == b),
                "several rules for one symbol are joined, and not chosen from",
            ),
            (self.has_any("G") && !drawing_letters.contains('G'), "G moves without drawing"),
            (self.has_any("f"), "f draws as F does"),
            (self.has_any("Mm"), "M moves the turtle"),
            (self.has_any("Dd"), "D draws"),
            (self.has_any("\\/"), "\\ and / do not roll the turtle"),
            (self.has_any("!"), "! swaps left and right"),
            (self.has_any("%$"), "% and $ do nothing"),
            (self.has_any("|"), "| turns by whole steps"),
            (self.has_any("g") || heads.iter().any(has_other_case), "case is ignored"),
        ];
        reasons
            .into_iter()
            .find(|reason| reason.0)
            .map_or("some symbols mean something else", |reason| reason.1)
    }
}
