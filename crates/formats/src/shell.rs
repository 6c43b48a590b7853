//! Words of a command that a user will paste into a shell.

use crate::printable;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shell {
    Posix,
    PowerShell,
}

impl Shell {
    pub const USUAL: Self = if cfg!(windows) { Self::PowerShell } else { Self::Posix };

    /// `program` and `words`, each of which stays one word of plain text.
    pub fn command<'a>(self, program: &str, words: impl IntoIterator<Item = &'a str>) -> String {
        let quoted = self.quoted(program);
        // To PowerShell, a quoted word at the start is a string and not a command.
        let program =
            if self == Self::PowerShell && quoted != program { format!("& {quoted}") } else { quoted };
        words.into_iter().fold(program, |command, word| format!("{command} {}", self.quoted(word)))
    }

    fn quoted(self, word: &str) -> String {
        let word =
            word.lines().map(|line| printable(&line.replace('\t', " "))).collect::<Vec<_>>().join("\n");
        match self {
            Self::Posix => shlex::try_quote(&word).map(String::from).unwrap_or_default(),
            Self::PowerShell => quoted_for_powershell(&word),
        }
    }
}

fn quoted_for_powershell(word: &str) -> String {
    // A comma would make a list, and a dot splits a word that starts with a dash.
    let is_plain =
        |c: char| c.is_ascii_alphanumeric() || "_=-".contains(c) || c == '.' && !word.starts_with('-');
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    // PowerShell takes the typographic single quotes for the plain one.
    let doubled = word.chars().flat_map(|c| std::iter::repeat_n(c, 1 + usize::from("'‘’‚‛".contains(c))));
    format!("'{}'", doubled.collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_in_a_word_is_syntax_to_powershell() {
        for (word, quoted) in [
            ("--zoom", "--zoom"),
            ("2.5", "2.5"),
            ("-0.5", "'-0.5'"),
            ("angles=45,-45", "'angles=45,-45'"),
            ("#100c20", "'#100c20'"),
            (r"C:\My colours\a.gpl", r"'C:\My colours\a.gpl'"),
            ("rules=F=$(x)'F’; @2", "'rules=F=$(x)''F’’; @2'"),
        ] {
            assert_eq!(Shell::PowerShell.command("fiddlehead", [word]), format!("fiddlehead {quoted}"));
        }
        assert_eq!(Shell::PowerShell.command("my show", ["fern"]), "& 'my show' fern");
    }
}
