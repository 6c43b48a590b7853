//! Lists of angles, read the way people type them.
#![warn(missing_docs)]

use std::{fmt, str::FromStr};

/// The most angles in one list.
pub const MAX_ANGLES: usize = 128;
/// The largest angle, in degrees either way.
const MAX_DEGREES: f64 = 1e6;

/// A list of one or more angles in degrees.
///
/// Parses from text such as `45,-45`, `[45, -45]`, `45° −45°` or `45/180/45/0/`.
#[derive(Debug, Clone, PartialEq)]
pub struct Angles(Vec<f64>);

/// Why a list of angles was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AnglesError {
    /// The list has no items.
    #[error("the list is empty; give angles in degrees, such as 45,-45")]
    Empty,
    /// An item, counted from 1, is not a usable number.
    #[error("item {0}, {1:?}, is not an angle; give degrees as plain numbers, such as 45,-22.5")]
    NotAnAngle(usize, String),
    /// The list has too many items.
    #[error("the list has {0} angles, and the most is {MAX_ANGLES}")]
    TooMany(usize),
    /// Commas both separate items and seem to mark decimals.
    #[error("item {0}, {1:?}, looks like a decimal comma; write decimals with a point, such as 22.5")]
    DecimalComma(usize, String),
}

impl Angles {
    /// Makes a list from degrees.
    ///
    /// # Errors
    /// If there are no angles or more than 128, or one is not a finite number of sensible size.
    pub fn new(degrees: impl IntoIterator<Item = f64>) -> Result<Self, AnglesError> {
        let degrees: Vec<f64> = degrees.into_iter().collect();
        if let Some(bad) = degrees.iter().position(|&angle| !is_usable(angle)) {
            return Err(AnglesError::NotAnAngle(bad + 1, degrees[bad].to_string()));
        }
        match degrees.len() {
            0 => Err(AnglesError::Empty),
            1..=MAX_ANGLES => Ok(Self(degrees)),
            count => Err(AnglesError::TooMany(count)),
        }
    }

    /// The angles, in degrees.
    pub fn degrees(&self) -> &[f64] {
        &self.0
    }

    /// The list as a caption shows it.
    pub fn in_degrees(&self) -> String {
        self.to_string().replace(',', "° ").replace('-', "−") + "°"
    }
}

fn is_usable(degrees: f64) -> bool {
    degrees.abs() <= MAX_DEGREES
}

impl FromStr for Angles {
    type Err = AnglesError;

    fn from_str(text: &str) -> Result<Self, AnglesError> {
        let text = text.replace(['−', '–'], "-").replace(['°', 'º'], " ");
        let text = text.trim_matches(|c: char| c.is_whitespace() || "[](){}\"'\u{feff}".contains(c));
        if text.contains([';', '/']) {
            let mut items = text.split([';', '/']).map(str::trim).enumerate();
            if let Some((index, item)) = items.find(|(_, item)| has_decimal_comma(item)) {
                return Err(AnglesError::DecimalComma(index + 1, item.to_owned()));
            }
        }
        let items =
            text.split(|c: char| c.is_whitespace() || ",;/".contains(c)).filter(|item| !item.is_empty());
        let degrees = items.enumerate().map(|(index, item)| {
            let angle = item.parse().ok().filter(|&angle| is_usable(angle));
            angle.ok_or_else(|| AnglesError::NotAnAngle(index + 1, item.to_owned()))
        });
        Self::new(degrees.collect::<Result<Vec<_>, _>>()?)
    }
}

/// Whether an item reads as one number with a comma for its point, as `22,5` does.
fn has_decimal_comma(item: &str) -> bool {
    item.split_once(',').is_some_and(|(whole, part)| {
        whole.parse::<i32>().is_ok() && !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit())
    })
}

impl<'de> serde::Deserialize<'de> for Angles {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl fmt::Display for Angles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items: Vec<_> = self.0.iter().map(f64::to_string).collect();
        f.write_str(&items.join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_read_as_people_type_them() {
        for text in ["45,-45", "[45, -45]", "45° −45°", "45/-45/", " (+45; -45.0) ", "45°,–45°"] {
            assert_eq!(text.parse::<Angles>().unwrap().degrees(), [45.0, -45.0], "{text}");
        }
    }

    #[test]
    fn mistakes_point_at_the_item() {
        let error = |text: &str| text.parse::<Angles>().unwrap_err();
        assert_eq!(error(" [ ] "), AnglesError::Empty);
        assert_eq!(error("45,left"), AnglesError::NotAnAngle(2, "left".into()));
        assert_eq!(error("1 2 NaN"), AnglesError::NotAnAngle(3, "NaN".into()));
        assert_eq!(error("inf"), AnglesError::NotAnAngle(1, "inf".into()));
        assert_eq!(error("45; 22,5"), AnglesError::DecimalComma(2, "22,5".into()));
        assert_eq!(error(&"5,".repeat(129)), AnglesError::TooMany(129));
    }
}
