//! Runs a frame when the picture changes and somebody can see it, and no sooner than the budget allows.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use bevy::{prelude::*, time::TimeUpdateStrategy};
use fiddlehead_draw::RenderMode;

use super::{
    desktop::{Desktop, POLL_INTERVAL},
    screens::Screens,
};
use crate::{
    HostError, RenderErrors,
    live::{battery::Battery, frame_planner::FramePlanner, remote::Remote},
};

/// Frames a second, unless the user says otherwise.
const FRAME_CAP: u32 = 15;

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
    planner: FramePlanner,
    /// From the last frame until the show wants the next, if it ever does.
    sleep: Option<Duration>,
    was_on_battery: bool,
}

impl<D: Desktop> FrameLoop<D> {
    pub fn new(app: App, screens: Screens<D>) -> Self {
        Self {
            app,
            screens,
            last_frame: Instant::now(),
            planner: default(),
            sleep: Some(Duration::ZERO),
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
        Some(sleep.max(self.planner.period).saturating_sub(self.last_frame.elapsed()))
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
        // The show's own work keeps to the budget's share of the time, as the adapter does.
        let share =
            if let RenderMode::Live(budget) = self.app.world().resource() { budget.busy_share } else { 1.0 };
        let least_period = self.app.world().resource::<ShowWork>().median().div_f64(share);
        self.sleep = self.planner.after_frame(&mut self.app, FRAME_CAP, least_period, false);
        Ok(())
    }
}
