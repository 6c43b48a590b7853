//! TOML as people save it: keys in any case, and perhaps a title above.

use serde::{Deserialize, de::DeserializeOwned};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum TomlError {
    #[error("line {line}: {cause}")]
    Invalid { line: usize, cause: String },
    #[error("it is from a newer Fiddlehead (format {0}); update the program to use it")]
    Newer(u64),
}

impl TomlError {
    /// A mistake at a byte of tidied text.
    pub fn at(text: &str, offset: usize, cause: impl ToString) -> Self {
        Self::Invalid {
            line: 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count(),
            cause: cause.to_string(),
        }
    }
}

/// Makes strict TOML of it, line for line.
pub fn tidy(text: &str) -> String {
    if toml::from_str::<toml::Table>(text).is_ok_and(|table| is_lower_case(&table)) {
        return text.into();
    }
    let is_toml = |line: &str| line.contains('=') || line.trim_start().starts_with('[');
    // A file with no TOML at all is a mistake, not a long title.
    let title_lines = text.lines().position(is_toml).unwrap_or(0);
    let mut is_in_long_string = false;
    let tidy_line = |(number, line): (usize, &str)| {
        let was_in_long_string = is_in_long_string;
        is_in_long_string ^= (line.matches("\"\"\"").count() + line.matches("'''").count()) % 2 == 1;
        match line.split_once('=') {
            _ if was_in_long_string || line.trim().is_empty() || line.trim_start().starts_with('#') => {
                line.to_owned()
            }
            _ if number < title_lines => format!("# {line}"),
            Some((key, value)) if ["true", "false"].contains(&&*value.trim().to_lowercase()) => {
                format!("{key}={value}").to_lowercase()
            }
            Some((key, value)) => format!("{}={value}", key.to_lowercase()),
            None if line.trim_start().starts_with('[') => line.to_lowercase(),
            None => line.to_owned(),
        }
    };
    text.lines().enumerate().map(tidy_line).map(|line| line + "\n").collect()
}

fn is_lower_case(table: &toml::Table) -> bool {
    table
        .iter()
        .all(|(key, value)| !key.contains(char::is_uppercase) && value.as_table().is_none_or(is_lower_case))
}

/// Reads tidied text whose `version`, if it has one, is at most `newest`.
pub fn parse<T: DeserializeOwned>(text: &str, newest: u64) -> Result<T, TomlError> {
    #[derive(Deserialize)]
    struct VersionField {
        version: Option<u64>,
    }
    let explain = |error: toml::de::Error| {
        let offset = error.span().map_or(0, |span| span.start);
        let start = text.as_bytes()[..offset.min(text.len())]
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |end| end + 1);
        let line = text[start..].lines().next().unwrap_or_default();
        let has_decimal_comma = !line.contains(['"', '\'', '['])
            && line
                .as_bytes()
                .windows(3)
                .any(|w| w[1] == b',' && w[0].is_ascii_digit() && w[2].is_ascii_digit());
        TomlError::at(
            text,
            offset,
            if has_decimal_comma {
                "this looks like a decimal comma; write decimals with a point"
            } else {
                error.message().trim()
            },
        )
    };
    match toml::from_str::<VersionField>(text).map_err(explain)?.version {
        Some(version) if version > newest => Err(TomlError::Newer(version)),
        _ => toml::from_str(text).map_err(explain),
    }
}
