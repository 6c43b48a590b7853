//! Hands a text to the scene that opens its format, and makes a part of the show of what that finds.

use std::{path::Path, sync::Arc};

use bevy::math::UVec2;
use fiddlehead_draw::{Palette, camera::view::SIDE_RANGE};
use fiddlehead_formats::{
    Format, Notes, ParseError,
    fractint::Entry,
    lenient_toml,
    link::{geom3d_angles, read_address},
};

use super::{
    input::{OpenError, Origin},
    link,
    opened::Opening,
    palette::PaletteFile,
};
use crate::{
    Found, Moment, Opened, OpenedPalette, OpenedText, Playlist, PlaylistItem, SceneInfo, SceneRegistry, Seed,
    Settings, playback::playlist::FileOrigin,
};

const UNKNOWN: &str =
    "it is no L-system, table of maps, flame, list of angles, palette, recipe or saved picture";

/// `seed` is for a figure or a link that has none.
pub fn text(
    text: &str,
    format: Option<Format>,
    origin: Origin,
    registry: &SceneRegistry,
    seed: Seed,
) -> Result<Opening, OpenError> {
    // A file's messages count its lines from the top.
    let text = if origin == Origin::Clipboard { text.trim_start_matches('\n') } else { text }.trim_end();
    if text.is_empty() {
        return Err(origin.error("it is empty"));
    }
    let opening = match format.ok_or_else(|| origin.error(UNKNOWN))? {
        Format::Address => {
            let pairs = match geom3d_angles(text) {
                Some(angles) => space_angles_as_link(angles, registry),
                None => read_address(text),
            };
            let pairs = pairs.map_err(|cause| origin.error(cause))?;
            return link::open(pairs, registry, seed).map_err(|cause| Origin::Link.error(cause));
        }
        Format::Palette(format) => {
            Ok(Opened::Palette(PaletteFile::of_text(origin, text, format)?.chosen()?).into())
        }
        Format::Colours => OpenedPalette::typed(text).map(|palette| Opened::Palette(palette).into()),
        Format::Recipe => recipe(text, registry),
        format => figures(text, format, origin, registry, seed),
    };
    opening.map_err(|cause| origin.error(cause))
}

fn space_angles_as_link(angles: String, registry: &SceneRegistry) -> Result<Vec<(String, String)>, String> {
    let scene = registry.opener_of(Format::SpaceAngles).map_err(|error| error.0)?;
    Ok(vec![("scene".into(), scene.id.0.into()), ("angles".into(), angles)])
}

fn recipe(text: &str, registry: &SceneRegistry) -> Result<Opening, String> {
    let mut notes = Notes::default();
    let moment = Moment::from_recipe(&lenient_toml::tidy_with_notes(text, &mut notes), registry);
    let opened = Opened::Recipe(moment.map_err(|error| error.to_string())?.into());
    Ok(Opening { remarks: notes.into_messages(), ..opened.into() })
}

fn figures(
    text: &str,
    format: Format,
    origin: Origin,
    registry: &SceneRegistry,
    seed: Seed,
) -> Result<Opening, String> {
    let scene = registry.opener_of(format).map_err(|error| error.0)?;
    match (scene.opener.read)(OpenedText { text, format, file_stem: origin.stem().as_deref() })? {
        Found::One(settings, remarks) => {
            let config = Playlist::default().config(&PlaylistItem { settings, ..scene.into() }, seed, None);
            config.prepare(UVec2::splat(*SIDE_RANGE.start())).map_err(|error| error.0)?;
            Ok(Opening { remarks, ..Opened::Recipe(Moment::at_start(config).into()).into() })
        }
        Found::Entries(found) if found.is_empty() => {
            Err("line 1: there are no entries; each looks like: name { ... }".into())
        }
        Found::Entries(found) => Ok(entries(scene, origin.label(), found).into()),
    }
}

pub fn entries(scene: SceneInfo, file: &Path, mut entries: Vec<Entry<Settings>>) -> Opened {
    super::entries::name_apart(&mut entries);
    let file: Arc<Path> = file.into();
    let item = |Entry { name, line, content, warnings, shortfall }: Entry<Settings>| {
        let (settings, line, parse_error) = match content {
            Ok(settings) => (settings, line, None),
            Err(ParseError { line, cause }) => (Settings::default(), line, Some(cause)),
        };
        PlaylistItem {
            scene,
            settings,
            palette: palette_for(&name).filter(|_| !scene.opener.has_colours),
            title: Some(name),
            origin: Some(FileOrigin { file: file.clone(), line, parse_error, warnings, shortfall }),
            kept: None,
        }
    };
    Opened::Entries(entries.into_iter().map(item).collect())
}

/// Green for what is named like a plant, and otherwise any, but always the same for a name.
fn palette_for(name: &str) -> Option<Arc<Palette>> {
    const PLANT_WORDS: [&str; 8] = ["fern", "leaf", "tree", "plant", "bush", "weed", "grass", "branch"];
    const OTHER_PALETTES: [&str; 6] = ["ember", "lagoon", "aurora", "orchid", "gilt", "tide"];

    let name = name.to_lowercase();
    let any = OTHER_PALETTES[name.bytes().map(usize::from).sum::<usize>() % OTHER_PALETTES.len()];
    Palette::named(if PLANT_WORDS.iter().any(|word| name.contains(word)) { "verdant" } else { any })
}
