//! Settles the roles that depend on other statements, until at most one gives each value.

use std::collections::{HashMap, HashSet};

use fiddlehead_maths::lsystem::{
    Header, Letter, Letters, Phase, book::expression::constant_value, error::LSystemError,
};

use super::{
    PYTHON, numbers,
    statement::{Certainty, Role, Statement},
    vocabulary::{TURTLE_SIGNS, Vocabulary, is_one_word, names_in},
};
use crate::Notes;

/// What `#define` and equations give.
pub type Constants = HashMap<String, f64>;

/// Gives each line of bare symbols its place: the rest of a rule or of a label, the axiom, or none.
pub fn place_symbols(statements: &mut [Statement], vocabulary: &Vocabulary) {
    // The statement that the next may continue.
    let mut open = None;
    let mut is_above_rules = true;
    let mut line_before = 0;
    for index in 0..statements.len() {
        let (earlier, [statement, ..]) = statements.split_at_mut(index) else { break };
        let starts_line = std::mem::replace(&mut line_before, statement.line()) != statement.line();
        let text = &statement.letters;
        let has_strangers = !vocabulary.strangers(text).is_empty();
        let is_symbols = text.has_any(TURTLE_SIGNS) || vocabulary.has_symbol(text) && !has_strangers;
        let is_ruler = text.len() > 2
            && text.iter().all(|letter| letter.char == text[0].char && !letter.char.is_alphanumeric());
        let is_closer = |string: &[Letter]| {
            let count =
                |brackets: &str| string.iter().filter(|letter| brackets.contains(letter.char)).count();
            text.iter().all(|letter| ")]} ".contains(letter.char)) && count("([{") <= count(")]}")
        };
        let continued = |string: &mut Vec<Letter>, rest: &[Letter]| {
            string.extend(text[0].replaced_by(if string.is_empty() { "" } else { " " }).iter().chain(rest));
            Role::NoEffect
        };
        statement.role = match (&statement.role, open.map(|open: usize| &mut earlier[open].role)) {
            (Role::Produced(string), Some(Role::Rule(rule, _))) if rule.successor.is_empty() => {
                continued(&mut rule.successor, string)
            }
            (Role::Produced(_), _) => Role::Refused(PYTHON.into()),
            (Role::Symbols | Role::Value(_, _, Certainty::Bare), Some(Role::Value(_, value, _)))
                if value.is_empty() =>
            {
                continued(value, text)
            }
            (Role::Symbols, Some(Role::Rule(rule, _))) if is_closer(&rule.successor) => Role::NoEffect,
            (Role::Symbols, Some(Role::Rule(rule, _))) if is_symbols && !is_ruler && starts_line => {
                continued(&mut rule.successor, text)
            }
            (Role::Symbols, Some(Role::Rule(..))) if is_symbols && !starts_line => {
                Role::Refused(LSystemError::not_a_rule(&text.text()).to_string())
            }
            (Role::Symbols, _) if text.iter().all(|letter| "()[]{} ".contains(letter.char)) => Role::NoEffect,
            (Role::Symbols, _) if vocabulary.has_symbol(text) && is_symbols => Role::Value(
                Header::Axiom,
                text.clone(),
                if is_above_rules { Certainty::Bare } else { Certainty::Guessed },
            ),
            (Role::Symbols, _) => Role::LeftOut,
            (role, _) => {
                let is_number = |string: &[Letter]| string.text().parse::<f64>().is_ok();
                // A doubtful rule may yet be left out, so nothing is added to it.
                let is_doubtful =
                    matches!(role, Role::Rule(_, certainty) if *certainty == Certainty::Guessed);
                is_above_rules &=
                    is_doubtful || !matches!(role, Role::Rule(rule, _) if !is_number(&rule.successor));
                // Words after a rule on its line do not end it.
                open = if matches!(role, Role::LeftOut) && !starts_line {
                    open
                } else {
                    (!is_doubtful).then_some(index)
                };
                continue;
            }
        };
        open = open.filter(|_| matches!(statement.role, Role::NoEffect));
    }
}

/// Evaluates the definitions. One that nothing refers to is left out, unless it has another role.
pub fn take_constants(statements: &mut [Statement], vocabulary: &Vocabulary) -> Constants {
    let mut referred = referred_to_by_rules(statements);
    for statement in &*statements {
        if let Role::Value(_, value, _) | Role::Depth(value) = &statement.role {
            referred.extend(names_in(value));
        }
        referred.extend(statement.definition.iter().flat_map(|definition| names_in(&definition.1)));
    }
    let mut constants = Constants::new();
    for statement in statements {
        let Some((name, value)) = &statement.definition else { continue };
        let Some(value) = constant_value(value, &constants) else { continue };
        let is_used = referred.contains(name);
        let is_symbol = name.chars().count() == 1 && name.chars().all(|symbol| vocabulary.is_used(symbol));
        match &statement.role {
            Role::Rule(rule, _)
                if vocabulary.has_digits
                    || is_symbol && !is_used && rule.is_equation && !vocabulary.has_arrows =>
            {
                continue;
            }
            Role::Value(_, _, Certainty::Guessed) if !is_used => {}
            Role::Rule(..) | Role::LeftOut | Role::Refused(_) | Role::Value(_, _, Certainty::Guessed) => {
                statement.role = if is_used { Role::NoEffect } else { Role::LeftOut }
            }
            _ => {}
        }
        constants.insert(name.clone(), value);
    }
    constants
}

/// The names in parameters, conditions and weights. The book's tropism `T` has the strength `e`.
pub fn referred_to_by_rules(statements: &[Statement]) -> HashSet<String> {
    let in_string = |string: &[Letter]| {
        let weight = string.find_outside(':').unwrap_or(string.len());
        let mut letters = string.to_vec();
        string[..weight].outside_parentheses().for_each(|index| letters[index].char = ' ');
        names_in(&letters).collect::<Vec<_>>()
    };
    let referred = |statement: &Statement| match &statement.role {
        Role::Rule(rule, _) => [in_string(&rule.head), in_string(&rule.successor)].concat(),
        Role::Value(Header::Axiom, axiom, _) => in_string(axiom),
        Role::Plain if statement.letters.begins_with("T") => vec!["e".into()],
        _ => Vec::new(),
    };
    statements.iter().flat_map(referred).collect()
}

/// Gives each rule its phase, and leaves out the doubtful ones that would change what the certain ones say.
pub fn settle_rules(statements: &mut [Statement]) {
    let mut phase = Phase::Growth;
    let mut certain = HashSet::new();
    for statement in &mut *statements {
        match &mut statement.role {
            Role::Section(next) => phase = *next,
            Role::Depth(value) if phase == Phase::Growth => {
                statement.role = Role::Value(Header::Order, value.clone(), Certainty::Likely)
            }
            Role::Rule(rule, certainty) => {
                rule.phase = phase;
                certain.extend((*certainty > Certainty::Likely).then(|| (rule.head.text(), phase.name())));
            }
            _ => {}
        }
    }
    let is_rule = |statement: &Statement| matches!(statement.role, Role::Rule(..));
    let first_rule = statements.iter().position(is_rule);
    for index in 0..statements.len() {
        let Role::Rule(rule, certainty @ (Certainty::Guessed | Certainty::Likely)) = &statements[index].role
        else {
            continue;
        };
        // A label that we do not know may head the list of rules, which begins with that of the axiom.
        let is_its_axiom = |statement: &Statement| matches!(&statement.role, Role::Value(Header::Axiom, axiom, _) if axiom.text().contains(rule.head[0].char));
        let heads_list = Some(index) == first_rule
            && statements.get(index + 1).is_some_and(is_rule)
            && statements.iter().any(is_its_axiom);
        let is_stray = *certainty == Certainty::Guessed && !certain.is_empty() && !heads_list;
        if is_stray || certain.contains(&(rule.head.text(), rule.phase.name())) {
            statements[index].role = Role::LeftOut;
        }
    }
}

/// Spells each number plainly. Returns the parts that follow numbers and were not understood.
pub fn spell_numbers(
    statements: &mut [Statement],
    constants: &Constants,
    notes: &mut Notes,
) -> Vec<Statement> {
    /// An angle below this with no unit may be radians.
    const RIGHT_ANGLE: f64 = 1.58;

    let mut left_out = Vec::new();
    for statement in statements {
        let line = statement.line();
        let (header, value, certainty) = match &mut statement.role {
            Role::Value(
                header @ (Header::Angle | Header::Heading | Header::Order | Header::Scale),
                value,
                certainty,
            ) => (*header, value, *certainty),
            Role::Depth(value) => (Header::Order, value, Certainty::Labelled),
            _ => continue,
        };
        let is_angle = matches!(header, Header::Angle | Header::Heading);
        let fits = |number: &numbers::Number| {
            let is_in_range =
                certainty >= Certainty::Stated || header == Header::Order || number.value.abs() <= 360.0;
            (is_angle || !number.has_unit) && !number.rest.begins_with(":") && is_in_range
        };
        match numbers::leading(value, constants).filter(fits) {
            Some(number) => {
                if header == Header::Angle
                    && !number.has_unit
                    && number.value.fract() != 0.0
                    && number.value.abs() < RIGHT_ANGLE
                {
                    notes.remark(
                        line,
                        format!(
                            "the angle is taken as degrees; if it is radians, write {} rad",
                            number.value
                        ),
                    );
                }
                let rest = (!number.rest.is_empty()).then(|| number.rest.to_vec());
                left_out.extend(rest.map(|letters| Statement {
                    letters,
                    role: Role::LeftOut,
                    definition: None,
                }));
                *value = value[0].replaced_by(&number.value.to_string());
            }
            // The grammar says what it expected.
            None if certainty == Certainty::Labelled && !value.is_empty() && is_one_word(value) => {}
            None => statement.role = Role::LeftOut,
        }
    }
    left_out
}

/// Keeps the most certain statements for a header. If those differ, the grammar refuses the second axiom or angle.
pub fn settle_value(statements: &mut [Statement], wanted: Header, vocabulary: &Vocabulary) {
    let rank = |statement: &Statement| match &statement.role {
        Role::Value(header, value, certainty) if *header == wanted => {
            let is_axiom = wanted == Header::Axiom;
            let has_symbols = vocabulary.has_symbol(value)
                || *certainty == Certainty::Labelled
                    && value.iter().any(|letter| letter.char.is_alphabetic());
            // A figure's letter, and a list of the alphabet, lose to an axiom that looks like one.
            let is_figure_letter = matches!(value[..], [only] if only.char.is_lowercase());
            let likeness =
                (!is_figure_letter, value.has_any(TURTLE_SIGNS) && *certainty == Certainty::Guessed);
            let likeness = if is_axiom && *certainty < Certainty::Stated { likeness } else { (true, true) };
            Some(((!is_axiom || has_symbols).then_some((*certainty, likeness)), value.text()))
        }
        _ => None,
    };
    let best = statements.iter().filter_map(|statement| rank(statement)?.0).max();
    let mut leaders = statements
        .iter()
        .filter_map(rank)
        .filter(|ranked| ranked.0 == best && best.is_some())
        .map(|ranked| ranked.1);
    let is_refusable = matches!(wanted, Header::Axiom | Header::Angle);
    let chosen = if is_refusable { leaders.next() } else { leaders.next_back() };
    let mut is_given = false;
    let rules = || {
        statements
            .iter()
            .enumerate()
            .filter(|(_, statement)| matches!(statement.role, Role::Rule(..)))
            .map(|rule| rule.0)
    };
    let among_rules = rules().next().unwrap_or(0)..rules().next_back().unwrap_or(0);
    for (index, statement) in statements.iter_mut().enumerate() {
        let Some((rank, value)) = rank(statement) else { continue };
        let is_same = Some(&value) == chosen.as_ref();
        match rank.filter(|_| rank == best) {
            Some(_) if is_same && !std::mem::replace(&mut is_given, true) => {}
            // The same axiom between two rules begins another system.
            Some((Certainty::Stated | Certainty::Labelled, _))
                if wanted == Header::Axiom && among_rules.contains(&index) => {}
            _ if is_same
                && best.is_some_and(|best| {
                    rank.is_some_and(|rank| rank.0 > Certainty::Guessed || best.0 == rank.0)
                }) =>
            {
                statement.role = Role::NoEffect
            }
            Some((Certainty::Stated | Certainty::Labelled, _)) if is_refusable => {}
            Some(_) if is_refusable && !is_same => {
                statement.role = Role::Refused(format!(
                    "this and an earlier line could both be the {}; write `{0}:` before the right one",
                    wanted.name()
                ))
            }
            _ => statement.role = Role::LeftOut,
        }
    }
}
