//! Keeps a surface on each monitor that is to show the wallpaper, as monitors come and go.

use std::time::Duration;

use bevy::{
    prelude::*,
    window::{RawHandleWrapper, WindowResolution, WindowWrapper},
};
use fiddlehead_formats::{MonitorChoice, MonitorMode};
use fiddlehead_show::FigureShare;

use super::{
    desktop::{Desktop, Monitor, SurfaceState},
    windows::{self, WallpaperWindow},
};
use crate::{
    HostError,
    live::{followers, span},
    plugin::window_target::FixedStageSize,
};

/// A monitor with the wallpaper on it.
struct Screen<S> {
    monitor: Monitor,
    surface: WindowWrapper<S>,
    state: SurfaceState,
    /// Bevy's, from the first frame that is drawn on the surface.
    window: Option<Entity>,
    has_latest_frame: bool,
}

impl<S> Screen<S> {
    fn is_seen(&self) -> bool {
        matches!(self.state, SurfaceState::Seen | SurfaceState::Damaged)
    }
}

pub struct Screens<D: Desktop> {
    screens: Vec<Screen<D::Surface>>,
    /// A surface has to outlast Bevy's swap chain for it, which goes in the next frame.
    closed: Vec<Screen<D::Surface>>,
    desktop: D,
    choice: MonitorChoice,
    share: FigureShare,
}

impl<D: Desktop> Screens<D> {
    pub fn new(desktop: D, choice: MonitorChoice) -> Self {
        Self { screens: Vec::new(), closed: Vec::new(), desktop, choice, share: default() }
    }

    pub fn is_any_seen(&self) -> bool {
        self.screens.iter().any(Screen::is_seen)
    }

    /// Whether a frame is needed even if the picture has not changed.
    pub fn need_frame(&self) -> bool {
        !self.closed.is_empty()
            || self.screens.iter().any(|screen| screen.is_seen() && !screen.has_latest_frame)
    }

    /// Sleeps until the desktop has news, or at most this long, and follows it.
    pub fn wait(&mut self, longest: Duration) -> Result<(), HostError> {
        self.desktop.wait(longest)?;
        let mut wanted = self.wanted_monitors();
        let is_obsolete = |screen: &mut Screen<_>| {
            screen.state == SurfaceState::Closed || !wanted.contains(&screen.monitor)
        };
        self.closed.extend(self.screens.extract_if(.., is_obsolete).filter(|screen| screen.window.is_some()));
        wanted.retain(|monitor| self.screens.iter().all(|screen| screen.monitor != *monitor));
        for monitor in wanted {
            let surface = WindowWrapper::new(self.desktop.open(&monitor)?);
            let state = SurfaceState::Hidden;
            self.screens.push(Screen { monitor, surface, state, window: None, has_latest_frame: false });
        }
        for screen in &mut self.screens {
            screen.state = self.desktop.state(&screen.surface);
            screen.has_latest_frame &= screen.state != SurfaceState::Damaged;
        }
        Ok(())
    }

    fn wanted_monitors(&mut self) -> Vec<Monitor> {
        let monitors = self.desktop.chosen_monitors(&self.choice);
        if self.choice.mode == MonitorMode::Each {
            let (own, share) = followers::own_monitor(monitors);
            self.share = share;
            return own.into_iter().collect();
        }
        if self.choice.mode != MonitorMode::Primary {
            return monitors;
        }
        let rank = |monitor: &Monitor| (monitor.is_primary, monitor.pixels.element_product());
        monitors.into_iter().rev().max_by_key(rank).into_iter().collect()
    }

    /// Runs one frame of the app, on the screens that are seen.
    pub fn draw(&mut self, app: &mut App) -> Result<(), HostError> {
        let world = app.world_mut();
        world.insert_resource(self.share);
        self.closed
            .iter()
            .filter_map(|screen| screen.window)
            .for_each(|window| windows::despawn(world, window));
        let mut regions = Vec::new();
        if self.choice.mode == MonitorMode::Span && !self.screens.is_empty() {
            let places: Vec<_> = self.screens.iter().map(|screen| screen.monitor.place).collect();
            let (size, parts) = span::lay_out(&places);
            world.insert_resource(FixedStageSize(size));
            regions = parts;
        }
        for (index, screen) in self.screens.iter_mut().enumerate() {
            let is_seen = screen.is_seen();
            screen.has_latest_frame = is_seen;
            if is_seen {
                self.desktop.before_frame(&screen.surface);
                if screen.window.is_none() {
                    screen.window = Some(spawn_window::<D>(world, screen)?);
                }
            }
            if let Some(mut window) =
                screen.window.and_then(|window| world.get_mut::<WallpaperWindow>(window))
            {
                (window.is_seen, window.region) = (is_seen, regions.get(index).copied());
            }
        }
        app.update();
        self.closed.clear();
        Ok(())
    }
}

fn spawn_window<D: Desktop>(world: &mut World, screen: &Screen<D::Surface>) -> Result<Entity, HostError> {
    let handle = RawHandleWrapper::new(&screen.surface).map_err(HostError::desktop)?;
    let mut resolution = WindowResolution::from(screen.monitor.pixels);
    resolution.set_scale_factor(screen.monitor.place.scale_factor);
    Ok(windows::spawn(world, Window { resolution, present_mode: D::PRESENT_MODE, ..default() }, handle))
}
