//! Files that were dropped or picked, and downloads.

use std::{
    io::{self, BufRead, Cursor, Seek},
    path::{Path, PathBuf},
};

use super::page::{self, Request};

pub fn open(path: &Path) -> io::Result<impl BufRead + Seek + use<>> {
    page::read(&path.to_string_lossy()).map(Cursor::new).ok_or(io::ErrorKind::NotFound.into())
}

/// The browser chooses the folder.
pub fn place_for(name: &str) -> PathBuf {
    name.into()
}

pub fn save_for_user(path: &Path, bytes: &[u8]) -> io::Result<PathBuf> {
    Request::Download(&path.to_string_lossy(), bytes).send();
    Ok(path.into())
}
