//! Removes what a web page or a mail adds to the text of a flame.

use std::borrow::Cow;

/// The tags that a forum may put among a flame's own.
pub const PAGE_TAGS: [&str; 10] = ["br", "wbr", "p", "div", "span", "pre", "code", "font", "b", "i"];
const ESCAPED_BRACKETS: [&str; 4] = ["&lt;", "&#60;", "&#x3C;", "&#x3c;"];
/// What a mail puts before each line that it quotes.
const QUOTING: [char; 3] = ['>', '|', ' '];

/// Each line keeps its number.
pub fn plain(text: &str) -> Cow<'_, str> {
    /// A page puts these into long words, to break its lines there.
    const UNSEEN: [char; 2] = ['\u{200b}', '\u{ad}'];

    let mut text = Cow::from(text);
    if !text.contains("<xform")
        && text.contains("xform")
        && ESCAPED_BRACKETS.iter().any(|bracket| text.contains(bracket))
    {
        text = unescaped(&without_tags(&text)).replace('\u{a0}', " ").into();
    }
    if !text.is_ascii() && text.contains(UNSEEN) {
        text = text.replace(UNSEEN, "").into();
    }
    let before_map = text.find("<xform").and_then(|at| text[..at].rsplit('\n').next());
    if before_map.is_some_and(|before| before.trim_start().starts_with(QUOTING)) {
        text = text
            .split_inclusive('\n')
            .map(|line| line.trim_start_matches(QUOTING))
            .collect::<String>()
            .into();
    }
    text
}

/// A tag that ends a line leaves a space.
pub fn without_tags(text: &str) -> String {
    let mut pieces = text.split('<');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |mut text, piece| {
        let (tag, rest) = piece.split_once('>').unwrap_or(("", piece));
        text.extend(["br", "/p", "/div", "/tr", "/li"].iter().any(|end| tag.starts_with(end)).then_some(' '));
        text.extend(tag.matches('\n'));
        text + rest
    })
}

/// Expands the numbered entities, those of XML, and a page's quotes and spaces. Any other stays as it is.
pub fn unescaped(value: &str) -> String {
    const NAMED: [(&str, char); 11] = [
        ("ndash", '–'),
        ("nbsp", ' '),
        ("ldquo", '“'),
        ("rdquo", '”'),
        ("Prime", '″'),
        ("minus", '−'),
        ("amp", '&'),
        ("lt", '<'),
        ("gt", '>'),
        ("quot", '"'),
        ("apos", '\''),
    ];

    let expanded = |piece: &str| {
        let (entity, rest) = piece.split_once(';')?;
        let numbered = entity.strip_prefix('#').and_then(|digits| match digits.strip_prefix('x') {
            Some(hex) => u32::from_str_radix(hex, 16).ok(),
            None => digits.parse().ok(),
        });
        let char = NAMED
            .iter()
            .find(|named| named.0 == entity)
            .map(|named| named.1)
            .or(numbered.and_then(char::from_u32))?;
        Some(format!("{char}{rest}"))
    };
    let mut pieces = value.split('&');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| text + &expanded(piece).unwrap_or_else(|| format!("&{piece}")))
}
