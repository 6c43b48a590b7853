//! What hidden figures and stars do to the tour.

use std::fs;

use fiddlehead::{
    ShowAction,
    draw::RenderMode,
    show::{Notices, Playback, ShelfId, TourNames},
};
use tempfile::TempDir;

use super::{
    HeadlessShow,
    gallery::{all_figures, figure},
    tour::{QUARTER_HOUR, SeenVisit},
};

fn is_dragon_or_willow(visit: &SeenVisit) -> bool {
    visit.scene == "dragon" || ["dragon", "willow"].contains(&visit.setting("preset"))
}

#[test]
fn the_figures_in_a_file_of_version_1_never_come_in_any_scene_or_colour() {
    let folder = TempDir::new().unwrap();
    let tour = || HeadlessShow::with_data_in(folder.path(), None, 2).watch_tour(4.0 * QUARTER_HOUR);
    assert!(tour().iter().filter(|visit| is_dragon_or_willow(visit)).count() >= 3);
    fs::write(folder.path().join("hidden.json"), include_str!("../../fixtures/hidden-v1.json")).unwrap();
    assert!(!tour().iter().any(is_dragon_or_willow));
}

#[test]
fn x_leaves_a_figure_at_once_and_for_good_and_can_be_undone() {
    let mut show = HeadlessShow::open(None, 1);
    show.0.insert_resource(RenderMode::Skip);
    let names = TourNames::default();
    let mut hidden = Vec::new();
    for _ in 0..60 {
        show.run(1, 10);
        let name = names.of(&show.showing().named.moment.figure());
        assert!(!hidden.contains(&name), "{name}");
        hidden.push(name);
        show.type_key('x');
    }
    assert!(show.shelved(ShelfId::Hidden).len() == 60 && show.get::<Playback>().is_touring);
    show.ask(ShowAction::Undo);
    assert_eq!(show.shelved(ShelfId::Hidden).len(), 59);
}

#[test]
fn each_figure_of_the_gallery_is_known_to_the_tour_as_it_plays() {
    let mut show = HeadlessShow::undrawn("carpet");
    let names = TourNames::default();
    for figure in all_figures().iter().filter(|figure| figure.moment.config.scene.id.0 != "evolve") {
        show.show_figure(figure);
        show.jump_to(show.active().timeline.finished);
        assert_eq!(names.of(&show.showing().named.moment.figure()), names.of(&figure.moment.figure()));
    }
}

#[test]
fn the_entry_of_a_file_can_be_hidden() {
    for file in ["samples.ifs", "samples.l"] {
        let mut show = HeadlessShow::watching();
        show.drop_file(&std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(file));
        show.wait_until(|show| show.scene() != "carpet");
        show.run(2, 10);
        let hidden = show.active().config.title.clone();
        show.type_key('x');
        for _ in 0..12 {
            show.run(1, 2);
            let title = &show.active().config.title;
            assert!(title.is_some() && *title != hidden, "{file}: {title:?}");
            show.leave_visit();
        }
    }
}

#[test]
fn stars_and_their_like_come_a_little_more_often() {
    const HOURS: f64 = 3.0;

    let [(plain_flakes, plain_stars), (flakes, stars)] =
        [&[][..], &["Hexaflake", "Octaflake", "Seven stars"]].map(|names| {
            let mut show = HeadlessShow::undrawn("flake");
            for name in names {
                show.show_figure(&figure(name));
                show.type_key('*');
            }
            show.ask(ShowAction::SetTouring(true));
            show.leave_visit();
            show.0.insert_resource(Notices::default());
            let visits = show.watch_tour(HOURS * 4.0 * QUARTER_HOUR);
            let flakes = visits.iter().filter(|visit| visit.scene == "flake");
            (
                flakes.clone().count() as f64 / visits.len() as f64,
                flakes.filter(|visit| visit.seed == 1).count(),
            )
        });
    assert!((1.15..2.5).contains(&(flakes / plain_flakes)), "{flakes} against {plain_flakes}");
    // No figure comes twice in half an hour.
    assert!(plain_stars == 0 && (3..=3 * 2 * HOURS as usize).contains(&stars), "{stars}");
}
