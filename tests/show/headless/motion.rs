//! Finished figures move, unless they are told not to.

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead::{
    Motion, ShowAction,
    draw::View,
    formats::Preferences,
    show::{ActivePreferences, SceneStatus, ShowClock, time::clock::Hold},
};

use super::{HeadlessShow, scene_names};

impl HeadlessShow {
    pub(super) fn without_motion(scene: &str, seed: u64) -> Self {
        let mut show = Self::open(Some(scene), seed);
        show.ask(ShowAction::PinSetting("motion", Some("false".into())));
        show
    }

    fn changes_after_finishing(&mut self) -> bool {
        self.jump_to(self.active().timeline.finished + 0.1);
        let before = self.geometry();
        self.jump_to(self.seconds() + 1.0);
        self.geometry() != before
    }
}

#[test]
fn every_finished_figure_lives_and_without_motion_sleeps() {
    // The first is left to the viewer, and the second always turns.
    for scene in scene_names().into_iter().filter(|scene| !["evolve", "monster3d"].contains(scene)) {
        assert!(HeadlessShow::open(Some(scene), 1).changes_after_finishing(), "{scene}");
        let mut plain = HeadlessShow::without_motion(scene, 1);
        assert!(
            !plain.changes_after_finishing() && plain.get::<SceneStatus>().rests_until.is_some(),
            "{scene}"
        );
    }
}

#[test]
fn calm_softens_the_motion_that_is_not_pinned() {
    let mut show = HeadlessShow::without_motion("fern", 1);
    show.0.insert_resource(ActivePreferences {
        values: Preferences { calm: Some(true), ..default() },
        file: None,
    });
    for (key, motion) in [('2', Motion::Calm), ('1', Motion::Off)] {
        show.type_key(key);
        assert_eq!(show.active().config.settings.motion(), motion);
    }
}

#[test]
fn a_hold_lets_the_figure_finish_and_ends_with_its_time_or_the_zoom() {
    let held = |remaining| {
        let mut show = HeadlessShow::open(Some("flake"), 1);
        show.0.world_mut().resource_mut::<View>().viewpoint.zoom = 10.0;
        show.0.world_mut().resource_mut::<ShowClock>().hold = Some(Hold { from: 2.0, remaining });
        show.run(5, 10);
        show
    };
    assert_eq!(held(Some(Duration::from_secs(4))).seconds(), 3.0);
    let mut show = held(None);
    assert_eq!(show.seconds(), 2.0);
    show.ask(ShowAction::ResetView);
    show.run(2, 10);
    assert!(show.seconds() > 3.0);
}
