//! Gives each statement a role by its own form.

use fiddlehead_maths::lsystem::{
    Head, Header, Letter, Letters, Phase, RuleText,
    error::LSystemError,
    source::rule_text::{self, find_arrow, has_arrow},
};

use super::{
    forms::{Signed, begins_with_rule, is_degrees, next_label, symbol_in, with_plain_weight, without_dash},
    labels::{self, Label},
    line::{label_before_space, unquoted},
    statement::{Certainty, Role, Statement},
    vocabulary::{Vocabulary, is_one_word, names_in, runs},
};

const MAX_NESTED_LABELS: usize = 8;

pub struct Classifier<'a> {
    vocabulary: &'a Vocabulary,
    pub statements: Vec<Statement>,
    /// A set of rules has had its `{` and not yet its `}`.
    pub is_in_set: bool,
    nested_labels: usize,
}

impl<'a> Classifier<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Self { vocabulary, statements: Vec::new(), is_in_set: false, nested_labels: 0 }
    }

    pub fn add(&mut self, letters: &[Letter], role: Role) {
        if !letters.is_empty() {
            self.statements.push(Statement { letters: letters.to_vec(), role, definition: None });
        }
    }

    /// Reads one statement, which is at `most` that certain.
    pub fn read(&mut self, text: &[Letter], most: Certainty) {
        let mut text = text.trim();
        if text.len() > 1
            && text.ends_in(".")
            && !text.has_any("{}")
            && !text.ends_in("..")
            && !has_arrow(text)
        {
            text = text[..text.len() - 1].trim();
        }
        while let Some(end) = text.closing_parenthesis().filter(|&end| begins_with_rule(&text[1..end])) {
            self.read_nested(&text[1..end], most);
            text = text[end + 1..].trim();
            text = if text.text() == "." { &[] } else { text };
        }
        let text = unquoted(text);
        let start = self.statements.len();
        match Signed::of(text) {
            _ if text.is_empty() => {}
            Some(signed) => {
                self.read_signed(text, &signed, most);
                let name = names_in(signed.label).last().filter(|name| name.starts_with(char::is_alphabetic));
                if let Some(name) = name.filter(|_| !signed.is_arrow() && signed.is_wordy()) {
                    self.define(start, name, signed.value);
                }
            }
            None => self.read_unsigned(text, most),
        }
    }

    fn read_nested(&mut self, text: &[Letter], most: Certainty) {
        if self.nested_labels == MAX_NESTED_LABELS {
            return self.add(text, Role::LeftOut);
        }
        self.nested_labels += 1;
        self.read(text, most);
        self.nested_labels -= 1;
    }

    pub fn define(&mut self, statement: usize, name: String, value: &[Letter]) {
        if let Some(statement) = self.statements.get_mut(statement) {
            statement.definition.get_or_insert((name, value.to_vec()));
        }
    }

    fn read_signed(&mut self, text: &[Letter], signed: &Signed, most: Certainty) {
        let Signed { label, value, .. } = *signed;
        let name = label.text();
        let is_symbol = signed.is_arrow() && self.vocabulary.is_name(&name) || !signed.is_wordy();
        let is_numbered =
            name.trim_start_matches(['p', 'P', 'r', 'R', '_', ' ']).chars().all(char::is_numeric);
        if let Some((known, certainty)) = labels::before_sign(&name).filter(|_| !is_symbol) {
            return match names_in(label)
                .flat_map(|name| symbol_in(&name))
                .last()
                .filter(|_| !begins_with_rule(value))
            {
                Some(symbol) if known == Label::Header(Header::Rules) => {
                    self.add_rule(text, RuleText::new(&label[0].replaced_by(&symbol), value, false), most)
                }
                _ => self.read_labelled(text, known, value, certainty.min(most)),
            };
        }
        if is_numbered
            && !signed.is_arrow()
            && begins_with_rule(value)
            && (signed.sign.begins_with(":") || value.has_any("→"))
        {
            return self.read_nested(value, most);
        }
        if let [letter] = label
            && !signed.is_arrow()
            && !(signed.sign.begins_with(":") && has_arrow(value))
        {
            return self.read_lettered(text, letter.char, signed, most);
        }
        if labels::declared_letter(&name).is_some() && text.begins_with(&name) {
            return self.read_nested(&text[label.len() - 1..], most);
        }
        if !is_symbol && label_before_space(text).is_some_and(|length| length < label.len()) {
            return self.read_unsigned(text, most);
        }
        let is_condition = signed.sign.begins_with(":")
            && has_arrow(value)
            && (label.len() == 1
                || !signed.is_wordy()
                || !begins_with_rule(value)
                || self.vocabulary.is_name(&name) && value.has_any("<>"));
        let is_python = signed.sign.begins_with(":")
            && (value.begins_with("produce") || value.is_empty() && label.ends_in(")"));
        let is_head = |head: &[Letter]| match Head::split(head) {
            Ok(head) => head.name.len() == 1 || self.vocabulary.is_name(&head.name.text()),
            // The grammar says what is wrong with it.
            Err(_) => {
                signed.is_arrow()
                    && !head.iter().any(|letter| letter.char.is_alphabetic() && !letter.char.is_uppercase())
                    || !signed.is_wordy() && !self.vocabulary.has_prose(head)
            }
        };
        if label.is_empty() {
            self.add(text, Role::LeftOut)
        } else if is_python && is_head(label) {
            self.add_rule(text, RuleText::new(label, value, false), most)
        } else if (is_condition || !signed.sign.begins_with(":")) && is_head(label) {
            self.read_rules(text, most)
        } else if signed.sign.begins_with(":") && !signed.is_wordy() && !self.vocabulary.has_prose(text) {
            self.add(text, Role::Symbols)
        } else {
            self.read_unknown(text, signed)
        }
    }

    /// A letter before `=` or `:` is a symbol with its rule, unless it has the value of a label.
    fn read_lettered(&mut self, text: &[Letter], letter: char, signed: &Signed, most: Certainty) {
        let value = signed.value;
        let is_number = value.first().is_some_and(|first| first.char.is_ascii_digit())
            && !(letter == 'N' && self.vocabulary.has_digits);
        let is_symbol = self.vocabulary.is_used(letter);
        match labels::of_letter(letter) {
            Some((header, certainty)) if is_number || !is_symbol || header == Header::Axiom => {
                self.read_labelled(text, Label::Header(header), value, certainty.min(most))
            }
            _ if Header::of(text).is_some() => self.add(text, Role::Plain),
            _ if letter == 'w' && !is_symbol && signed.sign.begins_with(":") => {
                self.read_labelled(text, Label::Header(Header::Axiom), value, Certainty::Bare.min(most))
            }
            _ if value.has_any("°") && !value.has_any("(")
                || !is_symbol && self.vocabulary.has_arrows && letter != 'F' =>
            {
                self.read_unknown(text, signed)
            }
            _ if signed.sign.begins_with(":") => {
                self.add_rule(text, RuleText::new(signed.label, value, false), most)
            }
            _ => self.read_rules(text, most),
        }
    }

    fn read_unsigned(&mut self, text: &[Letter], most: Certainty) {
        let labelled = label_before_space(text).filter(|&length| {
            !self.vocabulary.is_name(&text[..length].text()) || !self.vocabulary.has_arrows
        });
        match labelled.and_then(|length| Some((length, labels::before_space(&text[..length].text())?))) {
            Some((length, (label, certainty))) => {
                self.read_labelled(text, label, without_dash(text[length..].trim()), certainty.min(most))
            }
            None if text.begins_with("produce") => {
                self.add(text, Role::Produced(text["produce".len()..].trim().to_vec()))
            }
            None if text.begins_with("nproduce") => self.add(text, Role::Refused(super::PYTHON.into())),
            None if is_degrees(text) => {
                self.add(text, Role::Value(Header::Angle, text.to_vec(), Certainty::Bare.min(most)))
            }
            None if self.vocabulary.prose_words(text).is_empty()
                || text.has_any("+[") && self.vocabulary.prose_start(text).is_none() =>
            {
                self.add_string(text, text, |_| Role::Symbols)
            }
            None => self.add(text, Role::LeftOut),
        }
    }

    fn read_labelled(&mut self, text: &[Letter], label: Label, value: &[Letter], certainty: Certainty) {
        let vocabulary = self.vocabulary;
        let is_sentence =
            vocabulary.has_prose(value) && !(is_one_word(value) && certainty == Certainty::Labelled);
        let header = match label {
            Label::Header(header) => header,
            Label::Section(phase) if value.is_empty() || value.text().ends_with("warnings") => {
                return self.add(text, Role::Section(phase));
            }
            Label::Depth => return self.add(text, Role::Depth(value.to_vec())),
            Label::Frame if value.iter().all(|letter| letter.char.is_ascii_digit()) => {
                return self.add(text, Role::NoEffect);
            }
            Label::Section(_) | Label::Frame => return self.add(text, Role::LeftOut),
        };
        if let Some(next) = next_label(value).filter(|_| header != Header::Rules) {
            let length = text.len() - (value.len() - next).min(text.len());
            self.read_labelled(text[..length].trim(), label, value[..next].trim(), certainty);
            return self.read_nested(&value[next..], certainty);
        }
        // The value may name its letter or its type, as in `Axiom: ω = F`.
        let value = match Signed::of(value) {
            Some(signed)
                if (signed.label.len() == 1 || labels::is_filler(&signed.label.text()))
                    && signed.sign.text() == "="
                    && !matches!(header, Header::Rules | Header::Alphabet) =>
            {
                signed.value
            }
            _ => value,
        };
        match header {
            Header::Rules if value.is_empty() => self.add(text, Role::Section(Phase::Growth)),
            Header::Rules if Signed::of(unquoted(value)).is_some() || begins_with_rule(value) => self
                .read_nested(
                    value,
                    if certainty == Certainty::Stated { Certainty::Labelled } else { certainty },
                ),
            Header::Alphabet
                if Signed::of(value).is_some() && begins_with_rule(value) && !value.has_any("{") =>
            {
                self.read_nested(value, certainty)
            }
            Header::Alphabet if !is_sentence || text.begins_with("module") => self.add(text, Role::NoEffect),
            Header::Step if value.text().parse::<f64>().is_ok() => self.add(text, Role::NoEffect),
            // A program with one rule may not say that it is for F.
            Header::Rules if is_one_word(value) && value.has_any("+-") && value.has_any("F") => self
                .add_rule(text, RuleText::new(&value[0].replaced_by("F"), value, false), Certainty::Guessed),
            Header::Rules | Header::Alphabet | Header::Step => self.read_guessed(text, value, None),
            Header::Axiom if value.has_any("=") => self.add(text, Role::LeftOut),
            Header::Axiom if is_one_word(value) && !is_sentence => {
                self.add(text, Role::Value(header, unquoted(value).to_vec(), certainty))
            }
            Header::Axiom => self.add_string(text, value, |axiom| Role::Value(header, axiom, certainty)),
            Header::Draw | Header::Move | Header::Ignore | Header::Tropism
                if is_sentence || value.is_empty() =>
            {
                self.add(text, Role::LeftOut)
            }
            _ => self.add(text, Role::Value(header, unquoted(value).to_vec(), certainty)),
        }
    }

    fn read_unknown(&mut self, text: &[Letter], signed: &Signed) {
        // A sentence may end in a rule.
        let last_word = runs(signed.label, |char| !char.is_whitespace())
            .pop()
            .filter(|word| word.len() == 1 && word.start > 0);
        match last_word.filter(|_| signed.is_arrow() && text.begins_with(&signed.label.text())) {
            Some(symbol) => {
                self.add(text[..symbol.start].trim(), Role::LeftOut);
                self.read_nested(&text[symbol.start..], Certainty::Guessed)
            }
            None => self.read_guessed(text, signed.value, labels::by_stem(&signed.label.text())),
        }
    }

    /// The form of the value has to say what it is.
    fn read_guessed(&mut self, text: &[Letter], value: &[Letter], stem: Option<Label>) {
        let value = unquoted(value);
        let is_number = value.text().parse::<f64>().is_ok() && !self.vocabulary.has_digits;
        let has_label = Signed::of(value).map_or(label_before_space(value).is_some(), |signed| {
            labels::before_sign(&signed.label.text()).is_some()
        });
        let role = match stem {
            _ if begins_with_rule(value) || has_label => {
                let start = self.statements.len();
                self.read_nested(value, Certainty::Guessed);
                return self
                    .statements
                    .get_mut(start)
                    .into_iter()
                    .for_each(|first| first.letters = text.to_vec());
            }
            _ if value.is_empty() => Role::LeftOut,
            Some(Label::Header(Header::Angle)) => {
                Role::Value(Header::Angle, value.to_vec(), Certainty::Likely)
            }
            _ if is_degrees(value) => Role::Value(Header::Angle, value.to_vec(), Certainty::Guessed),
            _ if is_number
                || !is_one_word(value)
                || self.vocabulary.has_prose(value)
                || value.has_any("{,") =>
            {
                Role::LeftOut
            }
            Some(_) => Role::Value(Header::Axiom, value.to_vec(), Certainty::Likely),
            None => Role::Value(Header::Axiom, value.to_vec(), Certainty::Guessed),
        };
        self.add(text, role)
    }

    fn read_rules(&mut self, text: &[Letter], most: Certainty) {
        let successor = find_arrow(text).map_or(0, |arrow| arrow.end);
        // Prose may have more signs in it, which are no arrows.
        match (rule_text::split(text), self.vocabulary.prose_start(text[successor..].trim())) {
            (_, Some(_)) => {
                let is_equation = text[..successor].ends_in("=");
                let head = &text[..find_arrow(text).map_or(0, |arrow| arrow.start)];
                self.add_rule(text, RuleText::new(head, &text[successor..], is_equation), most)
            }
            (Ok(rules), None) => {
                let are_several = rules.len() > 1;
                for rule in rules {
                    let own = are_several
                        .then(|| [&rule.head[..], &text[successor - 1..successor], &rule.successor].concat());
                    self.add_rule(own.as_deref().unwrap_or(text), rule, most);
                }
            }
            (Err(LSystemError::Syntax { position, cause }), None) => {
                let at = text.iter().position(|letter| letter.position == position).unwrap_or(0);
                self.add(&text[at..], Role::Refused(cause))
            }
            (Err(error), None) => self.add(text, Role::Refused(error.to_string())),
        }
    }

    pub fn add_rule(&mut self, text: &[Letter], rule: RuleText, most: Certainty) {
        let mut string = &with_plain_weight(&rule.successor)[..];
        string = if string.begins_with("produce") { string["produce".len()..].trim() } else { string };
        string = if ["*", "ε"].contains(&&*string.text()) && !rule.is_equation { &[] } else { string };
        let certainty = if self.vocabulary.prose_start(unquoted(string)).is_some() {
            most.min(Certainty::Likely)
        } else {
            most
        };
        let head = unquoted(&rule.head).to_vec();
        if head.is_empty() {
            return self.add(text, Role::LeftOut);
        }
        self.add_string(text, string, |successor| {
            Role::Rule(RuleText { head, successor, ..rule.clone() }, certainty)
        })
    }

    /// Adds a statement that ends in a string of symbols, and leaves out any words after those.
    fn add_string(&mut self, text: &[Letter], string: &[Letter], role: impl FnOnce(Vec<Letter>) -> Role) {
        let string = unquoted(string);
        match self.vocabulary.prose_start(string).map(|start| string.split_at(start)) {
            None => self.add(text, role(string.to_vec())),
            Some((symbols, _)) if !self.vocabulary.has_symbol(symbols) && !symbols.has_any("+[") => {
                self.add(text, Role::LeftOut)
            }
            Some((symbols, prose)) => {
                let kept =
                    text.iter().position(|letter| letter.position == prose[0].position).unwrap_or(text.len());
                self.add(text[..kept].trim(), role(unquoted(symbols.trim()).to_vec()));
                self.add(prose, Role::LeftOut);
            }
        }
    }
}
