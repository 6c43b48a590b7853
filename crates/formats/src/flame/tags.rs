//! Finds the tags of a flame file.
//!
//! These files are often not quite XML: they may have no root, and JWildfire's attributes have spaces and `#` in
//! their names. So no XML crate reads them all.

use std::ops::Range;

use crate::{ParseError, excerpt};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TagKind {
    Opening,
    Closing,
    /// `<name/>`.
    Empty,
}

#[derive(Debug, Clone)]
pub struct Tag<'a> {
    pub kind: TagKind,
    pub name: &'a str,
    /// With their values as they stand, entities and all.
    pub attributes: Vec<(&'a str, &'a str)>,
    pub span: Range<usize>,
    pub line: usize,
}

pub struct Tags<'a> {
    text: &'a str,
    at: usize,
    line: usize,
}

impl<'a> Tags<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, line: 1 }
    }

    fn advance_to(&mut self, end: usize) {
        self.line += self.text.as_bytes()[self.at..end].iter().filter(|&&byte| byte == b'\n').count();
        self.at = end;
    }

    /// `None` at the end of the text.
    pub fn next_tag(&mut self) -> Result<Option<Tag<'a>>, ParseError> {
        const SKIPPED: [(&str, &str); 4] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("<!", ">")];

        while let Some(offset) = self.text[self.at..].find('<') {
            self.advance_to(self.at + offset);
            let rest = &self.text[self.at..];
            let Some((start, end)) = SKIPPED.iter().find(|marks| rest.starts_with(marks.0)) else {
                return self.tag().map(Some);
            };
            let length = rest
                .find(end)
                .ok_or_else(|| ParseError::new(self.line, format!("this {start} is never closed")))?;
            if rest[..length].contains("<!ENTITY") && *start == "<!" {
                return Err(ParseError::new(
                    self.line,
                    "it defines entities, which no flame needs; remove its DOCTYPE",
                ));
            }
            self.advance_to(self.at + length + end.len());
        }
        Ok(None)
    }

    fn tag(&mut self) -> Result<Tag<'a>, ParseError> {
        const MAX_ATTRIBUTES: usize = 4_000;

        let (start, line) = (self.at, self.line);
        let is_closing = self.text[start..].starts_with("</");
        let rest = &self.text[start + 1 + usize::from(is_closing)..];
        let (name, mut rest) = rest.split_at(
            rest.find(|char: char| char.is_whitespace() || "/><".contains(char)).unwrap_or(rest.len()),
        );
        let broken = |cause: &str| ParseError::new(line, format!("the tag <{}> {cause}", excerpt(name)));
        let mut attributes = Vec::new();
        loop {
            rest = rest.trim_start();
            let ending = [("/>", TagKind::Empty), (">", TagKind::Opening)]
                .into_iter()
                .find(|ending| rest.starts_with(ending.0));
            if let Some((mark, kind)) = ending {
                self.advance_to(self.text.len() - rest.len() + mark.len());
                let kind = if is_closing { TagKind::Closing } else { kind };
                return Ok(Tag { kind, name, attributes, span: start..self.at, line });
            }
            let sign = rest.find(['=', '<', '>', '"']).ok_or_else(|| broken("is cut short"))?;
            let value = rest[sign..]
                .strip_prefix('=')
                .map(str::trim_start)
                .filter(|value| value.starts_with(['"', '\'']));
            let value = value.ok_or_else(|| broken("has something that is not name=\"value\""))?;
            let (quoted, after) = value[1..]
                .split_once(&value[..1])
                .ok_or_else(|| broken("has a quote that is never closed"))?;
            attributes.push((rest[..sign].trim(), quoted));
            if attributes.len() > MAX_ATTRIBUTES {
                return Err(broken(&format!("has more than {MAX_ATTRIBUTES} attributes")));
            }
            rest = after;
        }
    }
}

impl<'a> Tag<'a> {
    /// Of two attributes with one name, the later.
    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.attributes.iter().rfind(|attribute| attribute.0 == name).map(|attribute| attribute.1)
    }

    pub fn refuse(&self, cause: impl ToString) -> ParseError {
        ParseError::new(self.line, cause)
    }

    /// The numbers of a value, each within the range.
    pub fn numbers(
        &self,
        name: &str,
        value: &str,
        range: std::ops::RangeInclusive<f64>,
    ) -> Result<Vec<f64>, ParseError> {
        let number = |word: &str| match word.parse::<f64>() {
            Ok(number) if range.contains(&number) => Ok(number),
            Ok(number) if number.is_finite() => Err(self.refuse(format!(
                "{} is {}, but must be from {} to {}",
                excerpt(name),
                excerpt(word),
                range.start(),
                range.end()
            ))),
            _ => {
                Err(self.refuse(format!("{} has {:?}, which is not a number", excerpt(name), excerpt(word))))
            }
        };
        value.split_whitespace().map(number).collect()
    }

    /// The first `N` numbers of a value.
    pub fn array<const N: usize>(
        &self,
        name: &str,
        value: &str,
        range: std::ops::RangeInclusive<f64>,
    ) -> Result<[f64; N], ParseError> {
        let numbers = self.numbers(name, value, range)?;
        let needed = crate::text::counted(N as u64, "number");
        numbers.first_chunk().copied().ok_or_else(|| self.refuse(format!("{} needs {needed}", excerpt(name))))
    }
}

/// Expands the five standard entities and the numbered ones. Any other stays as it is.
pub fn unescaped(value: &str) -> String {
    const NAMED: [(&str, char); 5] = [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\'')];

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
