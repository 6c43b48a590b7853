//! GIMP's `.gpl` and JASC's `.pal`: a header, and then a row of three numbers for each colour.

use crate::formats::{colour::Rgb, fractint, parse_error::ParseError};

/// The lines after a heading, each with its number. Blank ones and comments are left out.
fn lines_after<'a>(heading: &str, text: &'a str) -> Option<impl Iterator<Item = (usize, &'a str)> + use<'a>> {
    let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "").to_lowercase();
    let mut lines =
        (1..).zip(text.lines().map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '"')));
    lines.find(|(_, line)| letters(line) == letters(heading))?;
    Some(lines.filter(|(_, line)| words(line).next().is_some() && !line.starts_with('#')))
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;\"".contains(c)).filter(|word| !word.is_empty())
}

/// What follows the third number is a name or an opacity.
fn colour((number, line): (usize, &str)) -> Result<Rgb, ParseError> {
    let mut channels = words(line).map(|word| word.parse().ok());
    match [(); 3].map(|()| channels.next().flatten()) {
        [Some(red), Some(green), Some(blue)] if !fractint::map::has_decimal_commas(line) => {
            Ok([red, green, blue])
        }
        _ => {
            Err(ParseError::new(number, "a colour is three whole numbers from 0 to 255: red, green and blue"))
        }
    }
}

pub fn read_gimp(text: &str) -> Result<Vec<Rgb>, ParseError> {
    let Some(lines) = lines_after("GIMP Palette", text) else { return fractint::map::read(text) };
    let is_property = |(_, line): &(usize, &str)| line.starts_with(char::is_alphabetic) && line.contains(':');
    lines.filter(|line| !is_property(line)).map(colour).collect()
}

pub fn read_jasc(text: &str) -> Result<Vec<Rgb>, ParseError> {
    if text.starts_with("RIFF") {
        return Err(ParseError::new(1, "this is Microsoft's binary kind of .pal; save it as a JASC palette"));
    }
    let Some(lines) = lines_after("JASC-PAL", text) else { return fractint::map::read(text) };
    let mut lines = lines.peekable();
    let mut single_number = || {
        let (number, line) = lines.next_if(|(_, line)| words(line).count() == 1)?;
        Some((number, words(line).next()?.parse::<usize>().ok()?))
    };
    let (_version, count) = (single_number(), single_number());
    let colours: Vec<_> = lines.map(colour).collect::<Result<_, _>>()?;
    match count {
        Some((number, count)) if count > colours.len() => Err(ParseError::new(
            number,
            format!(
                "{count} colours are announced, but there are {}; the file may be cut short",
                colours.len()
            ),
        )),
        _ => Ok(colours),
    }
}
