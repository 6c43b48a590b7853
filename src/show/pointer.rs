//! The wheel zooms at the pointer, and dragging pans or orbits.

use bevy::{
    input::mouse::{MouseScrollUnit, MouseWheel},
    math::DVec2,
    prelude::*,
    window::PrimaryWindow,
};

use super::{
    ShowSystems,
    action::Action,
    clock::{FrameTime, ShowClock},
    director::Director,
    keys::InputClaims,
};
use crate::draw::view::View;

const ZOOM_PER_NOTCH: f64 = 1.35;
const PIXELS_PER_NOTCH: f64 = 50.0;
/// Seconds for which the tour waits after the viewer has moved the camera.
const LOOKING_AROUND: f64 = 12.0;

pub fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        (steer.in_set(ShowSystems::Input), glide.after(ShowSystems::Input).before(ShowSystems::Direct)),
    );
}

fn steer(
    window: Single<&Window, With<PrimaryWindow>>,
    buttons: Res<ButtonInput<MouseButton>>,
    claims: Res<InputClaims>,
    clock: Res<ShowClock>,
    mut wheel: MessageReader<MouseWheel>,
    mut view: ResMut<View>,
    mut director: ResMut<Director>,
    mut grip: Local<Option<DVec2>>,
) {
    let notches = |turn: &MouseWheel| {
        f64::from(turn.y) / if turn.unit == MouseScrollUnit::Pixel { PIXELS_PER_NOTCH } else { 1.0 }
    };
    let notches: f64 = wheel.read().map(notches).sum();
    let Some(cursor) = window.physical_cursor_position().filter(|_| view.doublings().is_none()) else {
        return;
    };
    let pointer = (cursor.as_dvec2() - view.size.as_dvec2() / 2.0) * DVec2::new(1.0, -1.0);

    let is_gripping = buttons.pressed(MouseButton::Left)
        && (grip.is_some() || buttons.just_pressed(MouseButton::Left) && !claims.pointer);
    let dragged = grip.filter(|_| is_gripping).map_or(DVec2::ZERO, |from| pointer - from);
    *grip = is_gripping.then_some(pointer);
    let is_zooming = notches != 0.0 && !claims.pointer;
    if dragged != DVec2::ZERO {
        view.drag(dragged);
    }
    if is_zooming {
        view.zoom(ZOOM_PER_NOTCH.powf(notches.clamp(-20.0, 20.0)), pointer);
    }
    if is_zooming || dragged != DVec2::ZERO {
        director.stay_until = clock.seconds() + LOOKING_AROUND;
        view.focus.dive = None;
    }
}

fn glide(mut actions: MessageReader<Action>, frame: Res<FrameTime>, mut view: ResMut<View>) {
    if actions.read().filter(|action| **action == Action::ResetView).count() > 0 && view.doublings().is_none()
    {
        view.glide_home();
    }
    view.advance(frame.animated.as_secs_f64());
}
