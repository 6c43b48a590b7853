//! Adobe's `.act` and `.ase`, and Microsoft's `.pal`, which are not text.

use std::path::Path;

use adobe_swatch_exchange::{ColorValue, read_ase};
use color::{Lab, OpaqueColor, Srgb};

use crate::{
    Rgb,
    colour::{to_hex, to_rgb},
};

const CUT_SHORT: &str = "this palette is damaged, or cut short";
const TABLE_BYTES: usize = 3 * 256;

/// The colours as a `.hex` file has them, or `None` if this is none of those formats.
pub fn as_text(bytes: &[u8], file: Option<&Path>) -> Option<Result<String, &'static str>> {
    let is_table = file.and_then(Path::extension).is_some_and(|ending| ending.eq_ignore_ascii_case("act"));
    let colours = match bytes {
        [b'A', b'S', b'E', b'F', 0, ..] => swatches(bytes),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'P', b'A', b'L', b' ', chunks @ ..] => riff(chunks),
        _ if is_table && [TABLE_BYTES, TABLE_BYTES + 4].contains(&bytes.len()) => table(bytes),
        _ if is_table && str::from_utf8(bytes).is_err() => None,
        _ => return None,
    };
    let colours = colours.filter(|colours| !colours.is_empty()).ok_or(CUT_SHORT);
    Some(colours.map(|colours| colours.into_iter().map(|colour| to_hex(colour) + "\n").collect()))
}

/// After its 256 colours, it may say how many of them are used.
fn table(bytes: &[u8]) -> Option<Vec<Rgb>> {
    let (colours, rest) = bytes.split_at_checked(TABLE_BYTES)?;
    let count = rest.first_chunk().map(|&count| u16::from_be_bytes(count)).filter(|&count| count > 0);
    Some(colours.as_chunks().0.iter().copied().take(count.map_or(usize::MAX, usize::from)).collect())
}

/// Its chunk `data` has a length, a version, a count, and then four bytes for each colour.
fn riff(chunks: &[u8]) -> Option<Vec<Rgb>> {
    let data = chunks.get(chunks.array_windows().position(|name| name == b"data")? + 10..)?;
    let (&count, colours) = data.split_first_chunk()?;
    let colours = colours.as_chunks().0.get(..u16::from_le_bytes(count).into())?;
    Some(colours.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect())
}

fn swatches(bytes: &[u8]) -> Option<Vec<Rgb>> {
    const GROUP_END: [u8; 2] = [0xc0, 2];

    // The reader sets memory aside for whatever length a block claims.
    let mut blocks = bytes.get(12..)?;
    while let Some((&[a, b, length @ ..], rest)) = blocks.split_first_chunk::<6>() {
        let is_bare_end = [a, b] == GROUP_END && length != [0; 4];
        blocks = if is_bare_end { &blocks[2..] } else { rest.get(u32::from_be_bytes(length) as usize..)? };
    }
    let (groups, loose) = read_ase(bytes).ok()?;
    let srgb = |parts| to_rgb(OpaqueColor::<Srgb>::new(parts));
    let colour = |value| match value {
        ColorValue::Rgb(red, green, blue) => srgb([red, green, blue]),
        ColorValue::Gray(level) => srgb([level; 3]),
        // The file does not say which inks it means, so they are taken as perfect.
        ColorValue::Cmyk(cyan, magenta, yellow, black) => {
            srgb([cyan, magenta, yellow].map(|ink| (1.0 - ink) * (1.0 - black)))
        }
        ColorValue::Lab(lightness, a, b) => to_rgb(OpaqueColor::<Lab>::new([lightness, a, b])),
    };
    Some(
        loose
            .into_iter()
            .chain(groups.into_iter().flat_map(|group| group.blocks))
            .map(|block| colour(block.color))
            .collect(),
    )
}
