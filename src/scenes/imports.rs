//! Which scene plays a definition from outside, and with what settings.
//!
//! An import is nothing but settings, so recipes, commands and the panel all carry it for free.

use std::sync::Arc;

use super::{fern, garden, monster, monster3d};
use crate::{
    draw::palette::Palette,
    formats::{
        fractint::{Entry, lsystem::Definition},
        map_table::{MapTable, Weights},
        parse_error::ParseError,
    },
    fractals::{
        angles::{Angles, AnglesError},
        evolution::Genes,
        lsystem::error::LSystemError,
    },
    show::{
        playback::playlist::PlaylistItem,
        scene::{
            Scene, SceneId,
            config::SceneConfig,
            settings::{SettingError, Settings},
        },
    },
};

pub struct FileImport<T> {
    pub scene: SceneId,
    pub settings: fn(&T) -> Settings,
}

pub const IFS: FileImport<MapTable> = FileImport {
    scene: SceneId(fern::FernScene::NAME),
    settings: |maps| {
        Settings::default()
            .with(&fern::MAPS, maps.to_string().replace("; ", "\n"))
            .with(&fern::WEIGHTS, "fractint")
    },
};
pub const L_SYSTEM: FileImport<Definition> =
    FileImport { scene: SceneId(garden::GardenScene::NAME), settings: garden::import::settings_for_entry };
/// A system whose settings have been worked out from its text.
pub const PRINTED_SYSTEM: FileImport<Settings> =
    FileImport { scene: L_SYSTEM.scene, settings: Settings::clone };
pub const FAVOURITE: FileImport<Genes> = FileImport {
    scene: SceneId(monster::MonsterScene::NAME),
    settings: |genes| Settings::default().with(&monster::ANGLES, genes.angles()),
};

const PLANT_WORDS: [&str; 8] = ["fern", "leaf", "tree", "plant", "bush", "weed", "grass", "branch"];
const OTHER_PALETTES: [&str; 6] = ["ember", "lagoon", "aurora", "orchid", "gilt", "tide"];

/// Green for what is named like a plant, and otherwise any, but always the same for a name.
pub fn palette_for(name: &str) -> Option<Arc<Palette>> {
    let name = name.to_lowercase();
    let any = OTHER_PALETTES[name.bytes().map(usize::from).sum::<usize>() % OTHER_PALETTES.len()];
    Palette::named(if PLANT_WORDS.iter().any(|word| name.contains(word)) { "verdant" } else { any })
}

/// A favourite is named only by a number.
pub fn favourite_angles(item: &PlaylistItem) -> Option<&str> {
    item.settings.get(monster::ANGLES.name()).filter(|_| item.scene.id == FAVOURITE.scene)
}

/// The degrees in one turn of a Fractint L-system.
pub fn entry_degrees(item: &PlaylistItem) -> Option<f64> {
    garden::import::entry_degrees(&item.settings).filter(|_| item.scene.id == L_SYSTEM.scene)
}

/// A text with no `name { ... }` round it, as one entry.
pub fn printed_system(text: &str, name: &str) -> Entry<Settings> {
    let read = garden::import::settings_for_text(text);
    let warning = read.as_ref().ok().map(|(_, remarks)| remarks.join("; ")).filter(|text| !text.is_empty());
    let content = read.map(|(settings, _)| settings).map_err(|error| match error {
        LSystemError::Syntax { position, cause } => {
            ParseError::new(position.line as usize, format!("column {}: {cause}", position.column))
        }
        _ => ParseError::new(1, error),
    });
    Entry { name: name.into(), line: 1, content, warning }
}

/// The scene that pasted text is for, its settings, and remarks on what had to be assumed.
pub fn recognise(text: &str) -> Result<(SceneId, Settings, Vec<String>), String> {
    let text = text.trim();
    let system = || {
        let (settings, remarks) =
            garden::import::settings_for_text(text).map_err(|error| error.to_string())?;
        Ok((L_SYSTEM.scene, settings, remarks))
    };
    let table = MapTable::read(text, Weights::Auto);
    let has_rows = text.trim_end_matches(';').contains(['\n', ';']);
    if ["→", "->", "⇒", "=>"].into_iter().any(|arrow| text.contains(arrow)) {
        system()
    } else if has_rows && table.as_ref().is_ok_and(|(table, _)| table.map_count() > 1) {
        Ok((IFS.scene, Settings::default().with(&fern::MAPS, text), Vec::new()))
    } else if text.contains(['=', ':']) {
        system()
    } else if !text.contains(|char: char| char.is_ascii_digit()) {
        Err("it is no L-system, table of maps, list of angles or recipe".into())
    } else if text.lines().filter(|line| line.split_whitespace().count() > 1).count() > 1 {
        Err(table.err().unwrap_or_else(|| "a table needs two maps or more".into()))
    } else {
        let angles: Angles = text.parse().map_err(|error: AnglesError| error.to_string())?;
        let scene =
            if text.contains('/') { SceneId(monster3d::SpaceMonsterScene::NAME) } else { FAVOURITE.scene };
        Ok((scene, Settings::default().with(&monster::ANGLES, angles), Vec::new()))
    }
}

/// Whether a config would play, for scenes that can tell with less work than preparing it.
pub fn quick_check(config: &SceneConfig) -> Option<Result<(), SettingError>> {
    (config.scene.id == L_SYSTEM.scene).then(|| garden::import::check_entry(&config.settings)).flatten()
}
