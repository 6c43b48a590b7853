//! The numbers after labels, such as `22,5°`, `2π/6` or `radians(25)`.

use std::collections::HashMap;

use fiddlehead_maths::lsystem::{Field, Letter, Letters, book::expression::constant_value, text::letters};

use super::vocabulary::runs;

/// How the words for degrees begin.
const DEGREE_STEMS: [&str; 11] =
    ["°", "deg", "grad", "grau", "stop", "stup", "град", "度", "도", "درج", "derece"];
/// In lower case. One that is part of another comes after it.
const SPELLINGS: [(&str, &str); 13] = [
    ("math.", ""),
    ("numpy.", ""),
    ("np.", ""),
    ("two_pi", "(2*π)"),
    ("half_pi", "(π/2)"),
    ("quarter_pi", "(π/4)"),
    ("m_pi", "π"),
    ("pi", "π"),
    ("τ", "(2*π)"),
    ("toradians(", "("),
    ("radians(", "("),
    ("deg2rad(", "("),
    ("±", ""),
];

pub struct Number<'a> {
    pub value: f64,
    /// It says that it is degrees or radians. In either case `value` is degrees.
    pub has_unit: bool,
    /// What follows it and was not understood.
    pub rest: &'a [Letter],
}

/// The longest number that a text begins with.
pub fn leading<'a>(text: &'a [Letter], constants: &HashMap<String, f64>) -> Option<Number<'a>> {
    const MAX_WORDS: usize = 12;

    let ends =
        runs(text, |char| !char.is_whitespace()).into_iter().take(MAX_WORDS).rev().map(|word| word.end);
    let (end, (value, has_unit)) =
        ends.into_iter().find_map(|end| Some((end, whole(&text[..end].text(), constants)?)))?;
    // The same angle may follow in another form.
    let rest = text[end..].trim();
    let again = whole(rest.text().trim_start_matches(['=', '(']).trim_end_matches(')'), constants);
    Some(Number {
        value,
        has_unit,
        rest: if again.is_some_and(|again| again.0 == value) { &[] } else { rest },
    })
}

fn whole(text: &str, constants: &HashMap<String, f64>) -> Option<(f64, bool)> {
    /// Rounds π/3 to exactly 60°.
    const STEPS_PER_DEGREE: f64 = 1e9;

    let evaluate = |text: &str| constant_value(&letters(text, Field::Rules), constants);
    // Between two digits, a dash gives a range.
    if text
        .as_bytes()
        .array_windows()
        .any(|[a, dash, b]| *dash == b'-' && a.is_ascii_digit() && b.is_ascii_digit())
    {
        return None;
    }
    if let Some(value) = evaluate(text).filter(|_| !text.contains(['π', '°']) && !text.contains("pi")) {
        return Some((value, false));
    }
    let text = SPELLINGS
        .iter()
        .fold(text.to_lowercase(), |text, (from, to)| text.replace(from, to))
        .replace(',', ".");
    let unit_start =
        text.trim_end_matches(|char: char| char.is_alphabetic() && char != 'π' || " °.".contains(char)).len();
    let (number, unit) = (&text[..unit_start], text[unit_start..].trim_matches([' ', '.']));
    let is_degrees = DEGREE_STEMS.iter().any(|stem| unit.starts_with(stem)) && !unit.contains(' ');
    let is_radians = (unit.starts_with("rad") || unit.starts_with("рад")) && !unit.contains(' ');
    let is_turns = ["turn", "turns"].contains(&unit);
    if !(is_degrees || is_radians || is_turns || ["", "f"].contains(&unit)) {
        return None;
    }
    let product = (0..10).fold(number.to_owned(), |text, digit| {
        text.replace(&format!("{digit}π"), &format!("{digit}*π"))
            .replace(&format!("{digit} π"), &format!("{digit}*π"))
    });
    let value = evaluate(&product)?;
    if is_turns {
        return Some((360.0 * value, true));
    }
    let has_pi = product.contains('π') && !product.replace(' ', "").contains("/π");
    let degrees = (value.to_degrees() * STEPS_PER_DEGREE).round() / STEPS_PER_DEGREE;
    Some(if is_radians || has_pi && !is_degrees { (degrees, true) } else { (value, is_degrees) })
}

/// The numbers in a sentence that have a degree sign or the word after them.
pub fn degrees_in(sentence: &[Letter]) -> Vec<f64> {
    let numbers = runs(sentence, |char| char.is_ascii_digit() || char == '.').into_iter();
    let has_unit = |end: usize| DEGREE_STEMS.iter().any(|stem| sentence[end..].trim().begins_with(stem));
    numbers.filter(|run| has_unit(run.end)).filter_map(|run| sentence[run].text().parse().ok()).collect()
}
