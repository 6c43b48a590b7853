use std::fs;

use futures_lite::future::block_on;

use super::*;

const VERSION_1: &str = include_str!("../../../../tests/fixtures/settings-v1.toml");

fn parse(text: &str) -> Result<Preferences, TomlError> {
    let (values, mistakes) = Preferences::parse(text, &["fern", "monster"], |_| Ok(()))?;
    mistakes.into_iter().next().map_or(Ok(values), Err)
}

#[test]
fn a_file_of_version_1_opens_whole_however_it_is_typed() {
    let expected = Preferences {
        scenes: Some(vec!["fern".into(), "monster".into()]),
        starred: None,
        seconds: Some(45.0),
        palette: Some("tide".into()),
        captions: Some(false),
        fps: Some(24),
        calm: Some(true),
        renderer: None,
        monitors: None,
        keys: None,
    };
    assert_eq!(parse(VERSION_1), Ok(expected.clone()));
    let shouted =
        format!("My screensaver\n\n{}", VERSION_1.to_uppercase().replace("TIDE", "tide").replace(' ', "\t"));
    assert_eq!(parse(&shouted), Ok(expected));
}

#[test]
fn files_of_later_versions_open_whole_and_are_saved_whole() {
    let with_renderer = parse(include_str!("../../../../tests/fixtures/settings-v2.toml")).unwrap();
    assert_eq!(
        with_renderer,
        Preferences {
            renderer: Some(RendererChoice::Gpu),
            monitors: Some(MonitorMode::Span.into()),
            ..parse(VERSION_1).unwrap()
        }
    );
    let with_colours = parse(include_str!("../../../../tests/fixtures/settings-v3.toml")).unwrap();
    assert_eq!(
        with_colours,
        Preferences { palette: Some("#100c20,#e04080,#ffa030".into()), ..with_renderer.clone() }
    );
    let with_stars = parse(include_str!("../../../../tests/fixtures/settings-v4.toml")).unwrap();
    let with_each = Preferences { monitors: Some(MonitorMode::Each.into()), ..with_colours.clone() };
    assert_eq!(with_stars, Preferences { starred: Some(true), ..with_each.clone() });
    let with_keys = parse(include_str!("../../../../tests/fixtures/settings-v5.toml")).unwrap();
    assert_eq!(with_keys, Preferences { keys: Some(true), ..with_stars.clone() });
    let with_names = parse(include_str!("../../../../tests/fixtures/settings-v6.toml")).unwrap();
    let named = MonitorChoice { mode: MonitorMode::Each, names: vec!["DP-1".into(), "HDMI-A-1".into()] };
    assert_eq!(with_names, Preferences { monitors: Some(named), ..with_keys.clone() });
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("settings.toml");
    for preferences in [with_names, with_keys, with_stars, with_each, with_colours, with_renderer] {
        block_on(preferences.save(&path, &["fern", "monster"], |_| Ok(()))).unwrap();
        let saved = fs::read_to_string(&path).unwrap();
        assert!(saved.contains("version = 6") && parse(&saved) == Ok(preferences), "{saved}");
    }
}

#[test]
fn mistakes_are_told_with_their_line() {
    for (text, told) in [
        ("fps = 30\nseconds = 2,5", "line 2: this looks like a decimal comma"),
        ("\n\nfps = 0", "line 3: expected a number from 1 to 240"),
        ("scenes = [\n\"fern\",\n\"monstr\"]", "line 3: there is no scene \"monstr\"; did you mean monster?"),
        ("calm = true\nfsp = 3", "line 2: unknown field"),
        ("just words", "line 1"),
        ("version = 7\nnovelty = 1", "newer"),
        ("\nrenderer = \"vulkan\"", "line 2: \"vulkan\" is none of auto, cpu, gpu"),
    ] {
        assert!(parse(text).unwrap_err().to_string().contains(told), "{text}: {:?}", parse(text));
    }
}

#[test]
fn a_mistake_costs_only_its_own_line() {
    let rest = Preferences { calm: Some(true), seconds: Some(9.0), ..Preferences::default() };
    for mistake in [
        "fps = fast",
        "fps = 0",
        "fsp = 3",
        "fps 30",
        "scenes = [\"fern\"",
        "palette = \"tide",
        "[more]",
        "calm = false",
    ] {
        let text = format!("calm = true\n{mistake}\nseconds = 9\n");
        let (values, mistakes) = Preferences::parse(&text, &["fern"], |_| Ok(())).unwrap();
        assert_eq!(values, rest, "{mistake}");
        assert!(matches!(mistakes[..], [TomlError::Invalid { line: 2, .. }]), "{mistake}: {mistakes:?}");
    }
    let (values, mistakes) =
        Preferences::parse("scenes = [\n'frn',\n'fern',\n]", &["fern"], |_| Ok(())).unwrap();
    assert_eq!((values.scenes, mistakes.len()), (Some(vec!["fern".into()]), 1));
}

#[test]
fn saving_keeps_comments_broken_files_and_newer_files() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("settings.toml");
    let changed = Preferences { fps: Some(15), seconds: None, ..parse(VERSION_1).unwrap() };
    let save_over = |text: &str| {
        fs::write(&path, text).unwrap();
        (block_on(changed.save(&path, &["fern", "monster"], |_| Ok(()))), fs::read_to_string(&path).unwrap())
    };
    let (_, saved) = save_over(VERSION_1);
    assert!(saved.contains("fps = 15 # quiet") && parse(&saved) == Ok(changed.clone()));
    for broken in ["fps = = 3", "fps = 0", "scenes = [\"monstr\"]"] {
        assert_eq!(fs::read_to_string(save_over(broken).0.unwrap().unwrap()).unwrap(), broken);
    }
    assert!(matches!(save_over("version = 9"), (Err(_), kept) if kept == "version = 9"));
}
