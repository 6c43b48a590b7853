//! Ultra Fractal's `.ugr`: named gradients, each a list of `index=… color=…`.

use std::collections::BTreeMap;

use super::counted;
use crate::formats::{
    colour::Rgb,
    fractint::{
        Entry,
        blocks::{self, Line},
    },
    parse_error::ParseError,
    text::excerpt,
};

/// A gradient is a ring of so many places.
const PLACES: i64 = 400;
/// The stops that stand for colours at uneven places.
const RESAMPLED_STOPS: i64 = 128;

pub fn read(text: &str) -> Result<Vec<Entry<Vec<Rgb>>>, ParseError> {
    let entries =
        blocks::entries(&without_quoted_text(text), |_| false, |_, line, body| gradient(line, body))?;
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
    counted(evenly_spaced(&Vec::from_iter(colours)), first_line)
}

/// The first colour, and then stops at even steps from the second to the last.
fn evenly_spaced(colours: &[(i64, Rgb)]) -> Vec<Rgb> {
    let as_given = || colours.iter().map(|&(_, colour)| colour).collect();
    let [(_, first), rest @ ..] = colours else { return Vec::new() };
    let [(start, _), .., (end, _)] = *rest else { return as_given() };
    let place = |step: i64, steps: i64| start as f64 + ((end - start) * step) as f64 / (steps - 1) as f64;
    if (0..).zip(rest).all(|(step, &(at, _))| (place(step, rest.len() as i64) - at as f64).abs() <= 1.0) {
        return as_given();
    }
    let sample = |step| {
        let at = place(step, RESAMPLED_STOPS);
        let next = rest.partition_point(|&(place, _)| (place as f64) < at).clamp(1, rest.len() - 1);
        let [(from_place, from), (to_place, to)] = [rest[next - 1], rest[next]];
        let share = (at - from_place as f64) / (to_place - from_place) as f64;
        std::array::from_fn(|channel| {
            (f64::from(from[channel]) * (1.0 - share) + f64::from(to[channel]) * share).round() as u8
        })
    };
    std::iter::once(*first).chain((0..RESAMPLED_STOPS).map(sample)).collect()
}
