//! PNG pictures, each carrying its recipe in a text chunk.

use std::{
    io::{self, Write},
    path::Path,
};

use super::picture::Picture;
use crate::platform::files;

const RECIPE_KEYWORD: &str = "fiddlehead";
/// The most bytes that a recipe may unpack to.
const LONGEST_RECIPE: usize = 1 << 20;

pub fn write<const CHANNELS: usize>(
    out: impl Write,
    picture: &Picture<CHANNELS>,
    recipe: &str,
) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, picture.size.x, picture.size.y);
    encoder.set_color(if CHANNELS == 4 { png::ColorType::Rgba } else { png::ColorType::Rgb });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.add_itxt_chunk(RECIPE_KEYWORD.into(), recipe.into())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(picture.pixels.as_flattened())?;
    Ok(writer.finish()?)
}

pub fn recipe(path: &Path) -> io::Result<Option<String>> {
    let mut reader = png::Decoder::new(files::open(path)?).read_info()?;
    let find = |info: &png::Info| -> io::Result<Option<String>> {
        // Other programs may have moved the text into either kind of Latin-1 chunk.
        if let Some(mut chunk) = info.utf8_text.iter().find(|chunk| chunk.keyword == RECIPE_KEYWORD).cloned()
        {
            chunk.decompress_text_with_limit(LONGEST_RECIPE)?;
            return Ok(Some(chunk.get_text()?));
        }
        if let Some(mut chunk) =
            info.compressed_latin1_text.iter().find(|chunk| chunk.keyword == RECIPE_KEYWORD).cloned()
        {
            chunk.decompress_text_with_limit(LONGEST_RECIPE)?;
            return Ok(Some(chunk.get_text()?));
        }
        Ok(info
            .uncompressed_latin1_text
            .iter()
            .find(|chunk| chunk.keyword == RECIPE_KEYWORD)
            .map(|chunk| chunk.text.clone()))
    };
    if let Some(recipe) = find(reader.info())? {
        return Ok(Some(recipe));
    }
    // Or to behind the pixels.
    reader.finish()?;
    find(reader.info())
}

pub fn is_png(path: &Path) -> io::Result<bool> {
    const SIGNATURE: &[u8] = b"\x89PNG";

    let mut start = Vec::new();
    io::Read::read_to_end(&mut io::Read::take(files::open(path)?, SIGNATURE.len() as u64), &mut start)?;
    Ok(start == SIGNATURE)
}
