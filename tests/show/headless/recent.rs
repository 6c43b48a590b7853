//! The figures that have lately been shown.

use std::{fs, time::Duration};

use fiddlehead::{
    ShowAction,
    show::{ShelfId, Shelves},
};
use tempfile::TempDir;

use super::HeadlessShow;

fn count_in_file(folder: &TempDir) -> usize {
    fs::read_to_string(folder.path().join("recent.json")).unwrap_or_default().matches("\"recipe\"").count()
}

#[test]
fn the_last_hundred_are_kept_and_written_seldom_and_at_the_end() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("recent.json"), include_str!("../../fixtures/recent-v1.json")).unwrap();
    let mut show = HeadlessShow::with_data_in(folder.path(), Some("invader"), 1);
    assert_eq!(show.shelved(ShelfId::Recent)[0].moment.config.settings.get("sides"), Some("6"));
    let (mut seeds, mut counts) = (Vec::new(), Vec::new());
    for _ in 0..110 {
        show.type_key('n');
        show.run(1, 4);
        show.wait_until(|show| show.get::<Shelves>()[ShelfId::Recent].is_saved());
        seeds.push(show.active().config.seed);
        counts.push(count_in_file(&folder));
    }
    counts.dedup();
    assert_eq!(counts, [2, 32, 62, 92], "one write in half a minute");
    drop(show);
    let kept = HeadlessShow::with_data_in(folder.path(), Some("invader"), 1).shelved(ShelfId::Recent);
    assert!(kept.iter().map(|figure| figure.moment.config.seed).eq(seeds.into_iter().skip(10)));
}

#[test]
fn a_figure_is_there_once_and_one_that_is_skipped_past_is_not() {
    let folder = TempDir::new().unwrap();
    let mut show = HeadlessShow::with_data_in(folder.path(), Some("dragon"), 1);
    show.run(40, 5);
    show.type_key('9');
    show.step(Duration::from_millis(100));
    show.type_key('4');
    show.run(1, 5);
    show.ask(ShowAction::Restart);
    show.run(1, 5);
    let names: Vec<_> = show.shelved(ShelfId::Recent).iter().map(|figure| figure.name.clone()).collect();
    assert_eq!(names, ["Heighway dragon", "Sierpiński carpet"]);
}

#[test]
fn each_monster_of_a_sequence_is_there() {
    let folder = TempDir::new().unwrap();
    let mut show = HeadlessShow::with_data_in(folder.path(), Some("monster"), 1);
    show.jump_to(show.active().timeline.finished);
    // A monster rests for 4 seconds, and morphs for 5.5.
    show.run(45, 10);
    assert_eq!(show.shelved(ShelfId::Recent).len(), 5);
}

#[test]
fn a_figure_that_never_rests_is_there_after_a_second() {
    let folder = TempDir::new().unwrap();
    let mut show = HeadlessShow::with_data_in(folder.path(), Some("dragon"), 1);
    show.type_key('3');
    show.run(1, 30);
    assert_eq!(show.shelved(ShelfId::Recent).last().unwrap().moment.config.scene.id.0, "sweep");
}
