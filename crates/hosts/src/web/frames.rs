//! Runs a frame when the picture changes or the page has news, and no sooner than the adapter can take it.

use std::{collections::VecDeque, time::Duration};

use async_channel::Receiver;
use bevy::{prelude::*, render::renderer::RenderQueue, time::TimeUpdateStrategy};
use fiddlehead_draw::GpuChannel;
use fiddlehead_platform::page::{self, Request};
use fiddlehead_show::FramePacing;
use serde::Deserialize;

use super::events::PageEvent;
use crate::{RenderErrors, engine, live::frame_planner::FramePlanner};

/// More would only make a slow adapter answer input late.
const MAX_UNFINISHED_FRAMES: usize = 2;
/// A frame is asked for this much before it is due, since the browser adds the wait for its next refresh.
const HEAD_START: Duration = Duration::from_millis(12);
/// A frame that comes later than planned moves the clocks on by at most this much more.
const LONGEST_COUNTED_FRAME: Duration = Duration::from_millis(200);

#[derive(Deserialize)]
struct PageFrame {
    /// In milliseconds.
    time: f64,
    events: Vec<PageEvent>,
}

/// Returns only if the show fails. The user's settings override `usual_fps`.
pub async fn run(mut app: App, usual_fps: u32) -> Result<(), Box<dyn std::error::Error>> {
    // Events need what the first frame sets up.
    app.update();
    let mut unfinished = VecDeque::new();
    let mut last_time = None;
    let mut planner = FramePlanner::default();
    let mut has_shown = false;
    let mut waits = [Duration::ZERO; 2];
    loop {
        let [soonest, latest] = waits.map(|wait| wait.as_secs_f64() * 1e3);
        let PageFrame { time, events } =
            serde_json::from_str(&page::next_frame(soonest, latest).await.as_string().unwrap_or_default())?;
        let gap = Duration::from_secs_f64((time - last_time.replace(time).unwrap_or(time)).max(0.0) / 1e3);
        let counted = gap.min(waits[1].saturating_add(LONGEST_COUNTED_FRAME));
        app.insert_resource(TimeUpdateStrategy::ManualDuration(counted));
        let has_events = !events.is_empty();
        events.into_iter().for_each(|event| event.apply(app.world_mut()));
        app.update();
        // Another of the browser's renderers is faster than the CPU's, which has only one thread here.
        if let Some(error) = app.world().resource::<GpuChannel>().error() {
            return Err(format!("the GPU renderer failed, because {error}").into());
        }
        if app.should_exit().is_some() {
            return Err(RenderErrors::of(&app).cause().into());
        }

        let sleep =
            planner.after_frame(&mut app, usual_fps, Duration::ZERO, has_events).unwrap_or(Duration::MAX);
        app.world_mut().resource_mut::<FramePacing>().expect_sleep(sleep);
        waits = wait_limits(&planner, sleep);

        unfinished.push_back(when_drawn(app.world()));
        let is_first_picture = !has_shown && !planner.is_compiling;
        while unfinished.len() >= if is_first_picture { 1 } else { MAX_UNFINISHED_FRAMES }
            && let Some(frame) = unfinished.pop_front()
        {
            engine::adapters_answer(app.world(), frame).await?;
        }
        if is_first_picture {
            Request::Ready.send();
            has_shown = true;
        }
    }
}

/// The least and the most that may pass from the start of this frame until the next is asked for.
fn wait_limits(
    &FramePlanner { wanted_period: wanted, period, .. }: &FramePlanner,
    sleep: Duration,
) -> [Duration; 2] {
    // A period that the adapter needs may be rounded up, but not down. A whole number of the wanted ones is on the beat.
    let periods = period.div_duration_f64(wanted);
    let is_on_beat = (periods - periods.round()).abs() < 1e-3;
    let soonest = if is_on_beat { period.saturating_sub(HEAD_START) } else { period };
    [soonest, soonest.max(sleep)]
}

/// Closes when the adapter has done all that it has been given so far.
fn when_drawn(world: &World) -> Receiver<()> {
    let (sender, receiver) = async_channel::bounded(1);
    world.resource::<RenderQueue>().on_submitted_work_done(move || drop(sender));
    receiver
}
