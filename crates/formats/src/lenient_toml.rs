//! TOML as people save it: keys in any case, perhaps with Markdown and with words above or below.

use serde::{
    Deserialize, Deserializer,
    de::{DeserializeOwned, Error},
};

use crate::{Notes, posted::markup::is_fence};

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

    /// The same mistake in a text that has so many more lines before it.
    pub fn after_lines(self, count: usize) -> Self {
        match self {
            Self::Invalid { line, cause } => Self::Invalid { line: line + count, cause },
            newer => newer,
        }
    }
}

/// Cuts a text that has no tables into parts of at most one key each, so that a mistake in one spoils no other. Each
/// comes with the number of lines before it.
pub fn statements(text: &str) -> Vec<(usize, &str)> {
    let has_key = |line: &str| {
        line.split_once('=').is_some_and(|(key, _)| {
            key.trim().chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter))
        })
    };
    let mut parts: Vec<(usize, std::ops::Range<usize>)> = Vec::new();
    let (mut end, mut is_open) = (0, false);
    for (number, line) in text.split_inclusive('\n').enumerate() {
        let start = end;
        end += line.len();
        match parts.last_mut() {
            Some((_, part)) if is_open && !has_key(line) => part.end = end,
            _ => parts.push((number, start..end)),
        }
        let part = parts.last().map_or("", |(_, part)| &text[part.clone()]);
        let is_long = part.contains("\"\"\"")
            || part.contains("'''")
            || part.matches('[').count() > part.matches(']').count();
        is_open = is_long && part.parse::<toml::Table>().is_err();
    }
    parts.into_iter().map(|(number, part)| (number, text[part].trim_end_matches(['\n']))).collect()
}

/// Makes strict TOML of it, line for line.
pub fn tidy(text: &str) -> String {
    tidy_with_notes(text, &mut Notes::default())
}

/// The same, noting the lines that are left out.
pub fn tidy_with_notes(text: &str, notes: &mut Notes) -> String {
    if toml::from_str::<toml::Table>(text).is_ok_and(|table| is_lower_case(&table)) {
        return text.into();
    }
    let lines: Vec<_> = text.lines().collect();
    let content = content_lines(&lines);
    let mut is_in_long_string = false;
    let tidy_line = |(number, line): (usize, &str)| {
        if !content.contains(&number) {
            if !is_fence(line) && !line.trim().is_empty() && !line.trim_start().starts_with('#') {
                notes.leave_out(number + 1, line);
            }
            return String::new();
        }
        let line = if is_in_long_string { line } else { &without_markdown(line) };
        let was_in_long_string = is_in_long_string;
        is_in_long_string ^= (line.matches("\"\"\"").count() + line.matches("'''").count()) % 2 == 1;
        match line.split_once('=') {
            _ if was_in_long_string || line.trim().is_empty() || line.trim_start().starts_with('#') => {
                line.to_owned()
            }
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

/// The lines inside a Markdown fence, or else those from the first to the last that look like TOML.
fn content_lines(lines: &[&str]) -> std::ops::Range<usize> {
    let has_key = |line: &&str| {
        let line = without_markdown(line);
        line.split_once('=').is_some_and(|(key, _)| !key.trim().contains(' '))
            || line.trim_start().starts_with('[')
    };
    let is_mark = |line: &&str| is_fence(line) && line.contains(['`', '~']);
    // A file with no TOML at all is a mistake, not a long title.
    let Some(first) = lines.iter().position(has_key) else { return 0..lines.len() };
    let is_fenced = lines[..first].iter().any(is_mark);
    let end = lines[first..]
        .iter()
        .position(is_mark)
        .filter(|_| is_fenced)
        .map_or(lines.len(), |length| first + length);
    // A line of one word, or with a key of two, may be a setting with a mistake.
    let is_sentence = |line: &&&str| {
        line.trim().is_empty()
            || is_mark(line)
            || line.split_whitespace().count() > 2 && !line.contains(['=', '"', '\'', ']'])
    };
    first..end - lines[first..end].iter().rev().take_while(is_sentence).count()
}

/// A line without a quotation's mark, backticks round it or its value, and a bold key's stars.
fn without_markdown(line: &str) -> String {
    let line = line.trim_start().strip_prefix('>').unwrap_or(line);
    let unticked =
        |text: &str| text.trim().strip_prefix('`').and_then(|text| text.strip_suffix('`')).map(String::from);
    let line = unticked(line).unwrap_or(line.into());
    match line.split_once('=') {
        Some((key, value)) => {
            format!("{}={}", key.replace(['*', '`'], ""), unticked(value).unwrap_or(value.into()))
        }
        None if line.starts_with("**[") => line.replace('*', ""),
        None => line,
    }
}

/// The number of a format's version, which may be in quotes.
pub fn version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
    let number = match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => text.trim().parse().ok(),
        other => other.as_integer().and_then(|number| number.try_into().ok()),
    };
    number.ok_or_else(|| D::Error::custom("the version is a whole number"))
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
        #[serde(default, deserialize_with = "version")]
        version: u64,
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
        version if version > newest => Err(TomlError::Newer(version)),
        _ => toml::from_str(text).map_err(explain),
    }
}
