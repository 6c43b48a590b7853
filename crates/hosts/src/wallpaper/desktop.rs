//! What the wallpaper needs of a window system.

use std::time::Duration;

use bevy::{prelude::*, window::PresentMode};
use fiddlehead_formats::MonitorChoice;
use wgpu::rwh::{HasDisplayHandle, HasWindowHandle};

use crate::{HostError, live::span::MonitorArea};

/// The longest that a change of the desktop goes unnoticed.
pub const POLL_INTERVAL: Duration = Duration::from_millis(500);
/// By this, window managers and their users' rules know the wallpaper.
pub const APP_ID: &str = "fiddlehead-wallpaper";

/// One that changes in any way counts as another.
#[derive(Debug, Clone, PartialEq)]
pub struct Monitor {
    /// The window system's number for it.
    pub id: u32,
    pub name: String,
    pub place: MonitorArea,
    pub pixels: UVec2,
    pub is_primary: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SurfaceState {
    /// It is covered, blanked or not yet on screen.
    Hidden,
    Seen,
    /// It is seen, but has lost its picture.
    Damaged,
    /// It is of no more use, and its monitor needs a new one.
    Closed,
}

pub trait Desktop {
    /// It fills one monitor under all windows, and takes no input. Dropping it brings the old background back.
    type Surface: HasWindowHandle + HasDisplayHandle + Send + Sync + 'static;

    const PRESENT_MODE: PresentMode;

    /// Sleeps until there is news, or at most this long. If the desktop has ended, so does the process.
    fn wait(&mut self, longest: Duration) -> Result<(), HostError>;

    fn monitors(&self) -> Vec<Monitor>;

    fn chosen_monitors(&self, choice: &MonitorChoice) -> Vec<Monitor> {
        without_clones(self.monitors().into_iter().filter(|monitor| choice.includes(&monitor.name)).collect())
    }

    fn open(&mut self, monitor: &Monitor) -> Result<Self::Surface, HostError>;

    fn state(&mut self, surface: &Self::Surface) -> SurfaceState;

    /// Says that a frame is about to be drawn on a surface.
    fn before_frame(&mut self, surface: &Self::Surface);
}

/// In the order of their numbers, less any that shows only what another does, as a projector may.
fn without_clones(mut monitors: Vec<Monitor>) -> Vec<Monitor> {
    monitors.sort_by_key(|monitor| monitor.id);
    let is_within = |inner: &Monitor, outer: &Monitor| {
        let [inner_area, outer_area] = [inner, outer].map(|monitor| monitor.place.area);
        outer_area.union(inner_area) == outer_area && (inner_area != outer_area || outer.id < inner.id)
    };
    monitors.iter().filter(|inner| !monitors.iter().any(|outer| is_within(inner, outer))).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_monitor_that_repeats_another_gets_no_surface() {
        let monitor = |(id, left, right): (u32, f32, f32)| Monitor {
            id,
            name: default(),
            place: MonitorArea {
                area: Rect::new(left, 0.0, right, 9.0),
                units_per_logical: 1.0,
                scale_factor: 1.0,
            },
            pixels: UVec2::ONE,
            is_primary: false,
        };
        let all = [(4, 16.0, 32.0), (1, 0.0, 12.0), (3, 0.0, 16.0), (2, 0.0, 16.0)].map(monitor);
        assert_eq!(without_clones(all.to_vec()), [all[3].clone(), all[0].clone()]);
    }
}
