//! Brings back the picture of a moment.

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead_draw::{RenderMode, Renderer};

use super::{control::SceneControl, state::Restored};
use crate::{FramePacing, Moment, SceneChange, SettingError};

/// The show seconds for which the tour stays with a moment that has been brought back.
const STAY_SECONDS: f64 = 12.0;

/// A host inserts this for as long as its frames may be incomplete.
#[derive(Resource)]
pub struct WarmingUp;

impl SceneControl<'_> {
    /// Whatever is pinned, the picture is the moment's own.
    pub(super) fn show_moment(&mut self, moment: &Moment) -> Result<(), SettingError> {
        self.begin(moment.config.clone(), 0.0)?;
        self.stage_as(moment);
        self.restore_transition(&moment.fade)
    }

    /// Takes the scene that has just begun to a moment's time and view. A tour does not pause: it lingers, and goes on.
    pub(super) fn stage_as(&mut self, moment: &Moment) {
        let (time, is_touring) = (moment.time.unwrap_or(0.0), self.playback.is_touring);
        self.clock.set(time);
        self.view.jump_to(moment.portable_viewpoint());
        self.clock.hold_picture(moment.is_paused && !is_touring);
        let Some(active) = self.current_scene.0.as_mut().filter(|_| is_touring) else { return };
        if moment.is_paused {
            let asked = self.preferences.values.seconds.map(|seconds| seconds * self.clock.calm_factor);
            self.clock.delay = Duration::from_secs_f64(asked.unwrap_or(STAY_SECONDS));
            active.toured_end = Some(time);
        } else {
            active.toured_end = Some(active.end(self.view.viewpoint).max(time + STAY_SECONDS));
        }
        self.playback.time_used = self.clock.delay.as_secs_f64() - time;
    }

    /// Builds a transition into the current scene up as it was in the show: each scene leaves its last picture to the
    /// next.
    pub(super) fn restore_transition(&mut self, fade: &SceneChange) -> Result<(), SettingError> {
        let is_wanted = fade.presence < 1.0 && !self.playback.is_touring;
        let Some(active) = self.current_scene.active().filter(|_| is_wanted) else { return Ok(()) };
        let last = Moment { fade: fade.clone(), ..active.moment(&self.clock, &self.view) };
        self.playback.to_restore = fade.outgoing.iter().cloned().chain([last]).collect();
        self.restore_next(true)
    }

    fn restore_next(&mut self, is_first: bool) -> Result<(), SettingError> {
        let mut later = std::mem::take(&mut self.playback.to_restore);
        let Some(moment) = later.pop_front() else { return Ok(()) };
        let SceneChange { presence, transition, .. } = moment.fade;
        self.begin(moment.config.clone(), moment.time.unwrap_or(0.0))?;
        self.view.jump_to(moment.viewpoint);
        self.clock.hold_picture(moment.is_paused || !later.is_empty());
        if transition.has_in_between() {
            self.clock.delay = Duration::from_secs_f64((1.0 - presence) * transition.seconds());
        }
        let playback = &mut *self.playback;
        (playback.restored, playback.transition) = (Some(Restored { presence, is_first }), transition);
        playback.to_restore = later;
        Ok(())
    }
}

/// A scene leaves its picture as it is, so that has to be complete first.
pub(super) fn restore_when_drawn(
    mut control: SceneControl,
    renderer: Res<Renderer>,
    warming_up: Option<Res<WarmingUp>>,
    mut pacing: ResMut<FramePacing>,
) {
    if control.playback.to_restore.is_empty() {
        return;
    }
    pacing.request_frame();
    let is_drawn = !control.status.is_waiting && renderer.is_finished();
    let is_live = matches!(*control.render_mode, RenderMode::Live(_));
    if warming_up.is_none() && (is_drawn || !is_live || !control.clock.is_paused) {
        let outcome = control.restore_next(false);
        control.report(outcome);
    }
}
