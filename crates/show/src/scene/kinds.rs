//! The kinds of value that settings take.

use std::ops::RangeInclusive;

use fiddlehead_formats::{link, suggestion};
use fiddlehead_maths::{Angles, AnglesError};

use crate::{SettingControl, SettingKind};

/// A whole number in a range.
#[derive(Debug)]
#[warn(missing_docs)]
pub struct Whole(pub RangeInclusive<u32>);

impl SettingKind for Whole {
    type Value = u32;

    fn parse(&self, text: &str) -> Result<u32, String> {
        let min = *self.0.start();
        let max = *self.0.end();
        // Read as a float, so that 1e6 works and a huge number is too large rather than no number.
        match text.replace('_', "").parse::<f64>() {
            Ok(number) if number > f64::from(max) => {
                Err(format!("too large; the highest that fits is {max}"))
            }
            Ok(number) if number >= f64::from(min) && number.fract() == 0.0 => Ok(number as u32),
            _ => Err(format!("expected a whole number from {min} to {max}")),
        }
    }

    fn control(&self) -> SettingControl {
        SettingControl::Whole { min: (*self.0.start()).into(), max: (*self.0.end()).into() }
    }
}

/// Any number in a range.
#[derive(Debug)]
#[warn(missing_docs)]
pub struct Number(pub RangeInclusive<f64>);

impl SettingKind for Number {
    type Value = f64;

    fn parse(&self, text: &str) -> Result<f64, String> {
        let number = text.replace('−', "-").trim_end_matches('°').parse().ok();
        number.filter(|number| self.0.contains(number)).ok_or_else(|| {
            let hint = if text.contains(',') { ", with a decimal point and no comma" } else { "" };
            format!("expected a number from {} to {}{hint}", self.0.start(), self.0.end())
        })
    }

    fn control(&self) -> SettingControl {
        SettingControl::Number { min: *self.0.start(), max: *self.0.end() }
    }
}

/// One of a few words, each standing for a value.
#[derive(Debug)]
#[warn(missing_docs)]
pub struct Choice<T: 'static>(pub &'static [(&'static str, T)]);

impl<T: Copy + Sync> SettingKind for Choice<T> {
    type Value = T;

    fn parse(&self, text: &str) -> Result<T, String> {
        let other_spelling = match &*text.to_ascii_lowercase() {
            "on" | "yes" | "1" => "true",
            "off" | "no" | "0" => "false",
            "color" => "colour",
            "gray" => "grey",
            _ => text,
        };
        choose(other_spelling, self.0.iter().copied()).or_else(|_| choose(text, self.0.iter().copied()))
    }

    fn control(&self) -> SettingControl {
        SettingControl::Choice(self.0.iter().map(|choice| choice.0).collect())
    }
}

fn choose<T>(text: &str, choices: impl Iterator<Item = (&'static str, T)> + Clone) -> Result<T, String> {
    let found = choices.clone().find(|(word, _)| word.eq_ignore_ascii_case(text));
    found.map(|(_, value)| value).ok_or_else(|| suggestion(text, choices.map(|(word, _)| word)))
}

/// Something with a name by which a user can choose it.
#[warn(missing_docs)]
pub trait Named: Sync + 'static {
    /// The word that chooses it.
    fn name(&self) -> &str;

    /// What the panel and the gallery call it, if not by that word.
    fn full_name(&self) -> Option<&str> {
        None
    }

    /// The built-in palettes that suit it, if not the scene's own. The first is its default.
    fn palettes(&self) -> Vec<&str> {
        Vec::new()
    }
}

/// One of the items that a function lists, chosen by name.
#[warn(missing_docs)]
pub struct Preset<T: 'static>(pub fn() -> &'static [T]);

impl<T: Named> SettingKind for Preset<T> {
    type Value = &'static T;

    fn parse(&self, text: &str) -> Result<&'static T, String> {
        choose(text, self.0().iter().map(|preset| (preset.name(), preset)))
    }

    fn control(&self) -> SettingControl {
        SettingControl::Choice(self.0().iter().map(Named::name).collect())
    }

    fn palettes(&self, &preset: &&'static T) -> Vec<&'static str> {
        preset.palettes()
    }

    fn title_of(&self, preset: &&'static T) -> Option<String> {
        preset.full_name().map(String::from)
    }
}

/// A list of angles, which the panel adds to and takes from `group` at a time.
#[derive(Debug)]
pub struct AngleList {
    pub group: usize,
}

impl SettingKind for AngleList {
    type Value = Angles;

    fn parse(&self, text: &str) -> Result<Angles, String> {
        link::geom3d_angles(text)
            .as_deref()
            .unwrap_or(text)
            .parse::<Angles>()
            .map_err(|error| error.to_string())
    }

    fn control(&self) -> SettingControl {
        SettingControl::Angles(self.group)
    }
}

/// Reads angle lists that have `|` between them.
pub fn angle_lists(text: &str) -> Result<Vec<Angles>, AnglesError> {
    text.split('|').filter(|list| !list.trim().is_empty()).map(str::parse).collect()
}

/// Any text of the form described, which the scene reads for itself.
#[derive(Debug)]
#[warn(missing_docs)]
pub struct FreeText(pub &'static str);

impl SettingKind for FreeText {
    type Value = String;

    fn parse(&self, text: &str) -> Result<String, String> {
        Ok(text.to_owned())
    }

    fn control(&self) -> SettingControl {
        SettingControl::Text(self.0)
    }
}

/// The same, which the panel edits in several lines.
#[derive(Debug)]
#[warn(missing_docs)]
pub struct MultilineText(pub &'static str);

impl SettingKind for MultilineText {
    type Value = String;

    fn parse(&self, text: &str) -> Result<String, String> {
        Ok(text.to_owned())
    }

    fn control(&self) -> SettingControl {
        SettingControl::Lines(self.0)
    }
}

/// Another kind, or `auto` for `None`: the scene decides.
#[derive(Debug)]
#[warn(missing_docs)]
pub struct OrAuto<K>(pub K);

impl<K: SettingKind> SettingKind for OrAuto<K> {
    type Value = Option<K::Value>;

    fn parse(&self, text: &str) -> Result<Self::Value, String> {
        if text.eq_ignore_ascii_case("auto") { Ok(None) } else { self.0.parse(text).map(Some) }
    }

    fn control(&self) -> SettingControl {
        SettingControl::OrAuto(Box::new(self.0.control()))
    }

    fn title_of(&self, value: &Self::Value) -> Option<String> {
        self.0.title_of(value.as_ref()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_checked_against_their_range() {
        let kind = Whole(1..=2_000_000);
        assert_eq!(["7", "1e6", "1_000"].map(|text| kind.parse(text).unwrap()), [7, 1_000_000, 1_000]);
        assert!(
            kind.parse("99999999999999999999999").unwrap_err().contains("the highest that fits is 2000000")
        );
        for text in ["0", "-1", "1.5", "NaN", "", "many"] {
            assert!(kind.parse(text).unwrap_err().contains("from 1 to 2000000"), "{text}");
        }
    }

    #[test]
    fn a_mistyped_word_gets_the_nearest() {
        let kind = Choice(&[("dots", 1), ("lines", 2)]);
        assert_eq!(kind.parse("LINES"), Ok(2));
        assert!(kind.parse("line").unwrap_err().contains("did you mean lines?"));
    }
}
