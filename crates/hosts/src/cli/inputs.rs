//! The files and the standard input that a command opens. A show may be started again when they are gone.

use std::{
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
    sync::LazyLock,
};

use bevy::math::UVec2;
use fiddlehead_formats::{Format, Picture, decode, palette::split_entry, png};
use tempfile::TempDir;

use super::args::PictureArgs;
use crate::live::handover::{self, InputCopy};

pub const STANDARD_INPUT: &str = "-";

pub fn standard_input() -> Result<&'static [u8], &'static io::Error> {
    static BYTES: LazyLock<io::Result<Vec<u8>>> = LazyLock::new(|| {
        if let Some((_, copy)) = handover::inputs().iter().find(|(path, _)| path == STANDARD_INPUT) {
            return Ok(copy.clone());
        }
        let mut bytes = Vec::new();
        io::stdin().take(decode::MAX_BYTES + 1).read_to_end(&mut bytes).map(|_| bytes)
    });
    BYTES.as_deref()
}

pub fn copies(targets: &[PathBuf], picture: &PictureArgs) -> Vec<InputCopy> {
    let copy = |argument: &Path| {
        let path = split_entry(argument).0;
        let bytes = match png::source(path) {
            _ if path == STANDARD_INPUT => standard_input().ok()?.into(),
            Ok(Some((recipe, Format::Recipe))) => smallest_picture(&recipe).ok()?,
            Ok(Some((flame, _))) => flame.into(),
            _ => decode::read_bytes(path).ok()?,
        };
        Some((path.into(), bytes))
    };
    let arguments = targets.iter().map(PathBuf::as_path).chain(picture.palette.as_deref().map(Path::new));
    arguments
        .filter(|path| *path == STANDARD_INPUT || split_entry(path).0.is_file())
        .filter_map(copy)
        .collect()
}

/// Only the recipe of a picture is ever read.
fn smallest_picture(recipe: &str) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    png::write(&mut bytes, &Picture { size: UVec2::ONE, pixels: vec![[0; 3]] }, recipe).map(|()| bytes)
}

/// Makes the arguments name copies of their files as they once were. The copies last as long as what is returned.
pub fn turn_to_copies(targets: &mut [PathBuf], picture: &mut PictureArgs) -> io::Result<TempDir> {
    let folder = TempDir::new()?;
    let mut palette = picture.palette.take().map(PathBuf::from);
    for (index, (path, bytes)) in
        handover::inputs().iter().enumerate().filter(|(_, (path, _))| path != STANDARD_INPUT)
    {
        let own_folder = folder.path().join(index.to_string());
        fs::create_dir(&own_folder)?;
        fs::write(own_folder.join(Path::new(path).file_name().unwrap_or_default()), bytes)?;
        for argument in
            targets.iter_mut().chain(&mut palette).filter(|argument| split_entry(argument).0 == path)
        {
            *argument = own_folder.join(argument.file_name().unwrap_or_default());
        }
    }
    picture.palette = palette.map(|path| path.to_string_lossy().into());
    Ok(folder)
}
