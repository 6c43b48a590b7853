//! Keeps a surface on each monitor that is to show the wallpaper, as monitors come and go.

use std::time::Duration;

use bevy::{
    prelude::*,
    window::{RawHandleWrapper, WindowResolution, WindowWrapper},
};

use super::{
    desktop::{Desktop, Monitor, SurfaceState},
    windows::{self, WallpaperWindow},
};
use crate::{
    formats::preferences::MonitorMode,
    hosts::{
        error::HostError,
        live::{each_monitor::EachMonitor, span},
        plugin::window_target::FixedStageSize,
    },
    show::playback::tour::share::FigureShare,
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
    mode: MonitorMode,
    each_monitor: Option<EachMonitor>,
    share: FigureShare,
}

impl<D: Desktop> Screens<D> {
    pub fn new(desktop: D, mode: MonitorMode, each_monitor: Option<EachMonitor>) -> Self {
        Self { screens: Vec::new(), closed: Vec::new(), desktop, mode, each_monitor, share: default() }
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
        wanted.retain(|&monitor| self.screens.iter().all(|screen| screen.monitor != monitor));
        for monitor in wanted {
            let surface = WindowWrapper::new(self.desktop.open(monitor)?);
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
        let monitors = without_clones(self.desktop.monitors());
        if let Some(each_monitor) = &mut self.each_monitor {
            let (own, share) = each_monitor.take(monitors);
            self.share = share;
            return own.into_iter().collect();
        }
        if self.mode != MonitorMode::Primary {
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
        if self.mode == MonitorMode::Span && !self.screens.is_empty() {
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

/// In the order of their numbers, less any that shows only what another does, as a projector may.
fn without_clones(mut monitors: Vec<Monitor>) -> Vec<Monitor> {
    monitors.sort_by_key(|monitor| monitor.id);
    let is_within = |inner: &Monitor, outer: &Monitor| {
        let [inner_area, outer_area] = [inner, outer].map(|monitor| monitor.place.area);
        outer_area.union(inner_area) == outer_area && (inner_area != outer_area || outer.id < inner.id)
    };
    monitors.iter().copied().filter(|inner| !monitors.iter().any(|outer| is_within(inner, outer))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hosts::live::span::MonitorArea;

    #[test]
    fn a_monitor_that_repeats_another_gets_no_surface() {
        let monitor = |(id, left, right): (u32, f32, f32)| Monitor {
            id,
            place: MonitorArea {
                area: Rect::new(left, 0.0, right, 9.0),
                units_per_logical: 1.0,
                scale_factor: 1.0,
            },
            pixels: UVec2::ONE,
            is_primary: false,
        };
        let all = [(4, 16.0, 32.0), (1, 0.0, 12.0), (3, 0.0, 16.0), (2, 0.0, 16.0)].map(monitor);
        assert_eq!(without_clones(all.into()), [all[3], all[0]]);
    }
}
