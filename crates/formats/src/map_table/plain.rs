//! Nothing but numbers, as in a Fractint entry. A map may go on in the next line.

use fiddlehead_maths::ifs::MAX_MAPS;

use super::{NumberedLine, PLANE_ROW, SPACE_ROW, printed::number, too_many};
use crate::{ParseError, excerpt};

pub fn is_numeric(line: &str) -> bool {
    line.contains(|c: char| c.is_ascii_digit())
        && line.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "+-−–.,eE".contains(c))
}

fn numbers((line, text): NumberedLine) -> Result<Vec<f64>, ParseError> {
    let mut numbers = Vec::new();
    for word in text.split_whitespace().map(|word| word.trim_end_matches(',')) {
        if word.matches(',').count() == 1 && !word.contains('.') {
            return Err(ParseError::new(
                line,
                format!("{:?} looks like a decimal comma; write decimals with a point", excerpt(word)),
            ));
        }
        for item in word.split(',').filter(|item| !item.is_empty()) {
            numbers.push(
                number(item)
                    .ok_or_else(|| ParseError::new(line, format!("{:?} is not a number", excerpt(item))))?,
            );
            if numbers.len() > SPACE_ROW * MAX_MAPS {
                return Err(too_many(line));
            }
        }
    }
    Ok(numbers)
}

/// `line` is where the entry begins.
pub fn rows(is_marked_3d: bool, line: usize, body: &[NumberedLine]) -> Result<Vec<Vec<f64>>, ParseError> {
    let mut all = Vec::new();
    let mut lengths = Vec::new();
    // Words beside the opening brace are a comment that has lost its semicolon.
    let is_remark = |&(number, text): &NumberedLine| {
        text.eq_ignore_ascii_case("(3d)") || number == line && text.starts_with(char::is_alphabetic)
    };
    for &line in body.iter().filter(|row| !is_remark(row)) {
        let row = numbers(line)?;
        lengths.push((line.0, row.len()));
        all.extend(row);
        if all.len() > SPACE_ROW * MAX_MAPS {
            return Err(too_many(line.0));
        }
    }
    if all.is_empty() {
        return Err(ParseError::new(line, "the entry has no maps"));
    }
    // Lines that all have one known length say more than the header does. Otherwise rows may wrap.
    let (marked, other) = if is_marked_3d { (SPACE_ROW, PLANE_ROW) } else { (PLANE_ROW, SPACE_ROW) };
    let by_lines = [marked, other, PLANE_ROW - 1, SPACE_ROW - 1]
        .into_iter()
        .find(|&width| lengths.iter().all(|&(_, length)| length == width));
    let width = by_lines.or(all.len().is_multiple_of(marked).then_some(marked)).ok_or_else(|| {
        let &(line, length) = lengths.iter().find(|&&(_, length)| length != marked).unwrap_or(&(line, 0));
        ParseError::new(
            line,
            format!(
                "a map has {marked} numbers, but this row has {length} and the entry {} in all",
                all.len()
            ),
        )
    })?;
    Ok(all.chunks(width).map(Vec::from).collect())
}
