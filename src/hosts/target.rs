//! Opens the files that can be played: Fractint's, recipes, and pictures that carry one.

use std::{path::Path, sync::Arc};

use bevy::math::UVec2;

use super::{
    input_file::{OpenError, read_text},
    links,
    palettes::{self, OpenedPalette, PaletteFile},
};
use crate::{
    draw::camera::view::SIDE_RANGE,
    formats::{
        decode, evolution,
        fractint::{self, Entry},
        link,
        palette::hex,
        parse_error::ParseError,
        png,
        text::{excerpt, suggestion},
    },
    platform::folders,
    scenes::imports,
    show::{
        playback::{
            playlist::{FileOrigin, Playlist, PlaylistItem},
            start_config::StartConfig,
        },
        rng::Seed,
        scene::{registry::SceneRegistry, settings::Settings},
        snapshot::Snapshot,
    },
};

pub enum FileContents {
    /// Never empty.
    Entries(Vec<PlaylistItem>),
    Recipe(Box<Snapshot>),
    /// From a link that names no scene.
    Tour(Box<StartConfig>),
    Palette(OpenedPalette),
}

pub fn open(path: &Path, registry: &SceneRegistry) -> Result<FileContents, OpenError> {
    let fail = |cause: &dyn ToString| OpenError::new(path, cause.to_string());
    let text = || read_text(path);
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let recipe = |text: String| {
        Ok(FileContents::Recipe(Box::new(
            Snapshot::from_recipe(&text, registry).map_err(|error| fail(&error))?,
        )))
    };
    match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
        _ if palettes::is_palette_file(path) => PaletteFile::read(path)?.chosen().map(FileContents::Palette),
        "ifs" => items(path, fractint::ifs::read(&text()?, &name), imports::IFS, registry),
        "l" => match text()? {
            text if fractint::lsystem::is_bare(&text) => items(path, Ok(vec![imports::printed_system(&text, &name)]), imports::PRINTED_SYSTEM, registry),
            text => items(path, fractint::lsystem::read(&text), imports::L_SYSTEM, registry),
        },

        "toml" => recipe(text()?),
        "png" => recipe(png::recipe(path).map_err(|error| OpenError::unreadable(path, &error))?.ok_or_else(|| fail(&"it carries no recipe; only pictures that Fiddlehead wrote, and no editor stripped, can be opened"))?),
        _ => Err(fail(&"its ending names no kind of file that can be opened; those are .ifs, .l, .toml and .png, and the palettes .hex, .gpl, .pal, .ugr and .map")),
    }
}

/// Opens what was on the clipboard, and makes sure that it plays. Also returns remarks on what had to be assumed.
pub fn open_pasted(
    text: &str,
    registry: &SceneRegistry,
    seed: Seed,
) -> Result<(FileContents, Vec<String>), OpenError> {
    let path = Path::new("The pasted text");
    let fail = |cause: &dyn ToString| OpenError::new(path, cause.to_string());
    if text.len() as u64 > decode::MAX_BYTES {
        return Err(fail(&"it is too long"));
    }
    let text = &decode::text(text.as_bytes());
    if let Some(fragment) = link::fragment(text) {
        return links::open(fragment, registry, seed).map(|contents| (contents, Vec::new()));
    }
    if text.lines().any(|line| line.split_once('=').is_some_and(|(key, _)| key.trim() == "scene")) {
        let snapshot = Snapshot::from_recipe(text, registry).map_err(|error| fail(&error))?;
        return Ok((FileContents::Recipe(Box::new(snapshot)), Vec::new()));
    }
    // Six digits alone may be an angle.
    if hex::is_typed_list(text)
        && text.contains(|c: char| c == '#' || c.is_ascii_alphabetic())
        && let Ok(palette) = OpenedPalette::typed(text)
    {
        return Ok((FileContents::Palette(palette), Vec::new()));
    }
    let entries = [
        items(path, fractint::lsystem::read(text), imports::L_SYSTEM, registry),
        items(path, fractint::ifs::read(text, ""), imports::IFS, registry),
    ];
    let has_an_entry = |contents: &FileContents| {
        text.contains('{')
            && matches!(contents, FileContents::Entries(items) if items.iter().any(|item| item.parse_error().is_none()))
    };
    if let Some(contents) = entries.into_iter().flatten().find(has_an_entry) {
        return Ok((contents, Vec::new()));
    }
    let (scene, settings, remarks) = imports::recognise(text).map_err(|cause| fail(&cause))?;
    let scene = registry.find(scene.0).map_err(|error| fail(&error))?;
    let config = Playlist::default().config(&PlaylistItem { settings, ..scene.into() }, seed, None);
    config.prepare(UVec2::splat(*SIDE_RANGE.start())).map_err(|error| fail(&error))?;
    let snapshot =
        Snapshot { config, viewpoint: Default::default(), time: None, size: None, fade: Default::default() };
    Ok((FileContents::Recipe(Box::new(snapshot)), remarks))
}

fn items<T>(
    path: &Path,
    entries: Result<Vec<Entry<T>>, ParseError>,
    import: imports::FileImport<T>,
    registry: &SceneRegistry,
) -> Result<FileContents, OpenError> {
    let entries = entries.map_err(|parse_error| OpenError::new(path, parse_error))?;
    if entries.is_empty() {
        return Err(OpenError::new(path, "line 1: there are no entries; each looks like: name { ... }"));
    }
    let scene = registry.find(import.scene.0).map_err(|error| OpenError::new(path, error))?;
    let file: Arc<Path> = path.into();
    let item = |Entry { name, line, content, warning }: Entry<T>| {
        let (settings, line, parse_error) = match content {
            Ok(content) => ((import.settings)(&content), line, None),
            Err(ParseError { line, cause }) => (Settings::default(), line, Some(cause)),
        };
        PlaylistItem {
            scene,
            settings,
            palette: imports::palette_for(&name),
            title: Some(name),
            origin: Some(FileOrigin { file: file.clone(), line, parse_error, warning }),
        }
    };
    Ok(FileContents::Entries(entries.into_iter().map(item).collect()))
}

/// The monsters that the user has marked in the evolve scene, numbered from 1. Only reads.
pub fn favourites(registry: &SceneRegistry) -> Result<FileContents, OpenError> {
    let path = folders::data().unwrap_or_default().join(evolution::FILE_NAME);
    let saved = evolution::read(&path).map_err(|error| OpenError::new(&path, error))?;
    let entry = |(number, genes): (usize, _)| Entry {
        name: number.to_string(),
        line: 1,
        content: Ok(genes),
        warning: None,
    };
    let entries: Vec<_> =
        (1..).zip(saved.map(|saved| saved.favourites).unwrap_or_default()).map(entry).collect();
    if entries.is_empty() {
        return Err(OpenError::new(&path, "there are no favourites yet; mark some in `fiddlehead evolve`"));
    }
    items(&path, Ok(entries), imports::FAVOURITE, registry)
}

/// Why an item cannot be played, with its file and line. Far quicker than playing it.
pub fn item_error(item: &PlaylistItem) -> Option<String> {
    let config = Playlist::default().config(item, Seed(0), None);
    let item_error = || {
        imports::quick_check(&config)
            .unwrap_or_else(|| config.prepare(UVec2::splat(*SIDE_RANGE.start())).map(drop))
            .err()
    };
    item.parse_error().or_else(item_error).map(|error| item.locate(error).to_string())
}

/// Of two entries with one name, the first.
pub fn find_entry(items: &[PlaylistItem], name: &str) -> Result<usize, String> {
    let names = || items.iter().map(|item| item.title.as_deref().unwrap_or_default());
    let wanted = excerpt(name.trim()).to_lowercase();
    names()
        .position(|listed| listed.to_lowercase() == wanted)
        .ok_or_else(|| format!("there is no entry {:?}; {}", excerpt(name), suggestion(name, names())))
}

impl FileContents {
    /// How the show opens on these contents: a file of many entries is toured.
    pub fn start_config(self, registry: &SceneRegistry, seed: Seed) -> StartConfig {
        let mut start_config = StartConfig::tour(Playlist::of_all(registry), seed);
        match self {
            Self::Entries(items) => {
                start_config.first = (items.len() == 1).then_some(0);
                start_config.playlist.items = items;
            }
            Self::Recipe(snapshot) => return StartConfig::from_snapshot(&snapshot, start_config.playlist),
            Self::Tour(tour) => return *tour,
            Self::Palette(opened) => start_config.playlist.palette = Some(opened.palette),
        }
        start_config
    }
}
