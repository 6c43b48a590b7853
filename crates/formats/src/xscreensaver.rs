//! The list of programs in `~/.xscreensaver`. Everything else in the file is left as it is.

use std::ops::Range;

const KEY: &str = "programs:";
/// Ends an entry of the list: a backslash and an n, not a line break.
const ENTRY_END: &str = "\\n";

/// The list's text, which runs to the first line that does not end in a backslash.
fn list(text: &str) -> Option<Range<usize>> {
    let start = text.match_indices(KEY).map(|(at, _)| at).find(|&at| {
        text[..at].rsplit('\n').next().is_some_and(|before| ["", "*"].contains(&before.trim()))
    })? + KEY.len();
    let end = text[start..]
        .match_indices('\n')
        .map(|(at, _)| start + at)
        .find(|&at| !text[..at].trim_end_matches('\r').ends_with('\\'));
    Some(start..end.unwrap_or(text.len()))
}

/// The program of an entry, which is an optional minus, visual and quoted name, and then the command.
fn program_of(entry: &str) -> Option<&str> {
    let words = entry
        .split('"')
        .step_by(2)
        .flat_map(|unquoted| unquoted.split(|c: char| c.is_whitespace() || c == '\\'));
    words.map(|word| word.trim_start_matches('-')).find(|word| !word.is_empty() && !word.ends_with(':'))
}

fn is_ours(entry: &str) -> bool {
    program_of(entry).is_some_and(|program| program.rsplit('/').next() == Some("fiddlehead"))
}

/// Adds our entry at the end, where it shifts no other's number. One that is there keeps its options,
/// but is pointed at `program`. `None` if nothing has to change.
pub fn with_entry(text: &str, program: &str) -> Option<String> {
    let entry = format!("  GL: \t\t\t\t{program} --root\t\t\t    {ENTRY_END}\\\n");
    let Some(range) = list(text) else {
        let gap = if text.is_empty() || text.ends_with('\n') { "" } else { "\n" };
        return Some(format!("{text}{gap}{KEY} \\\n{entry}\n"));
    };
    let entries = &text[range.clone()];
    if entries.split(ENTRY_END).any(is_ours) {
        let repoint = |entry: &str| {
            program_of(entry)
                .filter(|_| is_ours(entry))
                .map_or(entry.into(), |earlier| entry.replacen(earlier, program, 1))
        };
        let entries: String = entries.split_inclusive(ENTRY_END).map(repoint).collect();
        return Some(format!("{}{entries}{}", &text[..range.start], &text[range.end..]))
            .filter(|edited| edited != text);
    }
    let is_open = entries
        .rsplit(ENTRY_END)
        .next()
        .is_some_and(|last| last.contains(|c: char| !c.is_whitespace() && c != '\\'));
    let joint = match (is_open, entries.trim_end_matches('\r').ends_with('\n')) {
        (true, _) => " \\n\\\n",
        (false, true) => "",
        (false, false) => "\\\n",
    };
    Some(format!("{}{joint}{entry}{}", text[..range.end].trim_end_matches('\r'), &text[range.end..]))
}

/// Removes our entries, and keeps `selected` on the program it named. `None` if there is none.
pub fn without_entry(text: &str) -> Option<String> {
    let range = list(text)?;
    let entries: Vec<_> = text[range.clone()].split_inclusive(ENTRY_END).collect();
    let ours: Vec<_> = (0..entries.len()).filter(|&index| is_ours(entries[index])).collect();
    ours.first()?;
    let kept: String = entries.iter().copied().filter(|entry| !is_ours(entry)).collect();
    let renumber = |line: &str| match line
        .strip_prefix("selected:")
        .and_then(|number| number.trim().parse::<usize>().ok())
    {
        Some(selected) if ours.contains(&selected) => line.replace(&selected.to_string(), "-1"),
        Some(selected) => line.replace(
            &selected.to_string(),
            &(selected - ours.iter().filter(|&&index| index < selected).count()).to_string(),
        ),
        None => line.to_owned(),
    };
    Some(
        format!("{}{kept}{}", &text[..range.start], &text[range.end..])
            .split_inclusive('\n')
            .map(renumber)
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const USUAL: &str = "timeout:\t0:10:00\nselected:\t1\n\nprograms:\t\t\\\n\tmaze --root\t\\n\\\n- GL: \"A fiddlehead\" glmatrix --root\t\\n\\\n\n\npointerHysteresis: 10\n";

    #[test]
    fn adding_can_be_repeated_and_removing_undoes_it() {
        let added = with_entry(USUAL, "/opt/fiddlehead").unwrap();
        assert!(added.contains("glmatrix --root\t\\n\\\n  GL: \t\t\t\t/opt/fiddlehead --root\t\t\t    \\n\\\n\n\npointerHysteresis"));
        assert_eq!(with_entry(&added, "/opt/fiddlehead"), None);
        assert_eq!(with_entry(&added, "fiddlehead"), with_entry(USUAL, "fiddlehead"));
        assert_eq!(without_entry(&added).as_deref(), Some(USUAL));
        assert_eq!(without_entry(USUAL), None);
    }

    #[test]
    fn lists_that_are_missing_or_unfinished_are_completed() {
        for (text, start) in [
            ("lock: True", "lock: True\nprograms: \\\n  GL:"),
            ("programs: maze --root\nlock: True\n", "programs: maze --root \\n\\\n  GL:"),
        ] {
            let added = with_entry(text, "fiddlehead").unwrap();
            assert!(added.starts_with(start) && !added[list(&added).unwrap()].contains("lock"), "{added}");
        }
    }

    #[test]
    fn the_selection_stays_on_its_program() {
        let text = |selected: i32, ours: &str| {
            format!("selected: {selected}\nprograms: \\\n{ours} maze --root \\n\\\n\n")
        };
        assert_eq!(
            without_entry(&text(1, "- fiddlehead --root --calm \\n\\\n")),
            Some(text(0, "").replace("programs: \\", "programs:\\"))
        );
        assert!(without_entry(&text(0, " fiddlehead \\n\\\n")).unwrap().starts_with("selected: -1\n"));
    }
}
