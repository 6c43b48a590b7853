//! Keys, the clock, the tour and settings.

use std::time::Duration;

use bevy::{input::keyboard::Key, prelude::*};
use fiddlehead::{
    SceneId, ShowAction,
    draw::View,
    formats::Preferences,
    show::{ActivePreferences, FramePacing, InputClaims, Notices, Playback, ShowClock},
};

use super::{HeadlessShow, scene_names};

#[test]
fn each_scene_has_its_key_and_choosing_one_stops_the_tour() {
    let mut show = HeadlessShow::open(None, 1);
    assert!(show.get::<Playback>().is_touring);
    let keys = [
        ('l', "flame"),
        ('e', "evolve"),
        ('0', "swarm"),
        ('9', "invader"),
        ('8', "garden"),
        ('7', "flake"),
        ('6', "monster3d"),
        ('5', "monster"),
        ('4', "carpet"),
        ('3', "sweep"),
        ('2', "dragon"),
        ('1', "fern"),
    ];
    for (key, scene) in keys {
        show.type_key(key);
        assert_eq!(show.scene(), scene);
    }
    assert!(!show.get::<Playback>().is_touring);
}

#[test]
fn arrows_go_round_the_scenes() {
    let mut show = HeadlessShow::open(Some("fern"), 1);
    show.press(KeyCode::ArrowRight, Key::ArrowRight);
    assert_eq!(show.scene(), "dragon");
    show.press(KeyCode::ArrowLeft, Key::ArrowLeft);
    show.press(KeyCode::ArrowLeft, Key::ArrowLeft);
    assert_eq!(Some(&show.scene()), scene_names().last());
}

#[test]
fn keys_work_on_azerty_and_cyrillic_layouts() {
    let mut show = HeadlessShow::open(Some("fern"), 1);
    show.press(KeyCode::Digit2, Key::Character("é".into()));
    assert_eq!(show.scene(), "dragon");
    show.run(1, 10);
    show.press(KeyCode::KeyR, Key::Character("w".into()));
    assert_eq!(show.seconds(), 1.0, "a Latin letter does not fall back on its place");
    show.press(KeyCode::KeyR, Key::Character("к".into()));
    assert_eq!(show.seconds(), 0.0, "the key in R's place restarts");
}

#[test]
fn keys_that_are_claimed_drive_nothing() {
    let mut show = HeadlessShow::open(Some("fern"), 1);
    show.0.world_mut().resource_mut::<InputClaims>().keyboard = true;
    show.type_key('2');
    assert_eq!(show.scene(), "fern");
}

#[test]
fn the_clock_pauses_steps_and_changes_speed() {
    let mut show = HeadlessShow::open(Some("carpet"), 1);
    show.press(KeyCode::Space, Key::Space);
    show.run(1, 10);
    assert_eq!(show.seconds(), 0.0);
    show.type_key('.');
    assert_eq!(show.seconds(), 0.2);
    show.press(KeyCode::Space, Key::Space);
    show.press(KeyCode::ArrowUp, Key::ArrowUp);
    show.run(2, 10);
    assert_eq!(show.seconds(), 3.2);
}

#[test]
fn a_stopped_process_does_not_catch_up() {
    let mut show = HeadlessShow::open(Some("carpet"), 1);
    show.step(Duration::from_secs(3600));
    assert!(show.seconds() < 0.2);
}

#[test]
fn a_pinned_setting_outlasts_new_seeds_and_a_bad_one_changes_nothing() {
    let mut show = HeadlessShow::open(Some("dragon"), 1);
    show.ask(ShowAction::PinSetting("order", Some("7".into())));
    show.ask(ShowAction::PinSetting("order", Some("99".into())));
    assert!(show.get::<Notices>().current()[0].text.contains("the highest that fits is 22"));
    show.ask(ShowAction::ChooseScene(SceneId("fern")));
    show.ask(ShowAction::ChooseScene(SceneId("dragon")));
    show.type_key('n');
    assert_ne!(show.active().config.seed.0, 1);
    assert_eq!(show.active().config.settings.get("order"), Some("7"));
}

#[test]
fn frames_are_asked_for_only_while_the_picture_changes() {
    let mut show = HeadlessShow::without_motion("carpet", 1);
    let next_frame = |show: &HeadlessShow| show.get::<FramePacing>().next_frame();
    assert_eq!(next_frame(&show), Some(Duration::ZERO));
    show.ask(ShowAction::TogglePause);
    assert_eq!(next_frame(&show), None);
    show.ask(ShowAction::TogglePause);
    show.jump_to(show.active().timeline.finished);
    assert_eq!(next_frame(&show), None);
}

#[test]
fn preferences_choose_the_scenes_and_their_time_and_nothing_stands_still_for_long() {
    let mut show = HeadlessShow::open(None, 1);
    let preferences =
        Preferences { scenes: Some(vec!["carpet".into(), "fern".into()]), seconds: Some(100.0), ..default() };
    show.0.insert_resource(ActivePreferences { values: preferences, file: None });
    let mut seconds = Vec::new();
    for _ in 0..299 {
        show.0.world_mut().resource_mut::<ShowClock>().advance(Duration::from_secs(1));
        show.step(Duration::ZERO);
        assert!(show.seconds() < show.active().end(show.get::<View>().viewpoint) + 11.0);
        seconds.push(show.scene());
    }
    let stays: Vec<_> =
        seconds.chunk_by(PartialEq::eq).map(|stay| (stay[0], stay.len().next_multiple_of(2))).collect();
    assert_eq!(stays, [("fern", 100), ("carpet", 100), ("fern", 100)]);
}

#[test]
fn motion_is_as_fine_thirty_days_in() {
    for scene in ["monster3d", "sweep"] {
        let mut show = HeadlessShow::open(Some(scene), 1);
        let start = 30.0 * 86_400.0;
        show.jump_to(start);
        let mut pictures = std::collections::HashSet::new();
        for _ in 0..1_200 {
            show.step(Duration::from_millis(10));
            pictures.insert(show.geometry());
        }
        assert!((show.seconds() - start - 12.0).abs() < 1e-6);
        // An f32 clock would step four times a second by now. The sweep rests for part of the time.
        assert!(pictures.len() > if scene == "sweep" { 500 } else { 1_199 }, "{scene}: {}", pictures.len());
    }
}

#[test]
fn a_chord_that_comes_and_goes_within_one_frame_drives_nothing() {
    use bevy::input::{
        ButtonState::{Pressed, Released},
        keyboard::KeyboardInput,
    };

    let mut show = HeadlessShow::open(Some("fern"), 1);
    for (key_code, logical_key, state) in [
        (KeyCode::ControlLeft, Key::Control, Pressed),
        (KeyCode::Digit2, Key::Character("2".into()), Pressed),
        (KeyCode::ControlLeft, Key::Control, Released),
    ] {
        show.0.world_mut().write_message(KeyboardInput {
            key_code,
            logical_key,
            state,
            text: None,
            repeat: false,
            window: Entity::PLACEHOLDER,
        });
    }
    show.step(Duration::ZERO);
    assert_eq!(show.scene(), "fern");
    show.type_key('2');
    assert_eq!(show.scene(), "dragon");
}
