//! The part of a link after its `#`: pairs of `key=value`, with `&` between them.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::text::excerpt;

/// Browsers take longer addresses, but no picture needs one.
const MAX_BYTES: usize = 256 << 10;
/// Letters, digits and these stay readable. No shell or chat program takes them for anything else.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b',').remove(b'-').remove(b'.').remove(b'_').remove(b'/');

/// The fragment of a text that is a whole link, or only the part from its `#` on.
pub fn fragment(text: &str) -> Option<&str> {
    let text = text.trim();
    let (address, fragment) = text.split_once('#').unwrap_or((text, ""));
    let scheme = address.split_once("://").map(|(scheme, _)| scheme.to_lowercase());
    let is_link = matches!(scheme.as_deref(), Some("http" | "https" | "file"))
        || address.is_empty() && fragment.contains('=');
    (is_link && !text.contains('\n')).then_some(fragment)
}

/// Keys come in lower case. A `+` is a plus, as L-systems need, and not a space.
pub fn read(fragment: &str) -> Result<Vec<(String, String)>, String> {
    if fragment.len() > MAX_BYTES {
        return Err(format!("it is longer than {} kB", MAX_BYTES >> 10));
    }
    let decoded = |text: &str| {
        let decoded = percent_decode_str(text).decode_utf8();
        decoded.map(String::from).map_err(|_| format!("{:?} is not UTF-8", excerpt(text)))
    };
    let pair = |text: &str| {
        let (key, value) = text
            .split_once('=')
            .ok_or_else(|| format!("{:?} is not KEY=VALUE, such as scene=fern", excerpt(text)))?;
        Ok((decoded(key)?.trim().to_lowercase(), decoded(value)?))
    };
    fragment.split('&').filter(|text| !text.is_empty()).map(pair).collect()
}

/// With its `#`.
pub fn write(pairs: &[(String, String)]) -> String {
    let encoded = |text| utf8_percent_encode(text, ESCAPED);
    let pairs: Vec<_> =
        pairs.iter().map(|(key, value)| format!("{}={}", encoded(key), encoded(value))).collect();
    format!("#{}", pairs.join("&"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fractals::seeded;

    #[test]
    fn a_link_is_told_from_colours_and_files() {
        assert_eq!(fragment(" HTTPS://example.org/a/?b#scene=fern\n"), Some("scene=fern"));
        assert_eq!([fragment("#seed=7"), fragment("http://localhost:8080/")], [Some("seed=7"), Some("")]);
        assert_eq!(["#100c20,#e04080", "dusk.ugr#a=b", "# rules\nF=FF"].map(fragment), [None; 3]);
        assert_eq!(read("Rules=F=F+F%20G&"), Ok(vec![("rules".into(), "F=F+F G".into())]));
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn any_text_survives_as_a_value(value in "(?s)[\\PC\n&=%#+ ]{0,20}") {
            let pairs = vec![("title".to_owned(), value)];
            prop_assert_eq!(read(fragment(&write(&pairs)).unwrap()), Ok(pairs));
        }
    }
}
