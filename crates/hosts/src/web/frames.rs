//! Runs a frame when the picture changes or the page has news, and no sooner than the adapter can take it.

use std::{collections::VecDeque, time::Duration};

use async_channel::Receiver;
use bevy::{prelude::*, render::renderer::RenderQueue, time::TimeUpdateStrategy};
use fiddlehead_draw::{gpu::channel::GpuChannel, renderer::Renderer};
use fiddlehead_platform::page::{self, Request};
use fiddlehead_show::{preferences::ActivePreferences, time::pacing::FramePacing};
use serde::Deserialize;

use super::events::PageEvent;
use crate::engine::{self, render_errors::RenderErrors};

/// Frames drawn after the last change, for what takes more than one to show.
const TRAILING_FRAMES: u32 = 2;
/// More would only make a slow adapter answer input late.
const MAX_UNFINISHED_FRAMES: usize = 2;
/// A frame is asked for this much before it is due, since the browser adds the wait for its next refresh.
const HEAD_START: Duration = Duration::from_millis(12);
/// A frame that comes later than planned moves the clocks on by at most this much more.
const LONGEST_COUNTED_FRAME: Duration = Duration::from_millis(200);
/// A shorter wait for the next frame is no sleep.
const SHORTEST_SLEEP: Duration = Duration::from_millis(80);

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
    let mut still_frames = 0;
    let mut pipelines = 0;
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

        let ready = engine::ready_pipelines(&app);
        let is_compiling = std::mem::replace(&mut pipelines, ready) != ready || ready == 0;
        let wanted = app.world().resource::<FramePacing>().next_frame();
        let is_moving = has_events || is_compiling || wanted.is_some_and(|wait| wait < SHORTEST_SLEEP);
        still_frames = if is_moving { 0 } else { still_frames.min(TRAILING_FRAMES) + 1 };
        let sleep =
            if still_frames > TRAILING_FRAMES { wanted.unwrap_or(Duration::MAX) } else { Duration::ZERO };
        waits = plan(app.world_mut(), usual_fps, sleep);

        unfinished.push_back(when_drawn(app.world()));
        let is_first_picture = !has_shown && !is_compiling;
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
fn plan(world: &mut World, usual_fps: u32, sleep: Duration) -> [Duration; 2] {
    let wanted =
        Duration::from_secs(1) / world.resource::<ActivePreferences>().values.fps.unwrap_or(usual_fps);
    let period = world.resource_mut::<Renderer>().affordable_period(wanted);
    world.resource_mut::<FramePacing>().plan(period, sleep);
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
