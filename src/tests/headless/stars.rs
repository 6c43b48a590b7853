//! Starring figures, their file, and the tour of them.

use std::{collections::BTreeSet, fs, path::Path};

use bevy::{ecs::system::RunSystemOnce, prelude::*};
use tempfile::TempDir;

use super::{HeadlessShow, gallery::figure};
use crate::{
    draw::quality::RenderMode,
    show::{
        action::ShowAction,
        gallery::stars::{self, Stars},
        playback::requests::UiRequest,
        preferences::UserDataFolder,
    },
};

const VERSION_1: &str = include_str!("../../../tests/fixtures/stars-v1.json");

impl HeadlessShow {
    fn with_data_in(folder: &Path, scene: &str) -> Self {
        let mut show = Self::open(Some(scene), 1);
        show.0.insert_resource(UserDataFolder(folder.into())).insert_resource(RenderMode::Skip);
        show.0.world_mut().run_system_once(stars::load).unwrap();
        show
    }

    fn starred(&self) -> Vec<String> {
        self.get::<Stars>().figures().map(|figure| figure.name.clone()).collect()
    }
}

fn folder_with(text: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("stars.json"), text).unwrap();
    folder
}

#[test]
fn a_file_of_version_1_opens_whole_and_keeps_a_star_of_an_unknown_scene() {
    let folder = folder_with(VERSION_1);
    let mut show = HeadlessShow::with_data_in(folder.path(), "dragon");
    assert_eq!(show.starred(), ["Weeping willow", "My carpet"]);
    assert!(show.get::<Stars>().has(figure("Weeping willow").key));
    let carpet = show.get::<Stars>().figures().last().unwrap().clone();
    assert_eq!(
        (carpet.item.settings.get("mask"), carpet.item.palette.unwrap().name()),
        (Some("110/101/111"), "gilt")
    );

    show.show_figure(&figure("Weeping willow"));
    show.type_key('*');
    drop(show);
    assert_eq!(HeadlessShow::with_data_in(folder.path(), "dragon").starred(), ["My carpet"]);
    assert!(fs::read_to_string(folder.path().join("stars.json")).unwrap().contains("htree"));
}

#[test]
fn two_shows_keep_each_others_stars() {
    let folder = TempDir::new().unwrap();
    let shows = ["dragon", "carpet"].map(|scene| HeadlessShow::with_data_in(folder.path(), scene));
    shows.into_iter().for_each(|mut show| show.type_key('*'));
    assert_eq!(
        HeadlessShow::with_data_in(folder.path(), "fern").starred(),
        ["Heighway dragon", "Sierpiński carpet"]
    );
}

#[test]
fn a_damaged_file_is_set_aside_and_a_newer_one_left_alone() {
    let folder = folder_with("{\"version\": 1, \"stars\": [");
    let mut show = HeadlessShow::with_data_in(folder.path(), "dragon");
    show.type_key('*');
    show.wait_until(|show| show.was_told("stars.damaged.json"));
    assert!(fs::read_to_string(folder.path().join("stars.damaged.json")).unwrap().ends_with('['));
    assert_eq!(HeadlessShow::with_data_in(folder.path(), "fern").starred(), ["Heighway dragon"]);

    let folder = folder_with("{\"version\": 2}");
    let mut show = HeadlessShow::with_data_in(folder.path(), "dragon");
    show.type_key('*');
    show.wait_until(|show| show.was_told("Cannot save the stars"));
    assert_eq!(fs::read_to_string(folder.path().join("stars.json")).unwrap(), "{\"version\": 2}");
}

#[test]
fn a_star_in_a_sequence_keeps_the_figure_that_was_showing() {
    let folder = TempDir::new().unwrap();
    let mut show = HeadlessShow::with_data_in(folder.path(), "monster");
    show.jump_to(100.0);
    let angles = |show: &HeadlessShow| show.get::<crate::show::stage::status::SceneStatus>().chosen.clone();
    let seen = angles(&show);
    show.type_key('*');
    let star = show.get::<Stars>().figures().next().unwrap().clone();
    show.show_figure(&star);
    assert!(seen.get("angles").is_some() && angles(&show) == seen);
}

#[test]
fn the_tour_of_stars_plays_each_once_a_lap_and_never_one_twice_running() {
    let folder = folder_with(VERSION_1);
    let mut show = HeadlessShow::with_data_in(folder.path(), "swarm");
    show.ask(ShowAction::SetSeed(crate::Seed(77)));
    show.type_key('*');
    show.0.world_mut().write_message(UiRequest::TourStars);
    show.step(default());
    let visit = |_| {
        let figure = show.current_figure();
        assert!(show.get::<Stars>().has(figure.key) && (show.scene() != "swarm" || figure.seed.0 == 77));
        let scene = show.scene();
        show.leave_visit();
        scene
    };
    let scenes: Vec<_> = (0..12).map(visit).collect();
    assert!(scenes.chunks(3).all(|lap| BTreeSet::from_iter(lap).len() == 3), "{scenes:?}");
    assert!(scenes.array_windows().all(|[a, b]| a != b), "{scenes:?}");
}

#[test]
fn a_starred_evolution_is_toured_with_no_voter() {
    let folder = TempDir::new().unwrap();
    let mut show = HeadlessShow::with_data_in(folder.path(), "evolve");
    show.type_key('*');
    show.0.world_mut().write_message(UiRequest::TourStars);
    show.step(default());
    assert_eq!((show.scene(), show.active().config.settings.get("voter")), ("evolve", Some("auto")));
}
