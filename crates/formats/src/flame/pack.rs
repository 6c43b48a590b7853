//! Finds the flames of a text. Each is read from its own stretch, so a broken one does not spoil the others.

use super::{
    posted, read_element, rewrite,
    tags::{Element, Tags, words},
};
use crate::{
    ParseError,
    fractint::{Entry, MAX_ENTRIES},
};

const NAMES: [&str; 2] = ["flame", "jwf-flame"];
/// A longer name is cut.
const MAX_NAME_BYTES: usize = 240;

/// Whether a text has a flame's tag, even if it has mistakes too.
pub fn is_flame(text: &str) -> bool {
    let text = posted::plain(text);
    starts(&text).next().is_some() || text.contains("<flames") || is_chaotica(&text)
}

fn is_chaotica(text: &str) -> bool {
    text.contains("<IFS")
        && ["<world", "<iterator", "<imaging", "format_version"].iter().any(|mark| text.contains(mark))
}

/// Where each tag that opens a flame begins, apart from those in comments.
fn starts(text: &str) -> impl Iterator<Item = usize> {
    let mut comment_end = 0;
    text.match_indices('<').map(|found| found.0).filter(move |&at| {
        let rest = &text[at + 1..];
        // One that is never closed hides nothing.
        if rest.starts_with("!--") {
            comment_end = at + rest.split("<!--").next().and_then(|comment| comment.find("-->")).unwrap_or(0);
        }
        let is_whole = |after: &str| after.starts_with(|char: char| char.is_whitespace() || char == '>');
        at >= comment_end && NAMES.iter().any(|name| rest.strip_prefix(name).is_some_and(is_whole))
    })
}

fn lines_in(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}

/// What stands before the first flame does not matter, unless it would change the meaning of what follows.
fn check_start(text: &str) -> Result<(), ParseError> {
    let first = starts(text).next();
    match text[..first.unwrap_or(text.len())].find("<!ENTITY") {
        Some(at) => Err(ParseError::new(
            1 + lines_in(&text[..at]),
            "it defines entities, which no flame needs; remove its DOCTYPE",
        )),
        None if first.is_none() && is_chaotica(text) => Err(ParseError::new(
            1,
            "this is a world of Chaotica, which Fiddlehead cannot draw; open a .flame or .flam3 file",
        )),
        None => Ok(()),
    }
}

/// The first flame, and the line of any second.
pub fn first(text: &str) -> Result<(Element<'_>, Option<usize>), ParseError> {
    check_start(text)?;
    let none = || ParseError::new(1, "there is no <flame> in it");
    let at = starts(text).next().ok_or_else(none)?;
    let mut tags = Tags::new(&text[at..], 1 + lines_in(&text[..at]));
    let start = tags.next_tag()?.ok_or_else(none)?;
    let element = tags.element(start)?;
    Ok((element, starts(tags.rest()).next().map(|at| tags.line + lines_in(&tags.rest()[..at]))))
}

/// The text of each flame that has maps, without its history of edits.
pub fn entries(text: &str) -> Result<Vec<Entry<String>>, ParseError> {
    let text = &*posted::plain(text);
    check_start(text)?;
    let (mut entries, mut line, mut from) = (Vec::new(), 1, None);
    for to in starts(text).chain([text.len()]) {
        let stretch = &text[from.unwrap_or(0)..to];
        let mut tags = Tags::new(stretch, line);
        let found = from.and_then(|_| entry(&mut tags, entries.len() + 1));
        let is_broken = found.as_ref().is_some_and(|entry| entry.content.is_err());
        entries.extend(found);
        // An end that is left over belongs to a flame whose start is broken.
        let rest = tags.rest();
        if let Some(at) =
            rest.find("<xform ").filter(|&at| !is_broken && rest[at..].to_lowercase().contains("</flame>"))
        {
            let error =
                ParseError::new(tags.line + lines_in(&rest[..at]), "these maps have lost their <flame>");
            let is_comment = rest[..at].rfind("<!--") > rest[..at].rfind("-->") && rest[at..].contains("-->");
            entries.extend((!is_comment).then(|| Entry::alone((entries.len() + 1).to_string(), Err(error))));
        }
        if entries.len() > MAX_ENTRIES {
            return Err(ParseError::new(
                line,
                format!("there are more than {MAX_ENTRIES} flames; split the file"),
            ));
        }
        (line, from) = (line + lines_in(stretch), Some(to));
    }
    if entries.is_empty() {
        Err(ParseError::new(1, "there is no flame with maps in it"))
    } else {
        Ok(entries)
    }
}

/// `None` for a template with no maps, and for the word `<flame>` in prose. One with no name has its number.
fn entry(tags: &mut Tags, number: usize) -> Option<Entry<String>> {
    let (line, has_maps, start) = (tags.line, tags.rest().contains("<xform"), tags.next_tag().transpose()?);
    let name = tags.attributes.iter().rfind(|attribute| attribute.0 == "name").and_then(|name| words(name.1));
    let name = name
        .map_or_else(|| number.to_string(), |name| name[..name.floor_char_boundary(MAX_NAME_BYTES)].into());
    let has_attributes = !tags.attributes.is_empty();
    let element = start.and_then(|start| tags.element(start));
    let is_template = |element: &Element| {
        element.children.iter().all(|child| !child.name.contains("xform") && child.get("coefs").is_none())
    };
    if element.as_ref().map_or(!has_maps && !has_attributes, is_template) {
        return None;
    }
    Some(match element.and_then(|element| Ok((read_element(&element)?, element))) {
        Ok((file, element)) => Entry {
            line: file.account.mistake.as_ref().map_or(line, |mistake| mistake.line),
            shortfall: file.account.shortfall(),
            ..Entry::alone(name, Ok(rewrite::standing_alone(&element, &file)))
        },
        Err(error) => Entry { line, ..Entry::alone(name, Err(error)) },
    })
}
