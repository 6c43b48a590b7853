//! The screensaver on Windows.

pub mod install;
mod win32;

use std::{
    thread,
    time::{Duration, Instant},
};

use bevy::{prelude::*, window::RawHandleWrapper};

use self::win32::Win32Window;
pub use self::win32::show_error;
use fiddlehead_draw::clamp_size;
use fiddlehead_formats::saver_contract::WindowId;

use super::settings_window;
use crate::{HostError, Launch, Offscreen, engine, live::unattended};

/// Between two frames of the preview.
const PAUSE: Duration = Duration::from_millis(40);
/// A longer gap is a stall, and not time for the show to catch up on.
const LONGEST_STEP: Duration = Duration::from_millis(200);

/// Fills a window of the screensaver dialog, and ends with it. The picture is tiny, so it is drawn offscreen and copied
/// with GDI: not every driver can present to a child of another process's window.
pub fn preview(mut launch: Launch, parent: WindowId) -> Result<(), HostError> {
    let parent = Win32Window::from(parent);
    let Some(size) = parent.client_size() else { return Ok(()) };
    unattended::make_tour(&mut launch.start_config);
    let Launch { scenes, start_config, preferences, .. } = launch;
    let mut show = Offscreen::start(scenes, start_config, clamp_size(size), |app, _| {
        _ = app.insert_resource(preferences)
    })?;
    // Only now, because the dialog waits for its children to answer messages.
    let child = parent.new_child();
    let mut last_frame = Instant::now();
    while let Some(size) = parent.client_size().filter(|_| child.client_size().is_some()) {
        show.step(std::mem::replace(&mut last_frame, Instant::now()).elapsed().min(LONGEST_STEP))?;
        win32::handle_messages();
        child.paint(&show.capture()?, size);
        thread::sleep(PAUSE);
    }
    Ok(())
}

/// An owned window stays above its owner.
pub fn settings(launch: Launch, owner: Option<WindowId>) -> Result<(), HostError> {
    let mut app = settings_window::app(launch)?;
    app.add_systems(Update, move |handle: Single<&RawHandleWrapper, Added<RawHandleWrapper>>| {
        if let (Some(ours), Some(owner)) = (Win32Window::of(&handle), owner) {
            ours.set_owner(owner.into());
        }
    });
    engine::run(app)
}
