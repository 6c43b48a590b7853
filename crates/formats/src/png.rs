//! PNG pictures, each carrying its recipe in a text chunk.

use std::{
    io::{self, Write},
    path::Path,
};

use fiddlehead_platform::files;

use crate::Picture;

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
    encoder.set_deflate_compression(if is_grainy(picture) {
        png::DeflateCompression::FdeflateUltraFast
    } else {
        png::DeflateCompression::Level(3)
    });
    encoder.add_itxt_chunk(RECIPE_KEYWORD.into(), recipe.into())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(picture.pixels.as_flattened())?;
    Ok(writer.finish()?)
}

/// Grain has no repeats, so a search for them would take most of the time of writing and gain nothing.
fn is_grainy<const CHANNELS: usize>(picture: &Picture<CHANNELS>) -> bool {
    const ROUGH_LEVELS: i32 = 2;

    let is_rough = |run: &&[[u8; CHANNELS]]| {
        let bend = |channel: usize| {
            i32::from(run[0][channel]) - 2 * i32::from(run[1][channel]) + i32::from(run[2][channel])
        };
        (0..CHANNELS).any(|channel| bend(channel).abs() > ROUGH_LEVELS)
    };
    let runs = || picture.pixels.chunks_exact(3).step_by(7);
    5 * runs().filter(is_rough).count() > 2 * runs().count()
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
