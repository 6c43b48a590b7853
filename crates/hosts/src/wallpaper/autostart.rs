//! Starts the wallpaper at login, with an entry in the user's autostart folder.

use std::{
    env, fs, io,
    path::{Path, PathBuf},
};

use fiddlehead_formats::desktop_entry;
use fiddlehead_platform::{atomic_file::AtomicFile, folders};

use crate::HostError;

/// Desktops that ignore the autostart folder: a variable that each sets, its name, and how to tell it a command.
const WITH_OWN_START: [OwnStart; 2] =
    [("SWAYSOCK", "sway", for_sway), ("HYPRLAND_INSTANCE_SIGNATURE", "Hyprland", for_hyprland)];

type OwnStart = (&'static str, &'static str, fn(&str) -> Vec<String>);

fn for_sway(command: &str) -> Vec<String> {
    vec![format!("  exec {command}")]
}

/// Its configuration is in Lua from version 0.55 on. In the older kind, one `#` begins a comment.
fn for_hyprland(command: &str) -> Vec<String> {
    let in_lua = command.replace('\\', r"\\").replace('"', r#"\""#).replace('\n', r"\n");
    vec![
        format!(r#"  hl.on("hyprland.start", function () hl.exec_cmd("{in_lua}") end)"#),
        "If that is still hyprland.conf, and not hyprland.lua, add this instead:".into(),
        format!("  exec-once = {}", command.replace('#', "##")),
    ]
}

fn entry_path() -> Result<PathBuf, HostError> {
    let folder =
        folders::autostart().ok_or(HostError::Unsupported("there is no home folder; set HOME".into()))?;
    Ok(folder.join("fiddlehead-wallpaper.desktop"))
}

fn own_start() -> Option<OwnStart> {
    WITH_OWN_START.into_iter().find(|(variable, ..)| env::var_os(variable).is_some())
}

fn failed(path: &Path) -> impl Fn(io::Error) -> HostError {
    |source| HostError::Write { path: path.into(), source }
}

/// `command` is the program and its arguments. Returns lines for the user.
pub fn install(command: &[String]) -> Result<Vec<String>, HostError> {
    let path = entry_path()?;
    fs::create_dir_all(path.parent().unwrap_or(&path)).map_err(failed(&path))?;
    AtomicFile::replace(&path, desktop_entry::for_autostart(command).as_bytes()).map_err(failed(&path))?;
    let typed = shlex::try_join(command.iter().map(String::as_str)).unwrap_or_default();
    let next = match own_start() {
        Some((_, desktop, lines)) => {
            let request =
                format!("{desktop} does not read that folder, so add this line to its configuration:");
            [request].into_iter().chain(lines(&typed)).collect()
        }
        None => vec![
            "The wallpaper will start when you next log in. To start it now, run:".into(),
            format!("  {typed} &"),
        ],
    };
    Ok([format!("Wrote {}", path.display())].into_iter().chain(next).collect())
}

/// Returns lines for the user.
pub fn uninstall() -> Result<Vec<String>, HostError> {
    let path = entry_path()?;
    let done = match fs::remove_file(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => "Not there:",
        removed => removed.map(|()| "Removed").map_err(failed(&path))?,
    };
    let reminder = own_start()
        .map(|(_, desktop, _)| format!("If you added a line to {desktop}'s configuration, remove that too."));
    Ok([format!("{done} {}", path.display())].into_iter().chain(reminder).collect())
}
