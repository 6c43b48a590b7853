//! `<color>`, `<colors>` and `<palette>`.

use std::collections::BTreeMap;

use fiddlehead_maths::flame::{
    genome::{FlamePalette, MAX_COLOURS, PALETTE_LENGTH},
    morph::{Blending, blend_palettes, hue_turned},
};
use glam::{DVec3, DVec4};

use super::{ANY, account::Attributes, inert, library, posted::without_tags};
use crate::ParseError;

#[derive(Default)]
pub struct PaletteReader {
    colours: BTreeMap<usize, DVec4>,
    /// These take the place of any others.
    from_library: Option<Vec<DVec4>>,
    /// The flame names colours that are not there.
    pub is_wanting: bool,
}

impl PaletteReader {
    /// `attributes` are the flame's.
    pub fn new(attributes: &mut Attributes) -> Self {
        let mut reader = Self::default();
        reader.from_library = reader.numbered(attributes, ["palette", "hue"]);
        reader
    }

    pub fn is_from_library(&self) -> bool {
        self.from_library.is_some()
    }

    fn numbered(&mut self, attributes: &mut Attributes, [number, hue]: [&str; 2]) -> Option<Vec<DVec4>> {
        let hue = attributes.number(hue, ANY).unwrap_or(0.0);
        let number = attributes.number(number, ANY).filter(|&number| number != -1.0)?;
        let colours = library::digits(number).and_then(|digits| hex_colours(digits, 1, 4));
        let colours = colours.filter(|colours| colours.len() == PALETTE_LENGTH);
        if colours.is_none() {
            attributes.need(&format!("flam3's palette {number}"));
            self.is_wanting = true;
        }
        Some(colours?.into_iter().map(|colour| hue_turned(colour.truncate(), hue).extend(1.0)).collect())
    }

    pub fn read(&mut self, mut attributes: Attributes) -> Result<(), ParseError> {
        match attributes.tag.name {
            "color" => self.read_one(&mut attributes),
            "palette" if attributes.tag.get("index0").is_some() => self.read_blend(&mut attributes),
            _ => self.read_digits(&mut attributes)?,
        }
        attributes.finish(&inert::NONE);
        Ok(())
    }

    fn read_digits(&mut self, attributes: &mut Attributes) -> Result<(), ParseError> {
        // Where red stands in a colour's bytes, and how many those are.
        let (digits, red, length) = match attributes.take("data") {
            Some((_, digits)) => (digits.into(), 1, 4),
            None => (
                without_tags(attributes.tag.text),
                0,
                attributes.choice("format", &[("RGB", 3), ("RGBA", 4)]).unwrap_or(3),
            ),
        };
        let count = attributes.number("count", 0.0..=*ANY.end()).unwrap_or(0.0) as usize;
        // If all the digits are there, a line may end anywhere among them.
        let joined: String = digits.split_whitespace().collect();
        let is_whole = joined.len().is_multiple_of(2 * length);
        let has_gaps = digits.lines().any(|line| line.trim().contains(' '));
        let digits = if is_whole && joined.len() / (2 * length) == count { &joined } else { &digits };
        // A digit that is missing with no space in its place would shift all the colours after it.
        let colours = hex_colours(digits, red, length).filter(|_| is_whole || has_gaps).ok_or_else(|| {
            attributes.tag.refuse(format!(
                "a palette has {} hexadecimal digits for each colour, and at most {MAX_COLOURS} colours",
                2 * length
            ))
        })?;
        if colours.len() < count {
            attributes.mistake(&format!("count is {count}, but there are only {} colours", colours.len()));
        }
        if colours.iter().any(|colour| colour.w < 1.0) {
            attributes.need("a palette with alpha");
        }
        self.colours.extend(colours.into_iter().map(|colour| colour.with_w(1.0)).enumerate());
        Ok(())
    }

    fn read_one(&mut self, attributes: &mut Attributes) {
        let is_alpha_last = attributes.tag.attributes.last().is_some_and(|last| last.0 == "a");
        let alpha = attributes.number("a", ANY).filter(|_| is_alpha_last).unwrap_or(255.0);
        let opaque = attributes.array("rgb", ANY).map(|rgb| DVec3::from(rgb).extend(alpha));
        let colour = attributes.array("rgba", ANY).map(DVec4::from).or(opaque).map(|colour| colour / 255.0);
        match attributes.number("index", 0.0..=(MAX_COLOURS - 1) as f64).zip(colour) {
            Some((index, colour)) => {
                _ = self.colours.insert(index as usize, (colour.truncate() * colour.w).extend(colour.w))
            }
            None => attributes.mistake("index or rgb is missing"),
        }
    }

    fn read_blend(&mut self, attributes: &mut Attributes) {
        let both = [["index0", "hue0"], ["index1", "hue1"]].map(|names| {
            self.numbered(attributes, names).map(|colours| FlamePalette { colours, is_smooth: false })
        });
        let share = attributes.number("blend", 0.0..=1.0).unwrap_or(0.5);
        if let [Some(first), second] = &both {
            let blend = blend_palettes([first, second.as_ref().unwrap_or(first)], share, Blending::default());
            self.from_library.get_or_insert(blend.colours);
        }
    }

    /// Colours that were not given lie between their neighbours, round the circle.
    pub fn finish(self) -> Option<Vec<DVec4>> {
        if self.is_wanting || self.from_library.is_some() {
            return self.from_library;
        }
        let (first, last) = (self.colours.first_key_value()?, self.colours.last_key_value()?);
        let length = (last.0 + 1).max(PALETTE_LENGTH);
        let colour = |index: usize| {
            let (before, from) = self.colours.range(..=index).next_back().unwrap_or(last);
            let (after, to) = self.colours.range(index..).next().unwrap_or(first);
            let [done, span] = [index, *after].map(|end| ((end + length - before) % length) as f64);
            from.lerp(*to, done / span.max(1.0))
        };
        Some((0..length).map(colour).collect())
    }
}

/// Each colour has `length` bytes, and red is the one at that index. Some programs write a space for a leading 0. As
/// in flam3, a byte then has one digit.
fn hex_colours(digits: &str, red: usize, length: usize) -> Option<Vec<DVec4>> {
    let (mut rest, mut colours) = (digits.trim(), Vec::new());
    while !rest.is_empty() {
        let (mut bytes, mut text) = ([255.0; 5], rest);
        for byte in &mut bytes[..length] {
            text = text.trim_start();
            let (digits, after) =
                text.split_at(text.bytes().take(2).take_while(u8::is_ascii_hexdigit).count());
            (*byte, text) = (u8::from_str_radix(digits, 16).ok()?.into(), after);
        }
        colours.push(DVec4::from_slice(&bytes[red..]) / 255.0);
        rest = rest.get(2 * length..).unwrap_or_default().trim_start();
    }
    (colours.len() <= MAX_COLOURS).then_some(colours)
}
