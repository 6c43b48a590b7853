//! How a scene says which texts it opens: files, pastes and drops.

use std::path::PathBuf;

use bevy::math::UVec2;
use fiddlehead_formats::{Format, fractint::Entry};

use crate::{Choice, SceneRegistry, Setting, SettingError, Settings};

/// What a scene makes of a user's own text. Start from [`Opener::NONE`].
#[derive(Debug, Clone, Copy)]
#[warn(missing_docs)]
pub struct Opener {
    /// Of two scenes that open a format, the one that was added later gets it.
    pub formats: &'static [Format],
    /// Turns a text in one of those formats into settings.
    pub read: fn(OpenedText) -> Result<Found, String>,
    /// The settings that tell a user what was made of the text, in order.
    pub summary: &'static [SummaryPart],
    /// Whether an entry can be played, if that is quicker to tell than by preparing the scene.
    pub check: fn(&Settings) -> Option<Result<(), SettingError>>,
    /// What `list` shows beside an entry's name.
    pub detail: fn(&Settings) -> Option<EntryDetail>,
    /// The size of the picture that an entry asks for.
    pub picture_size: fn(&Settings) -> Option<UVec2>,
    /// Whether entries bring their own colours, and so get no palette by their name.
    pub has_colours: bool,
    /// Saved figures that a word on the command line opens.
    pub collection: Option<Collection>,
}

#[warn(missing_docs)]
impl Opener {
    /// A scene lists this if its entries can have a [`shortfall`](Entry::shortfall). Those play only while it is on.
    pub const APPROXIMATE: Setting<Choice<bool>> = Setting::new(
        "approximate",
        Choice(&[("false", false), ("true", true)]),
        "false",
        "whether a file that needs something which Fiddlehead lacks is drawn as far as it can be, and not refused",
    );

    /// What to tell a user of something with this shortfall, while [`APPROXIMATE`](Self::APPROXIMATE) is off.
    pub fn refusal(shortfall: &str) -> String {
        format!("{shortfall}; --set approximate=true draws what it can")
    }

    /// It opens nothing.
    pub const NONE: Self = Self {
        formats: &[],
        read: |_| Ok(Found::Entries(Vec::new())),
        summary: &[],
        check: |_| None,
        detail: |_| None,
        picture_size: |_| None,
        has_colours: false,
        collection: None,
    };
}

/// A text whose format has been recognised.
#[derive(Debug, Clone, Copy)]
pub struct OpenedText<'a> {
    /// All of it.
    pub text: &'a str,
    /// What it is meant to be, though it may have mistakes.
    pub format: Format,
    /// The name of its file without the ending, or `None` if it was pasted.
    pub file_stem: Option<&'a str>,
}

/// The figures in a text.
pub enum Found {
    /// One that has to play, with remarks on what was assumed.
    One(Settings, Vec<String>),
    /// One with a mistake keeps its place, so that a file can be mended while it is open.
    Entries(Vec<Entry<Settings>>),
}

/// Figures that a scene gathers from the user's data.
#[derive(Debug, Clone, Copy)]
pub struct Collection {
    /// What the command line calls it.
    pub names: &'static [&'static str],
    /// Reads it.
    pub gather: fn(&SceneRegistry) -> Result<Gathered, String>,
}

/// What a [`Collection`] holds.
pub struct Gathered {
    /// For messages.
    pub file: PathBuf,
    /// Its figures.
    pub entries: Vec<Entry<Settings>>,
    /// What had to be left out.
    pub remarks: Vec<String>,
}

/// What tells an entry from others, besides its name.
#[derive(Debug, Clone, PartialEq)]
pub enum EntryDetail {
    /// A list of them.
    Angles(String),
    /// In one turn of a turtle.
    Degrees(f64),
}

/// A setting that tells what a user's own figure is, by its name and its form.
#[derive(Debug, Clone, Copy)]
pub enum SummaryPart {
    /// It holds the figure. There is no summary unless one of these is given.
    Defining(&'static str, ValueForm),
    /// It only says more.
    Describing(&'static str, ValueForm),
}

/// How a value is laid out for people, and written as JSON.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueForm {
    /// One line of text.
    Word,
    /// Several.
    Lines,
    /// One number.
    Number,
    /// One angle.
    Degrees,
    /// A list.
    Numbers,
    /// A row of coefficients and a weight on each line.
    Maps,
}
