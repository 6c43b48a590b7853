//! Starts a live show: with the user's settings file under the flags, and in the right host.

use std::{env, ffi::OsString};

use fiddlehead_formats::Preferences;
use fiddlehead_show::SceneRegistry;

use super::{
    args::{LiveArgs, window_id},
    error::{CliError, tell},
    inputs, start_config,
};
use crate::{
    Launch, SceneSet, engine,
    live::{handover, settings_file},
    screensaver, window,
};

/// Where the arguments, apart from those that name a host's window, ask for the show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LiveHost {
    Window,
    Screensaver,
    SaverSettings,
}

/// XScreenSaver writes its long options with one dash or two.
pub fn with_two_dashes(argument: OsString) -> OsString {
    match argument.to_str() {
        Some(text) if text == "-root" || text.starts_with("-window-id") => format!("-{text}").into(),
        _ => argument,
    }
}

pub fn run(
    scenes: SceneSet,
    registry: &SceneRegistry,
    arguments: &LiveArgs,
    host: LiveHost,
) -> Result<(), CliError> {
    let launch = launch(scenes, registry, arguments)?;
    if host == LiveHost::SaverSettings {
        return Ok(screensaver::settings_window::app(launch).and_then(engine::run)?);
    }
    let variable = env::var("XSCREENSAVER_WINDOW").ok().filter(|text| !text.trim().is_empty());
    let host_window = arguments.window_id.or_else(|| window_id(variable.as_ref()?).ok());
    // On Wayland, Xfce puts a token in the variable that names no window.
    let has_token = variable.is_some() && host_window.is_none();
    if !has_token && (arguments.root || host_window.is_some()) {
        #[cfg(all(unix, not(target_os = "macos")))]
        return Ok(screensaver::hosted::run(launch, host_window)?);
        #[cfg(not(all(unix, not(target_os = "macos"))))]
        return Err(CliError::usage(
            "drawing in another program's window needs X11; use `fiddlehead screensaver`",
        ));
    }
    if has_token || host == LiveHost::Screensaver {
        return Ok(screensaver::run(launch)?);
    }
    Ok(window::run(launch)?)
}

/// A process that takes another's place falls back on what the files held when the user started the show.
fn open(registry: &SceneRegistry, arguments: &LiveArgs) -> Result<Launch, CliError> {
    let LiveArgs { targets, picture, .. } = arguments;
    match start_config::launch(registry, targets, picture) {
        Err(_) if handover::received().is_some() => {
            let (mut targets, mut picture) = (targets.clone(), picture.clone());
            let _copies = inputs::turn_to_copies(&mut targets, &mut picture).map_err(CliError::other)?;
            start_config::launch(registry, &targets, &picture)
        }
        launch => launch,
    }
}

pub fn launch(scenes: SceneSet, registry: &SceneRegistry, arguments: &LiveArgs) -> Result<Launch, CliError> {
    let picture = &arguments.picture;
    let mut launch = Launch { scenes, ..open(registry, arguments)? };
    handover::prepare(|| inputs::copies(&arguments.targets, picture));

    launch.is_fullscreen = arguments.fullscreen;

    for warning in settings_file::apply(&mut launch, registry, picture.palette.is_none()) {
        tell(&format!("warning: {warning}"));
    }

    let scenes: Result<Vec<_>, _> =
        arguments.scenes.iter().map(|name| registry.find(name).map(|scene| scene.id.0.to_owned())).collect();
    let switch = |on: bool, off: bool| (on || off).then_some(on);
    let mut preferences = launch.preferences.values.clone().under(Preferences {
        scenes: Some(scenes?).filter(|scenes| !scenes.is_empty()),
        starred: switch(arguments.starred, arguments.no_starred),
        seconds: arguments.seconds,
        palette: picture.palette.as_ref().map(|_| {
            launch.start_config.playlist.palette.as_ref().map_or("auto".into(), |palette| palette.argument())
        }),
        captions: switch(arguments.captions, arguments.no_captions),
        fps: picture.fps,
        calm: switch(arguments.calm, arguments.no_calm),
        renderer: picture.renderer,
        monitors: arguments.monitors.clone(),
        keys: switch(arguments.keys, arguments.no_keys),
    });
    preferences.seconds.take_if(|seconds| *seconds == 0.0);
    launch.preferences.values = preferences;
    Ok(launch)
}
