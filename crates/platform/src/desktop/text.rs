//! Turns bytes into text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// The detector takes a country's domain as its hint. Where a few signs leave doubt, this one means Windows-1252.
const WESTERN: &[u8] = b"de";
const ENOUGH_LINES: usize = 2_000;

/// From UTF-8, UTF-16 with its mark, or a code page.
pub fn decode(bytes: &[u8]) -> String {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // It is slow, and learns nothing from plain lines.
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    lines.take(ENOUGH_LINES).for_each(|line| _ = detector.feed(line, false));
    detector.feed(&[], true);
    detector.guess(Some(WESTERN), Utf8Detection::Allow).decode(bytes).0.into()
}
