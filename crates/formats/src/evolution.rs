//! The file that holds a viewer's evolution. `docs/evolution.md` describes it.

use std::{io, path::Path};

use fiddlehead_maths::{Evolution, EvolutionChange};
use serde::Serialize;

use crate::{ReadError, VersionedFile, versioned_json};

/// In the user's data folder.
pub const FILE_NAME: &str = "evolution.json";

const VERSION: u64 = 1;

impl VersionedFile for Evolution {
    type Change = EvolutionChange;

    const MEANWHILE: &str = "You can go on voting meanwhile.";

    fn read(path: &Path) -> Result<Option<Self>, ReadError> {
        match versioned_json::read::<Self>(path, VERSION)? {
            Some(evolution) if !evolution.is_valid() => {
                Err(ReadError::Damaged("its values do not fit together".into()))
            }
            evolution => Ok(evolution),
        }
    }

    fn to_json(&self, _: &Path) -> io::Result<String> {
        #[derive(Serialize)]
        struct Versioned<'a> {
            version: u64,
            #[serde(flatten)]
            evolution: &'a Evolution,
        }

        Ok(serde_json::to_string(&Versioned { version: VERSION, evolution: self })?)
    }

    fn apply(&mut self, change: &EvolutionChange) -> Result<(), String> {
        Evolution::apply(self, change).map_err(|error| error.to_string())
    }
}
