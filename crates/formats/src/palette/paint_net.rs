//! paint.net's `.txt`: a colour on each line, as eight hexadecimal digits with the opacity first.

use crate::{Notes, ParseError, Rgb, colour::from_hex, excerpt};

/// paint.net fills a palette with white up to this many colours.
const FULL_LENGTH: usize = 96;

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(|line| line.split(';').next().unwrap_or_default().trim()));
    lines.filter(|line| !line.1.is_empty())
}

/// The colour, and whether it is opaque.
fn colour(word: &str) -> Option<(Rgb, bool)> {
    let (opacity, rgb) = word.split_at_checked(word.len().checked_sub(6)?)?;
    let opacity = if opacity.is_empty() {
        u8::MAX
    } else {
        u8::from_str_radix(opacity, 16).ok().filter(|_| word.len() == 8)?
    };
    Some((from_hex(rgb).ok()?, opacity == u8::MAX))
}

/// Other programs put the opacity last, so without its heading it has to be opaque.
pub fn has_its_form(text: &str) -> bool {
    lines(text).count() > 1
        && lines(text).all(|(_, word)| word.len() == 8 && colour(word).is_some_and(|colour| colour.1))
}

pub fn read(text: &str, notes: &mut Notes) -> Result<Vec<Rgb>, ParseError> {
    let mut colours = Vec::new();
    let mut first_clear = None;
    for (number, line) in lines(text) {
        match colour(line) {
            Some((rgb, is_opaque)) => {
                colours.push(rgb);
                first_clear = first_clear.or((!is_opaque).then_some(number));
            }
            None if colours.is_empty() && line.contains(|char: char| !char.is_ascii_hexdigit()) => {
                notes.leave_out(number, line)
            }
            None => {
                return Err(ParseError::new(
                    number,
                    format!("{:?} is no colour; write one as FF1A1C2C", excerpt(line)),
                ));
            }
        }
    }
    first_clear.into_iter().for_each(|line| notes.remark(line, "opacities are left out"));
    let padding = colours.iter().rev().take_while(|&&colour| colour == [u8::MAX; 3]).count();
    if colours.len() == FULL_LENGTH && (2..FULL_LENGTH).contains(&padding) {
        colours.truncate(FULL_LENGTH - padding);
        notes.remark(
            lines(text).nth(colours.len()).map_or(1, |line| line.0),
            "the white that fills the rest of the palette is left out",
        );
    }
    Ok(colours)
}
