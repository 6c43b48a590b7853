//! `.map`: a palette, one colour to a line.

use crate::{Notes, ParseError};

const MAX_COLOURS: usize = 256;

/// The colours, of which the first is by custom the background. There are at least two.
pub fn read(text: &str, notes: &mut Notes) -> Result<Vec<[u8; 3]>, ParseError> {
    /// Lines that are no colours may outnumber the colours by this many.
    const SPARE_LINES: usize = 10;

    let mut colours = Vec::new();
    let mut other_lines = 0;
    // Those with values out of range or with many more numbers.
    let mut odd_rows = 0;
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        if colours.len() == MAX_COLOURS {
            notes.remark(
                number,
                format!("as in Fractint, all after the first {MAX_COLOURS} colours is left out"),
            );
            break;
        }
        let mut words =
            line.split(|c: char| c.is_whitespace() || c == ',' || c == ';').filter(|word| !word.is_empty());
        let [red, green, blue] = [(); 3].map(|()| words.next().unwrap_or_default());
        // A comment may touch the last number.
        let blue = blue.split(|c: char| !(c.is_ascii_digit() || ".-".contains(c))).next().unwrap_or_default();
        match [red, green, blue].map(str::parse::<i64>) {
            [Ok(red), Ok(green), Ok(blue)] if !has_decimal_commas(line) => {
                let wraps = [red, green, blue].into_iter().any(|value| u8::try_from(value).is_err());
                if wraps {
                    notes.remark(number, "as in Fractint, a value outside 0 to 255 wraps round");
                }
                odd_rows +=
                    usize::from(wraps || words.take_while(|word| word.parse::<f64>().is_ok()).count() > 1);
                colours.push([red, green, blue].map(|value| value.rem_euclid(256) as u8))
            }
            _ if [red, green, blue].iter().all(|word| word.parse::<f64>().is_ok()) => {
                return Err(ParseError::new(
                    number,
                    "a colour is three whole numbers from 0 to 255, with no decimal point or decimal comma",
                ));
            }
            _ => {
                other_lines += 1;
                if !line.trim_start().starts_with([';', '#']) {
                    notes.leave_out(number, line);
                }
            }
        }
    }
    if colours.len() < 2 || other_lines > SPARE_LINES + colours.len() || 2 * odd_rows > colours.len() {
        return Err(ParseError::new(
            1,
            "this is not a palette; it needs two or more lines of red, green and blue, each from 0 to 255",
        ));
    }
    Ok(colours)
}

pub fn has_decimal_commas(line: &str) -> bool {
    let is_decimal = |word: &str| {
        word.split_once(',')
            .is_some_and(|(whole, part)| [whole, part].iter().all(|digits| digits.parse::<u32>().is_ok()))
    };
    line.split_whitespace().take(3).any(is_decimal)
}
