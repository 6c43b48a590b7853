//! The scripts and workflows, which have to go on working when nobody has touched them for years.

#![expect(clippy::unwrap_used, reason = "a panic is how a test's helper fails")]

use std::{fs, path::Path};

fn text_of(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| text_of(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

fn lines_with(folder: &str, words: &str) -> Vec<String> {
    let text = text_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let lines: Vec<_> = text.lines().filter(|line| line.contains(words)).map(String::from).collect();
    assert!(!lines.is_empty(), "nothing in {folder} has {words}");
    lines
}

#[test]
fn tools_are_installed_with_the_dependencies_that_they_were_released_with() {
    assert_eq!(lines_with("scripts", "cargo install").iter().find(|line| !line.contains("--locked")), None);
}

#[test]
fn the_old_glibc_comes_from_a_container_and_not_from_a_runner_that_github_retires() {
    assert_eq!(lines_with(".github", "runs-on:").iter().find(|line| line.contains("22.04")), None);
    assert_eq!(lines_with(".github", "container:"), ["    container: ubuntu:22.04"]);
}
