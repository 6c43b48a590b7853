//! Undoing and redoing changes of settings.

use bevy::{
    input::{
        ButtonState,
        keyboard::{Key, KeyboardInput},
    },
    prelude::*,
};
use fiddlehead::{
    RuleEdit, SceneId, Seed, ShowAction,
    scenes::evolve::store::EvolutionStore,
    show::{Playback, Settings, UiRequest},
};

use super::HeadlessShow;

impl HeadlessShow {
    /// Presses and releases the keys within one frame, as happens when frames are slow.
    pub(super) fn chord(&mut self, keys: &[(KeyCode, Key)]) {
        let presses = keys.iter().map(|key| (key, ButtonState::Pressed));
        for ((key_code, key), state) in
            presses.chain(keys.iter().rev().map(|key| (key, ButtonState::Released)))
        {
            let (key_code, logical_key, window) = (*key_code, key.clone(), Entity::PLACEHOLDER);
            self.0.world_mut().write_message(KeyboardInput {
                key_code,
                logical_key,
                state,
                text: None,
                repeat: false,
                window,
            });
        }
        self.step(default());
    }

    fn undo(&mut self) {
        self.chord(&[(KeyCode::ControlLeft, Key::Control), (KeyCode::KeyZ, Key::Character("z".into()))]);
    }

    fn redo(&mut self) {
        let z = (KeyCode::KeyZ, Key::Character("Z".into()));
        self.chord(&[(KeyCode::ControlLeft, Key::Control), (KeyCode::ShiftLeft, Key::Shift), z]);
    }

    fn pin(&mut self, name: &'static str, value: &str) {
        self.ask(ShowAction::PinSetting(name, Some(value.into())));
    }

    fn state(&self) -> (&'static str, Option<String>, Seed, String) {
        let config = &self.active().config;
        (
            self.scene(),
            config.settings.get("sides").map(String::from),
            config.seed,
            config.palette.name().into(),
        )
    }
}

#[test]
fn every_kind_of_change_is_undone_and_redone_in_order() {
    let mut show = HeadlessShow::open(Some("flake"), 1);
    let mut states = vec![show.state()];
    let changes = [
        ShowAction::PinSetting("sides", Some("6".into())),
        ShowAction::NextPalette,
        ShowAction::SetSeed(Seed(7)),
        ShowAction::PinSetting("sides", None),
        ShowAction::NewSeed,
    ];
    for change in changes {
        show.ask(change);
        assert_ne!(states.last(), Some(&show.state()));
        states.push(show.state());
    }
    // Neither a refused value nor one that changes nothing is a step.
    show.pin("sides", "99");
    show.ask(ShowAction::SetSeed(show.state().2));

    for earlier in states.iter().rev().skip(1) {
        show.undo();
        assert_eq!(&show.state(), earlier);
    }
    show.undo();
    assert!(show.was_told("Nothing to undo") && show.get::<Playback>().playlist.palette.is_none());
    for later in &states[1..] {
        show.redo();
        assert_eq!(&show.state(), later);
    }
}

#[test]
fn undoing_goes_back_through_the_scenes_and_releases_a_pin_from_anywhere() {
    let mut show = HeadlessShow::open(Some("flake"), 1);
    show.pin("sides", "6");
    show.ask(ShowAction::ChooseScene(SceneId("carpet")));
    show.ask(ShowAction::NextPalette);
    let pinned = show.state().3;
    show.ask(ShowAction::ChooseScene(SceneId("dragon")));
    show.undo();
    assert_eq!((show.scene(), show.active().config.palette.name()), ("carpet", pinned.as_str()));
    show.undo();
    assert_eq!((show.scene(), show.active().config.palette.name()), ("carpet", "lagoon"));
    show.undo();
    assert_eq!((show.scene(), show.state().1), ("flake", Some("6".into())));
    show.ask(ShowAction::NextScene);
    show.undo();
    assert_eq!((show.scene(), show.state().1), ("flake", None));
    show.type_key('7');
    assert_eq!(show.state().1, None);
}

#[test]
fn undoing_reaches_across_a_link_and_a_file_to_a_dragged_figure() {
    let mut show = HeadlessShow::watching();
    let edit = RuleEdit(Settings([("mask", "110/101/111".into())].into()));
    show.0.world_mut().write_message(UiRequest::EditRule(edit));
    show.run(2, 10);
    show.follow_link("scene=flake&sides=7");
    show.drop_file(&std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/samples.l"));
    show.wait_until(|show| show.scene() == "garden");
    let mask = |show: &HeadlessShow| show.active().config.settings.get("mask").map(String::from);

    show.undo();
    assert_eq!((show.scene(), show.state().1), ("flake", Some("7".into())));
    show.undo();
    assert_eq!((mask(&show), show.seconds()), (Some("110/101/111".into()), 2.0));
    show.undo();
    assert_eq!((show.scene(), mask(&show)), ("carpet", None));
    (0..3).for_each(|_| show.redo());
    show.ask(ShowAction::NextScene);
    assert_eq!(show.active().config.title.as_deref(), Some("Wrapped"), "the file is open again");
}

#[test]
fn a_gesture_is_one_step_and_a_new_change_ends_the_redoing() {
    let mut show = HeadlessShow::open(Some("flake"), 1);
    show.0.world_mut().resource_mut::<Playback>().history.begin_gesture();
    ["6", "7", "8"].into_iter().for_each(|sides| show.pin("sides", sides));
    show.0.world_mut().resource_mut::<Playback>().history.end_gesture();
    show.pin("sides", "9");
    let undone = [0; 2].map(|_| {
        show.undo();
        show.state().1
    });
    assert_eq!(undone, [Some("8".into()), None]);
    show.pin("sides", "4");
    show.redo();
    assert!(show.state().1 == Some("4".into()) && show.was_told("Nothing to redo"));
}

#[test]
fn while_the_viewer_votes_undo_takes_back_a_vote_and_no_setting() {
    let mut show = HeadlessShow::open(Some("evolve"), 1);
    show.ask(ShowAction::NextPalette);
    let state = |show: &HeadlessShow| (show.get::<EvolutionStore>().evolution().cloned(), show.state());
    let before = state(&show);
    show.type_key('a');
    assert_ne!(state(&show), before);
    show.undo();
    assert_eq!(state(&show), before);
}
