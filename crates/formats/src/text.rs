//! Words and numbers in messages.

/// Characters of a user's text that a message quotes.
const EXCERPT_LENGTH: usize = 60;
/// Choices beyond this many are not listed.
const MAX_LISTED: usize = 30;

/// "did you mean …?" if one of the choices is close, and then the choices.
pub fn suggestion<'a>(typed: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    const MIN_LIKENESS: f64 = 0.7;

    let choices: Vec<_> = choices.into_iter().collect();
    let typed = excerpt(typed).to_lowercase();
    let nearest = (choices.iter())
        .map(|choice| (strsim::jaro_winkler(&typed, &choice.to_lowercase()), choice))
        .filter(|(likeness, _)| *likeness > MIN_LIKENESS)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    let listed = choices[..choices.len().min(MAX_LISTED)].join(", ");
    let more = if choices.len() > MAX_LISTED { ", …" } else { "" };
    match nearest {
        Some((_, nearest)) => format!("did you mean {nearest}? The choices are {listed}{more}"),
        None if choices.is_empty() => "there is nothing to choose from".into(),
        None => format!("the choices are {listed}{more}"),
    }
}

/// The start of a text that may be long.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(EXCERPT_LENGTH) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Text that cannot command a terminal or reorder what stands around it.
pub fn printable(text: &str) -> String {
    let is_command =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(is_command, "\u{fffd}")
}

/// Text that stays text in an XML element or attribute.
pub fn xml_escaped(text: &str) -> String {
    printable(text)
        .replace(['\u{fffe}', '\u{ffff}'], "")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A count with its noun: "1 segment", "4,096 segments".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A number with commas between its thousands.
pub fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_read_naturally() {
        assert_eq!(
            [1, 4_096, 1_000_007].map(|n| counted(n, "dot")),
            ["1 dot", "4,096 dots", "1,000,007 dots"]
        );
    }

    #[test]
    fn terminal_commands_are_defused() {
        assert_eq!(printable("a\u{1b}[2J\u{9b}é"), "a\u{fffd}[2J\u{fffd}é");
    }
}
