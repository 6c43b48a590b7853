//! Turns the lists and objects of a program into statements.

use fiddlehead_maths::lsystem::{Header, Letter, Letters, RuleText, source::rule_text::has_arrow};
use serde_json::{Map, Value};

use super::{
    classify::Classifier,
    labels::{self, Label},
    statement::{Certainty, Role},
};
use crate::posted::{
    literal::{Literal, quotation},
    markup,
};

/// The keys of an object that is one rule: its symbol, its successor and its weight.
const RULE_KEYS: [&[&str]; 3] = [
    &["a", "from", "predecessor", "pred", "symbol", "char", "in", "input", "left", "lhs", "find", "key"],
    &[
        "b",
        "to",
        "successor",
        "succ",
        "replacement",
        "rule",
        "out",
        "output",
        "right",
        "rhs",
        "replace",
        "value",
    ],
    &["p", "prob", "probability", "weight", "odds", "chance"],
];

/// Strings of symbols have brackets too, but they have no quotes in pairs, and no name of several letters before them.
pub fn is_wanted(literal: &Literal) -> bool {
    let is_symbol = |text: &[Letter]| text.len() == 1 && literal.value.is_array();
    literal.has_quotes && !is_symbol(literal.name) && !is_symbol(literal.function)
}

pub fn read(literal: &Literal, classifier: &mut Classifier) {
    let name = if literal.name.is_empty() { literal.function } else { literal.name }.text();
    let mut walker = Walker { rest: literal.letters, classifier };
    walker.value(
        name.rsplit('.').find(|part| labels::before_sign(part).is_some()).unwrap_or(&name),
        &literal.value,
    );
}

struct Walker<'a, 'b> {
    /// From the last text that was found on.
    rest: &'a [Letter],
    classifier: &'a mut Classifier<'b>,
}

impl Walker<'_, '_> {
    /// The letters of a text where it stands in the literal, so that a message can point at them.
    fn locate(&mut self, text: &str) -> Vec<Letter> {
        const MAX_DISTANCE: usize = 2_000;

        let found =
            (0..self.rest.len().min(MAX_DISTANCE)).find(|&start| self.rest[start..].begins_with(text));
        self.rest = &self.rest[found.unwrap_or(0)..];
        found.map_or_else(|| spelled(text, self.rest[0]), |_| self.rest[..text.chars().count()].to_vec())
    }

    fn value(&mut self, name: &str, value: &Value) {
        let label = labels::before_sign(name).map(|found| found.0);
        match value {
            _ if label == Some(Label::Header(Header::Rules)) => self.rules(value),
            _ if label == Some(Label::Header(Header::Alphabet)) => {}
            Value::Object(pairs) if rule_parts(pairs).is_some() => self.rules(value),
            Value::Object(pairs) => pairs.iter().for_each(|(name, value)| self.value(name, value)),
            Value::Array(items) if label.is_some() && items.iter().all(Value::is_string) => {
                let items: Vec<_> = items.iter().filter_map(Value::as_str).collect();
                self.statement(
                    name,
                    &items.join(if label == Some(Label::Header(Header::Axiom)) { "" } else { " " }),
                )
            }
            Value::Array(items) if items.iter().any(|item| !item.is_string()) => {
                items.iter().for_each(|item| self.value("", item))
            }
            Value::String(text) => self.statement(name, text),
            _ => self.leave_out(name, value),
        }
    }

    fn statement(&mut self, name: &str, value: &str) {
        let label = self.locate(name);
        let sign = label.last().map_or(Vec::new(), |last| last.replaced_by(": "));
        let letters = [label, sign, self.locate(value)].concat();
        self.classifier.read_line(&letters);
    }

    fn rules(&mut self, value: &Value) {
        match value {
            Value::String(text) => self.statement("", text),
            Value::Object(pairs) => match rule_parts(pairs) {
                Some((symbol, successor, weight)) => self.rule(symbol, successor, weight),
                None => pairs.iter().for_each(|(symbol, successor)| self.successors(symbol, successor)),
            },
            Value::Array(items) => match &items[..] {
                [Value::String(symbol), rest @ ..]
                    if !rest.is_empty() && !has_arrow(&self.rest[0].replaced_by(symbol)) =>
                {
                    match rest {
                        [Value::String(successor), Value::String(weight)] => {
                            self.rule(symbol, successor, Some(weight))
                        }
                        [successors] => self.successors(symbol, successors),
                        _ => self.leave_out("", value),
                    }
                }
                _ => items.iter().for_each(|item| self.rules(item)),
            },
            _ => self.leave_out("", value),
        }
    }

    /// One successor, or a list of those to choose from, with or without weights.
    fn successors(&mut self, symbol: &str, value: &Value) {
        let choices = match value {
            Value::String(successor) => return self.rule(symbol, successor, None),
            Value::Array(choices) => choices,
            Value::Object(weights)
                if weights
                    .values()
                    .all(|weight| weight.as_str().is_some_and(|text| text.parse::<f64>().is_ok())) =>
            {
                return weights
                    .iter()
                    .for_each(|(successor, weight)| self.rule(symbol, successor, weight.as_str()));
            }
            _ => return self.leave_out(symbol, value),
        };
        for choice in choices {
            let parts = match choice {
                Value::Array(parts) => parts.iter().collect(),
                Value::Object(parts) => parts.values().collect(),
                _ => vec![choice],
            };
            let texts = parts.iter().filter_map(|part| part.as_str());
            let (weights, successors): (Vec<_>, Vec<_>) = texts.partition(|text| text.parse::<f64>().is_ok());
            match (&successors[..], &weights[..]) {
                (&[successor], [] | [_]) if parts.len() == 1 + weights.len() => self.rule(
                    symbol,
                    successor,
                    weights.first().copied().or((choices.len() > 1).then_some("1")),
                ),
                _ => self.leave_out(symbol, choice),
            }
        }
    }

    fn rule(&mut self, symbol: &str, successor: &str, weight: Option<&str>) {
        let head = self.locate(symbol);
        let mut successor = self.locate(successor);
        successor
            .extend(self.rest[0].replaced_by(&weight.map_or(String::new(), |weight| format!(" : {weight}"))));
        let text = [&head[..], &self.rest[0].replaced_by(" → "), &successor].concat();
        self.classifier.add_rule(&text, RuleText::new(&head, &successor, false), Certainty::Labelled);
    }

    fn leave_out(&mut self, name: &str, value: &Value) {
        self.locate(name);
        self.classifier.add(&self.rest[0].replaced_by(&quotation(name, value)), Role::LeftOut);
    }
}

/// The symbol, the successor and any weight of an object that has nothing else.
fn rule_parts(pairs: &Map<String, Value>) -> Option<(&str, &str, Option<&str>)> {
    let [symbol, successor, weight] =
        RULE_KEYS.map(|keys| keys.iter().find_map(|key| pairs.get(*key)?.as_str()));
    // With a key such as `symbol`, whatever else it has is the successor.
    let is_known = |key: &str| RULE_KEYS.iter().any(|keys| keys.contains(&key));
    let other = pairs
        .iter()
        .find(|pair| !is_known(pair.0) && !pairs.contains_key("a"))
        .and_then(|pair| pair.1.as_str());
    let successor = successor.or(other);
    // Lindenmayer's algae have rules for a and b.
    let is_algae =
        pairs.contains_key("a") && [symbol?, successor?].concat().chars().all(|char| "ab".contains(char));
    let is_whole = pairs.len() == 2 + usize::from(weight.is_some()) && symbol?.chars().count() == 1;
    (is_whole && !is_algae).then_some((symbol?, successor?, weight))
}

/// The letters of a string that had escapes.
fn spelled(text: &str, at: Letter) -> Vec<Letter> {
    let letters = markup::plain(&text.replace('\n', ";"));
    letters.into_iter().map(|letter| Letter { position: at.position, ..letter }).collect()
}
