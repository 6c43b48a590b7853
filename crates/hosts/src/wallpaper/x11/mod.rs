//! The wallpaper on X11: a desktop window on each monitor.
//!
//! It asks the server how things stand, twice a second, and keeps no record of events. So no missed event can leave
//! it resting.

mod cover;
mod icons;
mod server;
mod window;

use std::{
    collections::HashSet,
    sync::{
        Arc, Weak,
        mpsc::{self, Receiver},
    },
    thread,
    time::{Duration, Instant},
};

use bevy::{prelude::*, window::PresentMode};
use x11rb::{connection::Connection, protocol::Event};

use self::{
    cover::Covers,
    server::Server,
    window::{DesktopWindow, WindowKind},
};
use super::desktop::{Desktop, Monitor, POLL_INTERVAL, SurfaceState};
use crate::{HostError, engine::exit_now, live::blanking};

pub struct X11Desktop {
    server: Arc<Server>,
    may_hide_icons: bool,
    /// Names each window of ours that has lost its picture.
    exposures: Receiver<u32>,
    damaged: HashSet<u32>,
    windows: Vec<Weak<DesktopWindow>>,
    surveyed: Instant,
    monitors: Vec<Monitor>,
    window_kind: WindowKind,
    /// The window manager's windows from the bottom up, when ours were last found in their places among them. A wrong
    /// order is never kept, because a second click on the desktop can bring it back between two surveys.
    right_order: Vec<u32>,
    seen: Vec<u32>,
}

impl X11Desktop {
    pub fn connect(may_hide_icons: bool) -> Result<Self, HostError> {
        let server = Arc::new(Server::connect()?);
        let mut desktop = Self {
            exposures: listen(server.clone()),
            server,
            may_hide_icons,
            damaged: default(),
            windows: Vec::new(),
            surveyed: Instant::now(),
            monitors: Vec::new(),
            window_kind: WindowKind::Unmanaged,
            right_order: Vec::new(),
            seen: Vec::new(),
        };
        desktop.survey()?;
        Ok(desktop)
    }

    fn survey(&mut self) -> Result<(), HostError> {
        let server = &self.server;
        self.surveyed = Instant::now();
        self.monitors = server.monitors();
        self.window_kind = WindowKind::for_window_manager(server);
        self.windows.retain(|window| window.strong_count() > 0);
        let windows: Vec<_> = self.windows.iter().filter_map(Weak::upgrade).collect();

        let clients = server.numbers(server.root, server.atoms._NET_CLIENT_LIST_STACKING);
        if clients != self.right_order {
            let layers = icons::DesktopLayers::find(server, &clients, &self.monitors);
            if let Some(program) = layers.opaque_program(server).filter(|_| !self.may_hide_icons) {
                return Err(HostError::WouldHideIcons(program));
            }
            self.right_order.clone_from(&clients);
            for window in &windows {
                if let Some(to) = layers.needed_move(window) {
                    window.restack(to);
                    self.right_order.clear();
                }
            }
        }

        self.seen.clear();
        if !windows.is_empty() && !blanking::is_x11_blanked(&server.connection, server.root) {
            let covers = Covers::find(server, &clients);
            self.seen.extend(windows.iter().filter(|window| !covers.hide(window)).map(|window| window.id));
        }
        Ok(())
    }
}

/// Reads the server's events on a thread of its own.
fn listen(server: Arc<Server>) -> Receiver<u32> {
    let (sender, exposures) = mpsc::channel();
    thread::spawn(move || {
        while let Ok(event) = server.connection.wait_for_event() {
            match event {
                Event::Expose(exposed) => _ = sender.send(exposed.window),
                // Some window managers pass the input shape on to their frame only when it is set.
                Event::MapNotify(mapped) => window::refuse_input(&server, mapped.window),
                _ => {}
            }
        }
        exit_now(0)
    });
    exposures
}

impl Desktop for X11Desktop {
    type Surface = Arc<DesktopWindow>;

    /// Bevy's `AutoVsync` would tear whenever a frame is late, which here is always.
    const PRESENT_MODE: PresentMode = PresentMode::Fifo;

    fn wait(&mut self, longest: Duration) -> Result<(), HostError> {
        self.damaged =
            self.exposures.recv_timeout(longest).into_iter().chain(self.exposures.try_iter()).collect();
        let is_uncovered = self.damaged.iter().any(|window| !self.seen.contains(window));
        if is_uncovered || self.surveyed.elapsed() >= POLL_INTERVAL { self.survey() } else { Ok(()) }
    }

    fn monitors(&self) -> Vec<Monitor> {
        self.monitors.clone()
    }

    fn open(&mut self, monitor: &Monitor) -> Result<Self::Surface, HostError> {
        let area = monitor.place.area.as_irect();
        let window =
            DesktopWindow::open(self.server.clone(), area, self.window_kind).map_err(HostError::desktop)?;
        let window = Arc::new(window);
        self.windows.push(Arc::downgrade(&window));
        Ok(window)
    }

    fn state(&mut self, window: &Self::Surface) -> SurfaceState {
        match () {
            () if window.kind != self.window_kind => SurfaceState::Closed,
            () if !self.seen.contains(&window.id) => SurfaceState::Hidden,
            () if self.damaged.contains(&window.id) => SurfaceState::Damaged,
            () => SurfaceState::Seen,
        }
    }

    fn before_frame(&mut self, _: &Self::Surface) {}
}
