//! A scene's settings, declared once for `--set`, `list`, the panel and recipes.

use std::collections::BTreeMap;

use fiddlehead_formats::{capitalised, excerpt, suggestion};

/// The values that a setting can take. Implement it to read values of your own.
#[warn(missing_docs)]
pub trait SettingKind: Sync + 'static {
    /// What the scene receives.
    type Value;

    /// Reads a value, or says what is wrong with it and what would do.
    ///
    /// # Errors
    /// If the text is no value of this kind.
    fn parse(&self, text: &str) -> Result<Self::Value, String>;

    /// How the panel edits it.
    fn control(&self) -> SettingControl;

    /// The built-in palettes that suit a value better than the scene's own, if any do.
    fn palettes(&self, _value: &Self::Value) -> Vec<&'static str> {
        Vec::new()
    }

    /// What the panel and the gallery call a value, if not by its word.
    fn title_of(&self, _value: &Self::Value) -> Option<String> {
        None
    }
}

/// How a setting is edited in the panel, and described by `list`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[warn(missing_docs)]
pub enum SettingControl {
    /// A slider over whole numbers.
    Whole {
        /// The least value.
        min: u64,
        /// The greatest value.
        max: u64,
    },
    /// A slider over all numbers.
    Number {
        /// The least value.
        min: f64,
        /// The greatest value.
        max: f64,
    },
    /// One of a few words.
    Choice(Vec<&'static str>),
    /// A list of angles, typed or dragged, that grows and shrinks by so many at a time.
    Angles(usize),
    /// Free text, of the form described.
    Text(&'static str),
    /// The same in several lines.
    Lines(&'static str),
    /// Another control, or the word `auto`.
    OrAuto(Box<SettingControl>),
}

#[warn(missing_docs)]
impl SettingControl {
    /// The values that it takes, in words.
    pub fn describe(&self) -> String {
        match self {
            Self::Whole { min, max } => format!("{min} to {max}"),
            Self::Number { min, max } => format!("{min} to {max}"),
            Self::Choice(words) => words.join(", "),
            Self::Angles(_) => "a list of angles in degrees".into(),
            Self::Text(form) | Self::Lines(form) => (*form).into(),
            Self::OrAuto(other) => format!("auto, or {}", other.describe()),
        }
    }
}

/// One setting of a scene. `--set`, `list`, the panel and recipes all come from its declaration.
///
/// ```
/// use fiddlehead::prelude::*;
///
/// const SIDES: Setting<Whole> = Setting::new("sides", Whole(3..=12), "5", "corners of the polygon");
/// const DEPTH: Setting<OrAuto<Whole>> = Setting::new("depth", OrAuto(Whole(0..=9)), "auto", "levels");
/// const SETTINGS: &[&dyn AnySetting] = &[&SIDES, &DEPTH];
/// ```
#[derive(Debug)]
#[warn(missing_docs)]
pub struct Setting<K> {
    label: SettingLabel,
    kind: K,
}

/// The parts of a [`Setting`] that do not depend on its kind.
#[derive(Debug, Clone, Copy)]
#[warn(missing_docs)]
pub struct SettingLabel {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub default: &'static str,
    #[doc(hidden)]
    pub help: &'static str,
    /// Settings that override this one while they are given.
    pub yields_to: &'static [&'static str],
    title: Option<&'static str>,
    #[doc(hidden)]
    pub is_featured: bool,
    #[doc(hidden)]
    pub role: SettingRole,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SettingRole {
    /// It says which figure is shown.
    Figure,
    /// It is one of the show's own, and says only how.
    Staging,
    /// It keeps the picture of an old recipe.
    Migration,
}

#[warn(missing_docs)]
impl SettingLabel {
    /// What the panel calls the setting.
    pub fn title(self) -> String {
        self.title.map_or_else(|| capitalised(&self.name.replace('-', " ")), String::from)
    }
}

#[warn(missing_docs)]
impl<K: SettingKind> Setting<K> {
    /// Declares a setting. `default` is written as a user would type it.
    pub const fn new(name: &'static str, kind: K, default: &'static str, help: &'static str) -> Self {
        Self {
            label: SettingLabel {
                name,
                default,
                help,
                yields_to: &[],
                title: None,
                is_featured: false,
                role: SettingRole::Figure,
            },
            kind,
        }
    }

    /// Names the settings that override this one, so that choosing it in the panel releases them.
    #[must_use]
    pub const fn yielding_to(mut self, names: &'static [&'static str]) -> Self {
        self.label.yields_to = names;
        self
    }

    /// Gives it a label of a word or two in the panel, in place of its name.
    #[must_use]
    pub const fn labelled(mut self, title: &'static str) -> Self {
        self.label.title = Some(title);
        self
    }

    /// Puts it at the top of the panel, where the others are folded away. If a scene features none, its first
    /// three are there.
    #[must_use]
    pub const fn featured(mut self) -> Self {
        self.label.is_featured = true;
        self
    }

    /// Leaves it out of `list`, and out of the panel unless a recipe has given it.
    #[must_use]
    pub const fn for_old_recipes(mut self) -> Self {
        self.label.role = SettingRole::Migration;
        self
    }

    pub(super) const fn for_staging(mut self) -> Self {
        self.label.role = SettingRole::Staging;
        self
    }

    /// Its name, as `--set` takes it.
    pub const fn name(&self) -> &'static str {
        self.label.name
    }

    /// An error that blames this setting.
    pub fn refuse(&self, reason: impl std::fmt::Display) -> SettingError {
        SettingError(format!("{}: {reason}", self.label.name))
    }

    pub(super) fn read(&self, text: &str) -> Result<K::Value, SettingError> {
        self.kind
            .parse(text.trim())
            .map_err(|reason| SettingError(format!("{}={}: {reason}", self.label.name, excerpt(text))))
    }
}

/// A [`Setting`] of any kind, so that a scene can list all of its own.
#[warn(missing_docs)]
pub trait AnySetting: Sync {
    #[doc(hidden)]
    fn label(&self) -> SettingLabel;
    #[doc(hidden)]
    fn control(&self) -> SettingControl;
    #[doc(hidden)]
    fn check(&self, text: &str) -> Result<(), SettingError>;
    #[doc(hidden)]
    fn palettes(&self, text: &str) -> Vec<&'static str>;
    #[doc(hidden)]
    fn title_of(&self, text: &str) -> String;
}

/// A setting's value as people would say it.
fn plain_word(text: &str) -> String {
    match text {
        "true" => "On".into(),
        "false" => "Off".into(),
        "auto" => "Automatic".into(),
        _ => capitalised(text),
    }
}

impl<K: SettingKind> AnySetting for Setting<K> {
    fn label(&self) -> SettingLabel {
        self.label
    }

    fn control(&self) -> SettingControl {
        self.kind.control()
    }

    fn check(&self, text: &str) -> Result<(), SettingError> {
        self.read(text).map(drop)
    }

    fn palettes(&self, text: &str) -> Vec<&'static str> {
        self.read(text).map(|value| self.kind.palettes(&value)).unwrap_or_default()
    }

    fn title_of(&self, text: &str) -> String {
        self.read(text).ok().and_then(|value| self.kind.title_of(&value)).unwrap_or_else(|| plain_word(text))
    }
}

/// Settings that a scene cannot play with. The message names the cause and the remedy.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
#[warn(missing_docs)]
pub struct SettingError(pub String);

/// Values by setting name, as typed.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Settings(pub BTreeMap<&'static str, String>);

impl Settings {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// The value that is given, or else the default.
    pub fn read<K: SettingKind>(&self, setting: &Setting<K>) -> Result<K::Value, SettingError> {
        setting.read(self.get(setting.name()).unwrap_or(setting.label.default))
    }

    pub fn with<K: SettingKind>(mut self, setting: &Setting<K>, value: impl ToString) -> Self {
        self.0.insert(setting.name(), value.to_string());
        self
    }

    /// These values, except where `stronger` has its own.
    pub fn under(mut self, stronger: &Self) -> Self {
        self.0.extend(stronger.0.clone());
        self
    }

    /// Adds a value after checking it against the declarations of `owner`.
    pub fn insert(
        &mut self,
        owner: &str,
        declared: &[&dyn AnySetting],
        name: &str,
        value: &str,
    ) -> Result<(), SettingError> {
        let wanted = name.trim().replace('_', "-");
        let Some(setting) =
            declared.iter().find(|setting| setting.label().name.eq_ignore_ascii_case(&wanted))
        else {
            let names = declared.iter().map(|setting| setting.label().name);
            return Err(SettingError(format!(
                "{owner} has no setting {:?}; {}",
                excerpt(name),
                suggestion(name, names)
            )));
        };
        setting.check(value)?;
        self.0.insert(setting.label().name, value.trim().to_owned());
        Ok(())
    }
}
