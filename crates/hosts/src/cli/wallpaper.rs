//! `wallpaper`, and its `install`, `uninstall` and `stop`.

use std::{
    env,
    ffi::OsString,
    path::{self, Path, PathBuf},
};

use fiddlehead_draw::Dimming;
use fiddlehead_formats::{Preferences, palette::split_entry};
use fiddlehead_show::SceneRegistry;

use super::{
    args::{BatteryUse, LiveArgs, WallpaperArgs, WallpaperCommand},
    error::{CliError, tell},
    inputs::STANDARD_INPUT,
    install::report,
    live,
};
use crate::{
    Launch, SceneSet,
    wallpaper::{self, WallpaperOptions, autostart, instance, visits::VisitLength},
};

pub fn run(
    scenes: SceneSet,
    registry: &SceneRegistry,
    action: Option<WallpaperCommand>,
    arguments: &WallpaperArgs,
) -> Result<(), CliError> {
    let lines = match action {
        None => return Ok(wallpaper::run(launch(scenes, registry, arguments)?, options(arguments))?),
        Some(WallpaperCommand::Install(arguments)) => {
            if arguments.live.targets.iter().any(|target| target == STANDARD_INPUT) {
                return Err(CliError::usage(
                    "at login there is no standard input; save the text as a file, and name that",
                ));
            }
            let files = launch(scenes, registry, &arguments)?.files;
            let lines = autostart::install(&login_command(&arguments.live, &files)?)?;
            if let Some(objection) = wallpaper::objection(options(&arguments)) {
                tell(&format!("warning: {objection}"));
            }
            lines
        }
        Some(WallpaperCommand::Uninstall) => autostart::uninstall()?,
        Some(WallpaperCommand::Stop) => {
            let was_running = instance::stop()
                .map_err(|error| CliError::other(format!("cannot stop the wallpaper: {error}")))?;
            vec![
                if was_running {
                    "Stopped the wallpaper."
                } else {
                    "No wallpaper is running on this display."
                }
                .into(),
            ]
        }
    };
    lines.into_iter().for_each(report);
    Ok(())
}

fn options(arguments: &WallpaperArgs) -> WallpaperOptions {
    WallpaperOptions {
        dimming: Dimming::to_apparent(f32::from(arguments.brightness) / 100.0),
        visit_length: match arguments.live.seconds {
            None => VisitLength::Long,
            Some(0.0) => VisitLength::Usual,
            Some(seconds) => VisitLength::Exact(seconds),
        },
        holds_on_battery: arguments.on_battery == BatteryUse::Hold,
        may_hide_icons: arguments.over_icons,
    }
}

/// The settings file says what plays. Its pace is meant for watching, so here only flags change that.
fn launch(scenes: SceneSet, registry: &SceneRegistry, arguments: &WallpaperArgs) -> Result<Launch, CliError> {
    let arguments = &arguments.live;
    if arguments.root || arguments.window_id.is_some() {
        return Err(CliError::usage("the wallpaper makes its own windows; leave out --root and --window-id"));
    }
    let mut launch = live::launch(scenes, registry, arguments)?;

    launch.preferences.values = Preferences {
        captions: Some(arguments.captions),
        calm: Some(!arguments.no_calm),
        seconds: arguments.seconds.filter(|&seconds| seconds > 0.0),
        fps: arguments.picture.fps,
        ..launch.preferences.values
    };
    Ok(launch)
}

/// This command without its `install`, and with whole paths to the `files` that it opens, so that it runs from any
/// folder.
fn login_command(arguments: &LiveArgs, files: &[PathBuf]) -> Result<Vec<String>, CliError> {
    let program =
        env::current_exe().map_err(|error| CliError::other(format!("cannot find this program: {error}")))?;
    let real_file = |path: &Path| split_entry(path).0.canonicalize().ok();
    let is_opened = |path: &&Path| {
        real_file(path).is_some_and(|real| files.iter().any(|file| real_file(file).as_ref() == Some(&real)))
    };
    let palette = arguments.picture.palette.as_deref().map(Path::new);
    let opened: Vec<_> =
        arguments.targets.iter().map(PathBuf::as_path).chain(palette).filter(is_opened).collect();

    let split_option = |word: OsString| match word.to_str().and_then(|text| text.strip_prefix("--palette=")) {
        Some(palette) if opened.contains(&palette.as_ref()) => vec!["--palette".into(), palette.into()],
        _ => vec![word],
    };
    let with_whole_path = |word: OsString| {
        path::absolute(&word)
            .ok()
            .filter(|_| opened.contains(&word.as_ref()))
            .map_or(word, PathBuf::into_os_string)
    };
    let as_text = |word: OsString| {
        word.into_string().map_err(|word| {
            CliError::usage(format!(
                "a desktop entry cannot hold {}, which is not UTF-8; rename it",
                word.display()
            ))
        })
    };
    let given = env::args_os()
        .skip_while(|word| word != "install")
        .skip(1)
        .flat_map(split_option)
        .map(with_whole_path);
    [program.into(), "wallpaper".into()].into_iter().chain(given).map(as_text).collect()
}
