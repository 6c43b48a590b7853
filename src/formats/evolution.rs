//! The file that holds a viewer's evolution. `docs/evolution.md` describes it.

use std::{io, path::Path};

use serde::{Deserialize, Serialize};

use super::decode;
use crate::fractals::evolution::change::Evolution;

/// In the user's data folder.
pub const FILE_NAME: &str = "evolution.json";

const VERSION: u64 = 1;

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

pub fn to_json(evolution: &Evolution) -> io::Result<String> {
    #[derive(Serialize)]
    struct Versioned<'a> {
        version: u64,
        #[serde(flatten)]
        evolution: &'a Evolution,
    }
    Ok(serde_json::to_string(&Versioned { version: VERSION, evolution })?)
}
