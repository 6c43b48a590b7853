//! Runs a frame when the picture changes and somebody can see it, and no sooner than the budget allows.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use bevy::{prelude::*, time::TimeUpdateStrategy};
use fiddlehead_draw::{quality::RenderMode, renderer::Renderer};
use fiddlehead_show::{preferences::ActivePreferences, time::pacing::FramePacing};

use super::{
    desktop::{Desktop, POLL_INTERVAL},
    screens::Screens,
};
use crate::{
    engine::{self, render_errors::RenderErrors},
    error::HostError,
    live::{battery::Battery, remote::Remote},
};

/// Frames a second, unless the user says otherwise.
const FRAME_CAP: u32 = 15;
/// Frames drawn after the last change, for what takes more than one to show.
const TRAILING_FRAMES: u32 = 2;
/// The show's own work is judged by the median of so many frames, so that starting a scene causes no stutter.
const TIMED_FRAMES: usize = 5;

pub fn plugin(app: &mut App) {
    app.init_resource::<ShowWork>()
        .add_systems(First, |mut work: ResMut<ShowWork>| work.started = Some(Instant::now()))
        .add_systems(Last, |mut work: ResMut<ShowWork>| work.finish_frame());
}

/// The time that the show's systems take, which the governor does not count. Much of it is the CPU renderer's.
#[derive(Resource, Default)]
struct ShowWork {
    started: Option<Instant>,
    latest: VecDeque<Duration>,
}

impl ShowWork {
    fn finish_frame(&mut self) {
        self.latest.truncate(TIMED_FRAMES - 1);
        self.latest.push_front(self.started.map_or(Duration::ZERO, |started| started.elapsed()));
    }

    fn median(&self) -> Duration {
        let mut times = Vec::from(self.latest.clone());
        times.sort();
        times.get(times.len().saturating_sub(1) / 2).copied().unwrap_or_default()
    }
}

pub struct FrameLoop<D: Desktop> {
    /// It comes first, so that its swap chains are dropped before their surfaces.
    app: App,
    screens: Screens<D>,
    last_frame: Instant,
    /// From the last frame until the budget allows the next.
    period: Duration,
    /// From the last frame until the show wants the next, if it ever does.
    sleep: Option<Duration>,
    still_frames: u32,
    ready_pipelines: usize,
    was_on_battery: bool,
}

impl<D: Desktop> FrameLoop<D> {
    pub fn new(app: App, screens: Screens<D>) -> Self {
        Self {
            app,
            screens,
            last_frame: Instant::now(),
            period: Duration::ZERO,
            sleep: Some(Duration::ZERO),
            still_frames: 0,
            ready_pipelines: 0,
            was_on_battery: false,
        }
    }

    /// Returns only if the show fails.
    pub fn run(mut self) -> Result<(), HostError> {
        let mut wait = Duration::ZERO;
        loop {
            self.screens.wait(wait)?;
            if self.time_to_next_frame() == Some(Duration::ZERO) {
                self.draw()?;
            }
            wait = self.time_to_next_frame().map_or(POLL_INTERVAL, |wait| wait.min(POLL_INTERVAL));
        }
    }

    fn is_on_battery(&self) -> bool {
        self.app.world().resource::<Battery>().is_in_use()
    }

    fn time_to_next_frame(&self) -> Option<Duration> {
        if self.app.world().get_resource::<Remote>().is_some_and(Remote::is_waiting) {
            return Some(Duration::ZERO);
        }
        let sleep = match () {
            () if self.screens.need_frame() => Duration::ZERO,
            () if !self.screens.is_any_seen() => return None,
            () if self.is_on_battery() != self.was_on_battery => Duration::ZERO,
            () => self.sleep?,
        };
        Some(sleep.max(self.period).saturating_sub(self.last_frame.elapsed()))
    }

    fn draw(&mut self) -> Result<(), HostError> {
        self.was_on_battery = self.is_on_battery();
        // The clock counts little more of this than was planned, so an unseen show stands still.
        let gap = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed();
        self.app.insert_resource(TimeUpdateStrategy::ManualDuration(gap));
        self.screens.draw(&mut self.app)?;
        if self.app.should_exit().is_some() {
            return Err(RenderErrors::of(&self.app).cause());
        }
        self.plan();
        Ok(())
    }

    fn plan(&mut self) {
        let ready = engine::ready_pipelines(&self.app);
        let is_compiling = std::mem::replace(&mut self.ready_pipelines, ready) != ready || ready == 0;
        let world = self.app.world_mut();
        self.period = affordable_period(world);

        let mut pacing = world.resource_mut::<FramePacing>();
        let is_moving = is_compiling || pacing.next_frame().is_some_and(|wait| wait <= self.period);
        self.still_frames = if is_moving { 0 } else { self.still_frames.saturating_add(1) };
        self.sleep =
            if self.still_frames > TRAILING_FRAMES { pacing.next_frame() } else { Some(Duration::ZERO) };
        pacing.plan(self.period, self.sleep.unwrap_or_default());
    }
}

/// The adapter and the show's own work each keep to the budget's share of the time.
fn affordable_period(world: &mut World) -> Duration {
    let fps = world.resource::<ActivePreferences>().values.fps.unwrap_or(FRAME_CAP);
    let for_adapter = world.resource_mut::<Renderer>().affordable_period(Duration::from_secs(1) / fps);
    let RenderMode::Live(budget) = *world.resource() else { return for_adapter };
    for_adapter.max(world.resource::<ShowWork>().median().div_f64(budget.busy_share))
}
