//! Reads the user's settings for a live show.

use std::io;

use fiddlehead_formats::{Preferences, decode};
use fiddlehead_platform::folders;
use fiddlehead_show::{ActivePreferences, SceneRegistry, UserDataFolder, open::palette};

use crate::Launch;

/// Gives a launch the user's preferences and data folder, and returns warnings. A line with a mistake is left out.
///
/// The saved palette is used only if `wants_palette`, and the show does not open on colours of its own.
pub fn apply(launch: &mut Launch, registry: &SceneRegistry, wants_palette: bool) -> Vec<String> {
    let mut warnings = Vec::new();
    let file = folders::settings_file();
    let values = file.as_ref().map_or_else(Preferences::default, |file| {
        let names: Vec<_> = registry.iter().map(|scene| scene.id.0).collect();
        let check_palette = |name: &str| palette::find(name).map(drop).map_err(|error| error.to_string());
        let read = match decode::read_bytes(file) {
            Ok(bytes) => Preferences::parse(&decode::text(&bytes), &names, check_palette)
                .map_err(|error| error.to_string()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Default::default()),
            Err(error) => Err(error.to_string()),
        };
        let (values, mistakes) = read.unwrap_or_else(|cause| {
            warnings.push(format!("{}: {cause}. Using the default settings.", file.display()));
            Default::default()
        });
        warnings
            .extend(mistakes.iter().map(|mistake| format!("{}: {mistake}. It is left out.", file.display())));
        values
    });
    let playlist = &mut launch.start_config.playlist;
    let has_colours = playlist.palette.is_some()
        || playlist.items.iter().any(|item| item.palette.is_some() && item.origin.is_none());
    let saved_palette = values.palette.as_deref().filter(|_| wants_palette && !has_colours);
    if let Some(Ok(Some(opened))) = saved_palette.map(palette::find) {
        playlist.palette = Some(opened.palette);
        warnings.extend(opened.warnings);
    }
    warnings.iter().for_each(|warning| launch.notices.warn(warning));
    launch.preferences = ActivePreferences { values, file };
    launch.data_folder = folders::data().map(UserDataFolder);
    warnings
}
