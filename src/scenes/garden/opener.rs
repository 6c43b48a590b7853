//! The garden's settings for an L-system from a file or from the clipboard.

use fiddlehead::{
    Opener, SettingError, TextReading,
    formats::{
        Format, ParseError,
        fractint::{
            self, Entry,
            lsystem::{DRAWING_LETTERS, Definition},
        },
        system_text,
    },
    maths::lsystem::{Letters, Notation, Rules, TextFeatures, error::LSystemError, system::LSystem},
    show::{
        EntryDetail, Found, OpenedText, Settings,
        SummaryPart::{Defining, Describing},
        ValueForm,
    },
};

use super::settings::{ANGLE, AXIOM, DRAW, HEADING, NOTATION, ORDER, RULES, refusal};

pub const OPENER: Opener = Opener {
    formats: &[Format::SystemEntries, Format::System],
    read,
    summary: &[
        Defining(AXIOM.name(), ValueForm::Word),
        Defining(RULES.name(), ValueForm::Lines),
        Describing(ANGLE.name(), ValueForm::Degrees),
        Describing(ORDER.name(), ValueForm::Number),
        Describing(NOTATION.name(), ValueForm::Word),
    ],
    check: check_entry,
    detail: |settings| entry_degrees(settings).map(EntryDetail::Degrees),
    ..Opener::NONE
};

fn read(OpenedText { text, format, file_stem }: OpenedText) -> Result<Found, String> {
    if format == Format::SystemEntries {
        let entries = fractint::lsystem::read(text).map_err(|error| error.to_string())?.into_iter();
        return Ok(Found::Entries(entries.map(|entry| entry.map(settings_for_entry)).collect()));
    }
    match (file_stem, settings_for_text(text)) {
        (Some(name), read) => Ok(Found::Entries(vec![as_entry(name.into(), read)])),
        (None, Ok((settings, remarks))) => Ok(Found::One(settings, remarks)),
        (None, Err(error)) => Err(error.to_string()),
    }
}

/// The settings that draw a Fractint entry.
fn settings_for_entry(Definition { angle, axiom, rules }: Definition) -> Settings {
    // In brackets, an axiom draws the same but is not read as the word `auto`.
    let axiom = if axiom == "AUTO" { "[AUTO]" } else { &axiom };
    Settings::default()
        .with(&AXIOM, axiom)
        .with(&RULES, rules)
        .with(&NOTATION, "fractint")
        .with(&ANGLE, angle)
        .with(&DRAW, DRAWING_LETTERS)
        .with(&HEADING, 0)
}

/// The settings that draw a whole system as it is printed, and remarks on what had to be assumed.
///
/// Where the two notations differ, arrows are taken as a sign of the book's.
fn settings_for_text(text: &str) -> Result<(Settings, Vec<String>), LSystemError> {
    const UP: f64 = 90.0;

    let source = &system_text::read(text, TextReading::Auto, "")?.source;
    let given = &source.options;
    // A setting with no rules would draw the letter F.
    if source.rules.is_empty() && source.error.is_none() && given.axiom.is_none() {
        return Err(LSystemError::Empty);
    }
    let mut system = LSystem::read(source, given.clone(), None)?;
    let mut settings = Settings::default().with(&RULES, text.trim_end());
    let mut remarks = Vec::new();
    if system.is_ambiguous && source.rules.iter().all(|rule| !rule.is_equation) {
        system = LSystem::read(source, given.clone(), Some(Notation::Book))?;
        settings = settings.with(&NOTATION, "book");
        remarks.push(
            "it is read in the book's notation unless you set notation=fractint, which draws another figure"
                .into(),
        );
    }
    if let (None, Some(assumed)) = (&given.axiom, &system.options.axiom) {
        settings = settings.with(&AXIOM, assumed.text());
    }
    let features = TextFeatures::new(source, given);
    if given.heading.is_none() && features.has_any("[") {
        settings = settings.with(&HEADING, UP);
    }
    if given.angle.is_none() && features.turns_by_the_angle() {
        remarks.push("it gives no angle, so that is 90°".into());
    }
    Ok((settings, remarks))
}

/// What [`settings_for_text`] made of a file, as its only entry.
fn as_entry(name: String, read: Result<(Settings, Vec<String>), LSystemError>) -> Entry<Settings> {
    let warnings = read.as_ref().map(|(_, remarks)| remarks.clone()).unwrap_or_default();
    let content = read.map(|(settings, _)| settings).map_err(|error| match error {
        LSystemError::Syntax { position, cause } => {
            ParseError::new(position.line as usize, format!("column {}: {cause}", position.column))
        }
        _ => ParseError::new(1, error),
    });
    Entry { warnings, ..Entry::alone(name, content) }
}

/// The degrees in one turn of a Fractint entry, whose own `Angle` counts the turns in a circle.
fn entry_degrees(settings: &Settings) -> Option<f64> {
    settings.get(ANGLE.name())?.parse().ok()
}

/// Whether the settings of a Fractint entry draw anything, without choosing an order or growing the figure.
/// `None` for any other settings.
fn check_entry(settings: &Settings) -> Option<Result<(), SettingError>> {
    let angle = entry_degrees(settings)?;
    let axiom = settings.get(AXIOM.name())?.into();
    let system = Rules::parse(settings.get(RULES.name())?)
        .and_then(|rules| Definition { angle, axiom, rules }.system());
    Some(system.and_then(|system| system.check_any()).map_err(refusal))
}
