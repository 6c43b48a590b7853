//! Reads text files however they were saved. Every file that a user may have edited comes through here.

use std::{
    io::{self, Read, Seek},
    path::Path,
};

use fiddlehead_platform::files;

/// The largest file that is read.
pub const MAX_BYTES: u64 = 32 << 20;
/// What old editors put at the end of a file.
const END_MARK: char = '\u{1a}';

pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let too_large = || {
        io::Error::new(
            io::ErrorKind::FileTooLarge,
            format!("it is larger than {} MB, the most that is read", MAX_BYTES >> 20),
        )
    };
    let mut file = files::open(path)?;
    if file.seek(io::SeekFrom::End(0))? > MAX_BYTES {
        return Err(too_large());
    }
    file.rewind()?;
    let mut bytes = Vec::new();
    file.take(MAX_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Text with `\n` line ends and no marks, from UTF-8, UTF-16 or a single-byte code page.
pub fn text(bytes: &[u8]) -> String {
    /// Zeros among this many first bytes give away UTF-16 that has no byte order mark.
    const SNIFFED_BYTES: usize = 400;

    let zeros_at = |parity: usize| {
        bytes.iter().take(SNIFFED_BYTES).skip(parity).step_by(2).filter(|&&byte| byte == 0).count()
    };
    let is_mostly = |count: usize| count * 4 > bytes.len().min(SNIFFED_BYTES);
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = if bytes.starts_with(&[0xff, 0xfe]) || is_mostly(zeros_at(1)) {
        utf16(u16::from_le_bytes)
    } else if bytes.starts_with(&[0xfe, 0xff]) || is_mostly(zeros_at(0)) {
        utf16(u16::from_be_bytes)
    } else {
        // The code page cannot be known. Only names and comments depend on it, so take the commonest.
        bytes
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().copied().map(windows_1252)))
            .collect()
    };
    let text = text.replace(['\u{feff}', END_MARK], "").replace('\u{a0}', " ");
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// `encoding_rs` would bring the tables of every code page into the web page's download.
fn windows_1252(byte: u8) -> char {
    /// From 0x80 on. All other bytes are as in Unicode.
    const OWN: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

    match byte {
        0x80..0xa0 => OWN.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
        _ => byte.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_of_the_code_page_is_as_the_encoding_standard_has_it() {
        let bytes = Vec::from_iter(0..=u8::MAX);
        let expected = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0;
        assert_eq!(bytes.iter().copied().map(windows_1252).collect::<String>(), expected);
    }

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let clean = "Lévy {\n1 2\n}";
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for saved in [
            b"L\xe9vy {\r\n1 2\r\n}\x1a".to_vec(),
            "\u{feff}Lévy {\r1\u{a0}2\r}".into(),
            "Lévy {\r\r\n1 2\r\r\n}".into(),
            utf16("\u{feff}Lévy {\r\n1 2\r\n}", u16::to_le_bytes),
            utf16("\u{feff}Lévy {\n1 2\n}", u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
        ] {
            assert_eq!(text(&saved), clean, "{saved:?}");
        }
    }
}
