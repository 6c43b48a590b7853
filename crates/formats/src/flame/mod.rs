//! The `.flam3` and `.flame` files of flam3, Apophysis, Fractorium and JWildfire.

mod header;
mod map;
mod motion;
mod palette;
mod tags;
#[cfg(test)]
mod tests;
mod write;

use std::{collections::BTreeSet, ops::RangeInclusive};

pub use self::write::{WrittenFlame, outline, write};
use fiddlehead_maths::flame::{
    Flame,
    genome::{FlameError, MAX_MAPS},
};

use self::{
    palette::PaletteReader,
    tags::{Tag, TagKind, Tags, unescaped},
};
use crate::{
    ParseError, excerpt,
    fractint::{Entry, MAX_ENTRIES},
};

/// Any other number of a flame.
const ANY: RangeInclusive<f64> = -1e15..=1e15;

/// Our own attribute for a flame that is meant to have no colours of its own.
const ANY_PALETTE: &str = "any_palette";

/// The program that wrote a flame. Some attributes mean different things to each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Writer {
    Flam3,
    Apophysis,
    Fractorium,
    JWildfire,
}

#[derive(Debug, Clone, PartialEq)]
pub struct FlameFile {
    pub flame: Flame,
    pub name: Option<String>,
    pub artist: Option<String>,
    /// Whether the file has the flame's colours.
    pub has_palette: bool,
    /// What the flame needs and does not get.
    pub warnings: Vec<String>,
}

/// Whether a text has a flame's tag, even if it has mistakes too.
pub fn is_flame(text: &str) -> bool {
    let is_tag =
        |(start, mark): (usize, &str)| text[start + mark.len()..].starts_with([' ', '\t', '\n', '>', 's']);
    ["<flame", "<jwf-flame"].into_iter().any(|mark| text.match_indices(mark).any(is_tag))
}

/// The text of each flame that has maps, without its history of edits. A broken one does not spoil the others.
pub fn entries(text: &str) -> Result<Vec<Entry<String>>, ParseError> {
    let mut tags = Tags::new(text);
    let mut entries = Vec::new();
    let mut next = next_flame(&mut tags);
    while let Some(start) = match next {
        Err(error) if !entries.is_empty() => {
            entries.push(Entry {
                name: (entries.len() + 1).to_string(),
                line: error.line,
                content: Err(error),
                warnings: Vec::new(),
            });
            None
        }
        other => other?,
    } {
        if entries.len() == MAX_ENTRIES {
            return Err(start.refuse(format!("there are more than {MAX_ENTRIES} flames; split the file")));
        }
        let name =
            text_of(&start, "name").map_or_else(|| (entries.len() + 1).to_string(), |name| excerpt(&name));
        let children = children(&start, &mut tags);
        next = if children.is_ok() { next_flame(&mut tags) } else { Ok(None) };
        if children.as_ref().is_ok_and(|children| children.iter().all(|child| child.name != "xform")) {
            continue;
        }
        let content = children.and_then(|children| {
            read_tags(&start, &children, text)?;
            let child =
                |child: &Tag| [&text[child.span.clone()], palette::text_after(child, text), "\n"].concat();
            Ok(format!(
                "{}\n{}</{}>",
                &text[start.span.clone()],
                children.iter().map(child).collect::<String>(),
                start.name
            ))
        });
        entries.push(Entry { name, line: start.line, content, warnings: Vec::new() });
    }
    if entries.is_empty() {
        Err(ParseError::new(1, "there is no flame with maps in it"))
    } else {
        Ok(entries)
    }
}

/// The first flame of a text.
pub fn read(text: &str) -> Result<FlameFile, ParseError> {
    let mut tags = Tags::new(text);
    let start = next_flame(&mut tags)?.ok_or_else(|| ParseError::new(1, "there is no <flame> in it"))?;
    let mut file = read_tags(&start, &children(&start, &mut tags)?, text)?;
    if let Ok(Some(next)) = next_flame(&mut tags) {
        file.warnings.push(format!(
            "the flames from line {} on are left out; open the text as a file to see them",
            next.line
        ));
    }
    Ok(file)
}

fn next_flame<'a>(tags: &mut Tags<'a>) -> Result<Option<Tag<'a>>, ParseError> {
    while let Some(tag) = tags.next_tag()? {
        if ["flame", "jwf-flame"].contains(&tag.name) && tag.kind == TagKind::Opening {
            return Ok(Some(tag));
        }
    }
    Ok(None)
}

/// The tags inside a flame, apart from its edits.
fn children<'a>(start: &Tag, tags: &mut Tags<'a>) -> Result<Vec<Tag<'a>>, ParseError> {
    const MAX_TAGS: usize = 20_000;

    let mut children = Vec::new();
    loop {
        match tags.next_tag()? {
            Some(tag) if tag.name == start.name && tag.kind == TagKind::Closing => return Ok(children),
            Some(tag) if tag.name == "edit" => {}
            Some(tag) if children.len() == MAX_TAGS => {
                return Err(tag.refuse(format!("the flame has more than {MAX_TAGS} tags")));
            }
            Some(tag) if tag.name != start.name => children.push(tag),
            _ => {
                return Err(
                    start.refuse(format!("this <{}> is never closed; the file may be cut short", start.name))
                );
            }
        }
    }
}

fn text_of(tag: &Tag, name: &str) -> Option<String> {
    tag.get(name).map(|value| unescaped(value).trim().to_owned()).filter(|text| !text.is_empty())
}

fn read_tags(start: &Tag, children: &[Tag], text: &str) -> Result<FlameFile, ParseError> {
    let writer = header::writer(start);
    let mut warnings = Vec::new();
    let mut flame = header::read(start, writer, &mut warnings)?;
    let mut palette = PaletteReader::default();
    let mut unknown = BTreeSet::new();
    let mut open_map: Option<&Tag> = None;
    for tag in children {
        if ["xform", "finalxform"].contains(&tag.name) {
            open_map = (tag.kind == TagKind::Opening).then_some(tag);
        }
        match (tag.name, tag.kind) {
            ("layer", TagKind::Closing) => {
                let has_more =
                    children.iter().filter(|tag| tag.name == "layer" && tag.kind == TagKind::Closing).count()
                        > 1;
                warnings.extend(has_more.then(|| "only its first layer is drawn".into()));
                break;
            }
            (_, TagKind::Closing) => {}
            ("xform", _) => flame.maps.push(map::read(tag, flame.maps.len(), writer, &mut unknown)?),
            ("finalxform", _) if flame.final_map.is_some() => _ = unknown.insert("a second final map".into()),
            ("finalxform", _) => {
                flame.final_map = Some(map::read(tag, flame.maps.len(), writer, &mut unknown)?)
            }
            ("motion", _) => {
                let is_final = open_map.is_some_and(|map_tag| map_tag.name == "finalxform");
                let map = if is_final { flame.final_map.as_mut() } else { flame.maps.last_mut() };
                if let Some((map_tag, map)) = open_map.zip(map) {
                    warnings.extend(motion::read(tag, map_tag, map)?);
                }
            }
            ("symmetry", _) => flame.maps.extend(map::symmetry(tag)?),
            ("color" | "colors" | "palette", _) => palette.read(tag, text)?,
            _ => {}
        }
        if flame.maps.len() > MAX_MAPS {
            return Err(tag.refuse(format!("the flame has more than {MAX_MAPS} maps")));
        }
    }
    if let Some(&[solo]) =
        start.get("soloxform").map(|value| start.numbers("soloxform", value, ANY)).transpose()?.as_deref()
    {
        (0u32..)
            .zip(&mut flame.maps)
            .filter(|map| f64::from(map.0) != solo && solo >= 0.0)
            .for_each(|(_, map)| map.opacity = 0.0);
    }
    while let Err(error) = flame.check() {
        match error {
            // Fractorium draws such flames, and flam3 refuses them.
            FlameError::DeadEnd(number) if writer == Writer::Fractorium => {
                flame.maps[number - 1].xaos.clear();
                warnings.push(format!("{error}, so any may"));
            }
            _ => return Err(start.refuse(error)),
        }
    }
    if !unknown.is_empty() {
        let names: Vec<_> = unknown.into_iter().collect();
        warnings.insert(
            0,
            format!(
                "it needs {}, which Fiddlehead lacks, so the picture is not its artist's",
                names.join(", ")
            ),
        );
    }
    let is_from_library = start.get("palette").is_some_and(|number| number.trim() != "-1");
    let colours = palette.finish().filter(|_| !is_from_library);
    let lacks_colours = colours.is_none() && start.get(ANY_PALETTE).is_none();
    warnings.extend(
        lacks_colours.then(|| "its colours are not in the file, so it takes one of our palettes".into()),
    );
    let has_palette = colours.is_some();
    flame.palette.colours = colours.unwrap_or(flame.palette.colours);
    let artist = text_of(start, "nick").or_else(|| text_of(start, "meta_info_author"));
    Ok(FlameFile { flame, name: text_of(start, "name"), artist, has_palette, warnings })
}
