//! Holds the source to the layout that docs/architecture.md describes.

#![expect(clippy::unwrap_used, reason = "a panic is how a test's helper fails")]

mod imports;
mod tooling;

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
};

use self::imports::{Module, Sources, files_in, root};

/// The modules in the page's first table, from the top.
fn documented_modules() -> Vec<String> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let rows =
        page.lines().skip_while(|line| !line.starts_with("| `")).take_while(|line| line.starts_with("| `"));
    rows.map(|row| row.split('`').nth(1).unwrap().into()).collect()
}

/// The files that import from themselves by way of others. A `mod.rs` and the files of its folder may.
fn files_in_circles(imports: &BTreeMap<Module, BTreeSet<Module>>) -> Vec<String> {
    let is_in_circle = |start: &&Module| {
        let mut reached = BTreeSet::new();
        let mut open = vec![*start];
        while let Some(file) = open.pop() {
            let others =
                imports[file].iter().filter(|other| !other.starts_with(file) && !file.starts_with(other));
            open.extend(others.filter(|&other| reached.insert(other)));
        }
        reached.contains(start)
    };
    imports.keys().filter(is_in_circle).map(|file| file.join("/")).collect()
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let files = [
        ("lib", "pub use crate::b::Exported;"),
        ("a/mod", "use self::one::One;"),
        ("a/one", "use super::{Parent, two}; fn f() { two::g() }"),
        ("a/two", "fn g() { crate::Exported::new() }"),
        ("b", "use crate::a::one::*;"),
        ("c", "use crate::b::Exported; mod tests { use crate::d::D; }"),
        ("d", "use crate::c::C;"),
    ];
    let sources = Sources::new(files.map(|(name, source)| (name.into(), source.into())));
    assert_eq!(files_in_circles(&sources.imports()), ["a/one", "a/two", "b"]);
}

#[test]
fn no_files_import_from_each_other_in_a_circle() {
    assert_eq!(files_in_circles(&Sources::of_this_crate().imports()), [""; 0]);
}

#[test]
fn every_module_is_documented_and_imports_only_from_those_below_it() {
    let modules = documented_modules();
    let imports = Sources::of_this_crate().imports();
    let found: BTreeSet<_> = imports.keys().map(|file| &file[0]).collect();
    assert_eq!(found, modules.iter().collect());
    let place = |file: &Module| modules.iter().position(|module| *module == file[0]);
    for (file, others) in &imports {
        for other in others {
            assert!(place(other) >= place(file), "{file:?} imports from {other:?}");
        }
    }
}

#[test]
fn the_mathematics_has_no_bevy() {
    let sources = Sources::of_this_crate();
    let users = sources.users_of("bevy");
    assert!(
        !users.is_empty() && users.iter().all(|file| !file.starts_with(&["fractals".into()])),
        "{users:?}"
    );
}

#[test]
fn scenes_holds_only_scenes_which_are_the_same_on_every_system() {
    for entry in fs::read_dir(root().join("src/scenes")).unwrap() {
        let path = entry.unwrap().path();
        let files = if path.is_dir() { files_in(&path) } else { vec![path.clone()] };
        let above_tests = |text: String| text.split("#[cfg(test)]").next().unwrap().to_owned();
        let source: String =
            files.iter().map(|file| above_tests(fs::read_to_string(file).unwrap())).collect();
        let name = path.file_stem().unwrap();
        assert!(
            name == "mod" || source.contains(&format!("const NAME: &'static str = {name:?};")),
            "{path:?}"
        );
        assert!(!source.contains("cfg("), "{path:?}");
    }
}

#[test]
fn scenes_draw_through_the_stage_alone() {
    for (file, others) in Sources::of_this_crate().imports() {
        let is_of_a_scene = ["scenes", "scene_parts"].contains(&&*file[0]);
        assert!(!is_of_a_scene || others.iter().all(|other| *other != ["draw", "display_list"]), "{file:?}");
    }
}

#[test]
fn src_holds_only_rust_and_assets_none() {
    let is_rust = |file: &std::path::PathBuf| file.extension().is_some_and(|ending| ending == "rs");
    assert_eq!(files_in(&root().join("src")).into_iter().find(|file| !is_rust(file)), None);
    assert_eq!(files_in(&root().join("assets")).into_iter().find(is_rust), None);
}
