//! Several targets, which play in order.

use bevy::prelude::*;
use fiddlehead::{
    Seed, ShowAction,
    draw::RenderMode,
    formats::Preferences,
    hosts::live::unattended,
    show::{ActivePreferences, Moment, Playlist, StartConfig},
};

use super::HeadlessShow;
use crate::scenes;

#[test]
fn a_list_plays_in_order_for_its_seconds_and_a_saved_picture_stands_still_in_it() {
    let registry = scenes().registry();
    let picture = Moment::from_recipe(include_str!("../../fixtures/recipe-v7.toml"), &registry).unwrap();
    let scene = |name| registry.find(name).unwrap().into();
    let playlist = Playlist {
        items: vec![scene("invader"), (&picture).into(), scene("carpet")],
        is_list: true,
        ..default()
    };
    let mut start_config = StartConfig::tour(playlist, Seed(1));
    unattended::make_tour(&mut start_config);
    let values = Preferences {
        seconds: Some(60.0),
        scenes: Some(vec!["carpet".into()]),
        starred: Some(true),
        ..default()
    };
    let mut show = HeadlessShow::start(start_config, |app| {
        app.insert_resource(ActivePreferences { values, file: None }).insert_resource(RenderMode::Skip);
    });
    show.type_key('*');
    show.run(30, 10);
    for (scene, time) in
        [("invader", 30.0), ("sweep", 21.5), ("carpet", 30.0), ("invader", 30.0), ("sweep", 21.5)]
    {
        assert_eq!((show.scene(), (show.seconds() * 10.0).round() / 10.0), (scene, time));
        show.run(60, 10);
    }
    let scenes = [ShowAction::PreviousScene, ShowAction::NextScene, ShowAction::NextScene].map(|action| {
        show.ask(action);
        show.scene()
    });
    assert_eq!(scenes, ["sweep", "carpet", "invader"]);
}
