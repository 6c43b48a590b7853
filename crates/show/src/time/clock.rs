//! The show clock, and the real time that drives it.

use std::{ops::RangeInclusive, time::Duration};

use bevy::prelude::*;

use crate::{ActivePreferences, FramePacing, ShowAction, ShowSystems};

pub const SPEED_RANGE: RangeInclusive<f64> = 0.125..=8.0;
const SPEEDS: [f64; 9] = [0.125, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 4.0, 8.0];
/// How far one press of the step key moves the show.
const STEP: Duration = Duration::from_millis(200);
/// What a fade or an animated zoom counts for a frame that follows a sleep.
const FRAME_AFTER_SLEEP: Duration = Duration::from_millis(16);

pub fn plugin(app: &mut App) {
    app.init_resource::<ShowClock>().init_resource::<FrameTime>().add_systems(
        PreUpdate,
        (
            tick.in_set(ShowSystems::Tick),
            handle_actions.after(ShowSystems::Input).before(ShowSystems::Control),
        ),
    );
}

/// The real time since the last frame.
#[derive(Resource, Debug, Clone, Copy)]
pub struct FrameTime {
    /// Including any planned sleep, but not time spent stopped or stalled.
    pub passed: Duration,
    /// Without the sleep: what an animation that has only just begun should count.
    pub animated: Duration,
    /// The longest that an unplanned gap may count.
    pub cap: Duration,
}

impl Default for FrameTime {
    fn default() -> Self {
        Self { passed: Duration::ZERO, animated: Duration::ZERO, cap: Duration::from_millis(150) }
    }
}

/// The time since the current scene began. A `Duration` counts nanoseconds for ever.
#[derive(Resource, Debug, Clone, Copy)]
pub struct ShowClock {
    pub elapsed: Duration,
    pub speed: f64,
    pub is_paused: bool,
    /// The pause came with a picture that was opened, and ends with it.
    pub holds_picture: bool,
    /// The speed of calm motion, as a share of the usual.
    pub calm_pace: f64,
    /// That share if motion is calm now, and otherwise 1.
    pub calm_factor: f64,
    pub hold: Option<Hold>,
    /// The show time that passes before `elapsed` runs on, while a transition leads up to that moment.
    pub delay: Duration,
    /// The show time from which it stands still, while the viewer holds the time bar or points at the rule.
    pub stands_from: Option<f64>,
    /// The real time for which the picture counts as moving, whether or not the clock runs.
    pub moving_for: Duration,
}

/// Stops the clock for a viewer who has zoomed in, where the least motion would sweep the figure out of view.
#[derive(Debug, Clone, Copy)]
pub struct Hold {
    /// The show time until which the clock still runs.
    pub from: f64,
    /// The real time after which it runs again, if it does so by itself.
    pub remaining: Option<Duration>,
}

impl Default for ShowClock {
    fn default() -> Self {
        Self {
            elapsed: Duration::ZERO,
            speed: 1.0,
            is_paused: false,
            holds_picture: false,
            calm_pace: 0.6,
            calm_factor: 1.0,
            hold: None,
            delay: Duration::ZERO,
            stands_from: None,
            moving_for: Duration::ZERO,
        }
    }
}

impl ShowClock {
    pub fn seconds(&self) -> f64 {
        self.elapsed.as_secs_f64()
    }

    pub fn is_held(&self) -> bool {
        self.hold.is_some_and(|hold| self.seconds() >= hold.from)
    }

    pub fn is_stopped(&self) -> bool {
        self.is_paused || self.is_held() || self.stands_from.is_some_and(|from| self.seconds() >= from)
    }

    /// Pauses on a picture that has been opened, or ends such a pause.
    pub fn hold_picture(&mut self, is_held: bool) {
        self.is_paused = is_held || self.is_paused && !self.holds_picture;
        self.holds_picture = is_held;
    }

    /// Says that the viewer has changed the picture by hand and will likely go on, so that drafts will do.
    pub fn keep_moving_briefly(&mut self) {
        const BRIEFLY: Duration = Duration::from_millis(300);

        self.moving_for = BRIEFLY;
    }

    pub fn is_moved_by_hand(&self) -> bool {
        !self.moving_for.is_zero()
    }

    pub fn set(&mut self, seconds: f64) {
        (self.hold, self.delay) = (None, Duration::ZERO);
        self.elapsed = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        // Rounding must not leave the clock just short of a time such as the finish.
        if self.seconds() < seconds {
            self.elapsed += Duration::from_nanos(1);
        }
    }

    /// Show seconds for each real one.
    pub fn rate(&self) -> f64 {
        self.speed * self.calm_factor
    }

    pub fn advance(&mut self, step: Duration) {
        self.elapsed += step.saturating_sub(self.delay);
        self.delay = self.delay.saturating_sub(step);
    }

    /// The real time until the clock reads `seconds`, if it ever will.
    pub fn time_until(&self, seconds: f64) -> Option<Duration> {
        let wait = (seconds - self.seconds() + self.delay.as_secs_f64()).max(0.0) / self.rate();
        Duration::try_from_secs_f64(wait).ok().filter(|_| !self.is_stopped())
    }
}

fn tick(
    preferences: Res<ActivePreferences>,
    time: Res<Time<Real>>,
    mut pacing: ResMut<FramePacing>,
    mut frame: ResMut<FrameTime>,
    mut clock: ResMut<ShowClock>,
) {
    let slept = pacing.planned_sleep();
    frame.passed = time.delta().min(frame.cap.max(pacing.planned_frame()).saturating_add(slept));
    frame.animated = if slept.is_zero() { frame.passed } else { frame.passed.min(FRAME_AFTER_SLEEP) };
    clock.moving_for = clock.moving_for.saturating_sub(frame.passed);
    clock.calm_factor = if preferences.is_calm() { clock.calm_pace } else { 1.0 };
    if let Some(Hold { remaining: Some(remaining), .. }) = &mut clock.hold {
        *remaining = remaining.saturating_sub(frame.passed);
        pacing.request_frame_in(*remaining);
    }
    if !clock.is_stopped() {
        let step = frame.passed.mul_f64(clock.rate());
        clock.advance(step);
    }
    clock.hold.take_if(|hold| hold.remaining == Some(Duration::ZERO));
}

fn handle_actions(mut actions: MessageReader<ShowAction>, mut clock: ResMut<ShowClock>) {
    for action in actions.read() {
        let speed = clock.speed;
        match action {
            ShowAction::TogglePause if clock.is_held() && !clock.is_paused => clock.hold = None,
            ShowAction::TogglePause => clock.is_paused = !clock.is_paused,
            ShowAction::SetPaused(is_paused) => clock.is_paused = *is_paused,
            ShowAction::Step => {
                clock.is_paused = true;
                clock.advance(STEP);
            }
            ShowAction::Faster => {
                clock.speed = SPEEDS.into_iter().find(|&next| next > speed).unwrap_or(speed)
            }
            ShowAction::Slower => {
                clock.speed = SPEEDS.into_iter().rfind(|&next| next < speed).unwrap_or(speed)
            }
            ShowAction::SetSpeed(speed) if !speed.is_nan() => {
                clock.speed = speed.clamp(*SPEED_RANGE.start(), *SPEED_RANGE.end())
            }
            _ => {}
        }
    }
    clock.holds_picture &= clock.is_paused;
}
