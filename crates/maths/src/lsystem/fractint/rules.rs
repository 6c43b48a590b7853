//! Rules as people type them: `F=F+G; G=F-G`, or with arrows, commas or spaces.

use std::collections::BTreeMap;

use super::tokens::normalise_symbol;
use crate::lsystem::{
    error::LSystemError,
    text::{Letter, Letters, lines},
};

/// What each symbol is rewritten to.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Rules(pub BTreeMap<char, String>);

impl Rules {
    /// Several rules for one symbol are joined end to end.
    pub fn add(&mut self, symbol: char, body: &str) {
        self.0
            .entry(normalise_symbol(symbol))
            .or_default()
            .extend(body.chars().filter(|symbol| !symbol.is_whitespace()).map(normalise_symbol));
    }

    pub fn parse(text: &str) -> Result<Self, LSystemError> {
        Self::of_lines(&lines(text))
    }

    /// To Fractint any character may be a symbol, so it takes them as they were typed.
    pub fn of_lines(lines: &[Vec<Letter>]) -> Result<Self, LSystemError> {
        let mut rules = Self::default();
        let lines: Vec<Vec<_>> =
            lines.iter().map(|line| line.iter().map(Letter::as_typed).collect()).collect();
        let items = lines.iter().flat_map(|line| line.split(|letter| ";,".contains(letter.char)));
        for item in items.map(Letters::trim).filter(|item| !item.is_empty()) {
            let bad = || LSystemError::not_a_rule(&item.text());
            let only =
                |head: &[Letter]| if let [symbol] = head.trim() { Ok(symbol.char) } else { Err(bad()) };
            let parts = split_at_signs(item);
            let [head, middles @ .., last] = &parts[..] else { return Err(bad()) };
            let mut symbol = only(head)?;
            // Between two signs lie one rule's body, a space, and the next rule's symbol.
            for middle in middles {
                let end = middle.iter().rposition(|letter| !letter.char.is_whitespace()).ok_or_else(bad)?;
                let gap =
                    middle[..end].iter().rposition(|letter| letter.char.is_whitespace()).ok_or_else(bad)?;
                rules.add(symbol, &middle[..gap].text());
                symbol = only(&middle[gap..])?;
            }
            rules.add(symbol, &last.text());
        }
        Ok(rules)
    }

    /// The letters that draw when none are named: F, and G if it grows into something with F. In a
    /// system that has no F or D at all, every letter that has a rule.
    pub fn usual_drawing_letters(&self, axiom: &str) -> String {
        let draws = |text: &str| text.contains(['F', 'f', 'D', 'd']);
        if !draws(axiom) && !self.0.values().any(|body| draws(body)) {
            return self.0.keys().filter(|symbol| symbol.is_alphabetic()).collect();
        }
        if self.0.get(&'G').is_some_and(|body| body.contains('F')) { "FG" } else { "F" }.into()
    }
}

/// `->` and `:` may be commands or symbols, so they count as signs only in a rule that has no other.
fn split_at_signs(item: &[Letter]) -> Vec<&[Letter]> {
    let has_plain_sign = item.iter().any(|letter| "=→⇒".contains(letter.char));
    let signs: &[&str] = if has_plain_sign { &["=", "→", "⇒"] } else { &["->", ":"] };
    let mut parts = Vec::new();
    let mut start = 0;
    for index in 0..item.len() {
        if let Some(sign) = signs.iter().find(|sign| item[index..].begins_with(sign)) {
            parts.push(&item[start..index]);
            start = index + sign.chars().count();
        }
    }
    parts.push(&item[start..]);
    parts
}

impl std::fmt::Display for Rules {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let rules: Vec<_> = self.0.iter().map(|(symbol, body)| format!("{symbol}={body}")).collect();
        f.write_str(&rules.join("; "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_read_as_people_type_them() {
        for text in
            ["F=F+G;G=F-G", "F -> F+G, G -> F−G", "f→f+g g→f-g", "F: F + G\nG: F - G;", "F=F; F=+G; G=F-G"]
        {
            assert_eq!(Rules::parse(text).unwrap().to_string(), "F=F+G; G=F-G", "{text}");
        }
        assert_eq!(Rules::parse("×⇒F/*×*/").unwrap().to_string(), "×=F/*×*/");
        for text in ["F+G", "FF=F", "=F", "F=G=H", "F"] {
            assert_eq!(Rules::parse(text), Err(LSystemError::NotARule(text.into())));
        }
    }
}
