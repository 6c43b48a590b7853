//! Starring pictures, their file, and the tour of them.

use std::{collections::BTreeSet, fs, sync::Arc, time::Duration};

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{
    Seed, ShowAction,
    draw::{RenderMode, View},
    show::{NamedMoment, ShelfId, Shelves, Showing, ShowingSource, UiRequest},
};
use tempfile::TempDir;

use super::{
    HeadlessShow,
    gallery::{figure, pictures},
};

const VERSION_1: &str = include_str!("../../fixtures/stars-v1.json");

impl HeadlessShow {
    pub(super) fn shelved(&self, shelf: ShelfId) -> Vec<Arc<NamedMoment>> {
        self.get::<Shelves>()[shelf].figures().cloned().collect()
    }

    pub(super) fn starred(&self) -> Vec<String> {
        self.shelved(ShelfId::Stars).iter().map(|star| star.name.clone()).collect()
    }

    pub(super) fn showing(&mut self) -> Showing {
        self.0.world_mut().run_system_cached(|source: ShowingSource| source.current()).unwrap().unwrap()
    }

    pub(super) fn send(&mut self, request: UiRequest) {
        self.0.world_mut().write_message(request);
        self.step(Duration::ZERO);
    }

    pub(super) fn undrawn(scene: &str) -> Self {
        let mut show = Self::open(Some(scene), 3);
        show.0.insert_resource(RenderMode::Skip);
        show
    }
}

fn folder_with(text: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("stars.json"), text).unwrap();
    folder
}

fn show_in(folder: &TempDir, scene: &str) -> HeadlessShow {
    HeadlessShow::with_data_in(folder.path(), Some(scene), 1)
}

fn file_in(folder: &TempDir) -> String {
    fs::read_to_string(folder.path().join("stars.json")).unwrap_or_default()
}

#[test]
fn pictures_that_differ_are_different_stars() {
    let zoom = |show: &mut HeadlessShow| {
        show.0.world_mut().resource_mut::<View>().zoom(3.0, DVec2::ONE);
        show.run(2, 10);
    };
    let pause_and_wind = |show: &mut HeadlessShow| {
        show.ask(ShowAction::SetPaused(true));
        show.ask(ShowAction::Wind(1.0));
    };
    let wait = |show: &mut HeadlessShow| show.jump_to(show.seconds() + 13.0);
    let cases: [(_, _, fn(&mut HeadlessShow)); 9] = [
        ("garden", Some(("preset", "willow")), |show| show.type_key('n')),
        ("carpet", Some(("pattern", "5x5")), |show| show.type_key('n')),
        ("flake", None, |show| show.type_key('p')),
        ("flake", None, zoom),
        ("dragon", None, pause_and_wind),
        ("sweep", None, wait),
        ("monster", None, wait),
        ("fern", None, wait),
        ("flame", None, wait),
    ];
    for (scene, pin, change) in cases {
        let mut show = HeadlessShow::undrawn(scene);
        pin.into_iter().for_each(|(name, value)| show.ask(ShowAction::PinSetting(name, Some(value.into()))));
        show.jump_to(30.0);
        for count in 1..=3 {
            change(&mut show);
            show.type_key('*');
            assert_eq!(show.starred().len(), count, "{scene}");
        }
        let stars: Vec<_> = show.shelved(ShelfId::Stars).iter().map(|star| (**star).clone()).collect();
        let painted: BTreeSet<_> =
            pictures(&stars).into_iter().map(|picture| picture.unwrap().pixels).collect();
        assert_eq!(painted.len(), 3, "{scene} has a picture of each in the gallery");
    }
}

#[test]
fn a_second_press_takes_the_star_of_a_swaying_figure_away_and_that_is_undone() {
    let mut show = HeadlessShow::undrawn("garden");
    show.type_key('*');
    show.jump_to(40.0);
    show.type_key('*');
    assert!(show.starred().is_empty());
    show.ask(ShowAction::Undo);
    assert_eq!(show.starred().len(), 1);
    show.ask(ShowAction::Redo);
    assert!(show.starred().is_empty());
}

#[test]
fn keys_that_come_within_one_frame_star_a_figure_each() {
    use bevy::input::keyboard::Key;
    let mut show = HeadlessShow::undrawn("swarm");
    show.chord(&["n", "*", "n", "*"].map(|text| (KeyCode::IntlRo, Key::Character(text.into()))));
    show.run(1, 3);
    assert_eq!(show.starred().len(), 2);
}

#[test]
fn a_star_gives_the_tour_the_figure_as_it_had_morphed() {
    for (scene, time) in
        [("monster", 100.0), ("sweep", 24.0), ("fern", 52.0), ("flame", 47.0), ("flame", 60.0)]
    {
        let mut show = HeadlessShow::undrawn(scene);
        let first = show.showing().named.figure;
        show.jump_to(time);
        let seen = show.showing().named.figure;
        show.type_key('*');
        show.send(UiRequest::TourStars);
        assert!(seen != first && show.showing().named.figure == seen && show.seconds() < 1.0, "{scene}");
    }
}

#[test]
fn the_tour_lingers_on_a_star_that_stood_still_and_then_goes_on() {
    let mut show = HeadlessShow::undrawn("dragon");
    show.jump_to(5.0);
    show.ask(ShowAction::SetPaused(true));
    show.type_key('*');
    show.ask(ShowAction::SetPaused(false));
    show.type_key('4');
    show.type_key('*');
    show.send(UiRequest::TourStars);
    if show.scene() == "carpet" {
        show.leave_visit();
    }
    show.run(11, 10);
    assert_eq!((show.scene(), show.seconds()), ("dragon", 5.0));
    show.run(2, 10);
    assert_eq!(show.scene(), "carpet");
}

#[test]
fn a_file_of_version_1_opens_whole_and_keeps_a_star_of_an_unknown_scene() {
    let folder = folder_with(VERSION_1);
    let mut show = show_in(&folder, "dragon");
    assert_eq!(show.starred(), ["Weeping willow", "My carpet"]);
    assert!(show.was_told("\"H tree\" is left out"));
    show.type_key('p');
    show.send(UiRequest::ShowKept(show.shelved(ShelfId::Stars)[1].clone()));
    let config = &show.active().config;
    assert_eq!((config.settings.get("mask"), config.palette.name()), (Some("110/101/111"), "gilt"));

    show.ask(ShowAction::PinPalette(None));
    show.show_figure(&figure("Weeping willow"));
    show.ask(ShowAction::PinPalette(fiddlehead::Palette::named("verdant")));
    show.type_key('*');
    drop(show);
    assert_eq!(show_in(&folder, "dragon").starred(), ["My carpet"]);
    assert!(file_in(&folder).contains("htree"));
}

#[test]
fn open_shows_see_each_others_stars() {
    let folder = TempDir::new().unwrap();
    let mut shows = ["dragon", "carpet"].map(|scene| show_in(&folder, scene));
    shows.iter_mut().for_each(|show| show.type_key('*'));
    shows.iter_mut().for_each(|show| show.wait_until(|show| show.starred().len() == 2));
    shows[0].type_key('*');
    shows[1].wait_until(|show| show.starred() == ["Sierpiński carpet"]);
}

#[test]
fn one_bad_star_costs_only_itself_and_nothing_in_the_file_is_lost() {
    let tree = "\"name\": \"H tree\",\n      \"recipe\": \"version = 6\\nscene = \\\"htree";
    for (bad, told) in [
        (tree.replace("\"recipe\"", "\"recipy\""), "number 2 is left out"),
        (tree.replace("\"H tree\"", "7"), "number 2 is left out"),
        (tree.replace("= 6", "= = 6"), "its recipe, line 1"),
        (tree.replace("tree\",", "tree,"), "it is damaged"),
    ] {
        let folder = folder_with(&VERSION_1.replace(tree, &bad));
        let mut show = show_in(&folder, "dragon");
        assert!(show.was_told(told), "{bad}");
        show.type_key('*');
        drop(show);
        assert_eq!(show_in(&folder, "fern").starred(), ["Weeping willow", "My carpet", "Heighway dragon"]);
        let aside = fs::read_to_string(folder.path().join("stars.damaged.json")).unwrap_or_default();
        assert!((file_in(&folder) + &aside).contains("htree"), "{bad}");
    }
}

#[test]
fn a_newer_file_is_left_alone() {
    let folder = folder_with("{\"version\": 2}");
    let mut show = show_in(&folder, "dragon");
    show.type_key('*');
    show.wait_until(|show| show.was_told("Cannot save to"));
    drop(show);
    assert_eq!(file_in(&folder), "{\"version\": 2}");
}

#[test]
fn a_write_that_has_failed_is_tried_again_soon_and_at_the_end() {
    for waits in [true, false] {
        let folder = TempDir::new().unwrap();
        // A folder in the draft's place refuses writing even to root.
        fs::create_dir(folder.path().join("stars.new")).unwrap();
        let mut show = show_in(&folder, "dragon");
        show.type_key('*');
        show.wait_until(|show| show.was_told("Cannot save to"));
        fs::remove_dir(folder.path().join("stars.new")).unwrap();
        if waits {
            show.step(Duration::from_secs(11));
            show.wait_until(|_| file_in(&folder).contains("dragon"));
        }
        drop(show);
        assert!(file_in(&folder).contains("dragon"));
    }
}

#[test]
fn thousands_of_stars_are_not_all_read_for_the_first_picture() {
    let star = |seed| serde_json::json!({ "name": "", "recipe": format!("scene = 'garden'\nseed = {seed}") });
    let stars: Vec<_> = (0..30_000).map(star).collect();
    let folder = folder_with(&serde_json::json!({ "version": 1, "stars": stars }).to_string());
    let mut show = HeadlessShow::with_data_in(folder.path(), None, 1);
    show.send(UiRequest::TourStars);
    assert!(show.scene() == "garden" && !show.get::<Shelves>()[ShelfId::Stars].is_read());
    assert_eq!(show.starred().len(), 30_000);
}

#[test]
fn the_tour_of_stars_plays_each_once_a_lap_and_never_one_twice_running() {
    let folder = folder_with(VERSION_1);
    let mut show = show_in(&folder, "swarm");
    show.ask(ShowAction::SetSeed(Seed(77)));
    show.type_key('*');
    show.send(UiRequest::TourStars);
    let visit = |_| {
        let figure = show.showing().named.figure;
        assert!(show.shelved(ShelfId::Stars).iter().any(|star| star.figure == figure));
        let scene = show.scene();
        show.leave_visit();
        scene
    };
    let scenes: Vec<_> = (0..30).map(visit).collect();
    assert!(scenes.chunks(3).all(|lap| BTreeSet::from_iter(lap).len() == 3), "{scenes:?}");
    assert!(scenes.array_windows().all(|[a, b]| a != b), "{scenes:?}");
}

#[test]
fn a_starred_evolution_is_toured_with_no_voter() {
    let folder = folder_with(r#"{"version": 1, "stars": [{"recipe": "version = 6\nscene = 'evolve'"}]}"#);
    let mut show = show_in(&folder, "fern");
    show.send(UiRequest::TourStars);
    assert_eq!((show.scene(), show.active().config.settings.get("voter")), ("evolve", Some("auto")));
}
