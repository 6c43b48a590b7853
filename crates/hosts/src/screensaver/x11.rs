//! What winit cannot do with its X11 windows.

use bevy::{
    prelude::*,
    window::{PrimaryWindow, RawHandleWrapper},
};
use winit::raw_window_handle::RawWindowHandle;
use x11rb::{
    CURRENT_TIME,
    protocol::xproto::{ConnectionExt, InputFocus},
};

/// Frames in which a new window is offered the keyboard, since it may not be on screen yet.
const FOCUS_TRIES: u32 = 30;

/// `None` on Wayland.
pub fn window_id(handle: &RawHandleWrapper) -> Option<u32> {
    match handle.get_window_handle() {
        RawWindowHandle::Xlib(window) => window.window.try_into().ok(),
        RawWindowHandle::Xcb(window) => Some(window.window.get()),
        _ => None,
    }
}

/// A window manager may refuse the keyboard to a window that nobody asked for, and then no key
/// would end the screensaver.
pub fn take_focus(window: Single<Ref<RawHandleWrapper>, With<PrimaryWindow>>, mut tries: Local<u32>) {
    if window.is_added() {
        *tries = FOCUS_TRIES;
    }
    let Some(id) = window_id(&window).filter(|_| *tries > 0) else { return };
    let is_done = x11rb::connect(None).is_ok_and(|(connection, _)| {
        connection
            .set_input_focus(InputFocus::POINTER_ROOT, id, CURRENT_TIME)
            .is_ok_and(|request| request.check().is_ok())
    });
    *tries = if is_done { 0 } else { *tries - 1 };
}
