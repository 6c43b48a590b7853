//! Colours as files hold them.

use color::{ColorSpace, Hwb, OpaqueColor, Srgb};

use crate::excerpt;

/// 8-bit sRGB.
pub type Rgb = [u8; 3];

pub fn to_hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Reads `#rrggbb`, `rrggbb`, `0xrrggbb` or `#rgb`.
pub fn from_hex(word: &str) -> Result<Rgb, String> {
    let digits = ["#", "0x", "0X"].iter().find_map(|mark| word.strip_prefix(mark)).unwrap_or(word);
    let is_hexadecimal = digits.chars().all(|digit| digit.is_ascii_hexdigit());
    match (digits.len(), from_css(&format!("#{digits}"))) {
        (6, Some(colour)) if is_hexadecimal => Ok(colour),
        (3, Some(colour)) if is_hexadecimal && word.starts_with('#') => Ok(colour),
        // Some programs put the opacity first and some last.
        (8, _) if is_hexadecimal => Err(format!("{word} has an opacity; leave it out, as in #1a1c2c")),
        _ => Err(format!("{:?} is no colour; write one as #1a1c2c or 1a1c2c", excerpt(word))),
    }
}

pub fn from_css(text: &str) -> Option<Rgb> {
    color::parse_color(text).ok().map(|colour| to_rgb(colour.to_alpha_color::<Srgb>().discard_alpha()))
}

pub fn from_rgb<Space: ColorSpace>([red, green, blue]: Rgb) -> OpaqueColor<Space> {
    OpaqueColor::from_rgb8(red, green, blue).convert()
}

pub fn to_rgb(colour: OpaqueColor<impl ColorSpace>) -> Rgb {
    let [red, green, blue, _] = colour.to_rgba8().to_u8_array();
    [red, green, blue]
}

/// A hue in degrees, which may lie outside the circle, a saturation and a value.
pub type Hsv = [f32; 3];

pub fn to_hsv(colour: OpaqueColor<Srgb>) -> Hsv {
    let [hue, white, black] = colour.convert::<Hwb>().components;
    [hue, if black < 100.0 { 1.0 - white / (100.0 - black) } else { 0.0 }, 1.0 - black / 100.0]
}

pub fn from_hsv([hue, saturation, value]: Hsv) -> Rgb {
    to_rgb(OpaqueColor::<Hwb>::new([hue, 100.0 * (1.0 - saturation) * value, 100.0 * (1.0 - value)]))
}
