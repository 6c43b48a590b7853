//! The JSON files that the show keeps for itself, each of which names its version.

use std::{io, path::Path};

use serde::{Deserialize, de::DeserializeOwned};

use crate::decode;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("it is damaged ({0})")]
    Damaged(String),
    #[error("it is from a newer Fiddlehead (format {0}); update the program to use it")]
    Newer(u64),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// The contents of a file that several shows change at once. A change is a value, so that it can be made again on
/// what another show has saved.
pub trait VersionedFile: Clone + PartialEq + Send + 'static {
    type Change: Clone + Send;

    /// What the viewer is told after the reason why it cannot be saved.
    const MEANWHILE: &str;

    /// `None` if there is no such file, and what is in memory should be written.
    fn read(path: &Path) -> Result<Option<Self>, ReadError>;

    fn to_json(&self, path: &Path) -> io::Result<String>;

    /// A change that is refused changes nothing.
    fn apply(&mut self, change: &Self::Change) -> Result<(), String>;
}

/// `None` if there is no such file yet.
pub fn read<T: DeserializeOwned>(path: &Path, latest_version: u64) -> Result<Option<T>, ReadError> {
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
    if version > latest_version {
        return Err(ReadError::Newer(version));
    }
    serde_json::from_str(&text).map(Some).map_err(damaged)
}
