//! What moving the camera by hand does to the view, the tour and the clock.

use std::time::Duration;

use bevy::{ecs::system::SystemParam, math::DVec2, prelude::*};
use fiddlehead_draw::View;

use crate::{CurrentScene, FrameTime, Playback, ShowAction, ShowClock, ShowSystems, time::clock::Hold};

/// A finished figure holds still for a viewer who has zoomed in further.
pub const MAX_MOVING_ZOOM: f64 = 2.0;
/// Seconds for which the tour waits after the viewer has moved the camera.
const TOUR_PAUSE_SECONDS: f64 = 12.0;

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, animate_view.after(ShowSystems::Input).before(ShowSystems::Control));
}

#[derive(SystemParam)]
pub struct CameraControl<'w> {
    pub view: ResMut<'w, View>,
    current_scene: Res<'w, CurrentScene>,
    clock: ResMut<'w, ShowClock>,
    playback: ResMut<'w, Playback>,
}

impl CameraControl<'_> {
    /// The stage pixel at a physical pixel of the window.
    pub fn on_stage(&self, position: Vec2) -> DVec2 {
        (position.as_dvec2() - self.view.size.as_dvec2() / 2.0) * DVec2::new(1.0, -1.0)
    }

    /// Drags by so many stage pixels, and zooms about one. A dive steers itself.
    pub fn steer(&mut self, dragged: DVec2, zoom: f64, about: DVec2) {
        if self.view.doublings().is_some() || dragged == DVec2::ZERO && zoom == 1.0 {
            return;
        }
        self.view.leave_shot();
        if dragged != DVec2::ZERO {
            self.view.drag(dragged);
        }
        if zoom != 1.0 {
            self.view.zoom(zoom, about);
        }
        self.playback.stay_until = self.clock.seconds() + TOUR_PAUSE_SECONDS;
        self.view.viewpoint.dive = None;
        let living = self.current_scene.active().filter(|active| active.config.settings.motion().is_on());
        self.clock.hold = living.filter(|_| self.view.zoom_to_come() > MAX_MOVING_ZOOM).map(|active| Hold {
            from: active.timeline.finished,
            remaining: self.playback.is_touring.then_some(Duration::from_secs_f64(TOUR_PAUSE_SECONDS)),
        });
    }
}

fn animate_view(
    mut actions: MessageReader<ShowAction>,
    frame: Res<FrameTime>,
    mut view: ResMut<View>,
    mut clock: ResMut<ShowClock>,
) {
    if actions.read().filter(|action| **action == ShowAction::ResetView).count() > 0
        && view.doublings().is_none()
        && (view.viewpoint != default() || view.closeness() > 0.0)
    {
        view.animate_reset();
    }
    view.advance(frame.animated.as_secs_f64());
    if view.zoom_to_come() <= MAX_MOVING_ZOOM || view.viewpoint.dive.is_some() {
        clock.hold = None;
    }
}
