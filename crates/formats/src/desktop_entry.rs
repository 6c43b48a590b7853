//! Desktop entries: one by which Xfce and MATE find the screensaver, and one that starts the wallpaper at login.

use crate::printable;

/// The entry that runs `program`, whose path stays one word of plain text.
pub fn for_screensaver(program: &str) -> String {
    let program = printable(program);
    format!(
        include_str!("../assets/screensaver.desktop"),
        quoted_program = value(&quoted(&program)),
        program = value(&program)
    )
}

/// The entry that runs `command`, which is a program and its arguments.
pub fn for_autostart(command: &[String]) -> String {
    let words: Vec<_> = command.iter().map(|word| quoted(word)).collect();
    format!(
        include_str!("../assets/autostart.desktop"),
        command = value(&words.join(" ")),
        program = value(command.first().map_or("", String::as_str))
    )
}

fn value(text: &str) -> String {
    printable(&text.replace('\\', r"\\").replace('\n', r"\n").replace('\r', r"\r").replace('\t', r"\t"))
}

/// One word of an `Exec` line, where `%` would start a field code.
fn quoted(word: &str) -> String {
    let escaped = ['\\', '"', '`', '$']
        .into_iter()
        .fold(word.replace('%', "%%"), |word, special| word.replace(special, &format!("\\{special}")));
    format!("\"{escaped}\"")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_escaped_as_the_desktop_entry_specification_asks() {
        let entry = for_screensaver("/a b/$x`\"\\%f\nHidden=true");
        let lines: Vec<_> = entry.lines().filter(|line| line.contains("Hidden")).collect();
        assert_eq!(
            lines,
            [r#"Exec="/a b/\\$x\\`\\"\\\\%%f�Hidden=true" --root"#, r#"TryExec=/a b/$x`"\\%f�Hidden=true"#]
        );
    }

    #[test]
    fn an_argument_keeps_its_lines_without_starting_one_in_the_entry() {
        let entry = for_autostart(&["/a b/show", "--set", "rules=F=F%\nHidden=true", ""].map(String::from));
        let lines: Vec<_> =
            entry.lines().filter(|line| line.contains("show") || line.contains("Hidden")).collect();
        assert_eq!(lines, [r#"Exec="/a b/show" "--set" "rules=F=F%%\nHidden=true" """#, "TryExec=/a b/show"]);
    }
}
