//! The settings file. `docs/settings.md` describes it.

mod monitors;

use std::{
    io,
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use serde::Deserialize;
use toml::Spanned;
use toml_edit::{Array, DocumentMut, Value};

pub use self::monitors::{MonitorChoice, MonitorMode};
use fiddlehead_platform::storage;

use crate::{TomlError, decode, excerpt, lenient_toml, suggestion};

/// Version 2 adds `renderer` and `monitors`. From version 3 on, `palette` may be colours or any kind of palette file.
/// Version 4 adds `starred`, and `each` for `monitors`. Version 5 adds `keys`, and version 6 the names of monitors.
const VERSION: u64 = 6;
pub const SECONDS_RANGE: RangeInclusive<f64> = 1.0..=86_400.0;
pub const FPS_RANGE: RangeInclusive<u32> = 1..=240;

/// Which renderer the user asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum RendererChoice {
    #[default]
    Auto,
    Cpu,
    Gpu,
}

impl Keyword for RendererChoice {
    const ALL: &[(&str, Self)] = &[("auto", Self::Auto), ("cpu", Self::Cpu), ("gpu", Self::Gpu)];
}

/// A preference that is one of a few words.
pub trait Keyword: Copy + PartialEq + Send + Sync + 'static {
    const ALL: &'static [(&'static str, Self)];

    fn word(self) -> &'static str {
        Self::ALL.iter().find(|(_, value)| *value == self).map_or("", |(word, _)| word)
    }

    fn from_word(text: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|(word, _)| word.eq_ignore_ascii_case(text.trim()));
        let words = || Self::ALL.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(", ");
        found.map(|(_, value)| *value).ok_or_else(|| format!("{:?} is none of {}", excerpt(text), words()))
    }
}

/// How the user likes the show. `None` leaves a choice to the program.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Preferences {
    /// The scenes of the tour.
    pub scenes: Option<Vec<String>>,
    /// Whether it plays only the figures that have a star.
    pub starred: Option<bool>,
    /// Seconds on each.
    pub seconds: Option<f64>,
    pub palette: Option<String>,
    pub captions: Option<bool>,
    pub fps: Option<u32>,
    pub calm: Option<bool>,
    pub renderer: Option<RendererChoice>,
    pub monitors: Option<MonitorChoice>,
    /// Whether a few keys steer the screensaver, and do not end it.
    pub keys: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PreferencesFile {
    #[serde(rename = "version", default, deserialize_with = "lenient_toml::version")]
    _version: u64,
    scenes: Option<Vec<Spanned<String>>>,
    starred: Option<bool>,
    seconds: Option<Spanned<f64>>,
    palette: Option<Spanned<TextOrList>>,
    captions: Option<bool>,
    fps: Option<Spanned<u32>>,
    calm: Option<bool>,
    renderer: Option<Spanned<String>>,
    monitors: Option<Spanned<TextOrList>>,
    keys: Option<bool>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a name or a list, in quotes")]
enum TextOrList {
    Text(String),
    List(Vec<String>),
}

impl TextOrList {
    fn joined(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::List(parts) => parts.join(","),
        }
    }
}

impl Preferences {
    /// These, except where `stronger` has its own.
    pub fn under(self, stronger: Self) -> Self {
        Self {
            scenes: stronger.scenes.or(self.scenes),
            starred: stronger.starred.or(self.starred),
            seconds: stronger.seconds.or(self.seconds),
            palette: stronger.palette.or(self.palette),
            captions: stronger.captions.or(self.captions),
            fps: stronger.fps.or(self.fps),
            calm: stronger.calm.or(self.calm),
            renderer: stronger.renderer.or(self.renderer),
            monitors: stronger.monitors.or(self.monitors),
            keys: stronger.keys.or(self.keys),
        }
    }

    /// Also returns the mistakes, each of which costs only its own setting. `check_palette` says what is wrong with a
    /// palette's name, if anything. The error is for a file of a newer version.
    pub fn parse(
        text: &str,
        scenes: &[&str],
        check_palette: impl Fn(&str) -> Result<(), String>,
    ) -> Result<(Self, Vec<TomlError>), TomlError> {
        let (values, mistakes, _) = Self::sift(text, scenes, check_palette)?;
        Ok((values, mistakes))
    }

    /// The same, with the text less the settings that have a mistake.
    fn sift(
        text: &str,
        scenes: &[&str],
        check_palette: impl Fn(&str) -> Result<(), String>,
    ) -> Result<(Self, Vec<TomlError>, String), TomlError> {
        let text = lenient_toml::tidy(text);
        let (mut values, mut mistakes, mut sound) = (Self::default(), Vec::new(), String::new());
        for (lines_before, statement) in lenient_toml::statements(&text) {
            let mut own_mistakes = Vec::new();
            let read = Self::read(statement, scenes, &check_palette, &mut own_mistakes);
            let is_repeat = || format!("{sound}{statement}").parse::<DocumentMut>().is_err();
            match read {
                Err(error @ TomlError::Newer(_)) => return Err(error),
                Err(mistake) => own_mistakes.push(mistake),
                Ok(_) if is_repeat() => {
                    own_mistakes.push(TomlError::at(statement, 0, "an earlier line has set this"))
                }
                Ok(own) => (values, sound) = (values.under(own), sound + statement + "\n"),
            }
            mistakes.extend(own_mistakes.into_iter().map(|mistake| mistake.after_lines(lines_before)));
        }
        Ok((values, mistakes, sound))
    }

    /// A wrong name among the scenes costs only that name, and is added to `mistakes`.
    fn read(
        text: &str,
        scenes: &[&str],
        check_palette: impl Fn(&str) -> Result<(), String>,
        mistakes: &mut Vec<TomlError>,
    ) -> Result<Self, TomlError> {
        let file: PreferencesFile = lenient_toml::parse(text, VERSION)?;
        let scene = |name: Spanned<String>| {
            let known = scenes.iter().find(|scene| scene.eq_ignore_ascii_case(name.get_ref().trim()));
            let cause = || {
                format!(
                    "there is no scene {:?}; {}",
                    excerpt(name.get_ref()),
                    suggestion(name.get_ref(), scenes.iter().copied())
                )
            };
            known
                .map(|&scene| scene.to_owned())
                .ok_or_else(|| TomlError::at(text, name.span().start, cause()))
        };
        let palette = |value: Spanned<TextOrList>| {
            let palette = value.get_ref().joined();
            check_palette(&palette)
                .map(|()| palette)
                .map_err(|cause| TomlError::at(text, value.span().start, cause))
        };
        let monitors = |value: Spanned<TextOrList>| {
            value
                .get_ref()
                .joined()
                .parse()
                .map_err(|cause: String| TomlError::at(text, value.span().start, cause))
        };
        let names = file.scenes.into_iter().flatten();
        let names: Vec<_> =
            names.filter_map(|name| scene(name).map_err(|mistake| mistakes.push(mistake)).ok()).collect();
        Ok(Self {
            scenes: Some(names).filter(|names| !names.is_empty()),
            keys: file.keys,
            starred: file.starred,
            seconds: within(text, file.seconds, &SECONDS_RANGE)?,
            palette: file.palette.map(palette).transpose()?,
            captions: file.captions,
            fps: within(text, file.fps, &FPS_RANGE)?,
            calm: file.calm,
            renderer: keyword(text, file.renderer)?,
            monitors: file.monitors.map(monitors).transpose()?,
        })
    }

    /// Updates the file, keeping its comments. One with a mistake is first copied aside, and its new name returned.
    pub async fn save(
        &self,
        path: &Path,
        scenes: &[&str],
        check_palette: impl Fn(&str) -> Result<(), String>,
    ) -> io::Result<Option<PathBuf>> {
        let text = match decode::read_bytes(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
            bytes => decode::text(&bytes?),
        };
        let (_, mistakes, sound) = Self::sift(&text, scenes, check_palette).map_err(io::Error::other)?;
        let mut document: DocumentMut = sound.parse().map_err(io::Error::other)?;
        let aside =
            if mistakes.is_empty() { None } else { Some(storage::copy_aside(path, "broken.toml").await?) };

        let values: [(&str, Option<Value>); 11] = [
            ("version", Some((VERSION as i64).into())),
            ("scenes", self.scenes.as_ref().map(|scenes| scenes.iter().collect::<Array>().into())),
            ("starred", self.starred.filter(|&is_on| is_on).map(Value::from)),
            ("seconds", self.seconds.map(Value::from)),
            ("palette", self.palette.as_ref().map(Value::from)),
            ("captions", self.captions.map(Value::from)),
            ("fps", self.fps.map(|fps| i64::from(fps).into())),
            ("calm", self.calm.map(Value::from)),
            ("renderer", self.renderer.map(|choice| choice.word().into())),
            ("monitors", self.monitors.as_ref().map(|choice| choice.to_string().into())),
            ("keys", self.keys.filter(|&is_on| is_on).map(Value::from)),
        ];
        for (key, value) in values {
            let Some(mut value) = value else {
                document.remove(key);
                continue;
            };
            if let Some(before) = document.get(key).and_then(|item| item.as_value()) {
                *value.decor_mut() = before.decor().clone();
            }
            document[key] = value.into();
        }
        storage::replace(path, &document.to_string()).await.map(|()| aside)
    }
}

fn keyword<T: Keyword>(text: &str, word: Option<Spanned<String>>) -> Result<Option<T>, TomlError> {
    let read = |word: Spanned<String>| {
        T::from_word(word.get_ref()).map_err(|cause| TomlError::at(text, word.span().start, cause))
    };
    word.map(read).transpose()
}

fn within<T: PartialOrd + std::fmt::Display>(
    text: &str,
    value: Option<Spanned<T>>,
    range: &RangeInclusive<T>,
) -> Result<Option<T>, TomlError> {
    match value {
        Some(value) if !range.contains(value.get_ref()) => Err(TomlError::at(
            text,
            value.span().start,
            format!("expected a number from {} to {}", range.start(), range.end()),
        )),
        value => Ok(value.map(Spanned::into_inner)),
    }
}

#[cfg(test)]
mod tests;
