//! Writes a flame into the text that it came from, so that all else in that stays as it was.

use std::sync::Arc;

use fiddlehead_maths::flame::{Dialect, Flame, FlameMap, morph::Blending, oscillation::MapNumber};
use glam::DVec4;

use super::{
    Account, FlameFile, WrittenFlame,
    account::{Attributes, number_in},
    header, map, motion, pack, posted, read_element, space,
    tags::{Element, Tag, TagKind},
    write::{numbers_text, write},
};

const WITHOUT_NUMBERED_PALETTE: [(&str, Option<String>); 2] = [("palette", None), ("hue", None)];
const COLOUR_TAGS: [&str; 3] = ["color", "colors", "palette"];

/// The text that a flame was read from.
#[derive(Debug, Clone)]
pub struct Original {
    pub text: Arc<str>,
    /// The flame has since been blended with another.
    pub is_blended: bool,
}

/// Names with their new values, or with `None` to leave them out.
type Changes<'a> = [(&'a str, Option<String>)];

fn changed(tag: &Tag, changes: &Changes) -> String {
    if changes.is_empty() {
        return tag.source.into();
    }
    let kept =
        tag.attributes.iter().copied().filter(|(name, _)| changes.iter().all(|change| change.0 != *name));
    let all = kept.chain(changes.iter().filter_map(|(name, value)| Some((*name, value.as_deref()?))));
    let all: String =
        all.map(|(name, value)| format!(" {name}=\"{}\"", value.replace('"', "&quot;"))).collect();
    format!("<{}{all}{}>", tag.name, if tag.kind == TagKind::Empty { "/" } else { "" })
}

/// With other attributes, with what `child` makes of each tag inside, and perhaps with other colours.
fn text_of(
    element: &Element,
    changes: &Changes,
    colours: Option<&[DVec4]>,
    mut child: impl FnMut(&Tag) -> String,
) -> String {
    let mut text = changed(&element.start, changes) + element.start.text + "\n";
    let mut palette = colours.map(palette_element);
    let mut is_replacing = colours.is_some();
    for tag in &element.children {
        // The colours of a flame with layers are those of the first.
        if (tag.name, tag.kind) == ("layer", TagKind::Closing) {
            text.extend(palette.take());
            is_replacing = false;
        }
        if !is_replacing || !COLOUR_TAGS.contains(&tag.name) {
            text += &[&child(tag), tag.text, "\n"].concat();
        }
    }
    format!("{text}{}</{}>", palette.unwrap_or_default(), element.start.name)
}

/// The form that every editor reads.
fn palette_element(colours: &[DVec4]) -> String {
    let colour = |colour: &DVec4| {
        crate::colour::to_hex((colour.truncate() * 255.0).round().to_array().map(|level| level as u8))
    };
    let lines =
        colours.chunks(8).map(|line| line.iter().map(colour).collect::<String>().replace('#', "") + "\n");
    format!("<palette count=\"{}\" format=\"RGB\">\n{}</palette>\n", colours.len(), lines.collect::<String>())
}

/// A text that gives the same flame on any machine, with flam3 or without.
pub(super) fn standing_alone(element: &Element, file: &FlameFile) -> String {
    let (changes, colours) = match file.has_library_palette {
        true => (&WITHOUT_NUMBERED_PALETTE[..], Some(&file.flame.palette.colours[..])),
        false => (&[][..], None),
    };
    text_of(element, changes, colours, |tag| tag.source.into())
}

/// The text of a flame that asks for another way of blending, without that wish.
pub fn with_usual_blending(text: &str) -> Option<String> {
    let (element, _) = pack::first(text).ok()?;
    (read_element(&element).ok()?.flame.blending != Blending::default())
        .then(|| text_of(&element, &header::BLENDING.map(|name| (name, None)), None, |tag| tag.source.into()))
}

/// A flame as flam3 reads it, if flam3 can draw all of it. Any other stays in the words of its own file.
pub fn save(flame: &Flame, name: &str, artist: Option<&str>, original: Option<&Original>) -> WrittenFlame {
    let written = write(flame, name, artist);
    original.and_then(|original| over(original, flame, &written)).unwrap_or(written)
}

/// `None` if what was written for flam3 will do.
fn over(original: &Original, flame: &Flame, written: &WrittenFlame) -> Option<WrittenFlame> {
    let text = posted::plain(&original.text);
    let (element, _) = pack::first(&text).ok()?;
    let file = read_element(&element).ok()?;
    let is_enough = if original.is_blended { written.is_whole } else { written.foreign.is_empty() };
    if is_enough && file.account.shortfall().is_none() {
        return None;
    }
    let text =
        if original.is_blended { standing_alone(&element, &file) } else { patched(&element, &file, flame) };
    let foreign = written.foreign.union(&file.account.needs).cloned().collect();
    Some(WrittenFlame { text: text + "\n", foreign, is_whole: !original.is_blended })
}

/// With the view, the colours and the pose of `flame`.
fn patched(element: &Element, file: &FlameFile, flame: &Flame) -> String {
    let (before, camera, start) = (&file.flame, flame.camera, &element.start);
    let of = |numbers: &[f64]| Some(numbers_text(numbers.iter().copied()));
    let magnification = start.get("cam_zoom").and_then(number_in).unwrap_or(1.0);
    let cells = if file.dialect == Dialect::JWildfire { flame.supersample.into() } else { 1.0 };
    let mut changes = vec![
        ("size", of(&camera.size.as_dvec2().to_array())),
        ("center", of(&(space::turn_of_center(camera) * camera.center).to_array())),
        ("scale", of(&[camera.scale / magnification])),
        ("quality", of(&[(flame.quality / cells).max(1e-3)])),
    ];
    if let Some(space) = camera.space.filter(|_| camera.space != before.camera.space) {
        changes.extend([("cam_pitch", of(&[space.pitch])), ("cam_yaw", of(&[space.yaw]))]);
    }
    let is_recoloured = flame.palette.colours != before.palette.colours;
    if is_recoloured {
        changes.extend([("background", of(&flame.tone.background.to_array())), ("background_type", None)]);
    }
    if file.has_library_palette {
        changes.extend(WITHOUT_NUMBERED_PALETTE);
    }
    let colours = (is_recoloured || file.has_library_palette).then_some(&flame.palette.colours[..]);
    let mut maps = flame.maps.iter().zip(&before.maps);
    let mut final_map = flame.final_map.iter().zip(&before.final_map);
    text_of(element, &changes, colours, |tag| {
        let pair = match (tag.name, tag.kind) {
            (_, TagKind::Closing) => None,
            ("xform", _) => maps.next(),
            ("finalxform", _) => final_map.next(),
            ("symmetry", _) => {
                let added = map::symmetry(Attributes::new(tag, String::new(), &mut Account::default()));
                maps.by_ref().take(added.len()).for_each(drop);
                None
            }
            _ => None,
        };
        let moved = pair.map(|(now, then)| moved_numbers(tag, now, then)).unwrap_or_default();
        changed(tag, &moved.iter().map(|(name, numbers)| (&**name, of(numbers))).collect::<Vec<_>>())
    })
}

/// The attributes that a loop or a drag has changed. A file's number may differ from ours, and gains as much.
fn moved_numbers(tag: &Tag, now: &FlameMap, then: &FlameMap) -> Vec<(String, Vec<f64>)> {
    let moved = |(name, numbers): (String, Vec<MapNumber>)| {
        let [now, then] =
            [now, then].map(|map| numbers.iter().map(|&number| map.number(number)).collect::<Vec<_>>());
        let given = tag.get(&name).and_then(number_in).filter(|_| numbers.len() == 1);
        (now != then).then(|| (name, given.map_or(now.clone(), |given| vec![given + now[0] - then[0]])))
    };
    motion::attributes(then).into_iter().filter_map(moved).collect()
}
