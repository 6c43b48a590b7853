//! Files that the user names, and those that the show saves for them.

use std::{
    fs::{self, File},
    io::{self, BufRead, BufReader, Seek},
    path::{Path, PathBuf},
};

use super::{atomic_file::AtomicFile, folders};

pub fn open(path: &Path) -> io::Result<impl BufRead + Seek + use<>> {
    // Opening a pipe could wait for ever.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    File::open(path).map(BufReader::new)
}

/// Where [`save_for_user`] will try to put a file.
pub fn place_for(name: &str) -> PathBuf {
    folders::pictures().unwrap_or_default().join(name)
}

/// Replaces no earlier file, and returns the name that was free.
pub fn save_for_user(path: &Path, bytes: &[u8]) -> io::Result<PathBuf> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut output = AtomicFile::create(path)?;
    output.fill(|out| out.write_all(bytes))?;
    output.commit_under_free_name()
}
