//! Dropping files on the show, and saving them again.

use std::{fs, path::Path, time::Duration};

use bevy::prelude::*;
use fiddlehead::{
    ShowAction,
    hosts::window::file_watcher,
    show::{Notices, Playback},
};

use super::HeadlessShow;

const SAMPLES: &str = include_str!("../../fixtures/samples.ifs");

impl HeadlessShow {
    pub(super) fn watching() -> Self {
        let mut show = Self::open(Some("carpet"), 1);
        file_watcher::watch(show.0.add_message::<FileDragAndDrop>(), Vec::new());
        show
    }

    pub(super) fn drop_file(&mut self, path: &Path) {
        self.0.world_mut().write_message(FileDragAndDrop::DroppedFile {
            window: Entity::PLACEHOLDER,
            path_buf: path.into(),
        });
    }

    pub(super) fn wait_until(&mut self, holds: impl Fn(&Self) -> bool) {
        let is_so = |_| {
            std::thread::sleep(Duration::from_millis(5));
            self.step(Duration::ZERO);
            holds(self)
        };
        assert!((0..10_000).any(is_so));
    }

    pub(super) fn was_told(&self, words: &str) -> bool {
        self.get::<Notices>().current().iter().any(|notice| notice.text.contains(words))
    }

    fn title(&self) -> &str {
        self.active().config.title.as_deref().unwrap_or_default()
    }
}

#[test]
fn a_dropped_file_is_toured_past_its_broken_entries() {
    let mut show = HeadlessShow::watching();
    show.drop_file(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/samples.ifs"));
    show.wait_until(|show| show.title() == "Two words");
    assert!(show.get::<Playback>().is_touring && show.scene() == "fern");
    for _ in 0..6 {
        show.leave_visit();
        assert!(["Two words", "Pyramid"].contains(&show.title()) && show.seconds() < 1.0);
    }
    show.drop_file(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/sample.map"));
    show.wait_until(|show| show.active().config.palette.name().ends_with("sample.map"));
    show.drop_file(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/dusk.ugr"));
    show.wait_until(|show| show.active().config.palette.name().ends_with("dusk.ugr#Dusk"));
    assert!(show.was_told("2 gradients"));
    show.drop_file(Path::new("notes.txt"));
    show.wait_until(|show| show.was_told("notes.txt: there is no such file"));
}

#[test]
fn a_mistake_in_a_saved_file_is_a_notice_and_the_last_picture_stays() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("mine.ifs");
    let mut show = HeadlessShow::watching();
    fs::write(&path, SAMPLES).unwrap();
    show.drop_file(&path);
    show.wait_until(|show| show.title() == "Two words");
    show.run(3, 10);
    let before = show.geometry();

    fs::write(&path, SAMPLES.replace(".25  .5  .34", ".25  oops  .34")).unwrap();
    show.wait_until(|show| show.was_told("mine.ifs:8: Two words: \"oops\" is not a number"));
    assert!(show.geometry() == before);
    fs::write(&path, SAMPLES.replace(".25  .5  .34", "0 .5 .34")).unwrap();
    show.wait_until(|show| show.geometry() != before);
    assert!(show.get::<Notices>().current().is_empty() && show.seconds() == 3.0);
}

#[test]
fn an_edit_stays_with_its_entry_a_preset_replaces_it_and_arrows_pass_broken_ones() {
    let mut show = HeadlessShow::watching();
    show.drop_file(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/samples.l"));
    show.wait_until(|show| show.title() == "Snowflake");
    let angle = |show: &HeadlessShow| show.active().config.settings.get("angle").map(String::from);
    show.ask(ShowAction::PinSetting("angle", Some("61".into())));
    show.ask(ShowAction::NextScene);
    assert_eq!((show.title(), angle(&show)), ("Wrapped", Some("90".into())));
    show.ask(ShowAction::NextScene);
    assert_eq!((show.title(), angle(&show)), ("Snowflake", Some("61".into())));
    show.ask(ShowAction::PinSetting("preset", Some("gosper".into())));
    assert_eq!((show.title(), angle(&show), show.active().chosen.get("order")), ("", None, Some("4")));
}

#[test]
fn a_file_whose_entries_are_all_broken_is_a_notice_and_the_show_goes_on() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("broken.ifs");
    let mut show = HeadlessShow::watching();
    fs::write(&path, "one {\noops\n}\ntwo {\noops\n}").unwrap();
    show.drop_file(&path);
    show.wait_until(|show| show.was_told("broken.ifs:2: one"));
    show.ask(ShowAction::NextScene);
    assert_eq!(show.scene(), "monster");
}

#[test]
fn a_flame_that_needs_more_is_passed_by_and_plays_alone_when_it_is_dropped_again() {
    const FLAMES: &str = include_str!("../../fixtures/samples.flame");

    let folder = tempfile::TempDir::new().unwrap();
    let (pack, alone) = (folder.path().join("pack.flame"), folder.path().join("alone.flame"));
    fs::write(&pack, FLAMES.repeat(2)).unwrap();
    fs::write(&alone, &FLAMES[FLAMES.rfind("<flame ").unwrap()..]).unwrap();
    let mut show = HeadlessShow::watching();
    show.drop_file(&pack);
    show.wait_until(|show| show.scene() == "flame");
    for _ in 0..4 {
        show.leave_visit();
        assert!(show.title().starts_with("Embers") && !show.was_told("it needs"));
    }
    show.drop_file(&alone);
    show.wait_until(|show| show.was_told("hexes, which Fiddlehead lacks. Paste or open it again"));
    assert!(show.title().starts_with("Embers"));
    show.drop_file(&alone);
    show.wait_until(|show| show.title() == "Foreign");
}
