//! The kinds of file that can be written.

use std::path::Path;

use fiddlehead_formats::{ffmpeg::Container, suggestion};

use crate::HostError;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Png,
    Jpeg,
    Svg,
    Csv,
    Flame,
    Gif,
    Video(Container),
}

const FORMATS: [(&str, Format); 10] = [
    (".png", Format::Png),
    (".jpg", Format::Jpeg),
    (".jpeg", Format::Jpeg),
    (".svg", Format::Svg),
    (".csv", Format::Csv),
    (".flam3", Format::Flame),
    (".flame", Format::Flame),
    (".gif", Format::Gif),
    (".mp4", Format::Video(Container::Mp4)),
    (".webm", Format::Video(Container::Webm)),
];

impl Format {
    pub fn of(path: &Path) -> Result<Self, HostError> {
        let ending = format!(".{}", path.extension().unwrap_or_default().to_string_lossy().to_lowercase());
        FORMATS.iter().find(|format| format.0 == ending).map(|format| format.1).ok_or_else(|| {
            let choices = suggestion(&ending, FORMATS.map(|format| format.0));
            HostError::Unsupported(format!(
                "the ending of {} names no format that can be written; {choices}",
                path.display()
            ))
        })
    }

    pub fn has_transparency(self) -> bool {
        matches!(self, Self::Png | Self::Svg | Self::Video(Container::Webm))
    }

    pub fn is_film(self) -> bool {
        matches!(self, Self::Gif | Self::Video(_))
    }
}
