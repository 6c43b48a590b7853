//! The one grammar of a system's text, in either notation, as far as its statements: headers, constants and rules.
//!
//! Lines, semicolons and commas part statements. A rule may have a label or parentheses round it, and may go
//! on in the next line. Titles and comments are skipped.
//!
//! Released recipes hold texts that were read by this alone, so what it accepts must keep its meaning. New spellings
//! belong in `formats::system_text`, which rewrites a text into this grammar.

pub mod header;
pub mod rule_text;

use self::{
    header::Header,
    rule_text::{Phase, RuleText},
};
use super::{
    error::{LSystemError, MAX_LENGTH},
    fractint::rules::Rules,
    options::Options,
    text::{Field, Letter, Letters, letters, lines},
};

/// A line that has no arrow and one of these words is an explanation.
const PROSE_WORDS: [&str; 10] = ["the", "and", "means", "mean", "is", "are", "of", "to", "with", "for"];

#[derive(Debug, Clone, Default)]
pub struct Source {
    pub options: Options,
    /// `#define` lines are here too, as equations.
    pub rules: Vec<RuleText>,
    /// The same lines as Fractint's notation reads them, if they are nothing but such rules.
    pub plain_rules: Option<Rules>,
    /// Why the text has no other reading than `plain_rules`.
    pub error: Option<LSystemError>,
    /// The text showed this by something that its rules no longer do.
    pub needs_book: bool,
    /// Titles and prose.
    pub left_out: Vec<Vec<Letter>>,
    /// How often the rules of a later phase are applied to their own results, where that is not once.
    pub depths: Vec<(Phase, u32)>,
}

impl Source {
    pub fn parse(text: &str) -> Result<Self, LSystemError> {
        if text.len() > MAX_LENGTH {
            return Err(LSystemError::TooLong(text.len()));
        }
        Self::of_lines(&lines(text))
    }

    pub fn of_lines(lines: &[Vec<Letter>]) -> Result<Self, LSystemError> {
        let plain_rules = Rules::of_lines(lines).ok();
        match Reader::default().read(lines) {
            Ok(source) => Ok(Self {
                plain_rules: plain_rules.filter(|_| source.options == Options::default()),
                ..source
            }),
            Err(error) if plain_rules.is_some() => {
                Ok(Self { plain_rules, error: Some(error), ..Self::default() })
            }
            Err(error) => Err(error),
        }
    }

    /// The symbol of the first rule, or else F.
    pub fn first_symbol(&self) -> Vec<Letter> {
        let of_plain_rules = || self.plain_rules.as_ref()?.0.keys().next().copied();
        let symbol = self.rules.first().map(|rule| rule.head[0].char).or_else(of_plain_rules).unwrap_or('F');
        letters(&symbol.to_string(), Field::Rules)
    }

    /// Whether the two differ in nothing but where their letters were typed.
    pub fn means_the_same(&self, other: &Self) -> bool {
        let meaning = |source: &Self| {
            let rule =
                |rule: &RuleText| (rule.head.text(), rule.successor.text(), rule.is_equation, rule.phase);
            let options = Options { axiom: None, ..source.options.clone() };
            let axiom = source.options.axiom.as_deref().map(Letters::text);
            (
                source.rules.iter().map(rule).collect::<Vec<_>>(),
                options,
                axiom,
                source.plain_rules.clone(),
                source.error.is_some(),
            )
        };
        meaning(self) == meaning(other) && self.needs_book == other.needs_book
    }

    /// A line for each constant and rule, and for the name of each later phase.
    pub fn rule_lines(&self) -> Vec<String> {
        if let Some(rules) = self.plain_rules.as_ref().filter(|_| self.error.is_some()) {
            return rules.0.iter().map(|(symbol, body)| format!("{symbol} = {body}")).collect();
        }
        let mut lines = Vec::new();
        let mut phase = Phase::Growth;
        for rule in &self.rules {
            if std::mem::replace(&mut phase, rule.phase) != rule.phase {
                lines.push(format!("{}:", phase.name()));
            }
            let successor: String = rule
                .successor
                .iter()
                .map(|letter| if letter.typed == '"' { '"' } else { letter.char })
                .collect();
            let arrow = if rule.is_equation { "=" } else { "→" };
            lines.push(format!("{} {arrow} {successor}", rule.head.text()));
        }
        lines
    }

    /// Whether any letter of `axiom` has a rule.
    pub fn rewrites(&self, axiom: &str) -> bool {
        match &self.plain_rules {
            Some(rules) => axiom.contains(|symbol| rules.0.contains_key(&symbol)),
            None => self
                .rules
                .iter()
                .any(|rule| rule.head[0].char.is_uppercase() && axiom.contains(rule.head[0].char)),
        }
    }
}

#[derive(Default)]
struct Reader {
    source: Source,
    /// Statements with no arrow above the first rule: titles, or an axiom as the book prints it.
    leading: Vec<Vec<Letter>>,
    /// Whether the last statement was a rule, which a line with no arrow continues.
    is_in_rule: bool,
    /// The tropism was given as `T`, whose strength is the constant `e`.
    is_tropism_unscaled: bool,
}

impl Reader {
    fn read(mut self, lines: &[Vec<Letter>]) -> Result<Source, LSystemError> {
        for line in lines.iter().map(|line| line.trim()).filter(|line| !line.is_empty()) {
            self.read_line(line)?;
        }
        self.take_ascii_omega();
        self.take_leading_axiom()?;
        let strength = self.source.rules.iter().find(|rule| rule.is_equation && rule.head.text() == "e");
        if let Some(strength) = strength.and_then(|rule| rule.successor.text().parse::<f64>().ok()) {
            let scaled =
                self.source.options.tropism.filter(|_| self.is_tropism_unscaled && strength.is_finite());
            self.source.options.tropism =
                scaled.map(|tropism| tropism * strength).or(self.source.options.tropism);
        }
        Ok(self.source)
    }

    fn read_line(&mut self, line: &[Letter]) -> Result<(), LSystemError> {
        if line.begins_with("#") && !rule_text::has_arrow(&line[..line.len().min(3)]) {
            return self.read_directive(line);
        }
        let text = line.text().to_lowercase();
        let has_prose_word =
            text.split(|char: char| !char.is_alphabetic()).any(|word| PROSE_WORDS.contains(&word));
        if has_prose_word && !rule_text::has_arrow(line) && Header::of(line).is_none() {
            self.source.left_out.push(line.to_vec());
            self.is_in_rule = false;
            return Ok(());
        }
        let mut starts_line = true;
        for part in line.split(|letter| letter.char == ';').map(Letters::trim) {
            match Header::of(part) {
                // `constants: c = 2` defines one, and `constants: + -` only lists symbols.
                Some((Header::Alphabet, value)) if value.find_outside('=').is_some_and(|index| index > 0) => {
                    self.read_list(value, false)?
                }
                Some((Header::Rules, value))
                    if !value.first().is_some_and(|first| {
                        first.char.is_numeric() && value[1..].trim().begins_with(":")
                    }) =>
                {
                    self.read_list(value, false)?
                }
                Some((header, _)) if header.takes_a_list() => self.read_statement(part, false)?,
                _ => self.read_list(part, starts_line)?,
            }
            starts_line = false;
        }
        Ok(())
    }

    fn read_directive(&mut self, line: &[Letter]) -> Result<(), LSystemError> {
        self.is_in_rule = false;
        if line.begins_with("#define") {
            let definition = line["#define".len()..].trim();
            let (name, value) = definition
                .split_at(definition.iter().take_while(|letter| !letter.char.is_whitespace()).count());
            if value.is_empty() {
                return Err(LSystemError::at(line[0], "#define takes a name and a number"));
            }
            self.source.rules.push(RuleText::new(name, value, true));
        } else if line.begins_with("#ignore") {
            self.read_statement(&line[1..], false)?;
        } else if let Some(name) = ["#include", "#consider"].into_iter().find(|name| line.begins_with(name)) {
            return Err(LSystemError::at(line[0], format!("{name} is not supported")));
        }
        Ok(())
    }

    /// Statements with commas between them.
    fn read_list(&mut self, list: &[Letter], starts_line: bool) -> Result<(), LSystemError> {
        let items = list.split_outside(',');
        for (index, &item) in items.iter().enumerate() {
            let is_digit =
                |letter: Option<&Letter>| letter.is_some_and(|letter| letter.char.is_ascii_digit());
            let next = items.get(index + 1).copied().unwrap_or_default();
            if is_digit(item.last()) && is_digit(next.first()) && !rule_text::has_arrow(next) {
                return Err(LSystemError::at(
                    next[0],
                    "this looks like a decimal comma; write decimals with a point",
                ));
            }
            let mut rest = item.trim();
            while let Some(end) =
                rest.closing_parenthesis().filter(|&end| rule_text::has_arrow(rest[1..end].trim()))
            {
                self.read_statement(rest[1..end].trim(), false)?;
                rest = rest[end + 1..].trim();
                rest = if rest.text() == "." { &[] } else { rest };
            }
            self.read_statement(rest, starts_line && index == 0)?;
        }
        Ok(())
    }

    fn read_statement(&mut self, statement: &[Letter], starts_line: bool) -> Result<(), LSystemError> {
        let Some(&first) = statement.first() else { return Ok(()) };
        let rules = match Header::of(statement) {
            Some((header, value)) if header != Header::Rules => {
                self.is_in_rule = false;
                self.is_tropism_unscaled |=
                    header == Header::Tropism && statement[1..].trim().begins_with("=");
                return header.apply(first, value, &mut self.source.options);
            }
            _ => rule_text::split(statement)?,
        };
        let is_above_rules = self
            .source
            .rules
            .iter()
            .all(|rule| rule.is_equation && rule.successor.text().parse::<f64>().is_ok());
        match self.source.rules.last_mut() {
            _ if !rules.is_empty() => self.source.rules.extend(rules),
            _ if is_above_rules => {
                self.leading.push(statement.to_vec());
                return Ok(());
            }
            Some(rule) if self.is_in_rule && starts_line => {
                rule.successor.extend([Letter { char: ' ', ..first }].iter().chain(statement))
            }
            _ => return Err(not_a_rule(statement)),
        }
        self.is_in_rule = true;
        Ok(())
    }

    /// `w: F` is the axiom, unless `w` is a symbol of the system.
    fn take_ascii_omega(&mut self) {
        let Source { rules, options, .. } = &mut self.source;
        let is_used = |rule: &RuleText| {
            rule.successor
                .outside_parentheses()
                .any(|index| rule.successor[index].char.eq_ignore_ascii_case(&'w'))
        };
        let is_omega = rules
            .iter()
            .position(|rule| rule.head.text() == "w")
            .filter(|&index| !rules[index].is_equation && rules.len() > 1);
        if let Some(index) = is_omega.filter(|_| options.axiom.is_none() && !rules.iter().any(is_used)) {
            options.axiom = Some(rules.remove(index).successor);
        }
    }

    fn take_leading_axiom(&mut self) -> Result<(), LSystemError> {
        /// A title has a word with this many lower-case letters in a row.
        const TITLE_LETTERS: usize = 3;

        let Source { rules, options, left_out, .. } = &mut self.source;
        let is_title = |statement: &&Vec<Letter>| {
            let text = statement.text();
            let words = text.split(|char: char| !char.is_lowercase() || char == 'f');
            words.into_iter().any(|word| word.len() >= TITLE_LETTERS)
                && !rules.iter().any(|rule| rule.head.len() > 1 && text.contains(&rule.head.text()))
        };
        left_out.extend(self.leading.iter().filter(is_title).cloned());
        let mut candidates = self.leading.iter().filter(|statement| !is_title(statement));
        if options.axiom.is_none() && !rules.is_empty() {
            options.axiom = candidates.next().cloned();
        }
        let is_empty = rules.is_empty() && options.axiom.is_none();
        candidates
            .next()
            .or(self.leading.first().filter(|_| is_empty))
            .map_or(Ok(()), |stray| Err(not_a_rule(stray)))
    }
}

fn not_a_rule(statement: &[Letter]) -> LSystemError {
    LSystemError::at(statement[0], LSystemError::not_a_rule(&statement.text()))
}
