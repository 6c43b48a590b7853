//! Where the platform keeps a user's files.

use std::path::PathBuf;

use directories::ProjectDirs;

fn project() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "fiddlehead")
}

pub fn evolution_file() -> Option<PathBuf> {
    Some(project()?.data_dir().join("evolution.json"))
}
