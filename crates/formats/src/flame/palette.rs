//! `<color>`, `<colors>` and `<palette>`.

use std::collections::BTreeMap;

use fiddlehead_maths::flame::genome::{MAX_COLOURS, PALETTE_LENGTH};
use glam::{DVec3, DVec4};

use super::{
    ANY,
    tags::{Tag, TagKind},
};
use crate::ParseError;

/// The digits inside `<palette>`, and nothing for any other tag.
pub fn text_after<'a>(tag: &Tag, text: &'a str) -> &'a str {
    let has_text = tag.name == "palette" && tag.kind == TagKind::Opening;
    text[tag.span.end..].split('<').next().filter(|_| has_text).unwrap_or_default().trim_end()
}

#[derive(Default)]
pub struct PaletteReader(BTreeMap<usize, DVec4>);

impl PaletteReader {
    pub fn read(&mut self, tag: &Tag, text: &str) -> Result<(), ParseError> {
        // Where red stands in a colour's bytes, and how many those are.
        let (digits, red, length) = match tag.name {
            "color" => return self.read_one(tag),
            "colors" => (tag.get("data").unwrap_or_default(), 1, 4),
            _ => (text_after(tag, text), 0, if tag.get("format") == Some("RGBA") { 4 } else { 3 }),
        };
        let mut rest = digits.trim();
        let mut index = 0;
        while !rest.is_empty() {
            let bytes = hex_bytes(rest, length).filter(|_| index < MAX_COLOURS).ok_or_else(|| {
                tag.refuse(format!(
                    "a palette has {} hexadecimal digits for each colour, and at most {MAX_COLOURS} colours",
                    2 * length
                ))
            })?;
            self.0.insert(index, (DVec3::from_slice(&bytes[red..]) / 255.0).extend(1.0));
            rest = rest.get(2 * length..).unwrap_or_default().trim_start();
            index += 1;
        }
        Ok(())
    }

    fn read_one(&mut self, tag: &Tag) -> Result<(), ParseError> {
        let [index] =
            tag.array("index", tag.get("index").unwrap_or_default(), 0.0..=(MAX_COLOURS - 1) as f64)?;
        let colour = match tag.get("rgba") {
            Some(value) => DVec4::from(tag.array("rgba", value, ANY)?) / 255.0,
            None => {
                (DVec3::from(tag.array("rgb", tag.get("rgb").unwrap_or_default(), ANY)?) / 255.0).extend(1.0)
            }
        };
        self.0.insert(index as usize, (colour.truncate() * colour.w).extend(colour.w));
        Ok(())
    }

    /// Colours that were not given lie between their neighbours, round the circle.
    pub fn finish(self) -> Option<Vec<DVec4>> {
        let (first, last) = (self.0.first_key_value()?, self.0.last_key_value()?);
        let length = (last.0 + 1).max(PALETTE_LENGTH);
        let colour = |index: usize| {
            let (before, from) = self.0.range(..=index).next_back().unwrap_or(last);
            let (after, to) = self.0.range(index..).next().unwrap_or(first);
            let [done, span] = [index, *after].map(|end| ((end + length - before) % length) as f64);
            from.lerp(*to, done / span.max(1.0))
        };
        Some((0..length).map(colour).collect())
    }
}

/// Some programs write a space for a leading 0. As in flam3, a byte then has one digit.
fn hex_bytes(mut text: &str, count: usize) -> Option<Vec<f64>> {
    let byte = |_| {
        text = text.trim_start();
        let (digits, rest) = text.split_at(text.bytes().take(2).take_while(u8::is_ascii_hexdigit).count());
        text = rest;
        u8::from_str_radix(digits, 16).ok().map(f64::from)
    };
    (0..count).map(byte).collect()
}
