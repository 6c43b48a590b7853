//! Makes the show the user's screensaver, and puts back the one that was set before.

use std::{
    env, fs, io,
    path::{Path, PathBuf},
};

use fiddlehead_formats::saver_contract::without_console;
use fiddlehead_platform::{atomic_file::AtomicFile, folders};
use windows_registry::{CURRENT_USER, Key};

use super::win32;

const DESKTOP: &str = r"Control Panel\Desktop";
/// Holds the values that were replaced. An empty one stands for one that was not there.
const REPLACED: &str = r"Software\Fiddlehead\Replaced";
const OUR_KEY: &str = r"Software\Fiddlehead";
const SAVER: &str = "SCRNSAVE.EXE";
const IS_ACTIVE: &str = "ScreenSaveActive";
const IDLE_SECONDS: &str = "ScreenSaveTimeOut";
/// Without a time, Windows never starts a saver.
const USUAL_IDLE_SECONDS: &str = "600";

fn failure(what: impl std::fmt::Display, error: impl Into<io::Error>) -> io::Error {
    let error = error.into();
    let advice = if error.kind() == io::ErrorKind::PermissionDenied {
        ". Close the screensaver settings, and try again"
    } else {
        ""
    };
    io::Error::other(format!("cannot change {what}: {error}{advice}"))
}

fn saver_file() -> io::Result<PathBuf> {
    Ok(folders::programs()
        .ok_or_else(|| io::Error::other("Windows names no folder for this user's programs"))?
        .join("fiddlehead.scr"))
}

/// Tells `report` of each change.
pub fn install(mut report: impl FnMut(String)) -> io::Result<()> {
    let file = saver_file()?;
    let saver = without_console(fs::read(env::current_exe()?)?).ok_or(io::ErrorKind::InvalidData)?;
    if fs::read(&file).is_ok_and(|present| present == saver) {
        report(format!("Already up to date: {}", file.display()));
    } else {
        let written = fs::create_dir_all(file.parent().unwrap_or(&file))
            .and_then(|()| AtomicFile::replace(&file, &saver));
        written.map_err(|error| failure(file.display(), error))?;
        report(format!("Wrote {}", file.display()));
    }
    with_desktop_key(|desktop| {
        let replaced = CURRENT_USER.create(REPLACED)?;
        let is_set = is_the_saver(desktop, &file);
        let path = file.to_string_lossy();
        let changes = [
            (SAVER, &*path, !is_set),
            (IS_ACTIVE, "1", number(desktop, IS_ACTIVE) == 0),
            (IDLE_SECONDS, USUAL_IDLE_SECONDS, number(desktop, IDLE_SECONDS) == 0),
        ];
        for (name, value, _) in changes.into_iter().filter(|&(.., is_needed)| is_needed) {
            match desktop.get_value(name) {
                Ok(before) => replaced.set_value(name, &before)?,
                Err(_) => replaced.set_string(name, "")?,
            }
            let before = desktop.get_string(name).unwrap_or_else(|_| "not set".into());
            desktop.set_string(name, value)?;
            report(format!(r"Set HKEY_CURRENT_USER\{DESKTOP}\{name} to {value}; it was {before}"));
        }
        if is_set {
            report("It is the screensaver already".into());
        }
        Ok(())
    })
}

pub fn uninstall(mut report: impl FnMut(String)) -> io::Result<()> {
    let file = saver_file()?;
    with_desktop_key(|desktop| {
        let replaced = CURRENT_USER.create(REPLACED)?;
        if is_the_saver(desktop, &file) {
            for name in [SAVER, IS_ACTIVE, IDLE_SECONDS] {
                let place = format!(r"HKEY_CURRENT_USER\{DESKTOP}\{name}");
                let is_changed_since = name == IDLE_SECONDS
                    && desktop.get_string(name).is_ok_and(|now| now != USUAL_IDLE_SECONDS);
                match replaced.get_string(name) {
                    _ if is_changed_since => {}
                    Ok(before) if !before.is_empty() => {
                        desktop.set_value(name, &replaced.get_value(name)?)?;
                        report(format!("Put {place} back to {before}"));
                    }
                    Err(_) if name != SAVER => {}
                    _ => report(
                        desktop
                            .remove_value(name)
                            .map_or(format!("Not there: {place}"), |()| format!("Removed {place}")),
                    ),
                }
            }
        } else {
            report("It is not the screensaver, so that choice stays as it is".into());
        }
        CURRENT_USER.remove_tree(OUR_KEY)
    })?;
    match fs::remove_file(&file) {
        Ok(()) => report(format!("Removed {}", file.display())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            report(format!("Not there: {}", file.display()))
        }
        Err(error) => return Err(failure(file.display(), error)),
    }
    // Only if it is empty.
    _ = file.parent().map(fs::remove_dir);
    Ok(())
}

fn with_desktop_key(change: impl FnOnce(&Key) -> windows_registry::Result<()>) -> io::Result<()> {
    let changed = CURRENT_USER.create(DESKTOP).and_then(|desktop| change(&desktop).map(|()| desktop));
    let desktop = changed.map_err(|error| failure("the registry", error))?;
    win32::apply_to_session(number(&desktop, IS_ACTIVE) != 0, number(&desktop, IDLE_SECONDS));
    Ok(())
}

/// 0 if there is none.
fn number(key: &Key, name: &str) -> u32 {
    key.get_string(name).ok().and_then(|text| text.trim().parse().ok()).unwrap_or(0)
}

/// The screensaver dialog rewrites the path in its short form.
fn is_the_saver(desktop: &Key, file: &Path) -> bool {
    let set = PathBuf::from(desktop.get_string(SAVER).unwrap_or_default());
    set == file || set.canonicalize().is_ok_and(|set| file.canonicalize().is_ok_and(|file| file == set))
}
