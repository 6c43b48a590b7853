//! Colours as files hold them.

use bevy::color::{ColorToPacked, Oklaba, Srgba};

use super::text::excerpt;

/// 8-bit sRGB.
pub type Rgb = [u8; 3];

pub fn to_hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Reads `#rrggbb`, `rrggbb`, `0xrrggbb` or `#rgb`.
pub fn from_hex(word: &str) -> Result<Rgb, String> {
    let digits = ["#", "0x", "0X"].iter().find_map(|mark| word.strip_prefix(mark)).unwrap_or(word);
    let is_hexadecimal = digits.chars().all(|digit| digit.is_ascii_hexdigit());
    match (digits.len(), Srgba::hex(digits)) {
        (6, Ok(colour)) if is_hexadecimal => Ok(colour.to_u8_array_no_alpha()),
        (3, Ok(colour)) if is_hexadecimal && word.starts_with('#') => Ok(colour.to_u8_array_no_alpha()),
        // Some programs put the opacity first and some last.
        (8, _) if is_hexadecimal => Err(format!("{word} has an opacity; leave it out, as in #1a1c2c")),
        _ => Err(format!("{:?} is no colour; write one as #1a1c2c or 1a1c2c", excerpt(word))),
    }
}

pub fn to_oklab(colour: Rgb) -> Oklaba {
    Srgba::from_u8_array_no_alpha(colour).into()
}
