//! The file of the figures that a viewer has starred. `docs/playing.md` describes it.

use std::{io, path::Path};

use serde::{Deserialize, Serialize};

use super::versioned_json::{self, ReadError};

/// In the user's data folder.
pub const FILE_NAME: &str = "stars.json";

const VERSION: u64 = 1;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredStar {
    pub name: String,
    /// It has a version of its own, so a star lasts as long as any other recipe.
    pub recipe: String,
}

#[derive(Serialize, Deserialize)]
struct StarsFile {
    version: u64,
    stars: Vec<StoredStar>,
}

/// There are none if there is no such file yet.
pub fn read(path: &Path) -> Result<Vec<StoredStar>, ReadError> {
    Ok(versioned_json::read(path, VERSION)?.map_or(Vec::new(), |file: StarsFile| file.stars))
}

pub fn to_json(stars: Vec<StoredStar>) -> io::Result<String> {
    Ok(serde_json::to_string_pretty(&StarsFile { version: VERSION, stars })? + "\n")
}
