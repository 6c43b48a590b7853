//! GMT's `.cpt`: slices, each with a place and a colour for both of its ends.

use super::gradient::{self, CURVE_PIECES, Stop};
use crate::{
    ParseError, Rgb,
    colour::{Hsv, from_css, from_hex, from_hsv},
    excerpt,
};

/// GMT takes the names of X11, which are those of CSS but for these.
const X11_COLOURS: [(&str, Rgb); 5] = [
    ("green", [0, 255, 0]),
    ("gray", [190; 3]),
    ("grey", [190; 3]),
    ("maroon", [176, 48, 96]),
    ("purple", [160, 32, 240]),
];

#[derive(Clone, Copy)]
enum Colour {
    Rgb(Rgb),
    Hsv(Hsv),
}

pub fn read(text: &str) -> Result<Vec<Rgb>, ParseError> {
    pieces(text).map(gradient::of_pieces)
}

/// Whether it is slices that join up, as hardly any other table of numbers is.
pub fn has_its_form(text: &str) -> bool {
    let has_outer_colours = text.lines().any(|line| line.starts_with(['B', 'F', 'N']));
    pieces(text).is_ok_and(|pieces| {
        let joins = pieces.array_windows().all(|[before, after]| before[before.len() - 1].0 == after[0].0);
        joins
            && pieces.len() + usize::from(has_outer_colours) > 1
            && pieces.iter().all(|piece| piece[0].0 < piece[piece.len() - 1].0)
    })
}

fn pieces(text: &str) -> Result<Vec<Vec<Stop>>, ParseError> {
    let mut is_hsv = false;
    let mut pieces: Vec<Vec<Stop>> = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.split(';').next().unwrap_or_default().to_lowercase();
        let mut words: Vec<_> = line
            .split(|char: char| char.is_whitespace() || char == ',')
            .filter(|word| !word.is_empty())
            .collect();
        // The letter says which end a scale labels.
        words.pop_if(|word| ["l", "u", "b"].contains(word));
        match words.first() {
            Some(first) if first.starts_with('#') && line.contains("color_model") => {
                is_hsv = line.contains("hsv");
                if line.contains("cmyk") {
                    return Err(ParseError::new(number, "CMYK is not supported; save the palette as RGB"));
                }
            }
            // B, F and N are for values outside the slices.
            Some(first) if first.starts_with('#') || ["b", "f", "n"].contains(first) => {}
            None => {}
            Some(_) => {
                let piece = slice(&words, is_hsv).map_err(|cause| ParseError::new(number, cause))?;
                if piece[0].0 > piece[piece.len() - 1].0
                    || pieces.last().is_some_and(|last| last[last.len() - 1].0 > piece[0].0)
                {
                    return Err(ParseError::new(number, "the places of the slices must rise"));
                }
                pieces.push(piece);
            }
        }
    }
    Ok(pieces)
}

/// A list of categories has only one place and colour on each line.
fn slice(words: &[&str], is_hsv: bool) -> Result<Vec<Stop>, String> {
    let end = |words: &[&str]| {
        let place = words[0].parse::<f64>().ok().filter(|place| place.abs() < 1e100);
        Ok::<_, String>((
            place.ok_or_else(|| format!("{:?} is not a number", excerpt(words[0])))?,
            colour(&words[1..], is_hsv)?,
        ))
    };
    let ((start, from), (stop, to)) = match words.len() {
        2 => (end(words)?, end(words)?),
        4 | 8 => (end(&words[..words.len() / 2])?, end(&words[words.len() / 2..])?),
        _ => return Err("a slice has a place and a colour for each end, as in 0 8 8 32 50 20 60 200".into()),
    };
    Ok(match (from, to) {
        (Colour::Hsv(from), Colour::Hsv(to)) => {
            let shares = (0..=CURVE_PIECES).map(|piece| f64::from(piece) / f64::from(CURVE_PIECES));
            shares
                .map(|share| (start * (1.0 - share) + stop * share, gradient::blend_hues(from, to, share)))
                .collect()
        }
        _ => vec![(start, from.rgb()), (stop, to.rgb())],
    })
}

/// Three numbers, `r/g/b`, `h-s-v`, `#rrggbb`, a grey or a name, perhaps with an opacity after `@`.
fn colour(words: &[&str], is_hsv: bool) -> Result<Colour, String> {
    let word = words[0].split('@').next().unwrap_or_default();
    let (parts, is_hsv) = match words {
        [_] if word.contains('-') => (word.split('-').collect(), true),
        [_] => (word.split('/').collect(), false),
        _ => (words.to_vec(), is_hsv),
    };
    let numbers: Option<Vec<f32>> = parts.iter().map(|part| part.parse().ok()).collect();
    let is_within = |number: f32, most: f32| (0.0..=most).contains(&number);
    let colour = match numbers.as_deref() {
        Some(&[hue, saturation, value]) if is_hsv => {
            (is_within(hue, 360.0) && is_within(saturation, 1.0) && is_within(value, 1.0))
                .then_some(Colour::Hsv([hue, saturation, value]))
        }
        Some(channels @ ([_] | [_, _, _])) if channels.iter().all(|&channel| is_within(channel, 255.0)) => {
            Some(Colour::Rgb(std::array::from_fn(|index| channels[index % channels.len()].round() as u8)))
        }
        Some(_) => None,
        None => from_hex(word).ok().or_else(|| named(word)).map(Colour::Rgb),
    };
    colour.ok_or_else(|| {
        format!("{:?} is no colour that can be read; write one as 20/60/200", excerpt(&words.join(" ")))
    })
}

fn named(name: &str) -> Option<Rgb> {
    let of_css = || from_css(name).filter(|_| name.chars().all(char::is_alphabetic));
    X11_COLOURS.iter().find(|named| named.0 == name).map(|named| named.1).or_else(of_css)
}

impl Colour {
    fn rgb(self) -> Rgb {
        match self {
            Self::Rgb(rgb) => rgb,
            Self::Hsv(hsv) => from_hsv(hsv),
        }
    }
}
