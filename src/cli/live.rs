//! Starts a live show: with the user's settings file under the flags, and in the right host.

use std::{env, ffi::OsString, io};

use super::{
    args::{LiveArgs, window_id},
    error::{CliError, tell},
    start_config,
};
use crate::{
    formats::{decode, preferences::Preferences},
    hosts::{live::launch::Launch, palettes, scene_set::SceneSet, screensaver, window},
    platform::folders,
    show::{
        preferences::{ActivePreferences, UserDataFolder},
        scene::registry::SceneRegistry,
    },
};

/// Where the arguments, apart from those that name a host's window, ask for the show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LiveHost {
    Window,
    Screensaver,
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
    let launch = Launch { scenes, ..launch(registry, arguments)? };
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
    Ok(if has_token || host == LiveHost::Screensaver {
        screensaver::run(launch)
    } else {
        window::run(launch)
    }?)
}

fn launch(registry: &SceneRegistry, arguments: &LiveArgs) -> Result<Launch, CliError> {
    let picture = &arguments.picture;
    let mut launch = start_config::launch(registry, arguments.target.as_deref(), picture)?;
    launch.data_folder = folders::data().map(UserDataFolder);
    launch.is_fullscreen = arguments.fullscreen;

    let file = folders::settings_file();
    let saved = file.as_ref().map_or(Ok(Preferences::default()), |file| {
        let names: Vec<_> = registry.iter().map(|scene| scene.id.0).collect();
        let check_palette =
            |name: &str| palettes::find(name).map(drop).map_err(|failure| failure.to_string());
        let read = match decode::read_bytes(file) {
            Ok(bytes) => Preferences::parse(&decode::text(&bytes), &names, check_palette)
                .map_err(|error| error.to_string()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Preferences::default()),
            Err(error) => Err(error.to_string()),
        };
        read.map_err(|cause| format!("{}: {cause}. Using the default settings.", file.display()))
    });
    let saved = saved.unwrap_or_else(|warning| {
        tell(&format!("warning: {warning}"));
        launch.notices.warn(warning);
        Preferences::default()
    });
    // A recipe and a palette file bring colours of their own.
    let playlist = &launch.start_config.playlist;
    let has_colours = playlist.palette.is_some()
        || playlist.items.iter().any(|item| item.palette.is_some() && item.origin.is_none());
    if let (None, Some(name), false) = (&picture.palette, &saved.palette, has_colours) {
        start_config::pin_palette(&mut launch, palettes::find(name)?);
    }

    let scenes: Result<Vec<_>, _> =
        arguments.scenes.iter().map(|name| registry.find(name).map(|scene| scene.id.0.to_owned())).collect();
    let switch = |on: bool, off: bool| (on || off).then_some(on);
    let mut preferences = saved.under(Preferences {
        scenes: Some(scenes?).filter(|scenes| !scenes.is_empty()),
        seconds: arguments.seconds,
        palette: picture.palette.as_ref().map(|_| {
            launch.start_config.playlist.palette.as_ref().map_or("auto".into(), |palette| palette.argument())
        }),
        captions: switch(arguments.captions, arguments.no_captions),
        fps: picture.fps,
        calm: switch(arguments.calm, arguments.no_calm),
        renderer: picture.renderer,
        monitors: arguments.monitors,
    });
    preferences.seconds.take_if(|seconds| *seconds == 0.0);
    launch.preferences = ActivePreferences { values: preferences, file };
    Ok(launch)
}
