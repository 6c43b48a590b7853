//! GIMP's `.ggr`: segments, each with its two ends, its middle, two colours and a way of blending them.

use std::f64::consts::PI;

use color::OpaqueColor;

use super::gradient::{self, CURVE_PIECES, Stop};
use crate::{
    Notes, ParseError, Rgb,
    colour::{to_hsv, to_rgb},
};

const SEGMENT: &str = "a segment has three places and two colours of four numbers, all from 0 to 1 and with a \
                       decimal point, and then its kind of blending";

pub fn read(text: &str, notes: &mut Notes) -> Result<Vec<Rgb>, ParseError> {
    let mut count = None;
    let mut pieces: Vec<Vec<Stop>> = Vec::new();
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        let is_header = ["gimp", "name:", "#"].iter().any(|start| line.to_lowercase().starts_with(start));
        match line.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>().as_deref() {
            _ if is_header || line.is_empty() => {}
            Ok(&[segments]) if count.is_none() => count = Some((number, segments as usize)),
            Ok(numbers) => {
                let is_in_order =
                    |piece: &Vec<Stop>| pieces.last().is_none_or(|last| last[last.len() - 1].0 <= piece[0].0);
                pieces.push(
                    segment(numbers).filter(is_in_order).ok_or_else(|| ParseError::new(number, SEGMENT))?,
                );
                if numbers[6].min(numbers[10]) < 1.0 {
                    notes.remark(number, "its opacity is left out");
                }
            }
            Err(_) if line.starts_with(char::is_numeric) => return Err(ParseError::new(number, SEGMENT)),
            Err(_) => notes.leave_out(number, line),
        }
    }
    match count {
        Some((number, count)) if count > pieces.len() => {
            Err(super::cut_short(number, count, "segments", pieces.len()))
        }
        _ => Ok(gradient::of_pieces(pieces)),
    }
}

fn segment(numbers: &[f64]) -> Option<Vec<Stop>> {
    const LINEAR: u8 = 0;
    const IN_RGB: u8 = 0;
    const ANTICLOCKWISE: u8 = 1;
    const PLACE_TOLERANCE: f64 = 1e-3;

    let (shares, kinds) = numbers.split_first_chunk::<11>()?;
    let [left, middle, right, ..] = *shares;
    if !shares.iter().all(|share| (0.0..=1.0).contains(share)) || left > right {
        return None;
    }
    let [curve, colouring] = [0, 1].map(|index| kinds.get(index).map_or(0, |&kind| kind as u8));
    let [from, to] =
        [3, 7].map(|start| OpaqueColor::new([0, 1, 2].map(|channel| shares[start + channel] as f32)));
    let middle = if right > left {
        ((middle - left) / (right - left)).clamp(PLACE_TOLERANCE, 1.0 - PLACE_TOLERANCE)
    } else {
        0.5
    };
    let is_straight = curve == LINEAR && colouring == IN_RGB && (middle - 0.5).abs() < PLACE_TOLERANCE;
    let pieces = if is_straight { 1 } else { CURVE_PIECES };
    let stop = |piece: u32| {
        let place = f64::from(piece) / f64::from(pieces);
        let share = share_at(curve, middle, place)?;
        let colour = if colouring == IN_RGB {
            gradient::blend(to_rgb(from), to_rgb(to), share)
        } else {
            let [from @ [start, ..], mut to @ [end, ..]] = [from, to].map(to_hsv);
            match colouring {
                ANTICLOCKWISE if end <= start => to[0] += 360.0,
                ANTICLOCKWISE => {}
                _ if end >= start => to[0] -= 360.0,
                _ => {}
            }
            gradient::blend_hues(from, to, share)
        };
        Some((left * (1.0 - place) + right * place, colour))
    };
    (0..=pieces).map(stop).collect()
}

/// How much of the second colour a place has: linear, curved, a sine, a rising or falling arc, or a step.
fn share_at(curve: u8, middle: f64, place: f64) -> Option<f64> {
    let linear =
        if place <= middle { 0.5 * place / middle } else { 0.5 + 0.5 * (place - middle) / (1.0 - middle) };
    Some(match curve {
        0 => linear,
        1 => place.powf(0.5f64.ln() / middle.ln()),
        2 => (1.0 - (PI * linear).cos()) / 2.0,
        3 => (1.0 - (1.0 - linear).powi(2)).max(0.0).sqrt(),
        4 => 1.0 - (1.0 - linear.powi(2)).max(0.0).sqrt(),
        5 => f64::from(place >= middle),
        _ => return None,
    })
}
