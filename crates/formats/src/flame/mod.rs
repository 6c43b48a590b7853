//! The `.flam3` and `.flame` files of flam3, Apophysis, Fractorium and JWildfire.
//!
//! The reader accounts for all that a flame has. An attribute is read, or is listed in `inert` as one that does not
//! change the picture, or else is named as something that the flame needs.

mod account;
mod curves;
mod header;
mod inert;
mod jwildfire;
mod library;
mod map;
mod motion;
mod pack;
mod palette;
mod posted;
mod rewrite;
mod space;
mod tags;
#[cfg(test)]
mod tests;
mod variation;
mod write;

use std::ops::RangeInclusive;

use fiddlehead_maths::flame::{
    Dialect, Flame,
    genome::{FlameError, MAX_MAPS},
};

pub use self::{
    account::Account,
    pack::{entries, is_flame},
    rewrite::{Original, save, with_usual_blending},
    write::{WrittenFlame, outline, write},
};
use self::{
    account::Attributes,
    map::MapRules,
    palette::PaletteReader,
    tags::{Element, TagKind},
};
use crate::{ParseError, excerpt};

/// Any other number of a flame.
const ANY: RangeInclusive<f64> = -1e15..=1e15;

/// Our own attribute for a flame that is meant to have no colours of its own.
const ANY_PALETTE: &str = "any_palette";

#[derive(Debug, Clone, PartialEq)]
pub struct FlameFile {
    /// As much of it as can be drawn.
    pub flame: Flame,
    /// What keeps that from being the picture that its author saw.
    pub account: Account,
    pub dialect: Dialect,
    pub name: Option<String>,
    pub artist: Option<String>,
    /// Its place among the key frames of a film.
    pub time: f64,
    /// What the file gave for the quality, if that was only a preview's. The flame has more.
    pub preview_quality: Option<f64>,
    /// Whether the flame's colours are known.
    pub has_palette: bool,
    /// What a viewer may not expect of a picture that is otherwise true.
    pub warnings: Vec<String>,
    has_library_palette: bool,
}

/// The first flame of a text.
pub fn read(text: &str) -> Result<FlameFile, ParseError> {
    let text = posted::plain(text);
    let (element, next_line) = pack::first(&text)?;
    let mut file = read_element(&element)?;
    file.warnings.extend(next_line.map(|line| {
        format!("the flames from line {line} on are left out; open the text as a file to see them")
    }));
    Ok(file)
}

fn read_element(Element { start, children }: &Element) -> Result<FlameFile, ParseError> {
    let mut account = Account::default();
    let dialect = header::dialect(start);
    let mut attributes = Attributes::new(start, String::new(), &mut account);
    let (mut flame, preview_quality) = header::read(&mut attributes, dialect);
    let rules = MapRules::read(&mut attributes, dialect, flame.palette.is_smooth);
    let (time, solo) = (attributes.number("time", ANY).unwrap_or(0.0), attributes.number("soloxform", ANY));
    let mut palette = PaletteReader::new(&mut attributes);
    attributes.finish(&inert::OF_FLAME);

    // The map that is open: whether it is the final one, and its tag.
    let mut open_map = None;
    for (index, tag) in children.iter().enumerate() {
        let owner = match tag.name {
            "xform" => format!("in map {}, ", flame.maps.len() + 1),
            "finalxform" => "in the final map, ".into(),
            name => format!("in <{}>, ", excerpt(name)),
        };
        let mut attributes = Attributes::new(tag, owner, &mut account);
        if ["xform", "finalxform"].contains(&tag.name) {
            open_map = (tag.kind == TagKind::Opening).then_some(tag);
        }
        match (tag.name, tag.kind) {
            ("layer", TagKind::Closing) if children[index + 1..].iter().any(|tag| tag.name == "layer") => {
                attributes.need("more than one layer");
                break;
            }
            (_, TagKind::Closing) => {}
            ("layer", _) => attributes.finish(&inert::OF_LAYER),
            ("xform", _) => flame.maps.push(map::read(attributes, flame.maps.len(), rules)?),
            ("finalxform", _) if attributes.number("enabled", ANY) == Some(0.0) => open_map = None,
            ("finalxform", _) if flame.final_map.is_some() => {
                attributes.need("a second final map");
                open_map = None;
            }
            ("finalxform", _) => flame.final_map = Some(map::read(attributes, flame.maps.len(), rules)?),
            ("motion", _) => {
                let is_final = open_map.is_some_and(|map_tag| map_tag.name == "finalxform");
                match open_map.zip(if is_final { flame.final_map.as_mut() } else { flame.maps.last_mut() }) {
                    Some((map_tag, map)) => motion::read(attributes, map_tag, map, dialect)?,
                    None => attributes.need("a <motion> outside a map"),
                }
            }
            ("symmetry", _) => flame.maps.extend(map::symmetry(attributes)),
            ("color" | "colors" | "palette", _) => palette.read(attributes)?,
            (name, _) => attributes.need(&format!("<{name}>")),
        }
        if flame.maps.len() > MAX_MAPS {
            return Err(tag.refuse(format!("the flame has more than {MAX_MAPS} maps")));
        }
    }
    for (index, map) in (0u32..).zip(&mut flame.maps) {
        if solo.is_some_and(|solo| solo >= 0.0 && solo != f64::from(index)) {
            map.opacity = 0.0;
        }
    }
    check_choices(&mut flame, dialect)
        .map_err(|error| account.mistake.clone().unwrap_or(start.refuse(error)))?;
    space::settle(&mut flame);

    let mut warnings = Vec::from_iter(variation::remark(&flame));
    let (has_library_palette, needs_no_colours) =
        (palette.is_from_library(), palette.is_wanting || start.get(ANY_PALETTE).is_some());
    let colours = palette.finish();
    let has_palette = colours.is_some();
    warnings.extend(
        (!has_palette && !needs_no_colours)
            .then(|| "its colours are not in the file, so it takes one of our palettes".into()),
    );
    flame.palette.colours = colours.unwrap_or(flame.palette.colours);
    let (name, artist) =
        (start.words("name"), start.words("nick").or_else(|| start.words("meta_info_author")));
    Ok(FlameFile {
        flame,
        account,
        dialect,
        name,
        artist,
        time,
        preview_quality,
        has_palette,
        warnings,
        has_library_palette,
    })
}

/// Where xaos lets no map follow, flam3 gives up, and Fractorium takes the first.
fn check_choices(flame: &mut Flame, dialect: Dialect) -> Result<(), FlameError> {
    const NEXT_TO_NOTHING: f64 = 1e-12;

    loop {
        match flame.check() {
            Err(FlameError::DeadEnd(number)) if dialect.is_fractorium() => {
                flame.maps[number - 1].xaos =
                    (0..flame.maps.len()).map(|index| f64::from(index == 0)).collect();
                flame.maps[0].weight = flame.maps[0].weight.max(NEXT_TO_NOTHING);
            }
            outcome => return outcome,
        }
    }
}
