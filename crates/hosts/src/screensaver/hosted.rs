//! Draws inside the X11 window of XScreenSaver, xfce4-screensaver or mate-screensaver.
//!
//! Bevy cannot be given a parent window, so its own is created hidden and moved into the host's.

use std::{env, os::unix::process::CommandExt, process::Command, sync::Arc, thread};

use bevy::{
    prelude::*,
    window::{RawHandleWrapper, WindowResolution},
};
use x11rb::{
    connection::Connection,
    errors::ReplyError,
    protocol::{
        Event,
        shape::{ConnectionExt as _, SK, SO},
        xproto::{
            ChangeWindowAttributesAux, ClipOrdering, ConfigureWindowAux, ConnectionExt, EventMask, StackMode,
        },
    },
    rust_connection::RustConnection,
};

use super::{app, x11};
use crate::{HostError, Launch, engine};

/// `window` is the host's, or with `None` the root window.
pub fn run(launch: Launch, window: Option<u32>) -> Result<(), HostError> {
    leave_wayland()?;
    let (connection, screen) =
        x11rb::connect(None).map_err(|error| HostError::NoDisplay(error.to_string()))?;
    let root = connection.setup().roots[screen].root;
    let host = Arc::new(HostWindow {
        connection,
        window: window.unwrap_or(root),
        is_root: window.is_none_or(|window| window == root),
    });
    let size = host.listen().and_then(|()| host.size()).map_err(|_| HostError::NoHostWindow(host.window))?;
    let watched = host.clone();
    thread::spawn(move || watched.follow());

    let window = Window {
        title: "Fiddlehead".into(),
        resolution: WindowResolution::new(size.x, size.y),
        visible: false,
        focused: false,
        decorations: false,
        ..default()
    };
    let mut app = app::build(launch, Some(window))?;
    app.add_systems(
        Update,
        move |window: Single<(&mut Window, &RawHandleWrapper), Added<RawHandleWrapper>>| {
            let (mut window, handle) = window.into_inner();
            if x11::window_id(handle).is_none_or(|id| host.reparent(id).is_err()) {
                engine::exit_now(0);
            }
            window.visible = true;
        },
    );
    engine::run(app)
}

/// Winit takes Wayland whenever the environment names it, so start again without.
fn leave_wayland() -> Result<(), HostError> {
    const NAMES: [&str; 2] = ["WAYLAND_DISPLAY", "WAYLAND_SOCKET"];
    if NAMES.iter().all(|name| env::var_os(name).is_none()) {
        return Ok(());
    }
    let error = env::current_exe().map_or_else(
        |error| error,
        |program| {
            Command::new(program)
                .args(env::args_os().skip(1))
                .env_remove(NAMES[0])
                .env_remove(NAMES[1])
                .exec()
        },
    );
    Err(HostError::NoWindowSystem(error.to_string()))
}

struct HostWindow {
    connection: RustConnection,
    window: u32,
    is_root: bool,
}

impl HostWindow {
    fn listen(&self) -> Result<(), ReplyError> {
        self.connection
            .change_window_attributes(
                self.window,
                &ChangeWindowAttributesAux::new().event_mask(EventMask::STRUCTURE_NOTIFY),
            )?
            .check()
    }

    fn size(&self) -> Result<UVec2, ReplyError> {
        let geometry = self.connection.get_geometry(self.window)?.reply()?;
        Ok(UVec2::new(geometry.width.into(), geometry.height.into()))
    }

    fn fit(&self, ours: u32) -> Result<(), ReplyError> {
        let size = self.size()?;
        self.connection
            .configure_window(ours, &ConfigureWindowAux::new().x(0).y(0).width(size.x).height(size.y))?
            .check()
    }

    fn reparent(&self, ours: u32) -> Result<(), ReplyError> {
        let connection = &self.connection;
        // Bypass the window manager, and let all input fall through to the host.
        connection.change_window_attributes(
            ours,
            &ChangeWindowAttributesAux::new().override_redirect(1).event_mask(EventMask::STRUCTURE_NOTIFY),
        )?;
        _ = connection.shape_rectangles(SO::SET, SK::INPUT, ClipOrdering::UNSORTED, ours, 0, 0, &[]);
        connection.reparent_window(ours, self.window, 0, 0)?;
        self.fit(ours)
    }

    /// Keeps our window the size of the host's, until that or the server goes away.
    fn follow(&self) -> ! {
        let mut ours = None;
        while let Ok(event) = self.connection.wait_for_event() {
            match event {
                Event::DestroyNotify(_) => break,
                Event::ReparentNotify(moved) if moved.parent == self.window => ours = Some(moved.window),
                Event::ConfigureNotify(changed) if changed.window == self.window => {
                    _ = ours.map(|ours| self.fit(ours))
                }
                // On the real root we are the wallpaper, and winit raises a window as it shows it.
                Event::MapNotify(_) | Event::ConfigureNotify(_) if self.is_root => {
                    let lower = ConfigureWindowAux::new().stack_mode(StackMode::BELOW);
                    _ = ours.map(|ours| {
                        self.connection.configure_window(ours, &lower).map(|request| request.check())
                    });
                }
                _ => {}
            }
        }
        engine::exit_now(0)
    }
}
