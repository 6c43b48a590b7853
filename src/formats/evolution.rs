//! The file that holds a viewer's evolution. `docs/evolution.md` describes it.

use std::{io, path::Path};

use serde::Serialize;

use super::versioned_json::{self, ReadError};
use crate::fractals::evolution::change::Evolution;

/// In the user's data folder.
pub const FILE_NAME: &str = "evolution.json";

const VERSION: u64 = 1;

/// `None` if there is no such file yet.
pub fn read(path: &Path) -> Result<Option<Evolution>, ReadError> {
    match versioned_json::read::<Evolution>(path, VERSION)? {
        Some(evolution) if !evolution.is_valid() => {
            Err(ReadError::Damaged("its values do not fit together".into()))
        }
        evolution => Ok(evolution),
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
