//! Turns a target and its options into the way the show opens, checking all of it first.

use std::{
    fmt::Display,
    path::{Path, PathBuf},
};

use bevy::math::UVec2;
use fiddlehead_draw::{DEFAULT_SIZE, Palette, Viewpoint};
use fiddlehead_formats::{PaletteFormat, palette::split_entry};
use fiddlehead_show::{
    Motion, Notices, Opened, OpenedPalette, Opener, Playlist, SceneRegistry, Seed, StartConfig,
    open::{entries, opened::Opening, palette},
    scene::setup::Override,
};

use super::{
    args::PictureArgs,
    error::{CliError, tell},
    target::{Target, resolve},
};
use crate::Launch;

/// Pins a palette, or with `None` releases it, and tells of what may surprise in it.
pub fn pin_palette(launch: &mut Launch, palette: Option<OpenedPalette>) {
    for warning in palette.iter().flat_map(|opened| &opened.warnings) {
        tell(&format!("warning: {warning}"));
        launch.notices.warn(warning);
    }
    launch.start_config.playlist.palette = palette.map(|opened| opened.palette);
}

/// How the show opens on a target, before any option but those that say which of its entries play.
fn open(registry: &SceneRegistry, path: &Path, picture: &PictureArgs) -> Result<Launch, CliError> {
    let mut entry = picture.entry.as_deref();
    let seed = Seed::random();
    let mut launch = Launch::new(StartConfig::tour(Playlist::of_all(registry), seed));
    let mut file = Some(PathBuf::from(path)).filter(|path| split_entry(path).0.is_file());
    match resolve(registry, path)? {
        Target::Tour => file = None,
        Target::Figures(figures) => {
            let (figure, others) = (&figures[0], &figures[1..]);
            launch.start_config.first = Some(registry.index_of(figure.scene.id.0)?);
            if !figure.settings.0.is_empty() {
                *launch.start_config.playlist.pins_of(figure.scene.id) = figure.settings.clone();
            }
            if !others.is_empty() {
                tell(&format!(
                    "note: {} fits {} figures. This is {figure}; the others are:",
                    path.display(),
                    figures.len()
                ));
                others.iter().for_each(|other| tell(&format!("  {other}")));
            }
            file = None;
        }
        Target::Palettes(mut palettes) => {
            if let Some(entry) = entry.take_if(|_| palettes.format == PaletteFormat::UltraFractal) {
                palettes.wanted = Some(entry.into());
            }
            let opened = palettes.chosen().map_err(CliError::other)?;
            file = Some(opened.palette.name().into());
            pin_palette(&mut launch, Some(opened));
        }
        Target::Opened(Opening { opened: Opened::Palette(opened), .. }) => {
            pin_palette(&mut launch, Some(opened))
        }
        Target::Opened(contents) => {
            for remark in &contents.remarks {
                tell(&format!("warning: {remark}"));
                launch.notices.warn(remark);
            }
            if let Opened::Recipe(moment) = &contents.opened {
                launch.size = moment.size;
            }
            launch.start_config = contents.start_config(registry, seed);
        }
    }
    launch.files.extend(file);
    choose_entry(&mut launch.start_config, registry, entry, &picture.set)?;
    Ok(launch)
}

/// The same for several targets, whose figures play in order. A palette among them colours them all.
fn open_list(
    registry: &SceneRegistry,
    targets: &[PathBuf],
    picture: &PictureArgs,
) -> Result<Launch, CliError> {
    let mut launch =
        Launch::new(StartConfig::tour(Playlist { is_list: true, ..Playlist::default() }, Seed::random()));
    for target in targets {
        let Launch { start_config: own, files, mut notices, .. } = open(registry, target, picture)?;
        launch.files.extend(files);
        notices.take().into_iter().for_each(|notice| launch.notices.warn(notice.text));
        let list = &mut launch.start_config.playlist;
        match own.first {
            None if own.playlist.palette.is_some() => list.palette = own.playlist.palette,
            None => list.items.extend(own.playlist.items),
            Some(index) => list.items.push(own.lone_item(index, registry)),
        }
    }
    if launch.start_config.playlist.items.is_empty() {
        return Err(CliError::usage(
            "all of these are palettes; name one, or add a scene or a file of fractals",
        ));
    }
    Ok(launch)
}

pub fn launch(
    registry: &SceneRegistry,
    targets: &[PathBuf],
    picture: &PictureArgs,
) -> Result<Launch, CliError> {
    let mut launch = match targets {
        [] => open(registry, "tour".as_ref(), picture)?,
        [target] => open(registry, target, picture)?,
        _ if picture.entry.is_some() => {
            return Err(CliError::usage("--entry is for one file; leave out the other targets"));
        }
        _ => open_list(registry, targets, picture)?,
    };
    launch.size = picture.size.or(launch.size);
    launch.quality = picture.quality;
    if let Some(name) = &picture.palette {
        pin_palette(&mut launch, palette::find(name)?);
        let is_file = Palette::named(name).is_none() && split_entry(name.as_ref()).0.is_file();
        launch.files.extend(is_file.then(|| name.into()));
    }

    let start_config = &mut launch.start_config;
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
    start_config.is_paused = picture.paused || start_config.is_paused && picture.at.is_none();
    for (key, value) in &picture.set {
        start_config.pin_typed(registry, key, value)?;
    }
    let size = launch.size.unwrap_or(DEFAULT_SIZE);
    check_settings(start_config, registry, size, &mut launch.notices)?;
    start_config.check_dive(size)?;
    Ok(launch)
}

/// Refuses pinned values that are each in range, but too much together. Prints every warning, and adds to
/// `notices` those that the scene will not give again when it plays.
fn check_settings(
    start_config: &StartConfig,
    registry: &SceneRegistry,
    size: UVec2,
    notices: &mut Notices,
) -> Result<(), CliError> {
    let playlist = &start_config.playlist;
    let first = &playlist.items[start_config.first.unwrap_or(start_config.tour_from)];
    let warn = |warning: &dyn Display| tell(&format!("warning: {warning}"));
    first.warnings().for_each(|warning| warn(&warning));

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
    Ok(())
}

/// Opens on the entry that was named. A file's tour starts at its first entry that works, which `set` may decide.
pub fn choose_entry(
    start_config: &mut StartConfig,
    registry: &SceneRegistry,
    name: Option<&str>,
    set: &[(String, String)],
) -> Result<(), CliError> {
    let is_approximate = |key: &str| {
        key.rsplit('.').next().is_some_and(|key| key.eq_ignore_ascii_case(Opener::APPROXIMATE.name()))
    };
    if start_config.playlist.items.iter().any(|item| start_config.playlist.shortfall(item).is_some()) {
        for (key, value) in set.iter().filter(|pair| is_approximate(&pair.0)) {
            start_config.pin(registry, key, value)?;
        }
    }
    let items = &start_config.playlist.items;
    if items[0].origin.is_none() {
        return name.map_or(Ok(()), |_| {
            Err(CliError::usage("--entry is for files of several fractals or gradients, and for favourites"))
        });
    }
    if let Some(name) = name {
        start_config.first = Some(entries::find(items, name).map_err(CliError::usage)?);
    }
    let playlist = &start_config.playlist;
    let mut first_error = None;
    for index in start_config.first.map_or(0..items.len(), |index| index..index + 1) {
        let Some(item_error) = entries::error(playlist, &items[index]) else {
            if let Some(error) = first_error.filter(|_| playlist.shortfall(&items[0]).is_some()) {
                tell(&format!("note: it begins with entry {}, because of {error}", index + 1));
            }
            start_config.tour_from = index;
            return Ok(());
        };
        first_error.get_or_insert(item_error);
    }
    Err(CliError::Other(first_error.unwrap_or_default()))
}
