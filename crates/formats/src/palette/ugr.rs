//! Ultra Fractal's `.ugr`: named gradients, each a list of `index=… color=…`.

use std::collections::BTreeMap;

use super::{gradient::evenly_spaced, not_empty};
use crate::{
    ParseError, Rgb, excerpt,
    fractint::{
        Entry,
        blocks::{self, Line},
    },
};

/// A gradient is a ring of so many places.
const PLACES: i64 = 400;

pub fn read(text: &str) -> Result<Vec<Entry<Vec<Rgb>>>, ParseError> {
    let entries =
        blocks::entries(&without_quoted_text(text), |_| false, |_, line, body, _| gradient(line, body))?;
    if entries.is_empty() {
        return Err(ParseError::new(
            1,
            "there are no gradients; each looks like: name { gradient: index=0 color=255 }",
        ));
    }
    Ok(entries)
}

/// A title may hold braces, semicolons and anything else.
fn without_quoted_text(text: &str) -> String {
    let unquoted = |line: &str| {
        let pieces: Vec<_> = line.split('"').collect();
        let is_value = |place: usize| place % 2 == 1 && pieces[place - 1].trim_end().ends_with('=');
        let kept = (0..pieces.len()).map(|place| if is_value(place) { "_" } else { pieces[place] });
        kept.collect::<String>() + "\n"
    };
    text.lines().map(unquoted).collect()
}

fn gradient(first_line: usize, body: &[Line]) -> Result<Vec<Rgb>, ParseError> {
    let mut colours = BTreeMap::new();
    let mut index = None;
    let mut is_gradient = true;
    for line in body {
        let text = line.text.to_lowercase().split('=').map(str::trim).collect::<Vec<_>>().join("=");
        for word in text.split_whitespace() {
            let number = |digits: &str| {
                let cause = || format!("{} needs a whole number", excerpt(word));
                digits.parse::<i64>().map_err(|_| ParseError::new(line.number, cause()))
            };
            match word.split_once('=') {
                None if word.ends_with(':') => is_gradient = word == "gradient:",
                Some(("index", digits)) if is_gradient => index = Some(number(digits)?.rem_euclid(PLACES)),
                Some(("color", digits)) if is_gradient => {
                    let place = index
                        .take()
                        .ok_or_else(|| ParseError::new(line.number, "this color has no index before it"))?;
                    let [red, green, blue, ..] = number(digits)?.to_le_bytes();
                    colours.insert(place, [red, green, blue]);
                }
                _ => {}
            }
        }
    }
    let stops: Vec<_> = colours.into_iter().map(|(place, colour)| (place as f64, colour)).collect();
    not_empty(evenly_spaced(&stops, 1.0), first_line)
}
