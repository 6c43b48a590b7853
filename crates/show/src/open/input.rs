//! Where an input came from, and why it cannot be used.

use std::{
    io,
    path::{Path, PathBuf},
};

use fiddlehead_formats::{
    Format, PaletteFormat, decode,
    palette::{binary, split_entry},
    png, recognise,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin<'a> {
    File(&'a Path),
    Clipboard,
    Link,
}

impl<'a> Origin<'a> {
    /// What messages call it.
    pub fn label(self) -> &'a Path {
        match self {
            Self::File(path) => path,
            Self::Clipboard => "The pasted text".as_ref(),
            Self::Link => "The link".as_ref(),
        }
    }

    /// The name of a figure that has none of its own.
    pub fn stem(self) -> Option<String> {
        let Self::File(path) = self else { return None };
        Some(path.file_stem().unwrap_or_default().to_string_lossy().into())
    }

    pub fn error(self, cause: impl ToString) -> OpenError {
        OpenError::new(self.label(), cause)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct OpenError {
    path: PathBuf,
    cause: String,
}

impl OpenError {
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.into(), cause: cause.to_string() }
    }

    pub fn unreadable(path: &Path, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::new(path, "there is no such file; check the path"),
            _ => Self::new(path, format!("it cannot be read: {error}")),
        }
    }
}

/// A file's text and what that is. The text of a picture is the recipe or the flame that it carries.
pub struct FileText {
    pub text: String,
    pub format: Option<Format>,
    pub is_picture: bool,
}

impl FileText {
    /// `path` may end in the name of a gradient.
    pub fn read(path: &Path) -> Result<Self, OpenError> {
        const NO_RECIPE: &str = "it carries no recipe; only pictures that Fiddlehead or flam3 wrote, and no editor stripped, can be opened";

        let path = split_entry(path).0;
        let unreadable = |error| OpenError::unreadable(path, &error);
        if png::is_png(path).map_err(unreadable)? {
            let (text, format) =
                png::source(path).map_err(unreadable)?.ok_or_else(|| OpenError::new(path, NO_RECIPE))?;
            return Ok(Self { text, format: Some(format), is_picture: true });
        }
        Self::of_bytes(&decode::read_bytes(path).map_err(unreadable)?, Some(path))
            .map_err(|cause| OpenError::new(path, cause))
    }

    pub fn of_bytes(bytes: &[u8], path: Option<&Path>) -> Result<Self, &'static str> {
        if let Some(text) = binary::as_text(bytes, path) {
            return Ok(Self {
                text: text?,
                format: Some(Format::Palette(PaletteFormat::Hex)),
                is_picture: false,
            });
        }
        let text = decode::text(bytes);
        Ok(Self { format: recognise::format(&text, path), text, is_picture: false })
    }
}

/// Whether a word that names no scene or palette is meant as a file.
pub fn is_path(word: &Path) -> bool {
    word.extension().is_some() || word.components().count() > 1 || word.is_file()
}
