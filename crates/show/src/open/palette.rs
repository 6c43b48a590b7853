//! Opens a palette as a user gives it: by name, as colours, or in a file.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy::color::{ColorToPacked, Srgba};
use fiddlehead_draw::Palette;
use fiddlehead_formats::{
    Format, PaletteFormat, Rgb, excerpt,
    fractint::Entry,
    palette::{
        ENTRY_MARK,
        ground::{Grounded, PoorGround},
        hex, split_entry,
    },
    suggestion,
};

use super::input::{FileText, OpenError, Origin, is_path};

#[derive(Clone)]
pub struct OpenedPalette {
    pub palette: Arc<Palette>,
    /// What the user may not expect of it.
    pub warnings: Vec<String>,
}

impl OpenedPalette {
    fn new(name: String, colours: &[Rgb], poor_ground: PoorGround) -> Self {
        let Grounded { ground, stops, remark } = Grounded::new(colours, poor_ground);
        let colour = Srgba::from_u8_array_no_alpha;
        let palette = Palette::new(name, colour(ground), stops.into_iter().map(colour).collect());
        let warnings =
            Vec::from_iter(remark.map(|remark| format!("palette {}: {remark}", palette.short_name())));
        Self { palette: palette.into(), warnings }
    }

    pub fn typed(text: &str) -> Result<Self, String> {
        Ok(Self::new(Palette::UNNAMED.into(), &hex::read_typed(text)?, PoorGround::Keep))
    }
}

#[derive(Debug, thiserror::Error)]
pub enum PaletteError {
    #[error("{0}")]
    Typed(String),
    #[error(transparent)]
    File(#[from] OpenError),
}

/// What `--palette` and the settings file take. `auto` is `None`: each scene chooses.
pub fn find(text: &str) -> Result<Option<OpenedPalette>, PaletteError> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(None);
    }
    let opened = match Palette::find(text) {
        Ok(palette) => Ok(OpenedPalette { palette, warnings: Vec::new() }),
        Err(_) if is_path(text.as_ref()) => Ok(PaletteFile::read(text.as_ref())?.chosen()?),
        Err(_) if hex::is_typed_list(text) => OpenedPalette::typed(text),
        Err(unknown) => Err(unknown),
    };
    opened.map(Some).map_err(PaletteError::Typed)
}

pub fn is_palette_file(path: &Path) -> bool {
    FileText::read(path).is_ok_and(|file| matches!(file.format, Some(Format::Palette(_))))
}

/// An entry of a file, with its name.
pub type ListedPalette<'a> = (&'a str, Result<OpenedPalette, OpenError>);

pub struct PaletteFile {
    path: PathBuf,
    is_pasted: bool,
    pub format: PaletteFormat,
    /// Never empty.
    entries: Vec<Entry<Vec<Rgb>>>,
    /// The entry that was asked for.
    pub wanted: Option<String>,
}

impl PaletteFile {
    pub fn read(path: &Path) -> Result<Self, OpenError> {
        let refuse = |what| OpenError::new(path, format!("this is not a palette{what}"));
        match FileText::read(path)? {
            FileText { text, .. } if text.trim().is_empty() => Err(OpenError::new(path, "it is empty")),
            FileText { text, format: Some(Format::Palette(format)), .. } => {
                Self::of_text(Origin::File(path), &text, format)
            }
            // Any rows of numbers look like a table or a list.
            FileText {
                format: None | Some(Format::Table | Format::Angles | Format::SpaceAngles), ..
            } => Err(refuse(
                "; it needs two or more lines that are each a colour, such as 20 60 200 or #143cc8".into(),
            )),
            FileText { format: Some(other), .. } => Err(refuse(format!(", but {}", other.name()))),
        }
    }

    pub fn of_text(origin: Origin, text: &str, format: PaletteFormat) -> Result<Self, OpenError> {
        let (path, wanted) = split_entry(origin.label());
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let entries = format.read(text, &name).map_err(|error| OpenError::new(path, error))?;
        Ok(Self {
            path: path.into(),
            is_pasted: origin == Origin::Clipboard,
            format,
            entries,
            wanted: wanted.map(String::from),
        })
    }

    /// Each entry; or only the wanted one, if there is one.
    pub fn listed(&self) -> Result<Vec<ListedPalette<'_>>, OpenError> {
        let entries = self.wanted_entry()?.map_or(&self.entries[..], std::slice::from_ref);
        Ok(entries.iter().map(|entry| (&*entry.name, self.open(entry))).collect())
    }

    /// The wanted entry, or else the first that works.
    pub fn chosen(&self) -> Result<OpenedPalette, OpenError> {
        let first = self.entries.iter().find(|entry| entry.content.is_ok()).unwrap_or(&self.entries[0]);
        let mut opened = self.open(self.wanted_entry()?.unwrap_or(first))?;
        if self.wanted.is_none() && self.entries.len() > 1 && self.is_pasted {
            opened.warnings.push(format!(
                "this is {}, the first of {} gradients",
                first.name,
                self.entries.len()
            ));
        } else if self.wanted.is_none() && self.entries.len() > 1 {
            let file = self.path.file_name().unwrap_or_default().display();
            opened.warnings.push(format!(
                "{file} has {} gradients, and this is {}; name another as {file}{ENTRY_MARK}NAME",
                self.entries.len(),
                first.name
            ));
        }
        Ok(opened)
    }

    fn wanted_entry(&self) -> Result<Option<&Entry<Vec<Rgb>>>, OpenError> {
        let Some(wanted) = &self.wanted else { return Ok(None) };
        // Ultra Fractal writes the spaces of a name as underscores.
        let plain = |name: &str| excerpt(name.trim()).to_lowercase().replace('_', " ");
        let found = self.entries.iter().find(|entry| plain(&entry.name) == plain(wanted));
        found.map(Some).ok_or_else(|| {
            let choices = suggestion(wanted, self.entries.iter().map(|entry| &*entry.name));
            OpenError::new(&self.path, format!("there is no gradient {:?}; {choices}", excerpt(wanted)))
        })
    }

    /// A palette is named by its full path, so that it can be found again from any folder.
    fn open(&self, entry: &Entry<Vec<Rgb>>) -> Result<OpenedPalette, OpenError> {
        let colours = entry.content.as_ref().map_err(|error| OpenError::new(&self.path, error))?;
        let mut name = std::path::absolute(&self.path).as_ref().unwrap_or(&self.path).display().to_string();
        if self.is_pasted {
            name = Palette::UNNAMED.into();
        } else if self.entries.len() > 1 {
            name = format!("{name}{ENTRY_MARK}{}", entry.name);
        }
        let is_fractint = self.format == PaletteFormat::Fractint;
        let mut opened = OpenedPalette::new(
            name,
            colours,
            if is_fractint { PoorGround::Keep } else { PoorGround::Replace },
        );
        let located = |warning| format!("palette {}: {warning}", opened.palette.short_name());
        opened.warnings.splice(0..0, entry.warnings.iter().map(located).collect::<Vec<_>>());
        Ok(opened)
    }
}
