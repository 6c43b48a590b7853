//! The symbols that a system has, by which its strings are told from prose in any language.

use std::{collections::HashSet, ops::Range};

use fiddlehead_maths::lsystem::{Head, Header, Letter, Letters, book::expression::is_name_part};

use super::statement::{Certainty, Role, Statement};

/// The signs that steer the turtle and that prose seldom has.
pub const TURTLE_SIGNS: &str = "+-[]&^\\/|{}";

/// The default knows nothing, and takes every word for symbols.
#[derive(Debug, Default)]
pub struct Vocabulary {
    is_known: bool,
    letters: HashSet<char>,
    /// Symbols of several letters, the longest first.
    names: Vec<String>,
    /// The names of parameters and constants.
    variables: HashSet<String>,
    /// The symbols that stand in the axiom or in a successor.
    used: HashSet<char>,
    pub has_arrows: bool,
    pub has_digits: bool,
}

/// The runs of letters that pass a test.
pub fn runs(text: &[Letter], is_part: impl Fn(char) -> bool) -> Vec<Range<usize>> {
    let mut start = 0;
    let chunks = text.chunk_by(|a, b| is_part(a.char) == is_part(b.char)).map(|chunk| {
        start += chunk.len();
        start - chunk.len()..start
    });
    chunks.filter(|run| is_part(text[run.start].char)).collect()
}

/// The names that a text may refer to.
pub fn names_in(text: &[Letter]) -> impl Iterator<Item = String> {
    runs(text, is_name_part).into_iter().map(|run| text[run].text())
}

pub fn is_one_word(text: &[Letter]) -> bool {
    text.outside_parentheses().all(|index| !text[index].char.is_whitespace())
}

/// The text with spaces in place of all that is within parentheses.
fn without_parameters(text: &[Letter]) -> Vec<Letter> {
    let mut blanked: Vec<_> = text.iter().map(|letter| Letter { char: ' ', ..*letter }).collect();
    text.outside_parentheses().for_each(|index| blanked[index] = text[index]);
    blanked
}

impl Vocabulary {
    /// `statements` are those that the default finds. `named` has the letters that settings name.
    pub fn of(statements: &[Statement], named: &str) -> Self {
        const MAX_NAMES: usize = 200;

        let mut known = Self { is_known: true, ..Self::default() };
        known.letters.extend("FfGDM".chars().chain(named.chars()));
        known.used.extend(named.chars());
        let mut strings = Vec::new();
        for statement in statements {
            known.variables.extend(statement.definition.iter().map(|definition| definition.0.clone()));
            match &statement.role {
                Role::Rule(rule, _) => {
                    known.add_head(&rule.head, &rule.successor);
                    known.has_arrows |=
                        statement.letters.has_any("→") || statement.letters.text().contains("->");
                    strings.push(without_parameters(&rule.successor));
                }
                Role::Value(Header::Axiom, string, _) | Role::Produced(string) => {
                    strings.push(without_parameters(string))
                }
                Role::Value(Header::Draw | Header::Move | Header::Ignore, list, Certainty::Labelled)
                    if is_one_word(list) =>
                {
                    known.letters.extend(list.iter().map(|letter| letter.char))
                }
                Role::Symbols if is_one_word(&statement.letters) || statement.letters.has_any("+[") => {
                    strings.push(without_parameters(&statement.letters))
                }
                _ => {}
            }
        }
        let all = strings.iter().map(|string| string.text()).collect::<Vec<_>>().join(" ");
        known.names.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        known.names.dedup();
        known.names = known.names.into_iter().take(MAX_NAMES).filter(|name| all.contains(name)).collect();
        let first_words =
            strings.iter().filter_map(|string| string.trim().split(|letter| letter.char == ' ').next());
        let symbols = first_words
            .filter(|word| word.has_any("+-[") || !word.iter().any(|letter| letter.char.is_lowercase()));
        known.letters.extend(symbols.flatten().map(|letter| letter.char).filter(char::is_ascii_uppercase));
        for string in &strings {
            let end = known.prose_start(string).unwrap_or(string.len());
            known.used.extend(string[..end].iter().map(|letter| letter.char));
        }
        known
    }

    fn add_head(&mut self, head: &[Letter], successor: &[Letter]) {
        self.variables.extend(names_in(head));
        let name = Head::split(head).map_or(&head[..1], |head| head.name);
        let is_number = successor.text().parse::<f64>().is_ok();
        match name {
            [only] if only.char.is_ascii_digit() => self.has_digits = true,
            _ if is_number => return,
            [only] if only.char == 'f' || only.char == 'x' => self.letters.extend("dmgciq".chars()),
            [_] => {}
            _ => return self.names.push(name.text()),
        }
        self.letters.insert(name[0].char);
    }

    pub fn is_name(&self, name: &str) -> bool {
        !self.is_known || self.names.iter().any(|known| known == name)
    }

    pub fn is_used(&self, symbol: char) -> bool {
        !self.is_known || self.used.contains(&symbol)
    }

    /// Whether any of it draws or has a rule.
    pub fn has_symbol(&self, text: &[Letter]) -> bool {
        let text = text.text();
        !self.is_known
            || text.contains(|char: char| char.is_alphanumeric() && self.letters.contains(&char))
            || self.names.iter().any(|name| text.contains(name))
    }

    /// The letters of a word that are no symbols.
    pub fn strangers(&self, word: &[Letter]) -> Vec<char> {
        let rest = self.names.iter().fold(word.text(), |rest, name| rest.replace(name, " "));
        rest.chars()
            .filter(|char| self.is_known && char.is_alphabetic() && !self.letters.contains(char))
            .collect()
    }

    fn is_prose_word(&self, word: &[Letter]) -> bool {
        let strangers = self.strangers(word);
        let has_no_case = |char: &char| !char.is_uppercase() && !char.is_lowercase();
        strangers.len() > 2
            || strangers.iter().filter(|char| char.is_lowercase()).count() > 1
            || strangers.iter().any(has_no_case)
    }

    /// The words outside parentheses that cannot be symbols.
    pub fn prose_words(&self, text: &[Letter]) -> Vec<Range<usize>> {
        let text = without_parameters(text);
        let is_weight = |word: &Range<usize>| {
            text[..word.start].trim().ends_in(":") && self.variables.contains(&text[word.clone()].text())
        };
        let words = runs(&text, char::is_alphabetic).into_iter();
        words.filter(|word| self.is_prose_word(&text[word.clone()]) && !is_weight(word)).collect()
    }

    pub fn has_prose(&self, text: &[Letter]) -> bool {
        !self.prose_words(text).is_empty() || self.remark_start(text).is_some()
    }

    /// Where the words begin that follow a string, or that take its place.
    pub fn prose_start(&self, string: &[Letter]) -> Option<usize> {
        /// Prose may begin with this many short words that look like symbols.
        const SHORT_WORDS: usize = 2;

        let Some(prose) = self.prose_words(string).into_iter().next() else {
            return self.remark_start(string);
        };
        let words = runs(string, |char| !char.is_whitespace());
        let place = words.iter().position(|word| word.contains(&prose.start))?;
        let is_compact = string[words[0].clone()].len() > 1
            && !string[words[0].clone()].iter().all(|letter| letter.char.is_lowercase());
        let start = if is_compact && (1..=1 + SHORT_WORDS).contains(&place) {
            words[1].start
        } else {
            words[place].start
        };
        let is_among_symbols =
            string[words[place].clone()].has_any("+[]") || string[start..].has_any("[]") && place > 0;
        let is_short = words.len() == 1 && self.strangers(string).len() < 3;
        (!is_among_symbols && !is_short).then_some(start)
    }

    /// Where words in parentheses begin, if they end the text and are no expression.
    fn remark_start(&self, text: &[Letter]) -> Option<usize> {
        let open = text.outside_parentheses().filter(|&index| text[index].char == '(').last()?;
        let inside = &text[open..];
        let is_word = |run: Range<usize>| {
            let name = inside[run.clone()].text();
            name.chars().filter(|char| char.is_alphabetic()).count() > 2
                && !self.variables.contains(&name)
                && !inside[run.end..].begins_with("(")
        };
        let is_apart =
            (open == 0 || text[open - 1].char == ' ') && inside.closing_parenthesis()? + 1 == inside.len();
        (self.is_known && is_apart && runs(inside, is_name_part).into_iter().any(is_word)).then_some(open)
    }
}
