//! Changes the files that the show keeps for itself. The functions are `async` only because a page's must be:
//! these block, so call them in a [`Job`](super::background::Job).

use std::{
    fs::{self, File, TryLockError},
    io::{self, Write},
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use super::{
    atomic_file::{AtomicFile, free_name, rename},
    folders::open_lock_file,
};

/// Another instance holds the lock only while it writes, unless it has been stopped.
const LOCK_TIMEOUT: Duration = Duration::from_millis(1500);

/// The most that the recent figures may take.
pub const ROOM_FOR_RECENT: usize = 4 << 20;

/// It changes whenever a file does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp(Option<(SystemTime, u64)>);

impl Stamp {
    pub fn of(path: &Path) -> Self {
        Self(path.metadata().ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len()))))
    }

    pub fn exists(self) -> bool {
        self.0.is_some()
    }
}

pub async fn replace(path: &Path, text: &str) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    AtomicFile::replace(path, text.as_bytes())
}

/// Copies a file to a free name with this ending.
pub async fn copy_aside(path: &Path, ending: &str) -> io::Result<PathBuf> {
    let aside = free_name(&path.with_extension(ending))?;
    fs::copy(path, &aside).map(|_| aside)
}

/// The right to change a file, which one instance has at a time. The system releases it if the process dies.
pub struct Lock<'a> {
    path: &'a Path,
    _held: File,
}

impl<'a> Lock<'a> {
    pub async fn take(path: &'a Path) -> io::Result<Self> {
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

    /// At every moment the file is either the old text or the new one, whole.
    pub async fn write(&self, text: &str) -> io::Result<()> {
        // One fixed name, so that drafts left by a crash cannot pile up.
        let draft = self.path.with_extension("new");
        let fill = |mut file: File| file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
        let written = fill(File::create(&draft)?).and_then(|()| rename(&draft, self.path));
        written.inspect_err(|_| _ = fs::remove_file(&draft))
    }

    /// Keeps the file, untouched, under a free name with this ending.
    pub async fn set_aside(&self, ending: &str) -> io::Result<PathBuf> {
        let aside = free_name(&self.path.with_extension(ending))?;
        rename(self.path, &aside).map(|()| aside)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Seek;

    use futures_lite::future::block_on;

    use super::*;

    #[test]
    fn the_lock_is_open_for_writing_and_not_for_appending() {
        let folder = tempfile::TempDir::new().unwrap();
        let path = folder.path().join("evolution.json");
        let mut file = block_on(Lock::take(&path)).unwrap()._held;
        // A file that appends would ignore the rewind.
        file.write_all(b"ab").and_then(|()| file.rewind()).and_then(|()| file.write_all(b"c")).unwrap();
        drop(file);
        assert_eq!(fs::read(path.with_extension("lock")).unwrap(), b"cb");
    }
}
