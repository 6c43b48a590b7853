//! The wheel zooms at the pointer, and dragging pans or orbits.

use std::time::Duration;

use bevy::{
    input::mouse::{MouseScrollUnit, MouseWheel},
    math::DVec2,
    prelude::*,
    window::PrimaryWindow,
};

use super::claims::{InputClaims, InputOptions};
use crate::{
    draw::camera::view::View,
    show::{
        action::ShowAction,
        playback::state::{CurrentScene, Playback},
        systems::ShowSystems,
        time::clock::{FrameTime, Hold, ShowClock},
    },
};

const ZOOM_PER_NOTCH: f64 = 1.35;
const PIXELS_PER_NOTCH: f64 = 50.0;
/// A finished figure holds still for a viewer who has zoomed in further.
const MAX_MOVING_ZOOM: f64 = 2.0;
/// Seconds for which the tour waits after the viewer has moved the camera.
const TOUR_PAUSE_SECONDS: f64 = 12.0;

pub fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        (
            pan_and_zoom.run_if(|options: Res<InputOptions>| options.pointer).in_set(ShowSystems::Input),
            animate_view.after(ShowSystems::Input).before(ShowSystems::Control),
        ),
    );
}

fn pan_and_zoom(
    window: Single<&Window, With<PrimaryWindow>>,
    buttons: Res<ButtonInput<MouseButton>>,
    claims: Res<InputClaims>,
    current_scene: Res<CurrentScene>,
    mut clock: ResMut<ShowClock>,
    mut wheel: MessageReader<MouseWheel>,
    mut view: ResMut<View>,
    mut playback: ResMut<Playback>,
    mut drag_from: Local<Option<DVec2>>,
) {
    const MAX_NOTCHES: f64 = 20.0;

    let notches = |turn: &MouseWheel| {
        f64::from(turn.y) / if turn.unit == MouseScrollUnit::Pixel { PIXELS_PER_NOTCH } else { 1.0 }
    };
    let notches: f64 = wheel.read().map(notches).sum();
    let Some(cursor) = window.physical_cursor_position().filter(|_| view.doublings().is_none()) else {
        return;
    };
    let pointer = (cursor.as_dvec2() - view.size.as_dvec2() / 2.0) * DVec2::new(1.0, -1.0);

    let is_dragging = buttons.pressed(MouseButton::Left)
        && (drag_from.is_some() || buttons.just_pressed(MouseButton::Left) && !claims.pointer);
    let dragged = drag_from.filter(|_| is_dragging).map_or(DVec2::ZERO, |from| pointer - from);
    *drag_from = is_dragging.then_some(pointer);
    let is_zooming = notches != 0.0 && !claims.pointer;
    if dragged != DVec2::ZERO {
        view.drag(dragged);
    }
    if is_zooming {
        view.zoom(ZOOM_PER_NOTCH.powf(notches.clamp(-MAX_NOTCHES, MAX_NOTCHES)), pointer);
    }
    if is_zooming || dragged != DVec2::ZERO {
        playback.stay_until = clock.seconds() + TOUR_PAUSE_SECONDS;
        view.viewpoint.dive = None;
        let living = current_scene.active().filter(|active| active.config.settings.motion().is_on());
        clock.hold = living.filter(|_| view.zoom_to_come() > MAX_MOVING_ZOOM).map(|active| Hold {
            from: active.timeline.finished,
            remaining: playback.is_touring.then_some(Duration::from_secs_f64(TOUR_PAUSE_SECONDS)),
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
    {
        view.animate_reset();
    }
    view.advance(frame.animated.as_secs_f64());
    if view.zoom_to_come() <= MAX_MOVING_ZOOM || view.viewpoint.dive.is_some() {
        clock.hold = None;
    }
}
