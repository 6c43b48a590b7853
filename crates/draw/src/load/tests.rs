//! The meter and the governor together, on simulated adapters.

use std::{collections::VecDeque, time::Duration};

use bevy::platform::time::Instant;

use super::{governor::Governor, meter::BusyMeter};
use crate::{Demand, FrameBudget, Quality, Span, SpanKind, Step};

#[derive(Clone, Copy)]
struct Adapter {
    hertz: f64,
    has_timestamps: bool,
    /// Milliseconds for a frame: whatever it shows, and beyond that at the stage's own size and the most samples.
    fixed: f64,
    pixels: f64,
    samples: f64,
    /// The least share of its top speed, at which those times hold.
    lowest_clock: f64,
}

const FAST: Adapter =
    Adapter { hertz: 60.0, has_timestamps: true, fixed: 1.0, pixels: 2.0, samples: 0.0, lowest_clock: 1.0 };
const INTEGRATED: Adapter = Adapter { lowest_clock: 0.25, ..FAST };

/// The clock after a frame, as Linux's i915 sets it when it saves the most power.
pub fn clock_after(clock: f64, lowest: f64, busy_share: f64) -> f64 {
    let factor = match busy_share {
        0.95.. => 1.1,
        ..0.85 => 0.97,
        _ => 1.0,
    };
    (clock * factor).clamp(lowest, 1.0)
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Setting {
    fps: u32,
    samples: f64,
    short_side: f64,
}

struct Simulation {
    adapter: Adapter,
    demand: Demand,
    governor: Governor,
    meter: BusyMeter,
    start: Instant,
    now: f64,
    clock: f64,
    frame: u64,
    /// With the times at which they end.
    queue: VecDeque<(f64, Span)>,
}

impl Simulation {
    /// A 4K stage with 1080p in logical pixels.
    fn new(adapter: Adapter, budget: FrameBudget) -> Self {
        let demand = Demand {
            budget,
            period: Duration::from_secs_f64(adapter.hertz.recip()),
            short_side: 2_160.0,
            logical_short_side: 1_080.0,
            may_drop_samples: true,
            may_drop_pixels: true,
            may_saturate: false,
            is_at_rest: false,
        };
        let (governor, meter) = Default::default();
        Self {
            adapter,
            demand,
            governor,
            meter,
            start: Instant::now(),
            now: 0.0,
            clock: adapter.lowest_clock,
            frame: 0,
            queue: VecDeque::new(),
        }
    }

    /// As on a software driver, or in another app.
    fn in_window(adapter: Adapter) -> Self {
        Self::new(adapter, FrameBudget::for_window(Quality::High))
    }

    fn saturating(adapter: Adapter) -> Self {
        let mut show = Self::in_window(adapter);
        show.demand.may_saturate = true;
        show
    }

    /// Returns the frame's setting and its cost in seconds.
    fn frame(&mut self) -> (Setting, f64) {
        /// As with three drawables, a frame waits while this many are unfinished.
        const MOST_QUEUED: usize = 3;

        if self.queue.len() == MOST_QUEUED {
            self.now = self.now.max(self.queue[0].0);
        }
        while let Some((_, span)) = self.queue.pop_front_if(|(end, _)| *end <= self.now) {
            self.meter.add(span, true).into_iter().for_each(|cost| self.governor.record(cost, &self.demand));
        }
        let Adapter { hertz, has_timestamps, fixed, pixels, samples, lowest_clock } = self.adapter;
        let Step { detail, short_side } = self.governor.step(&self.demand);
        self.frame += 1;
        let noise = 1.0 + 0.08 * (self.frame as f64 * 2.4).sin();
        let cost = (fixed
            + (pixels + samples * detail.samples_per_pixel / 8.0) * (short_side / 2_160.0).powi(2))
            * noise
            / self.clock
            / 1e3;
        let end = self.queue.back().map_or(self.now, |(end, _)| end.max(self.now)) + cost;
        let at = |seconds| self.start + Duration::from_secs_f64(seconds);
        let measured = has_timestamps.then(|| Duration::from_secs_f64(cost));
        let span = Span {
            frame: self.frame,
            kind: SpanKind::Job,
            submitted: at(self.now),
            completed: Some(at(end)),
            measured,
        };
        self.queue.push_back((end, span));

        let period = self.governor.shortest_period().max(self.demand.period).as_secs_f64();
        let refreshes = (period * hertz - 1e-6).ceil();
        self.now += refreshes / hertz;
        self.clock = clock_after(self.clock, lowest_clock, cost * hertz / refreshes);
        (
            Setting {
                fps: (hertz / refreshes).round() as u32,
                samples: detail.samples_per_pixel,
                short_side,
            },
            cost,
        )
    }

    /// Gives it two minutes, and then holds it to one setting and to its time for two more, but for its trials.
    fn usual(&mut self) -> Setting {
        let from = self.now + 120.0;
        while self.now < from {
            self.frame();
        }
        let mut settings = Vec::new();
        while self.now < from + 120.0 {
            settings.push(self.frame().0);
        }
        let count = |wanted: &Setting| settings.iter().filter(|&setting| setting == wanted).count();
        let usual = *settings.iter().step_by(97).max_by_key(|setting| count(setting)).unwrap();
        let share = count(&usual) as f64 / f64::from(usual.fps) / 120.0;
        assert!(share > 0.94, "{usual:?} for only {share} of the time");
        usual
    }

    /// Gives it half a minute, and then holds it to one setting and to its share of the time for two minutes.
    fn settled(&mut self) -> Setting {
        let from = self.now + 30.0;
        while self.now < from {
            self.frame();
        }
        let from = self.now;
        let (setting, mut busy) = self.frame();
        while self.now < from + 120.0 {
            let (later, cost) = self.frame();
            assert!(
                (later.samples, later.short_side) == (setting.samples, setting.short_side)
                    && later.fps.abs_diff(setting.fps) <= u32::from(setting.fps < 15),
                "{setting:?} became {later:?}"
            );
            busy += cost;
        }
        assert!(
            busy / (self.now - from) <= self.demand.budget.busy_share,
            "{setting:?}: {}",
            busy / (self.now - from)
        );
        setting
    }
}

const fn setting(fps: u32, samples: f64, short_side: f64) -> Setting {
    Setting { fps, samples, short_side }
}

#[test]
fn a_fast_adapter_gives_up_nothing() {
    for (hertz, has_timestamps) in [(60, true), (60, false), (120, true), (120, false)] {
        let adapter = Adapter { hertz: hertz.into(), has_timestamps, ..FAST };
        assert_eq!(Simulation::in_window(adapter).settled(), setting(hertz, 8.0, 2_160.0));
    }
}

#[test]
fn a_slow_adapter_gives_up_samples_then_frames_then_pixels_and_then_pauses() {
    // Half of a frame's period is 8.3 ms at 60 a second, and 16.7 ms at 30.
    let cases = [
        ([1.0, 0.0, 9.0], setting(60, 5.6, 2_160.0)),
        ([1.0, 0.0, 24.0], setting(30, 4.0, 2_160.0)),
        ([1.0, 40.0, 0.0], setting(30, 4.0, 1_080.0)),
        ([2.0, 100.0, 0.0], setting(30, 4.0, 720.0)),
        ([20.0, 90.0, 0.0], setting(15, 4.0, 720.0)),
    ];
    for ([fixed, pixels, samples], expected) in cases {
        for has_timestamps in [true, false] {
            let adapter = Adapter { fixed, pixels, samples, has_timestamps, ..FAST };
            assert_eq!(Simulation::in_window(adapter).settled(), expected);
        }
    }
}

#[test]
fn adapters_of_every_speed_settle_within_their_share_in_a_window_and_in_the_screensaver() {
    for speed in (0..60).map(|step| 1.1f64.powi(step)) {
        for (hertz, has_timestamps) in [(60.0, true), (120.0, false), (144.0, true)] {
            for budget in [FrameBudget::for_window, FrameBudget::for_screensaver] {
                let adapter = Adapter {
                    hertz,
                    has_timestamps,
                    fixed: 0.3 * speed,
                    pixels: speed,
                    samples: 0.5 * speed,
                    ..FAST
                };
                Simulation::new(adapter, budget(Quality::High)).settled();
            }
        }
    }
}

#[test]
fn with_no_timestamps_work_that_queues_at_120_hz_is_not_taken_for_slower_than_it_is() {
    // It can draw 40 frames a second, so at first each is complete only 75 ms after it was submitted.
    let mut mac = Simulation::in_window(Adapter {
        hertz: 120.0,
        has_timestamps: false,
        fixed: 3.0,
        pixels: 22.0,
        ..FAST
    });
    while mac.now < 30.0 {
        mac.frame();
        assert!(!mac.governor.is_too_slow());
    }
    assert_eq!(mac.settled(), setting(40, 4.0, 1_080.0));
}

#[test]
fn an_adapter_that_slows_down_and_speeds_up_again_gets_everything_back() {
    for has_timestamps in [true, false] {
        let fast = Adapter { has_timestamps, ..FAST };
        let mut show = Simulation::in_window(fast);
        for (pixels, expected) in [
            (2.0, setting(60, 8.0, 2_160.0)),
            (250.0, setting(15, 4.0, 720.0)),
            (40.0, setting(30, 4.0, 1_080.0)),
            (11.0, setting(30, 4.0, 2_160.0)),
            (2.0, setting(60, 8.0, 2_160.0)),
        ] {
            show.adapter = Adapter { pixels, ..fast };
            assert_eq!(show.settled(), expected);
        }
    }
}

#[test]
fn in_a_window_a_clock_that_follows_the_load_loses_only_what_its_top_speed_cannot_do() {
    // A period is 16.7 ms at 60 a second, and 33.3 at 30.
    for (pixels, expected) in [
        (12.0, setting(60, 8.0, 2_160.0)),
        (25.0, setting(30, 4.0, 2_160.0)),
        (80.0, setting(30, 4.0, 1_080.0)),
        (380.0, setting(20, 4.0, 720.0)),
    ] {
        for (has_timestamps, base) in [(true, INTEGRATED), (false, INTEGRATED), (true, FAST)] {
            assert_eq!(Simulation::saturating(Adapter { pixels, has_timestamps, ..base }).usual(), expected);
        }
    }
    let held_to_half = Simulation::in_window(Adapter { pixels: 12.0, ..INTEGRATED }).settled();
    assert!(held_to_half.short_side < 2_160.0);
}

#[test]
fn a_clock_that_has_sunk_does_not_hide_that_frames_have_become_cheap() {
    let mut show = Simulation::saturating(Adapter { pixels: 380.0, ..INTEGRATED });
    show.usual();
    show.adapter.pixels = 12.0;
    assert_eq!(show.usual(), setting(60, 8.0, 2_160.0));
}

#[test]
fn what_was_given_up_for_a_share_is_back_at_once_when_the_adapter_may_be_saturated() {
    let mut show =
        Simulation::new(Adapter { pixels: 10.0, ..FAST }, FrameBudget::for_wallpaper(Quality::High));
    assert!(show.settled().fps < 15);
    show.demand.may_saturate = true;
    show.frame();
    assert_eq!(show.frame().0, setting(60, 8.0, 2_160.0));
}

#[test]
fn a_flame_is_given_the_longer_period_that_late_frames_have_brought_but_a_picture_at_rest_is_not() {
    let mut show = Simulation::saturating(Adapter { pixels: 25.0, ..FAST });
    while show.frame().0.fps > 30 {}
    assert_eq!(show.governor.granted(show.demand).period.as_millis(), 33);
    (show.demand.is_at_rest, show.adapter) = (true, FAST);
    assert!((0..5).any(|_| show.frame().0.fps == 60));
}

#[test]
fn the_screensaver_and_the_wallpaper_give_up_frames_before_pixels() {
    // At the lowest clock a frame takes 20 ms, so a third of the time allows 15 a second, and a tenth 4.
    for (budget, fps, expected) in [
        (FrameBudget::for_screensaver(Quality::High), 30, 15),
        (FrameBudget::for_wallpaper(Quality::High), 15, 5),
    ] {
        let mut show = Simulation::new(Adapter { pixels: 4.0, ..INTEGRATED }, budget);
        show.demand.period = Duration::from_secs(1) / fps;
        let settled = show.settled();
        assert!(settled.short_side == 2_160.0 && settled.fps.abs_diff(expected) <= 1, "{settled:?}");
    }
}

/// What the meter makes of frames of 5 ms, in a browser that tells of their end at the time that `heard` gives.
fn metered_in_browser(heard: fn(u64) -> u64) -> Vec<Duration> {
    let start = Instant::now();
    let at = |milliseconds| start + Duration::from_millis(milliseconds);
    let mut meter = BusyMeter::default();
    let spans = (0..60).flat_map(|frame| {
        [(SpanKind::Echo, 0), (SpanKind::Job, 5)].map(|(kind, work)| Span {
            frame,
            kind,
            submitted: at(33 * frame),
            completed: Some(at(heard(33 * frame + work))),
            measured: None,
        })
    });
    spans.filter_map(|span| meter.add(span, true)).collect()
}

#[test]
fn with_no_timestamps_a_browsers_delay_is_left_out_and_answers_on_a_slow_timer_are_not_believed() {
    assert_eq!(metered_in_browser(|done| done + 8), [Duration::from_millis(5); 59]);
    assert_eq!(metered_in_browser(|done| (done + 1).next_multiple_of(100)), []);
}

#[test]
fn the_gpu_asked_for_by_name_keeps_its_pixels_and_its_share() {
    let mut show = Simulation::in_window(Adapter { pixels: 90.0, ..FAST });
    show.demand.may_drop_pixels = false;
    assert_eq!(show.settled(), setting(5, 4.0, 2_160.0));
}

#[test]
fn only_an_adapter_that_stays_slow_at_the_last_step_is_too_slow() {
    for (fixed, pixels, expected) in [(1.0, 300.0, false), (60.0, 0.0, true)] {
        let mut show = Simulation::in_window(Adapter { fixed, pixels, ..FAST });
        show.settled();
        assert_eq!(show.governor.is_too_slow(), expected);
    }
}

#[test]
fn one_frame_that_the_machine_slept_through_changes_nothing() {
    let mut show = Simulation::in_window(FAST);
    show.settled();
    show.governor.record(Duration::from_secs(30), &show.demand);
    assert!((0..600).all(|_| show.frame().0 == setting(60, 8.0, 2_160.0)));
}

#[test]
fn another_programs_work_is_waited_for_but_not_counted() {
    let start = Instant::now();
    let at = |milliseconds| start + Duration::from_millis(milliseconds);
    let span = |frame, kind, submitted, completed| Span {
        frame,
        kind,
        submitted: at(submitted),
        completed: Some(at(completed)),
        measured: None,
    };
    let mut meter = BusyMeter::default();
    meter.add(span(0, SpanKind::Cameras, 0, 30), false);
    meter.add(span(1, SpanKind::Job, 16, 32), true);
    meter.add(span(1, SpanKind::Cameras, 17, 62), false);
    assert_eq!(meter.add(span(2, SpanKind::Job, 33, 64), true), Some(Duration::from_millis(2)));
}
