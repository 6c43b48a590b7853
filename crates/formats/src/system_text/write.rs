//! Writes settled statements in the grammar, and notes on all that is left out or was guessed.

use std::collections::HashSet;

use fiddlehead_maths::lsystem::{
    Header, Letter, Letters, Phase, Source, TextFeatures,
    error::{LSystemError, MAX_ORDER},
};

use super::{
    numbers,
    resolve::{Constants, referred_to_by_rules},
    statement::{Certainty, Role, Statement},
    vocabulary::Vocabulary,
};
use crate::{Notes, excerpt};

/// The system that the statements give. `text` is what they were cut from.
pub fn source(
    statements: &[Statement],
    constants: &Constants,
    text: &str,
    notes: &mut Notes,
) -> Result<Source, LSystemError> {
    let typed_lines: Vec<_> = text.split('\n').collect();
    let is_kept = |statement: &&Statement| !matches!(statement.role, Role::LeftOut);
    let lines_in_use: HashSet<_> = statements.iter().filter(is_kept).map(Statement::line).collect();
    let mut undefined = referred_to_by_rules(statements);
    let mut lines = Vec::new();
    let mut has_constants = false;
    let mut later_rules = Vec::new();
    let mut depths = Vec::new();
    let mut phase = Phase::Growth;
    for statement @ Statement { letters, role, definition } in statements {
        let spelled = |text: &str| letters[0].replaced_by(text);
        let line = statement.line();
        if let Some((name, value)) = definition.as_ref().and_then(|(name, _)| constants.get_key_value(name))
            && undefined.remove(name)
        {
            lines.push(spelled(&format!("#define {name} {value}")));
            has_constants = true;
        }
        match role {
            Role::Value(header, value, certainty) => {
                if *certainty <= Certainty::Likely {
                    notes.quote(line, &format!("is taken as the {}", header.name()), &letters.text());
                }
                lines.push([spelled(&format!("{}: ", header.name())), value.clone()].concat());
            }
            Role::Rule(rule, certainty) => {
                if *certainty == Certainty::Guessed {
                    notes.quote(line, "is taken as a rule", &letters.text());
                }
                if rule.phase == Phase::Growth {
                    lines.push(
                        [
                            &rule.head[..],
                            &spelled(if rule.is_equation { "=" } else { " → " }),
                            &rule.successor,
                        ]
                        .concat(),
                    );
                } else {
                    later_rules.push(rule.clone());
                }
            }
            Role::Section(next) => phase = *next,
            Role::Depth(value) => {
                let depth = value.text().parse().ok().filter(|&depth| depth <= MAX_ORDER);
                let refusal =
                    || LSystemError::at(letters[0], format!("expected a depth from 0 to {MAX_ORDER}"));
                depths.push((phase, depth.ok_or_else(refusal)?));
            }
            Role::Plain => lines.push(letters.clone()),
            Role::NoEffect => {}
            Role::Refused(cause) => return Err(LSystemError::at(letters[0], cause)),
            Role::LeftOut | Role::Symbols | Role::Produced(_) if lines_in_use.contains(&line) => {
                notes.leave_out_part(line, &letters.text())
            }
            Role::LeftOut | Role::Symbols | Role::Produced(_) => notes.leave_out(line, typed_lines[line - 1]),
        }
    }
    let mut source = Source::of_lines(&lines)?;
    source.plain_rules.take_if(|_| !later_rules.is_empty());
    source.rules.extend(later_rules);
    source.depths = depths;
    source.needs_book = has_constants;
    Ok(source)
}

/// With no other angle, takes the only one that the prose has.
pub fn take_angle_from_prose(source: &mut Source, statements: &[Statement], notes: &mut Notes) {
    if source.options.angle.is_some() || !TextFeatures::new(source, &source.options).turns_by_the_angle() {
        return;
    }
    if let Some((angle, line)) = angle_in_prose(statements) {
        source.options.angle = Some(angle);
        notes.remark(line, format!("its {angle}° is taken as the angle"));
    }
}

/// With its line.
pub fn angle_in_prose(statements: &[Statement]) -> Option<(f64, usize)> {
    let prose = statements.iter().filter(|statement| matches!(statement.role, Role::LeftOut));
    let mut angles = prose.flat_map(|statement| {
        numbers::degrees_in(&statement.letters).into_iter().map(|angle| (angle, statement.line()))
    });
    angles.next().filter(|first| first.0 <= 360.0 && angles.all(|other| other.0 == first.0))
}

/// Notes on what was read as it stands, but may have been meant otherwise.
pub fn note_doubts(source: &Source, statements: &[Statement], vocabulary: &Vocabulary, notes: &mut Notes) {
    let strings =
        || source.rules.iter().map(|rule| &rule.successor[..]).chain(source.options.axiom.as_deref());
    let line_of = |letter: &Letter| letter.position.line as usize;
    for string in strings() {
        if let Some(word) = vocabulary.prose_words(string).into_iter().find(|word| word.len() > 2) {
            let text = excerpt(&string[word.clone()].text());
            notes.remark(
                line_of(&string[word.start]),
                format!("{text} has no rule, so each of its letters is a symbol"),
            );
        }
    }
    let has_alternatives =
        |string: &&[Letter]| string.text().contains(" | ") && !string.text().replace(" | ", "").contains(' ');
    if let Some(string) = strings().find(has_alternatives) {
        notes.remark(
            line_of(&string[0]),
            "| turns the turtle round; to choose between words, give each a rule with a weight",
        );
    }
    let typed = |dash| strings().flatten().find(|letter| letter.typed == dash);
    if let (Some(dash), Some(_)) = (typed('–'), typed('-')) {
        notes.remark(
            line_of(dash),
            "its long dash is one turn; if an editor made it from two, type -- in its place",
        );
    }
    let has_equations =
        !source.rules.is_empty() && source.rules.iter().all(|rule| rule.is_equation && rule.head.len() == 1);
    if let Some((line, steps)) = statements.iter().find_map(steps_to_the_circle).filter(|_| has_equations) {
        let degrees = (36_000.0 / f64::from(steps)).round() / 100.0;
        notes.remark(line, format!("the angle is {steps}°, but in Fractint's files Angle {steps} means 360/{steps} = {degrees}°; write angle: 360/{steps} for that"));
    }
}

/// The line and the number of an angle that is written as Fractint writes the steps in a circle.
fn steps_to_the_circle(statement: &Statement) -> Option<(usize, u32)> {
    /// Above these, with a sign after the label and without, degrees are likelier.
    const MAX_STEPS: [u32; 2] = [12, 40];

    let Role::Value(Header::Angle, _, certainty) = statement.role else { return None };
    let text = statement.letters.text().to_lowercase();
    let steps = text.strip_prefix("angle")?.trim_start_matches([' ', '\t', ':', '=']).parse().ok()?;
    (3..=MAX_STEPS[usize::from(certainty == Certainty::Stated)])
        .contains(&steps)
        .then(|| (statement.line(), steps))
}
