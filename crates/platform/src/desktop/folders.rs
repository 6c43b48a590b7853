//! Where the platform keeps a user's files.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use directories::{ProjectDirs, UserDirs};

fn project() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "fiddlehead")
}

pub fn data() -> Option<PathBuf> {
    Some(project()?.data_dir().into())
}

pub fn settings_file() -> Option<PathBuf> {
    Some(project()?.config_dir().join("settings.toml"))
}

#[cfg(all(unix, not(target_os = "macos")))]
pub fn home() -> Option<PathBuf> {
    Some(UserDirs::new()?.home_dir().into())
}

/// The desktop runs the entries in it at login.
#[cfg(all(unix, not(target_os = "macos")))]
pub fn autostart() -> Option<PathBuf> {
    Some(directories::BaseDirs::new()?.config_dir().join("autostart"))
}

pub fn pictures() -> Option<PathBuf> {
    let user = UserDirs::new()?;
    Some(user.picture_dir().map_or_else(|| user.home_dir().join("Pictures"), PathBuf::from))
}

/// Where a user installs the program without an administrator.
#[cfg(windows)]
pub fn programs() -> Option<PathBuf> {
    Some(directories::BaseDirs::new()?.data_local_dir().join("Programs").join("Fiddlehead"))
}

/// For files that matter only while a program runs.
pub fn runtime() -> Option<PathBuf> {
    directories::BaseDirs::new().map(|folders| folders.runtime_dir().unwrap_or(folders.cache_dir()).into())
}

#[cfg(unix)]
pub fn cache() -> Option<PathBuf> {
    directories::BaseDirs::new().map(|folders| folders.cache_dir().into())
}

/// Opens a file that is only there to be locked, making it and its folder if need be.
pub fn open_lock_file(path: &Path) -> io::Result<File> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    // Windows cannot lock a file that is open only to append.
    File::options().create(true).write(true).truncate(false).open(path)
}
