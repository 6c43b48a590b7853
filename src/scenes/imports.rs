//! Which scene plays a definition from outside, and with what settings.
//!
//! An import is nothing but settings, so recipes, commands and the panel all carry it for free.

use std::sync::Arc;

use super::{fern, garden, monster};
use crate::{
    draw::palette::Palette,
    formats::fractint::{ifs::MapTable, lsystem::Definition},
    fractals::evolution::Genes,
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
    settings: |maps| Settings::default().with(&fern::MAPS, maps),
};
pub const L_SYSTEM: FileImport<Definition> =
    FileImport { scene: SceneId(garden::GardenScene::NAME), settings: garden::settings_for };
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

/// Whether a config would play, for scenes that can tell with less work than preparing it.
pub fn quick_check(config: &SceneConfig) -> Option<Result<(), SettingError>> {
    (config.scene.id == L_SYSTEM.scene).then(|| garden::check(&config.settings))
}
