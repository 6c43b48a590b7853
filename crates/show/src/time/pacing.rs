//! When the next frame is needed. Anything that moves asks for one; otherwise the host sleeps.

use std::time::Duration;

use bevy::prelude::*;

/// Frames drawn after the last change, for what takes more than one to show.
const TRAILING_FRAMES: u32 = 2;
/// A wait that is longer than a frame by less than this is no sleep.
pub const SHORTEST_SLEEP: Duration = Duration::from_millis(60);

pub fn plugin(app: &mut App) {
    app.init_resource::<FramePacing>()
        .add_systems(First, |mut pacing: ResMut<FramePacing>| pacing.next_frame = None);
}

#[derive(Resource, Debug)]
pub struct FramePacing {
    next_frame: Option<Duration>,
    planned_frame: Duration,
    planned_sleep: Duration,
    still_frames: u32,
}

/// Until a host plans its frames, there are taken to be 60 a second.
impl Default for FramePacing {
    fn default() -> Self {
        Self {
            next_frame: None,
            planned_frame: Duration::from_secs(1) / 60,
            planned_sleep: Duration::ZERO,
            still_frames: 0,
        }
    }
}

impl FramePacing {
    pub fn request_frame(&mut self) {
        self.request_frame_in(Duration::ZERO);
    }

    pub fn request_frame_in(&mut self, wait: Duration) {
        self.next_frame = Some(self.next_frame.map_or(wait, |sooner| sooner.min(wait)));
    }

    /// How long nothing will change without input, or `None` for ever.
    pub fn next_frame(&self) -> Option<Duration> {
        self.next_frame
    }

    /// Takes back this frame's requests, for a show that nobody can see.
    pub fn withdraw_requests(&mut self) {
        self.next_frame = None;
    }

    /// How long the host may sleep after this frame, or `None` until there is input. `frame` is its time from one frame
    /// to the next, and `is_stirred` says that it has a reason of its own to go on.
    pub fn plan(&mut self, frame: Duration, is_stirred: bool) -> Option<Duration> {
        let is_moving = is_stirred || self.next_frame.is_some_and(|wait| wait < frame + SHORTEST_SLEEP);
        self.still_frames = if is_moving { 0 } else { self.still_frames.saturating_add(1) };
        let sleep = if self.still_frames > TRAILING_FRAMES { self.next_frame } else { Some(Duration::ZERO) };
        (self.planned_frame, self.planned_sleep) = (frame, sleep.unwrap_or_default());
        sleep
    }

    /// Tells the clock that another sleep than the planned one is no stall.
    pub fn expect_sleep(&mut self, sleep: Duration) {
        self.planned_sleep = sleep;
    }

    pub fn planned_frame(&self) -> Duration {
        self.planned_frame
    }

    pub fn planned_sleep(&self) -> Duration {
        self.planned_sleep
    }
}
