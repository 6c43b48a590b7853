//! Turns a target and its options into the way the show opens, checking all of it first.

use std::{
    collections::BTreeSet,
    fmt::Display,
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::math::UVec2;
use clap::CommandFactory;

use super::{
    args::{Arguments, PictureArgs},
    error::{CliError, tell},
};
use crate::{
    draw::{
        camera::view::{DEFAULT_SIZE, Viewpoint},
        palette::Palette,
    },
    formats::text::{excerpt, suggestion},
    hosts::{
        live::launch::Launch,
        target::{self, FileContents},
    },
    show::{
        notices::Notices,
        playback::{playlist::Playlist, start_config::StartConfig},
        rng::Seed,
        scene::{
            motion::Motion,
            registry::{SceneInfo, SceneRegistry},
            setup::Override,
        },
    },
};

const FAVOURITES: &str = "favourites";

/// Whether a word that names no scene or palette is meant as a file.
fn is_path(word: &Path) -> bool {
    word.extension().is_some() || word.components().count() > 1 || word.is_file()
}

/// What a target holds, or `None` if it can only be a scene's name.
pub fn contents(registry: &SceneRegistry, target: &Path) -> Result<Option<FileContents>, CliError> {
    let name = target.to_string_lossy().to_lowercase();
    let contents = match &*name {
        FAVOURITES | "favorites" => target::favourites(registry),
        _ if name != "tour" && registry.find(&name).is_err() && is_path(target) => {
            target::open(target, registry)
        }
        _ => return Ok(None),
    };
    contents.map(Some).map_err(CliError::other)
}

/// `auto` is `None`: each scene chooses.
pub fn palette(name: &str) -> Result<Option<Arc<Palette>>, CliError> {
    match Palette::find(name) {
        _ if name.eq_ignore_ascii_case("auto") => Ok(None),
        Err(_) if is_path(name.as_ref()) => target::palette(name.as_ref()).map(Some).map_err(CliError::other),
        found => found.map(Some).map_err(CliError::usage),
    }
}

pub fn launch(
    registry: &SceneRegistry,
    target: Option<&Path>,
    picture: &PictureArgs,
) -> Result<Launch, CliError> {
    let seed = Seed::random();
    let mut size = picture.size;
    let mut files = Vec::<PathBuf>::new();
    let mut start_config = StartConfig::tour(Playlist::of_all(registry), seed);
    match target.map(|target| contents(registry, target).map(|contents| (target, contents))).transpose()? {
        Some((target, Some(contents))) => {
            if let FileContents::Recipe(snapshot) = &contents {
                size = size.or(snapshot.size);
            }
            files.extend(target.is_file().then(|| target.into()));
            start_config = contents.start_config(registry, seed);
        }
        Some((name, None)) if !name.as_os_str().eq_ignore_ascii_case("tour") => {
            let name = name.to_string_lossy();
            let is_near =
                |command: &&clap::Command| strsim::damerau_levenshtein(command.get_name(), &name) == 1;
            start_config.first = Some(registry.index_of(&name).map_err(|error| {
                match Arguments::command().get_subcommands().find(is_near) {
                    Some(command) => CliError::usage(format!(
                        "there is no scene or command {name:?}; did you mean {}?",
                        command.get_name()
                    )),
                    None => error.into(),
                }
            })?);
        }
        _ => {}
    }
    choose_entry(&mut start_config, picture.entry.as_deref())?;

    let viewpoint = start_config.viewpoint;
    start_config.viewpoint = Viewpoint {
        zoom: picture.zoom.unwrap_or(viewpoint.zoom),
        center: picture.center.or(viewpoint.center),
        orbit: picture.orbit.unwrap_or(viewpoint.orbit),
        dive: picture.dive.or(viewpoint.dive),
        dive_stage: picture.dive_stage.or(viewpoint.dive_stage),
    };
    // Coordinates are those of the plain figure, which motion would take away from under them.
    if start_config.viewpoint.names_a_place() {
        start_config.playlist.motion = Motion::Off;
    }
    if picture.at.is_some() || picture.palette.is_some() {
        start_config.fade = Default::default();
    }
    start_config.seed = picture.seed.unwrap_or(start_config.seed);
    start_config.time = picture.at.or(start_config.time);
    if let Some(name) = &picture.palette {
        start_config.playlist.palette = palette(name)?;
        files.extend((Palette::named(name).is_none() && is_path(name.as_ref())).then(|| name.into()));
    }
    for (key, value) in &picture.set {
        pin(&mut start_config, registry, key, value)?;
    }
    let notices = check_settings(&start_config, registry, size.unwrap_or(DEFAULT_SIZE))?;
    start_config.check_dive(size.unwrap_or(DEFAULT_SIZE))?;
    Ok(Launch { size, quality: picture.quality, files, notices, ..Launch::new(start_config) })
}

/// Refuses pinned values that are each in range, but too much together. Prints every warning, and returns those
/// that the scene will not give again when it plays.
fn check_settings(
    start_config: &StartConfig,
    registry: &SceneRegistry,
    size: UVec2,
) -> Result<Notices, CliError> {
    let playlist = &start_config.playlist;
    let first = &playlist.items[start_config.first.unwrap_or(start_config.tour_from)];
    let warn = |warning: &dyn Display| tell(&format!("warning: {warning}"));
    first.warning().iter().for_each(|warning| warn(warning));
    let mut notices = Notices::default();
    for &scene in registry.iter() {
        let item = Some(first.clone()).filter(|item| item.scene.id == scene.id).unwrap_or(scene.into());
        let pins = playlist.pins.get(&scene.id);
        if pins.is_none() && item.is_plain() {
            continue;
        }
        let mut prepared = match playlist.config(&item, start_config.seed, None).prepare(size) {
            Ok(prepared) => prepared,
            // The error of an entry or a recipe is told when it plays.
            Err(_) if pins.is_none() => continue,
            Err(error) if start_config.first.is_some() => return Err(CliError::usage(error)),
            Err(error) => {
                return Err(CliError::usage(format!(
                    "in {}, {error}. To set one scene only, write --set SCENE.KEY=VALUE",
                    scene.id.0
                )));
            }
        };
        prepared.warnings.iter().for_each(|warning| warn(warning));
        prepared.overrides.dedup_by_key(|found| found.ignored);
        for Override { ignored, by } in prepared.overrides {
            if pins
                .and_then(|pins| pins.get(ignored))
                .is_some_and(|value| !value.eq_ignore_ascii_case("auto"))
            {
                let warning =
                    format!("in {}, {ignored} has no effect, because {by} takes its place", scene.id.0);
                warn(&warning);
                notices.warn(warning);
            }
        }
    }
    Ok(notices)
}

/// Opens on the entry that was named. A file's tour starts at its first entry that works.
fn choose_entry(start_config: &mut StartConfig, name: Option<&str>) -> Result<(), CliError> {
    let items = &start_config.playlist.items;
    if items[0].origin.is_none() {
        return name.map_or(Ok(()), |_| {
            Err(CliError::usage("--entry is for .ifs and .l files, and for favourites"))
        });
    }
    if let Some(name) = name {
        start_config.first = Some(target::find_entry(items, name).map_err(CliError::usage)?);
    }
    let mut first_error = None;
    for index in start_config.first.map_or(0..items.len(), |index| index..index + 1) {
        let Some(item_error) = target::item_error(&items[index]) else {
            start_config.tour_from = index;
            return Ok(());
        };
        first_error.get_or_insert(item_error);
    }
    Err(CliError::Other(first_error.unwrap_or_default()))
}

/// Pins a setting of the scene that the key names, or the target, or else of all that have it.
fn pin(
    start_config: &mut StartConfig,
    registry: &SceneRegistry,
    key: &str,
    value: &str,
) -> Result<(), CliError> {
    let names = |scene: &SceneInfo| scene.settings().map(|setting| setting.label().name).collect::<Vec<_>>();
    let items = &start_config.playlist.items;
    let (scenes, key) =
        match (key.split_once('.'), start_config.first.or(items[0].origin.as_ref().map(|_| 0))) {
            (Some((scene, key)), _) => (vec![registry.find(scene)?], key),
            (None, Some(index)) => (vec![items[index].scene], key),
            (None, None) => (
                registry
                    .iter()
                    .copied()
                    .filter(|scene| names(scene).contains(&&*key.to_lowercase()))
                    .collect(),
                key,
            ),
        };
    let mut outcomes =
        scenes.iter().map(|scene| scene.set(start_config.playlist.pins_of(scene.id), key, value));
    let Some(first) = outcomes.next() else {
        let all: BTreeSet<_> = registry.iter().flat_map(names).collect();
        return Err(CliError::usage(format!(
            "no scene has a setting {:?}; {}",
            excerpt(key),
            suggestion(key, all)
        )));
    };
    // In the tour, `preset=leaf` is meant for the scene that has such a preset.
    Ok(outcomes.fold(first, Result::or)?)
}
