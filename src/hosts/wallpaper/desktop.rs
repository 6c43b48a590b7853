//! What the wallpaper needs of a window system.

use std::time::Duration;

use bevy::{prelude::*, window::PresentMode};
use wgpu::rwh::{HasDisplayHandle, HasWindowHandle};

use crate::hosts::{error::HostError, live::span::MonitorArea};

/// The longest that a change of the desktop goes unnoticed.
pub const POLL_INTERVAL: Duration = Duration::from_millis(500);
/// By this, window managers and their users' rules know the wallpaper.
pub const APP_ID: &str = "fiddlehead-wallpaper";

/// One that changes in any way counts as another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Monitor {
    /// The window system's number for it.
    pub id: u32,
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

    fn open(&mut self, monitor: Monitor) -> Result<Self::Surface, HostError>;

    fn state(&mut self, surface: &Self::Surface) -> SurfaceState;

    /// Says that a frame is about to be drawn on a surface.
    fn before_frame(&mut self, surface: &Self::Surface);
}
