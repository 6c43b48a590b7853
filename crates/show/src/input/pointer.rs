//! The wheel zooms at the pointer, and dragging pans or orbits.

use bevy::{
    input::mouse::{MouseScrollUnit, MouseWheel},
    math::DVec2,
    prelude::*,
    window::PrimaryWindow,
};

use super::camera_control::CameraControl;
use crate::{InputClaims, InputOptions, ShowSystems};

const ZOOM_PER_NOTCH: f64 = 1.35;
const PIXELS_PER_NOTCH: f64 = 50.0;

pub fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        pan_and_zoom.run_if(|options: Res<InputOptions>| options.pointer).in_set(ShowSystems::Input),
    );
}

fn pan_and_zoom(
    window: Single<&Window, With<PrimaryWindow>>,
    buttons: Res<ButtonInput<MouseButton>>,
    claims: Res<InputClaims>,
    mut wheel: MessageReader<MouseWheel>,
    mut camera: CameraControl,
    mut drag_from: Local<Option<DVec2>>,
) {
    const MAX_NOTCHES: f64 = 20.0;

    let notches = |turn: &MouseWheel| {
        f64::from(turn.y) / if turn.unit == MouseScrollUnit::Pixel { PIXELS_PER_NOTCH } else { 1.0 }
    };
    let notches: f64 = wheel.read().map(notches).sum();
    let Some(pointer) = window.physical_cursor_position().map(|cursor| camera.on_stage(cursor)) else {
        return;
    };

    let is_dragging = buttons.pressed(MouseButton::Left)
        && (drag_from.is_some() || buttons.just_pressed(MouseButton::Left) && !claims.pointer);
    let dragged = drag_from.filter(|_| is_dragging).map_or(DVec2::ZERO, |from| pointer - from);
    *drag_from = is_dragging.then_some(pointer);
    let notches = if claims.pointer { 0.0 } else { notches.clamp(-MAX_NOTCHES, MAX_NOTCHES) };
    camera.steer(dragged, ZOOM_PER_NOTCH.powf(notches), pointer);
}
