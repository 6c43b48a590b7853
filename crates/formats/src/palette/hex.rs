//! Colours in hexadecimal: typed in one line, or in a `.hex` file.

use super::{MAX_COLOURS, not_empty};
use crate::{
    Notes, ParseError, Rgb,
    colour::{from_hex, to_hex},
};

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || ",;-–\"'[]".contains(c)).filter(|word| !word.is_empty())
}

/// Whether a text is meant as colours, though it may have a mistake.
pub fn is_typed_list(text: &str) -> bool {
    words(text).next().is_some_and(|first| first.starts_with('#') || from_hex(first).is_ok())
}

pub fn read_typed(text: &str) -> Result<Vec<Rgb>, String> {
    let colours: Vec<_> = words(text).map(from_hex).collect::<Result<_, _>>()?;
    if colours.len() > MAX_COLOURS {
        return Err(format!("a palette can have at most {MAX_COLOURS} colours"));
    }
    not_empty(colours, 1).map_err(|error| error.cause)
}

pub fn typed(colours: impl Iterator<Item = Rgb>) -> String {
    colours.map(to_hex).collect::<Vec<_>>().join(",")
}

/// Whether it is colours under at most a title. Six decimal digits may be any number, so some colour must have more.
pub(super) fn has_its_form(text: &str) -> bool {
    let mut notes = Notes::default();
    let is_marked = |word: &str| from_hex(word).is_ok() && word.contains(|char: char| !char.is_ascii_digit());
    let is_list =
        read(text, &mut notes).is_ok_and(|colours| colours.len() > notes.into_messages().len().max(1));
    is_list && words(text).any(is_marked)
}

/// A line has one colour or more, and perhaps a name after them. There may be comments, and a title above.
pub(super) fn read(text: &str, notes: &mut Notes) -> Result<Vec<Rgb>, ParseError> {
    let mut colours = Vec::new();
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        let is_comment = line == "#" || [";", "//", "# ", "#\t"].iter().any(|mark| line.starts_with(mark));
        let is_title = colours.is_empty() && !words(line).next().is_some_and(looks_like_a_colour);
        if is_title && !is_comment && !line.is_empty() {
            notes.leave_out(number, line);
        }
        if is_comment || is_title {
            continue;
        }
        let listed =
            words(line).enumerate().take_while(|&(place, word)| place == 0 || looks_like_a_colour(word));
        for (_, word) in listed {
            colours.push(from_hex(word).map_err(|cause| ParseError::new(number, cause))?);
        }
    }
    Ok(colours)
}

/// A colour, or one with a slip in it, as against a word of a name.
fn looks_like_a_colour(word: &str) -> bool {
    let digits = word.trim_start_matches('#');
    let others = digits.chars().filter(|digit| !digit.is_ascii_hexdigit()).count();
    from_hex(word).is_ok()
        || digits.len() >= 5 && others <= 1 && digits.contains(|c: char| c.is_ascii_digit())
}
