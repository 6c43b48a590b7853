//! Cuts a file into its `name { ... }` entries.

use super::{Entry, MAX_ENTRIES};
use crate::{Notes, ParseError, excerpt, posted::markup::is_fence};

/// A line of an entry, without its comment.
#[derive(Debug, Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
    /// Whether the line before it ended in a comment, which a mail program may have wrapped.
    pub follows_comment: bool,
}

pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    (1..).zip(text.lines()).scan(false, |had_comment, (number, line)| {
        let (text, comment) =
            line.split_once(';').map_or((line, None), |(text, comment)| (text, Some(comment)));
        Some(Line {
            number,
            text: text.trim(),
            follows_comment: std::mem::replace(had_comment, comment.is_some()),
        })
    })
}

/// `is_content` tells a line of an entry with a stray brace from the header of the next entry.
/// `read` is given an entry's header, its line and its lines. Among several entries, the text between them is a
/// comment. Round a single one, it is noted as left out.
pub fn entries<T>(
    text: &str,
    is_content: impl Fn(&str) -> bool,
    read: impl Fn(&str, usize, &[Line], &mut Notes) -> Result<T, ParseError>,
) -> Result<Vec<Entry<T>>, ParseError> {
    let mut entries = Vec::new();
    let mut outside = Vec::new();
    let mut open: Option<(Line, Vec<Line>)> = None;
    let mut close = |(header, body): (Line, Vec<Line>), interrupted_at: Option<usize>| {
        let marker = header.text.to_ascii_lowercase().find("(3d)").unwrap_or(header.text.len());
        let name = header.text[..marker].trim();
        if name.is_empty() || name.eq_ignore_ascii_case("comment") {
            return Ok(());
        }
        if entries.len() == MAX_ENTRIES {
            return Err(ParseError::new(
                header.number,
                format!("there are more than {MAX_ENTRIES} entries; split the file"),
            ));
        }
        let mut notes = Notes::default();
        let content = match interrupted_at {
            Some(next) => Err(ParseError::new(
                header.number,
                format!("the entry has no closing }} before the {{ on line {next}"),
            )),
            None => read(header.text, header.number, &body, &mut notes),
        };
        entries.push(Entry {
            name: excerpt(name),
            line: header.number,
            content,
            warnings: notes.into_messages(),
            shortfall: None,
        });
        Ok(())
    };
    for line in lines(text) {
        for piece in line.text.split_inclusive(['{', '}']) {
            let part = Line { text: piece.trim_end_matches(['{', '}']).trim(), ..line };
            match (&mut open, piece.chars().next_back()) {
                (Some((_, body)), Some('{')) if !part.text.is_empty() && is_content(part.text) => {
                    body.push(part)
                }
                (_, Some('{')) => open
                    .replace((part, Vec::new()))
                    .map_or(Ok(()), |abandoned| close(abandoned, Some(line.number)))?,
                (Some((_, body)), end) => {
                    body.extend(Some(part).filter(|part| !part.text.is_empty()));
                    open.take_if(|_| end == Some('}')).map_or(Ok(()), |entry| close(entry, None))?;
                }
                (None, _) => {
                    outside.extend(Some(part).filter(|part| !part.text.is_empty() && !is_fence(part.text)))
                }
            }
        }
    }
    open.map_or(Ok(()), |last| close(last, None))?;
    if let [only] = &mut entries[..] {
        let mut notes = Notes::default();
        outside.iter().for_each(|line| notes.leave_out(line.number, line.text));
        only.warnings.extend(notes.into_messages());
    }
    Ok(entries)
}
