//! The gallery's figures, their pictures, and playing one of them.

use std::{collections::HashSet, sync::Arc, time::Duration};

use bevy::prelude::*;
use fiddlehead::{
    ShowAction,
    formats::Picture,
    hosts::plugin::gallery_pictures,
    show::{
        NamedMoment, PictureRequest, Playback, Playlist, PlaylistItem, Settings, TourNames, UiRequest,
        gallery::catalogue,
    },
};

use super::HeadlessShow;
use crate::scenes;

pub(super) fn all_figures() -> Vec<NamedMoment> {
    let sections = catalogue::sections(&scenes().registry(), &Playlist::default());
    sections.into_iter().flat_map(|section| section.figures).collect()
}

pub(super) fn figure(name: &str) -> NamedMoment {
    all_figures().into_iter().find(|figure| figure.name == name).unwrap()
}

impl HeadlessShow {
    pub(super) fn show_figure(&mut self, figure: &NamedMoment) {
        self.0.world_mut().write_message(UiRequest::ShowFigure(figure.clone().into()));
        self.step(Duration::ZERO);
    }
}

pub(super) fn pictures(figures: &[NamedMoment]) -> Vec<Result<Picture, String>> {
    let orders = gallery_pictures::painter(scenes()).start();
    orders.want(
        figures
            .iter()
            .map(|figure| PictureRequest { figure: Arc::new(figure.clone()), size: UVec2::new(96, 72) }),
    );
    let wait = |figure: &NamedMoment| loop {
        if let Some((key, picture)) = orders.receive() {
            assert_eq!(key, figure.picture, "they come in the order of the requests");
            return picture;
        }
        assert!(!orders.has_stopped());
        std::thread::sleep(Duration::from_millis(2));
    };
    figures.iter().map(wait).collect()
}

#[test]
fn every_scene_and_preset_is_there_once_with_a_bright_picture_of_its_own() {
    let figures = all_figures();
    for scene in scenes().registry().iter() {
        let own: Vec<_> = figures.iter().filter(|figure| figure.moment.config.scene.id == scene.id).collect();
        let has = |word| own.iter().any(|figure| figure.moment.config.settings.get("preset") == Some(word));
        assert!(!own.is_empty() && scene.presets().into_iter().all(|(word, _)| has(word)), "{}", scene.id.0);
    }
    assert_eq!(figures.iter().map(|figure| figure.picture).collect::<HashSet<_>>().len(), figures.len());

    let mut seen = HashSet::new();
    for (figure, picture) in figures.iter().zip(pictures(&figures)) {
        let pixels = picture.unwrap().pixels;
        let bright = pixels.iter().filter(|pixel| pixel.iter().any(|&level| level > 120)).count();
        assert!(
            bright > pixels.len() / 100 && seen.insert((figure.moment.config.scene.id, pixels)),
            "{}: {bright}",
            figure.name
        );
    }
}

#[test]
fn a_figure_that_cannot_be_played_has_the_reason_for_its_picture_and_spoils_no_other() {
    let fern = figure("Barnsley fern");
    let mut item = PlaylistItem::from(fern.moment.config.clone());
    item.settings = Settings([("maps", "2 0 0 2 1 0 0.5; 2 0 0 2 0 1 0.5".into())].into());
    let [before, broken, after] =
        &pictures(&[fern, catalogue::named("Growing".into(), &item), figure("Hexaflake")])[..]
    else {
        panic!()
    };
    assert!(before.is_ok() && after.is_ok() && broken.as_ref().unwrap_err().contains("escapes to infinity"));
}

#[test]
fn a_chosen_figure_plays_whatever_was_pinned_and_is_known_again() {
    let mut show = HeadlessShow::open(Some("garden"), 1);
    show.ask(ShowAction::PinSetting("rules", Some("F=F+F-F".into())));
    show.ask(ShowAction::PinSetting("motion", Some("false".into())));
    for name in ["Koch snowflake", "Nautilus", "Peacock", "Doily", "Swarm", "Conch", "Lotus"] {
        show.0.insert_resource(fiddlehead::draw::quality::RenderMode::Skip);
        show.show_figure(&figure(name));
        let [shown, chosen] =
            [show.showing().named, figure(name)].map(|named| TourNames::default().of(&named.moment.figure()));
        assert_eq!(shown, chosen);
    }
    show.type_key('8');
    let settings = &show.active().config.settings;
    assert_eq!([settings.get("preset"), settings.get("motion")], [None, Some("false")]);
    assert!(!show.get::<Playback>().is_touring);
}
