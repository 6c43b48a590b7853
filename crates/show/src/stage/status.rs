//! What the scene reports in each frame, besides its drawing.

use bevy::prelude::*;
use fiddlehead_draw::{DisplayList, View};
use fiddlehead_formats::grouped;

use crate::{CurrentScene, SceneConfig, SettingWarning, Settings, ShowClock, ShownRule};

/// What the scene says of itself in this frame.
#[derive(Resource, Debug, Default)]
pub struct SceneStatus {
    /// Takes the place of the scene's title in the caption.
    pub title: Option<String>,
    pub readout: String,
    /// The scene has text of its own on screen.
    pub hides_caption: bool,
    /// What `auto` has come to, where that changes as the scene plays.
    pub chosen: Settings,
    /// An error that came to light only after the scene had started.
    pub problem: Option<SettingWarning>,
    /// Settings that a recipe needs besides the config's, because the picture depends on saved state.
    pub recipe_settings: Settings,
    /// Settings that name the figure now showing, where the config's give one figure after another.
    pub identity: Settings,
    /// The scene has changes of its own to undo.
    pub takes_undo: bool,
    /// The scene stars what it shows by itself.
    pub takes_star: bool,
    /// The figure changes its shape in ways that `identity` does not tell.
    pub keeps_changing: bool,
    /// The show time until which the picture will not change.
    pub rests_until: Option<f64>,
    /// The figure is still being made.
    pub is_waiting: bool,
    /// The show time by which the tour moves on.
    pub visit_end: Option<f64>,
}

impl SceneStatus {
    /// What the caption calls the figure.
    pub fn title_of<'a>(&'a self, config: &'a SceneConfig) -> &'a str {
        config.title.as_ref().or(self.title.as_ref()).map_or(config.scene.title, String::as_str)
    }
}

pub(super) fn clear(
    mut display_list: ResMut<DisplayList>,
    mut status: ResMut<SceneStatus>,
    mut shown_rule: ResMut<ShownRule>,
    current_scene: Res<CurrentScene>,
    clock: Res<ShowClock>,
) {
    display_list.clear();
    shown_rule.rule = None;
    let is_over = current_scene
        .active()
        .is_some_and(|active| !active.timeline.keeps_moving && clock.seconds() >= active.timeline.finished);
    *status = SceneStatus { rests_until: is_over.then_some(f64::INFINITY), ..default() };
}

/// A dive or a shot keeps the picture moving, whatever the scene says of itself.
pub(super) fn report_camera(mut view: ResMut<View>, mut status: ResMut<SceneStatus>) {
    const MAX_PLAIN_DIGITS: f64 = 6.0;

    if view.viewpoint.dive.is_none() {
        view.viewpoint.dive_stage = None;
    }
    if let Some(doublings) = view.doublings() {
        let tens = doublings * std::f64::consts::LOG10_2;
        let zoom = if tens < MAX_PLAIN_DIGITS {
            grouped(doublings.exp2() as u64)
        } else {
            format!("{:.1}e{}", 10f64.powf(tens.fract()).min(9.9), tens.floor())
        };
        status.readout = format!("magnified {zoom} times");
        status.rests_until = None;
    } else if let Some(start) = view.viewpoint.dive {
        status.rests_until = status.rests_until.map(|time| time.min(start));
    } else if view.has_shot && view.viewpoint == default() {
        status.rests_until = None;
    }
}
