//! The part of a link after its `#`: pairs of `key=value`, with `&` between them.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::{excerpt, posted::markup::is_fence};

/// Browsers take longer addresses, but no picture needs one.
const MAX_BYTES: usize = 256 << 10;
/// Letters, digits and these stay readable. No shell or chat program takes them for anything else.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b',').remove(b'-').remove(b'.').remove(b'_').remove(b'/');

/// An address without what a chat program or Markdown puts round it.
fn unwrapped(text: &str) -> &str {
    let mut lines = text.lines().filter(|line| !is_fence(line) && !line.trim().is_empty());
    let (Some(line), None) = (lines.next(), lines.next()) else { return "" };
    let line = line.trim().trim_matches('`');
    let inside = |open: &str, close: char| {
        line.strip_suffix(close)?
            .split_once(open)
            .filter(|parts| parts.0.is_empty() || line.starts_with('['))
            .map(|parts| parts.1)
    };
    inside("](", ')').or(inside("<", '>')).or(inside("\"", '"')).unwrap_or(line)
}

/// Whether a text is a whole address, or only the part of a link from its `#` on.
pub fn is_address(text: &str) -> bool {
    let text = unwrapped(text);
    let (address, fragment) = text.split_once('#').unwrap_or((text, ""));
    let has_scheme = address
        .split_once("://")
        .is_some_and(|(scheme, _)| scheme.len() > 2 && scheme.chars().all(|char| char.is_ascii_alphabetic()));
    let key = fragment.split_once('=').map_or("", |pair| pair.0);
    let is_fragment = address.is_empty() && !key.is_empty() && !key.contains(char::is_whitespace);
    has_scheme
        || is_fragment
        || address.starts_with("www.") && address.contains('/')
        || geom3d_angles(text).is_some()
}

/// The angles in an address of xcont's page of monsters in space, with slashes between them.
pub fn geom3d_angles(address: &str) -> Option<String> {
    let address = unwrapped(address).to_lowercase();
    let (host, path) = address.split_once("://").map_or(&*address, |parts| parts.1).split_once('/')?;
    let angles =
        path.strip_prefix("geom3d/").filter(|_| host == "xcont.com" || host.ends_with(".xcont.com"))?;
    let angles = angles.trim_start_matches(['#', '?', '/']).split(['#', '?']).next()?;
    Some(percent_decode_str(angles).decode_utf8_lossy().into())
}

/// The keys and values of an address. Nothing is fetched.
pub fn read_address(address: &str) -> Result<Vec<(String, String)>, String> {
    match unwrapped(address).split_once('#') {
Some((_, fragment)) if fragment.contains('=') => read(fragment),
        _ => Err("this address is no link to a picture, which ends as in #scene=fern; nothing is fetched, so copy the \
                  text from the page, or save its file and open that"
            .into()),
    }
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

    #[test]
    fn a_link_is_told_from_colours_and_files() {
        let pairs = |address| read_address(address).map(|pairs| write(&pairs));
        for address in [
            " HTTPS://example.org/a/?b#seed=7\n",
            "#seed=7",
            "<file:///a#seed=7>",
            "[it](http://a.b/#seed=7)",
        ] {
            assert!(is_address(address) && pairs(address) == Ok("#seed=7".into()), "{address}");
        }
        for address in ["http://localhost:8080/", "https://example.org/geom3d/45/0#top", "ftp://a.b/c.l"] {
            assert!(is_address(address) && pairs(address).unwrap_err().contains("no link"), "{address}");
        }
        for address in
            ["https://fractal.xcont.com/geom3d/45/-90/", "fractal.xcont.com/geom3d/45/-90/?a=b#c=d"]
        {
            assert!(is_address(address) && geom3d_angles(address) == Some("45/-90/".into()));
        }
        assert_eq!(
            ["#100c20,#e04080", "dusk.ugr#a=b", "# rules\nF=FF", "# n=4", "A://F"].map(is_address),
            [false; 5]
        );
        assert_eq!(read("Rules=F=F+F%20G&"), Ok(vec![("rules".into(), "F=F+F G".into())]));
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(300))]

        #[test]
        fn any_text_survives_as_a_value(value in "(?s)[\\PC\n&=%#+ ]{0,20}") {
            let pairs = vec![("title".to_owned(), value)];
            prop_assert_eq!(read_address(&write(&pairs)), Ok(pairs));
        }
    }
}
