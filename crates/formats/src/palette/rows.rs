//! GIMP's `.gpl` and JASC's `.pal`: a header, and then a row of three numbers for each colour.

use crate::{Notes, ParseError, Rgb, fractint};

/// The lines after a heading, each with its number. Blank ones and comments are left out.
fn lines_after<'a>(
    heading: &str,
    text: &'a str,
    notes: &mut Notes,
) -> Option<impl Iterator<Item = (usize, &'a str)> + use<'a>> {
    let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "").to_lowercase();
    let mut lines =
        (1..).zip(text.lines().map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '"')));
    let above = lines.clone().position(|(_, line)| letters(line) == letters(heading))?;
    let titles = lines
        .by_ref()
        .take(above + 1)
        .filter(|&(number, line)| number <= above && words(line).next().is_some());
    titles.for_each(|(number, line)| notes.leave_out(number, line));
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

/// Whether it is rows of exactly three values from 0 to 255, with few other lines and no header of something else.
pub fn has_their_form(text: &str) -> bool {
    /// There may be two other lines, and one more for this many colours.
    const COLOURS_PER_LINE: usize = 4;

    let lines = text
        .lines()
        .map(str::trim)
        .filter(|line| words(line).next().is_some() && !line.starts_with(['#', ';']));
    let (rows, others): (Vec<_>, Vec<_>) =
        lines.partition(|line| line.trim_start_matches(['"', '-', '.']).starts_with(char::is_numeric));
    let is_colour = |line: &&str| {
        colour((0, line)).is_ok() && words(line).nth(3).is_none_or(|name| name.parse::<f64>().is_err())
    };
    let is_other_header = |line: &&str| {
        let initials: String = words(line).filter_map(|word| word.chars().next()).collect();
        line.contains([',', ';', '\t']) && initials.len() >= 3 && !initials.to_lowercase().starts_with("rgb")
    };
    rows.len() > 1
        && rows.iter().all(is_colour)
        && others.len() <= 2 + rows.len() / COLOURS_PER_LINE
        && !others.iter().any(is_other_header)
}

pub fn read_gimp(text: &str, notes: &mut Notes) -> Result<Vec<Rgb>, ParseError> {
    let Some(lines) = lines_after("GIMP Palette", text, notes) else {
        return fractint::map::read(text, notes);
    };
    let is_property = |(_, line): &(usize, &str)| line.starts_with(char::is_alphabetic) && line.contains(':');
    lines.filter(|line| !is_property(line)).map(colour).collect()
}

pub fn read_jasc(text: &str, notes: &mut Notes) -> Result<Vec<Rgb>, ParseError> {
    if text.starts_with("RIFF") {
        return Err(ParseError::new(1, "this is Microsoft's binary kind of .pal; save it as a JASC palette"));
    }
    let Some(lines) = lines_after("JASC-PAL", text, notes) else { return fractint::map::read(text, notes) };
    let mut lines = lines.peekable();
    let mut single_number = || {
        let (number, line) = lines.next_if(|(_, line)| words(line).count() == 1)?;
        Some((number, words(line).next()?.parse::<usize>().ok()?))
    };
    let (_version, count) = (single_number(), single_number());
    let colours: Vec<_> = lines.map(colour).collect::<Result<_, _>>()?;
    match count {
        Some((number, count)) if count > colours.len() => {
            Err(super::cut_short(number, count, "colours", colours.len()))
        }
        _ => Ok(colours),
    }
}
