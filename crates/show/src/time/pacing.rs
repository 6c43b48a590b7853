//! When the next frame is needed. Anything that moves asks for one; otherwise the host sleeps.

use std::time::Duration;

use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<FramePacing>()
        .add_systems(First, |mut pacing: ResMut<FramePacing>| pacing.next_frame = None);
}

#[derive(Resource, Debug)]
pub struct FramePacing {
    next_frame: Option<Duration>,
    planned_frame: Duration,
    planned_sleep: Duration,
}

/// Until a host plans its frames, there are taken to be 60 a second.
impl Default for FramePacing {
    fn default() -> Self {
        Self { next_frame: None, planned_frame: Duration::from_secs(1) / 60, planned_sleep: Duration::ZERO }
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

    /// Tells the clock that a frame this long, and then a sleep, are no stall.
    pub fn plan(&mut self, frame: Duration, sleep: Duration) {
        self.planned_frame = frame;
        self.planned_sleep = sleep;
    }

    pub fn planned_frame(&self) -> Duration {
        self.planned_frame
    }

    pub fn planned_sleep(&self) -> Duration {
        self.planned_sleep
    }
}
