//! Files that appear whole or not at all.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

use tempfile::NamedTempFile;

/// A file being written beside its destination. Dropping it leaves no trace.
#[derive(Debug)]
pub struct AtomicFile {
    draft: NamedTempFile,
    destination: PathBuf,
}

impl AtomicFile {
    /// Fails at once if the destination cannot be written, before any work is spent on it.
    pub fn create(destination: &Path) -> io::Result<Self> {
        // Replace the file that a link points to, not the link.
        // On Windows the standard function gives a `\\?\` path, which not every ffmpeg takes.
        let destination = dunce::canonicalize(destination).unwrap_or_else(|_| destination.to_owned());
        let existing = destination.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Err(io::Error::other("it is not an ordinary file; choose another name"));
        }
        let folder =
            destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(io::Error::other(format!(
                "there is no folder {}; create it first",
                folder.display()
            )));
        }
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let draft = tempfile::Builder::new().prefix(".fiddlehead-").make_in(folder, create)?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self { draft, destination })
    }

    pub fn replace(destination: &Path, bytes: &[u8]) -> io::Result<()> {
        let mut output = Self::create(destination)?;
        output.fill(|out| out.write_all(bytes))?;
        output.commit()
    }

    pub fn fill(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, self.draft.as_file_mut());
        write(&mut out)?;
        out.flush()
    }

    /// For another program to write to.
    pub fn draft_path(&self) -> &Path {
        self.draft.path()
    }

    /// Puts the file in place, under a numbered name if its own is taken, and returns that.
    pub fn commit_under_free_name(mut self) -> io::Result<PathBuf> {
        self.draft.as_file().sync_all()?;
        loop {
            let name = free_name(&self.destination)?;
            match self.draft.persist_noclobber(&name) {
                Ok(_) => return Ok(name),
                Err(refused) if refused.error.kind() == io::ErrorKind::AlreadyExists => {
                    self.draft = refused.file
                }
                Err(refused) => return Err(refused.error),
            }
        }
    }

    /// Puts the file in place, over any earlier one.
    pub fn commit(self) -> io::Result<()> {
        self.draft.as_file().sync_all()?;
        // `persist` would fail on Windows while any program reads the earlier file, and `fs::rename` need not.
        let mut draft = self.draft.into_temp_path();
        rename(&draft, &self.destination).inspect(|()| draft.disable_cleanup(true))
    }
}

/// Replaces any file at `to`. On Windows a virus scanner or an indexer may hold either file for a moment.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    const RETRIES: usize = 10;
    const PAUSE: Duration = Duration::from_millis(50);

    for _ in (0..RETRIES).filter(|_| cfg!(windows)) {
        if fs::rename(from, to).is_ok() {
            return Ok(());
        }
        thread::sleep(PAUSE);
    }
    fs::rename(from, to)
}

/// The path itself if nothing is there, or else the first free one with a number added.
pub fn free_name(path: &Path) -> io::Result<PathBuf> {
    let stem = path.file_stem().unwrap_or_default().display();
    let ending = path.extension().unwrap_or_default().display();
    let numbered = (2..100_000).map(|number| path.with_file_name(format!("{stem}-{number}.{ending}")));
    std::iter::once(path.into())
        .chain(numbered)
        .find(|name| name.symlink_metadata().is_err())
        .ok_or(io::ErrorKind::AlreadyExists.into())
}
