//! The desktop entry by which Xfce and MATE find the screensaver.

use super::text::printable;

/// The entry that runs `program`, whose path stays one word of plain text.
pub fn for_screensaver(program: &str) -> String {
    let program = printable(program);
    format!(
        include_str!("../../assets/desktop/screensaver.desktop"),
        quoted_program = value(&quoted(&program)),
        program = value(&program)
    )
}

fn value(text: &str) -> String {
    text.replace('\\', r"\\")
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
}
