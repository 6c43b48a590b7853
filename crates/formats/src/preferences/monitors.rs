//! Which monitors the screensaver and the wallpaper use, and how.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::Keyword;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum MonitorMode {
    #[default]
    Mirror,
    Span,
    Primary,
    Each,
}

impl Keyword for MonitorMode {
    const ALL: &[(&str, Self)] =
        &[("mirror", Self::Mirror), ("span", Self::Span), ("primary", Self::Primary), ("each", Self::Each)];
}

/// It is written as a mode, names or both, with commas between them.
#[derive(Debug, Clone, PartialEq, Eq, Default, Serialize, Deserialize)]
pub struct MonitorChoice {
    pub mode: MonitorMode,
    /// With none, every monitor is used.
    pub names: Vec<String>,
}

impl MonitorChoice {
    pub fn includes(&self, name: &str) -> bool {
        self.names.is_empty() || self.names.iter().any(|own| own.eq_ignore_ascii_case(name))
    }

    /// A warning, if it names a monitor that is not among these.
    pub fn absentees(&self, connected: &[&str]) -> Option<String> {
        let is_absent = |name: &&str| !connected.iter().any(|other| other.eq_ignore_ascii_case(name));
        let absent: Vec<_> = self.names.iter().map(String::as_str).filter(is_absent).collect();
        (!absent.is_empty()).then(|| {
            format!(
                "No monitor named {absent:?} is plugged in now. The names of those that are: {connected:?}."
            )
        })
    }
}

impl From<MonitorMode> for MonitorChoice {
    fn from(mode: MonitorMode) -> Self {
        Self { mode, names: Vec::new() }
    }
}

impl FromStr for MonitorChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut mode, mut names) = (None, Vec::new());
        for word in text.split(',').map(str::trim) {
            match MonitorMode::from_word(word) {
                Ok(own) if mode.replace(own).is_some() => return Err("give only one mode".into()),
                Ok(_) => {}
                // A monitor may be plugged in later, so only its spelling tells its name from a mistyped mode.
                Err(cause) if word.chars().all(|letter| letter.is_ascii_lowercase()) => {
                    return Err(format!(
                        "{cause}; write a monitor's name with a capital or a digit, as in DP-1"
                    ));
                }
                Err(_) => names.push(word.to_owned()),
            }
        }
        Ok(Self { mode: mode.unwrap_or_default(), names })
    }
}

impl fmt::Display for MonitorChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.mode.word())?;
        self.names.iter().try_for_each(|name| write!(f, ",{name}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mode_and_names_come_in_any_order_and_a_mistyped_mode_is_no_name() {
        let read = |text: &str| text.parse::<MonitorChoice>().map(|choice| choice.to_string());
        assert_eq!(read("DP-1, EACH,eDP"), Ok("each,DP-1,eDP".into()));
        assert_eq!(read("hdmi-1"), Ok("mirror,hdmi-1".into()));
        assert!(["eahc", "", "DP-1,", "each,span"].into_iter().all(|text| read(text).is_err()));
        let choice: MonitorChoice = "hdmi-1,DP-3".parse().unwrap();
        assert!(choice.includes("HDMI-1") && !choice.includes("HDMI-10"));
        assert!(choice.absentees(&["HDMI-1"]).is_some_and(|warning| warning.contains("[\"DP-3\"]")));
    }
}
