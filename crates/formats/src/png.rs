//! PNG pictures, each carrying its recipe in a text chunk.

use std::{
    io::{self, Write},
    path::Path,
};

use fiddlehead_platform::files;

use crate::{Format, Picture};

const RECIPE_KEYWORD: &str = "fiddlehead";
/// Where we keep a recipe, and where flam3 and Fractorium keep the flame.
const KEYWORDS: [(&str, Format); 3] =
    [(RECIPE_KEYWORD, Format::Recipe), ("flam3_genome", Format::Flames), ("ember_genome", Format::Flames)];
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
    Ok(source(path)?.filter(|source| source.1 == Format::Recipe).map(|source| source.0))
}

/// The text that a picture was made from, and what that is.
pub fn source(path: &Path) -> io::Result<Option<(String, Format)>> {
    let mut reader = png::Decoder::new(files::open(path)?).read_info()?;
    let find = |info: &png::Info| {
        let of = |(keyword, format)| Some(text(info, keyword).transpose()?.map(|text| (text, format)));
        KEYWORDS.into_iter().find_map(of).transpose()
    };
    if let Some(found) = find(reader.info())? {
        return Ok(Some(found));
    }
    // Other programs may have moved the text to behind the pixels.
    reader.finish()?;
    find(reader.info())
}

/// From any of the three kinds of chunk.
fn text(info: &png::Info, keyword: &str) -> io::Result<Option<String>> {
    if let Some(mut chunk) = info.utf8_text.iter().find(|chunk| chunk.keyword == keyword).cloned() {
        chunk.decompress_text_with_limit(LONGEST_RECIPE)?;
        return Ok(Some(chunk.get_text()?));
    }
    if let Some(mut chunk) =
        info.compressed_latin1_text.iter().find(|chunk| chunk.keyword == keyword).cloned()
    {
        chunk.decompress_text_with_limit(LONGEST_RECIPE)?;
        return Ok(Some(chunk.get_text()?));
    }
    Ok(info
        .uncompressed_latin1_text
        .iter()
        .find(|chunk| chunk.keyword == keyword)
        .map(|chunk| chunk.text.clone()))
}

pub fn is_png(path: &Path) -> io::Result<bool> {
    const SIGNATURE: &[u8] = b"\x89PNG";

    let mut start = Vec::new();
    io::Read::read_to_end(&mut io::Read::take(files::open(path)?, SIGNATURE.len() as u64), &mut start)?;
    Ok(start == SIGNATURE)
}
