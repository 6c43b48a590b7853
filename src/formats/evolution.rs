//! The file that holds a viewer's evolution. `docs/evolution.md` describes it.

use std::{
    fs::{self, File, TryLockError},
    io::{self, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use serde::{Deserialize, Serialize};

use super::{atomic_file::free_name, decode, folders::open_lock_file};
use crate::fractals::evolution::change::Evolution;

/// In the user's data folder.
pub const FILE_NAME: &str = "evolution.json";

const VERSION: u64 = 1;
/// Another instance holds the lock only while it writes, unless it has been stopped.
const LOCK_TIMEOUT: Duration = Duration::from_millis(1500);

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("it is damaged ({0})")]
    Damaged(String),
    #[error("it is from a newer Fiddlehead (format {0}); update the program to use it")]
    Newer(u64),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// `None` if there is no such file yet.
pub fn read(path: &Path) -> Result<Option<Evolution>, ReadError> {
    #[derive(Deserialize)]
    struct Header {
        version: u64,
    }
    let text = match decode::read_bytes(path) {
        Ok(bytes) => decode::text(&bytes),
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
            return Ok(None);
        }
        Err(error) => return Err(error.into()),
    };
    let damaged = |error: serde_json::Error| ReadError::Damaged(error.to_string());
    let Header { version } = serde_json::from_str(&text).map_err(damaged)?;
    if version > VERSION {
        return Err(ReadError::Newer(version));
    }
    let evolution: Evolution = serde_json::from_str(&text).map_err(damaged)?;
    if evolution.is_valid() {
        Ok(Some(evolution))
    } else {
        Err(ReadError::Damaged("its values do not fit together".into()))
    }
}

/// The right to change the file, which one instance has at a time. The system releases it if the
/// process dies.
pub struct Lock<'a> {
    path: &'a Path,
    _held: File,
}

impl<'a> Lock<'a> {
    pub fn take(path: &'a Path) -> io::Result<Self> {
        const TRIES: u32 = 300;
        let file = open_lock_file(&path.with_extension("lock"))?;
        for _ in 0..TRIES {
            match file.try_lock() {
                Ok(()) => return Ok(Self { path, _held: file }),
                Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_TIMEOUT / TRIES),
                Err(TryLockError::Error(error)) => return Err(error),
            }
        }
        Err(io::Error::other("another Fiddlehead is holding it"))
    }

    /// At every moment the file is either the old state or the new one, whole.
    pub fn write(&self, evolution: &Evolution) -> io::Result<()> {
        #[derive(Serialize)]
        struct Versioned<'a> {
            version: u64,
            #[serde(flatten)]
            evolution: &'a Evolution,
        }
        let bytes = serde_json::to_vec(&Versioned { version: VERSION, evolution })?;
        // One fixed name, so that drafts left by a crash cannot pile up.
        let draft = self.path.with_extension("new");
        let mut file = File::create(&draft)?;
        let written = file
            .write_all(&bytes)
            .and_then(|()| file.sync_all())
            .and_then(|()| fs::rename(&draft, self.path));
        written.inspect_err(|_| _ = fs::remove_file(&draft))
    }

    /// Moves the file, untouched, to a name that is not taken.
    pub fn set_aside(&self) -> io::Result<PathBuf> {
        let aside = free_name(&self.path.with_extension("damaged.json"))?;
        fs::rename(self.path, &aside).map(|()| aside)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Seek;

    use super::*;

    #[test]
    fn the_lock_is_open_for_writing_and_not_for_appending() {
        let folder = tempfile::TempDir::new().unwrap();
        let path = folder.path().join("evolution.json");
        let mut file = Lock::take(&path).unwrap()._held;
        // A file that appends would ignore the rewind.
        file.write_all(b"ab").and_then(|()| file.rewind()).and_then(|()| file.write_all(b"c")).unwrap();
        drop(file);
        assert_eq!(fs::read(path.with_extension("lock")).unwrap(), b"cb");
    }
}
