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

/// Text with `\n` line ends and no marks, from UTF-8, UTF-16 with its mark, or a code page.
pub fn text(bytes: &[u8]) -> String {
    let text =
        fiddlehead_platform::text::decode(bytes).replace(['\u{feff}', END_MARK], "").replace('\u{a0}', " ");
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_signs_are_taken_for_windows_1252_and_words_tell_their_own_code_page() {
        assert_eq!(text(b"1\xa02\xa03"), "1 2 3");
        assert_eq!(text(b"45\xb0,\x9645\xb0"), "45°,–45°");
        assert_eq!(text(b"; \xd4\xf0\xe0\xea\xf2\xe0\xeb\nF=FF"), "; Фрактал\nF=FF");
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
        ] {
            assert_eq!(text(&saved), clean, "{saved:?}");
        }
    }
}
