//! Plans the next frame for a host that runs the app from a loop of its own.

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead_draw::Renderer;
use fiddlehead_show::{ActivePreferences, FramePacing};

use crate::engine;

#[derive(Default)]
pub struct FramePlanner {
    /// The time between frames that the user or the host would like.
    pub wanted_period: Duration,
    /// From the last frame until the budget allows the next.
    pub period: Duration,
    /// Shaders were still compiling in the last frame.
    pub is_compiling: bool,
    ready_pipelines: usize,
}

impl FramePlanner {
    /// Answers as [`FramePacing::plan`] does. The user's settings override `usual_fps`.
    pub fn after_frame(
        &mut self,
        app: &mut App,
        usual_fps: u32,
        least_period: Duration,
        had_input: bool,
    ) -> Option<Duration> {
        let ready = engine::ready_pipelines(app);
        self.is_compiling = std::mem::replace(&mut self.ready_pipelines, ready) != ready || ready == 0;
        let world = app.world_mut();
        self.wanted_period =
            Duration::from_secs(1) / world.resource::<ActivePreferences>().values.fps.unwrap_or(usual_fps);
        self.period =
            world.resource_mut::<Renderer>().affordable_period(self.wanted_period).max(least_period);
        world.resource_mut::<FramePacing>().plan(self.period, had_input || self.is_compiling)
    }
}
