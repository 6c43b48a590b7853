//! Lines that say what the signs do, such as `+ = left 60`.

use fiddlehead_maths::lsystem::{Header, Letters};

use super::{
    statement::{Certainty, Role, Statement},
    write::angle_in_prose,
};

/// With no other angle, takes the one on which the legend agrees. It then returns what the angle would have been.
pub fn take_angle(statements: &mut [Statement]) -> Option<f64> {
    const USUAL_DEGREES: f64 = 90.0;

    let has_angle =
        statements.iter().any(|statement| matches!(statement.role, Role::Value(Header::Angle, ..)));
    let turns: Vec<_> =
        (0..).zip(&*statements).filter_map(|(index, statement)| Some((index, degrees(statement)?))).collect();
    let &(first, angle) =
        turns.first().filter(|first| !has_angle && turns.iter().all(|turn| turn.1 == first.1))?;
    let without = angle_in_prose(statements).map_or(USUAL_DEGREES, |found| found.0);
    turns.iter().for_each(|&(index, _): &(usize, _)| statements[index].role = Role::NoEffect);
    let value = statements[first].letters[0].replaced_by(&angle.to_string());
    statements[first].role = Role::Value(Header::Angle, value, Certainty::Labelled);
    Some(without)
}

/// By which `+` turns to the left, if the statement is otherwise left out.
fn degrees(statement: &Statement) -> Option<f64> {
    const LEFT: [&str; 3] = ["left", "anticlockwise", "counterclockwise"];
    const RIGHT: [&str; 2] = ["right", "clockwise"];
    const OTHERS: [&str; 14] = [
        "", "means", "is", "turn", "turns", "rotate", "to", "the", "by", "an", "angle", "of", "deg",
        "degrees",
    ];

    let text =
        statement.letters.text().to_lowercase().replace("counter-", "counter").replace("anti-", "anti");
    let text =
        Some(text.trim_start_matches(['"', '\''])).filter(|_| matches!(statement.role, Role::LeftOut))?;
    let (is_plus, rest) = (text.starts_with('+'), text.strip_prefix(['+', '-'])?);
    let words: Vec<_> = rest
        .split(|char: char| !char.is_alphanumeric() && char != '.')
        .map(|word| word.trim_end_matches('.'))
        .collect();
    let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(word));
    let numbers: Vec<f64> = words.iter().filter_map(|word| word.parse().ok()).collect();
    let &[number] = &numbers[..] else { return None };
    let known = words
        .iter()
        .filter(|word| [&LEFT[..], &RIGHT, &OTHERS].iter().any(|known| known.contains(word)))
        .count();
    let has_sign = rest.contains('+') || rest.contains(&format!("-{number}"));
    let is_turn = has(&LEFT) != has(&RIGHT) && known + 1 == words.len() && number <= 360.0 && !has_sign;
    is_turn.then_some(if is_plus == has(&LEFT) { number } else { -number })
}
