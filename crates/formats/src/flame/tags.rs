//! Finds the tags of a flame file.
//!
//! These files are often not quite XML: they may have no root, and JWildfire's attributes have spaces and `#` in
//! their names. So no XML crate reads them all.

use super::posted::{PAGE_TAGS, unescaped};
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
    /// All of it, and any text that follows it.
    pub source: &'a str,
    pub text: &'a str,
    pub line: usize,
}

/// A flame's tag, and those inside it apart from its history of edits.
pub struct Element<'a> {
    pub start: Tag<'a>,
    pub children: Vec<Tag<'a>>,
}

/// What may open a value, and what may then close it. A web page curls its quotes either way, or makes inches of them.
const QUOTES: [&[char]; 4] = [&['"'], &['\''], &['“', '”', '„', '″', '«', '»', '"'], &['‘', '’', '′']];

pub struct Tags<'a> {
    text: &'a str,
    at: usize,
    pub line: usize,
    /// What the latest tag has, up to any mistake in it.
    pub attributes: Vec<(&'a str, &'a str)>,
}

impl<'a> Tags<'a> {
    /// The text begins on this line of its file.
    pub fn new(text: &'a str, line: usize) -> Self {
        Self { text, at: 0, line, attributes: Vec::new() }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Reads on to the end of the element that this tag opens.
    pub fn element(&mut self, start: Tag<'a>) -> Result<Element<'a>, ParseError> {
        const MAX_TAGS: usize = 20_000;

        let mut children = Vec::new();
        if start.kind == TagKind::Empty {
            return Ok(Element { start, children });
        }
        loop {
            match self.next_tag()? {
                Some(tag) if tag.name == start.name && tag.kind == TagKind::Closing => break,
                Some(tag) if tag.name == "edit" || PAGE_TAGS.contains(&tag.name) => {}
                Some(tag) if children.len() == MAX_TAGS => {
                    return Err(tag.refuse(format!("the flame has more than {MAX_TAGS} tags")));
                }
                Some(tag) if tag.name != start.name => children.push(tag),
                _ => {
                    return Err(start.refuse(format!(
                        "this <{}> is never closed; the file may be cut short",
                        start.name
                    )));
                }
            }
        }
        Ok(Element { start, children })
    }

    /// What follows, up to the next tag that is no page's.
    fn text_ahead(&self) -> &'a str {
        let rest = self.rest();
        let is_own = |&(at, _): &(usize, &str)| {
            let name =
                rest[at + 1..].trim_start_matches('/').split(|char: char| !char.is_ascii_alphabetic()).next();
            !PAGE_TAGS.contains(&name.unwrap_or_default())
        };
        rest[..rest.match_indices('<').find(is_own).map_or(rest.len(), |found| found.0)].trim_end()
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
        self.attributes.clear();
        loop {
            rest = rest.trim_start();
            let ending = [("/>", TagKind::Empty), (">", TagKind::Opening)]
                .into_iter()
                .find(|ending| rest.starts_with(ending.0));
            if let Some((mark, kind)) = ending {
                self.advance_to(self.text.len() - rest.len() + mark.len());
                let kind = if is_closing { TagKind::Closing } else { kind };
                let text = if PAGE_TAGS.contains(&name) { "" } else { self.text_ahead() };
                let (attributes, source) = (self.attributes.clone(), &self.text[start..self.at]);
                return Ok(Tag { kind, name, attributes, source, text, line });
            }
            let sign = rest.find(['=', '<', '>', '"']).ok_or_else(|| broken("is cut short"))?;
            let value = rest[sign..].strip_prefix('=').unwrap_or_default().trim_start();
            let (quotes, value) =
                (QUOTES.iter().find_map(|&quotes| Some((quotes, value.strip_prefix(quotes)?))))
                    .ok_or_else(|| broken("has something that is not name=\"value\""))?;
            let (quoted, after) =
                value.split_once(quotes).ok_or_else(|| broken("has a quote that is never closed"))?;
            self.attributes.push((rest[..sign].trim(), quoted));
            if self.attributes.len() > MAX_ATTRIBUTES {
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

    /// A value as people read it.
    pub fn words(&self, name: &str) -> Option<String> {
        self.get(name).and_then(words)
    }
}

pub fn words(value: &str) -> Option<String> {
    Some(unescaped(value).trim().replace(['\n', '\t'], " ")).filter(|text| !text.is_empty())
}
