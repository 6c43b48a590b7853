//! Makes winit run a frame when the picture changes, and sleep when it does not.

use std::time::{Duration, Instant};

use bevy::{
    ecs::system::NonSendMarker,
    prelude::*,
    time::{TimeSystems, TimeUpdateStrategy},
    window::{PrimaryWindow, WindowOccluded, WindowResized},
    winit::{EventLoopProxy, EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent},
};
use fiddlehead_draw::Renderer;
use fiddlehead_show::{ActivePreferences, FramePacing, time::pacing::SHORTEST_SLEEP};

use super::{blanking::Blanking, frame_interval::FrameInterval};

/// Bevy loads its shaders in the background, so the first frames may be empty.
const WARM_UP: Duration = Duration::from_millis(1500);

/// The longest sleep. Waking is harmless, and this bounds what a stopped process can miss.
const LONGEST_SLEEP: Duration = Duration::from_secs(30);

/// The most frames in a second, unless the user has said. `None` is the monitor's rate.
#[derive(Resource, Debug, Clone, Copy)]
pub struct DefaultFrameCap {
    pub on_cpu: Option<u32>,
    pub on_gpu: Option<u32>,
}

#[derive(Resource)]
struct CurrentFrameInterval(FrameInterval);

/// Lets another thread end the show's sleep.
pub struct Waker(Option<EventLoopProxy<WinitUserEvent>>);

impl Waker {
    pub fn of(world: &World) -> Self {
        Self(world.get_resource::<EventLoopProxyWrapper>().map(|proxy| (**proxy).clone()))
    }

    pub fn wake(&self) {
        // It fails only once the show has ended.
        _ = self.0.as_ref().map(|proxy| proxy.send_event(WinitUserEvent::WakeUp));
    }
}

pub fn plugin(app: &mut App) {
    let waker = Waker::of(app.world());
    app.insert_resource(Blanking::watch(move || waker.wake()))
        .add_plugins(super::label_file::plugin)
        .insert_resource(CurrentFrameInterval(FrameInterval::new(None, None)))
        .add_systems(First, update_time.before(TimeSystems))
        .add_systems(Last, (follow_monitor, plan_next_frame).chain());
}

/// By default Bevy takes the time at which the last frame was rendered, which after a sleep is stale.
fn update_time(
    mut strategy: ResMut<TimeUpdateStrategy>,
    interval: Res<CurrentFrameInterval>,
    mut last: Local<Option<Instant>>,
) {
    let now = Instant::now();
    let gap = last.replace(now).map_or(Duration::ZERO, |last| now - last);
    *strategy = TimeUpdateStrategy::ManualDuration(interval.0.without_jitter(gap));
}

fn follow_monitor(
    preferences: Res<ActivePreferences>,
    cap: Res<DefaultFrameCap>,
    mut renderer: ResMut<Renderer>,
    window: Option<Single<Entity, With<PrimaryWindow>>>,
    mut interval: ResMut<CurrentFrameInterval>,
    _main_thread: NonSendMarker,
) {
    let rate = bevy::winit::WINIT_WINDOWS
        .with_borrow(|windows| windows.get_window(*window?)?.current_monitor()?.refresh_rate_millihertz());
    let default_cap = if renderer.uses_gpu() { cap.on_gpu } else { cap.on_cpu };
    let wanted = FrameInterval::new(rate, preferences.values.fps.or(default_cap));
    interval.0 = wanted.at_least(renderer.affordable_period(wanted.period));
}

#[derive(Default)]
struct FramePlan {
    asleep_until: Option<Instant>,
    hidden: Vec<Entity>,
}

fn plan_next_frame(
    interval: Res<CurrentFrameInterval>,
    blanking: Res<Blanking>,
    time: Res<Time<Real>>,
    windows: Query<(Entity, &Window)>,
    mut occlusions: MessageReader<WindowOccluded>,
    mut resizes: MessageReader<WindowResized>,
    mut pacing: ResMut<FramePacing>,
    mut settings: ResMut<WinitSettings>,
    mut plan: Local<FramePlan>,
    _main_thread: NonSendMarker,
) {
    for occlusion in occlusions.read() {
        plan.hidden.retain(|&window| window != occlusion.window);
        plan.hidden.extend(occlusion.occluded.then_some(occlusion.window));
    }
    let is_hidden = |(entity, window): (Entity, &Window)| {
        plan.hidden.contains(&entity) || window.physical_size().min_element() == 0 || is_minimised(entity)
    };
    let is_unseen = blanking.is_blanked() || windows.iter().all(is_hidden);

    if is_unseen {
        pacing.withdraw_requests();
    }
    let wait = pacing.plan(interval.0.period, resizes.read().count() > 0 || time.elapsed() < WARM_UP);

    let now = Instant::now();
    let mode = if wait == Some(Duration::ZERO) {
        plan.asleep_until = None;
        // Input waits for the next frame: reacting to it would break the cap.
        Some(UpdateMode::Reactive {
            wait: interval.0.wait(),
            react_to_device_events: false,
            react_to_user_events: false,
            react_to_window_events: false,
        })
    } else {
        // Any change of mode makes Bevy run one more frame, so leave a standing alarm alone.
        let is_standing =
            |until: Instant| until > now && wait.is_none_or(|wait| now + wait + SHORTEST_SLEEP > until);
        (!plan.asleep_until.is_some_and(is_standing)).then(|| {
            let sleep = wait.map_or(LONGEST_SLEEP, |wait| wait.min(LONGEST_SLEEP));
            plan.asleep_until = Some(now + sleep);
            UpdateMode::reactive_low_power(sleep)
        })
    };
    if let Some(mode) = mode {
        *settings = WinitSettings { focused_mode: mode, unfocused_mode: mode };
    }
    // Unseen, the show stands still rather than jumping ahead when it is seen again.
    let sleep = plan.asleep_until.filter(|_| !is_unseen).map(|until| until.saturating_duration_since(now));
    pacing.expect_sleep(sleep.unwrap_or_default());
}

/// X11 reports no occlusion for a minimised window.
fn is_minimised(window: Entity) -> bool {
    bevy::winit::WINIT_WINDOWS.with_borrow(|windows| {
        windows.get_window(window).and_then(|window| window.is_minimized()).unwrap_or(false)
    })
}
