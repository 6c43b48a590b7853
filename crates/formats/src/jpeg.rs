//! JPEG pictures.

use std::io::{self, Write};

use jpeg_encoder::{ColorType, Encoder, SamplingFactor};

use crate::Picture;

/// Lower qualities break the faint glow into bands.
const QUALITY: u8 = 96;

/// Each side must fit 16 bits.
pub fn write(out: impl Write, picture: &Picture) -> io::Result<()> {
    let mut encoder = Encoder::new(out, QUALITY);
    // The usual halving of colour resolution would turn thin lines grey.
    encoder.set_sampling_factor(SamplingFactor::R_4_4_4);
    let size = picture.size.as_u16vec2();
    encoder.encode(picture.pixels.as_flattened(), size.x, size.y, ColorType::Rgb).map_err(io::Error::other)
}
