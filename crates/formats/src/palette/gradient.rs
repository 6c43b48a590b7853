//! Turns colours at uneven places into the even stops of a palette.

use crate::{
    Rgb,
    colour::{Hsv, from_hsv},
};

/// The stops that stand for colours at uneven places.
const RESAMPLED_STOPS: u32 = 128;
/// The straight pieces that stand for a curved blend.
pub const CURVE_PIECES: u32 = 16;

/// A colour and its place along a gradient.
pub type Stop = (f64, Rgb);

/// The first colour, and then stops at even steps from the second to the last. The places must not fall, and those
/// that are within `tolerance` of an even step count as on it.
pub fn evenly_spaced(colours: &[Stop], tolerance: f64) -> Vec<Rgb> {
    let as_given = || colours.iter().map(|&(_, colour)| colour).collect();
    let [(_, first), rest @ ..] = colours else { return Vec::new() };
    let [(start, _), .., (end, _)] = *rest else { return as_given() };
    let place = |step: u32, steps: u32| start + (end - start) * f64::from(step) / f64::from(steps - 1);
    if (0..).zip(rest).all(|(step, &(at, _))| (place(step, rest.len() as u32) - at).abs() <= tolerance) {
        return as_given();
    }
    let sample = |step| {
        let at = place(step, RESAMPLED_STOPS);
        let next = rest.partition_point(|&(place, _)| place < at).clamp(1, rest.len() - 1);
        let [(from_place, from), (to_place, to)] = [rest[next - 1], rest[next]];
        blend(from, to, if to_place > from_place { (at - from_place) / (to_place - from_place) } else { 1.0 })
    };
    std::iter::once(*first).chain((0..RESAMPLED_STOPS).map(sample)).collect()
}

/// The colours of a gradient that is given as pieces, each with its stops from end to end.
pub fn of_pieces(pieces: Vec<Vec<Stop>>) -> Vec<Rgb> {
    const TOLERANCE: f64 = 0.0025;

    if pieces.iter().all(|piece| piece.iter().all(|stop| stop.1 == piece[0].1)) {
        return pieces.iter().map(|piece| piece[0].1).collect();
    }
    let mut stops = pieces.concat();
    stops.dedup();
    evenly_spaced(&stops, TOLERANCE * (stops[stops.len() - 1].0 - stops[0].0))
}

pub fn blend(from: Rgb, to: Rgb, share: f64) -> Rgb {
    std::array::from_fn(|channel| {
        (f64::from(from[channel]) * (1.0 - share) + f64::from(to[channel]) * share).round() as u8
    })
}

/// Blends hue, saturation and value, each by itself.
pub fn blend_hues(from: Hsv, to: Hsv, share: f64) -> Rgb {
    from_hsv(std::array::from_fn(|part| from[part] + (to[part] - from[part]) * share as f32))
}
