//! Rules as people type them: `F=F+G; G=F-G`, or with arrows, commas or spaces.

use std::collections::BTreeMap;

use super::tokens::normalise_symbol;
use crate::fractals::lsystem::error::LSystemError;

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
        let mut rules = Self::default();
        for item in text.split([';', ',', '\n']).map(str::trim).filter(|item| !item.is_empty()) {
            // `->` and `:` may be commands or symbols, but not in a rule that has no other sign.
            let mut signed = item.replace(['→', '⇒'], "=");
            if !signed.contains('=') {
                signed = signed.replace("->", "=").replace(':', "=");
            }
            let bad = || LSystemError::not_a_rule(item);
            let mut parts = signed.split('=').peekable();
            let mut symbol = parts.next().and_then(|head| head.trim().parse().ok()).ok_or_else(bad)?;
            parts.peek().ok_or_else(bad)?;
            while let Some(part) = parts.next() {
                if parts.peek().is_none() {
                    rules.add(symbol, part);
                } else {
                    let (body, next) = part.trim_end().rsplit_once(char::is_whitespace).ok_or_else(bad)?;
                    rules.add(symbol, body);
                    symbol = next.parse().map_err(|_| bad())?;
                }
            }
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
        for text in ["F+G", "FF=F", "=F", "F=G=H", "F"] {
            assert_eq!(Rules::parse(text), Err(LSystemError::NotARule(text.into())));
        }
    }
}
