//! Frames at a whole fraction of the monitor's rate, so that each stays on screen equally long.

use std::time::Duration;

/// The frames in a second where neither the monitor's rate nor a cap is known.
const USUAL_RATE: u32 = 60;
/// A monitor this little faster than a multiple of the cap counts as that multiple.
const RATE_TOLERANCE: f64 = 1.02;
/// The share of a refresh by which a frame that waits for every one is started early, so that the
/// monitor sets the pace and not the timer.
const HEAD_START: f64 = 0.15;
/// A gap within this share of a refresh of a whole number of them is the timer's jitter.
const JITTER: f64 = 0.3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FrameInterval {
    /// From one frame to the next.
    pub period: Duration,
    refresh: Option<Duration>,
}

impl FrameInterval {
    /// The fastest that stays within `cap` frames a second. With no cap, it is the monitor's rate.
    pub fn new(monitor_millihertz: Option<u32>, cap: Option<u32>) -> Self {
        const MIN_CREDIBLE_MILLIHERTZ: u32 = 10_000;

        let Some(rate) = monitor_millihertz
            .filter(|&rate| rate >= MIN_CREDIBLE_MILLIHERTZ)
            .map(|rate| f64::from(rate) / 1e3)
        else {
            return Self { period: Duration::from_secs(1) / cap.unwrap_or(USUAL_RATE), refresh: None };
        };
        let refreshes = cap.map_or(1.0, |cap| (rate / f64::from(cap) / RATE_TOLERANCE).ceil());
        let refresh = Duration::from_secs_f64(rate.recip());
        Self { period: refresh * refreshes as u32, refresh: Some(refresh) }
    }

    /// The same, or a slower one whose period is no shorter than this.
    pub fn at_least(self, period: Duration) -> Self {
        if period <= self.period {
            return self;
        }
        let on_beat = |refresh: Duration| refresh * period.div_duration_f64(refresh).ceil() as u32;
        Self { period: self.refresh.map_or(period, on_beat), ..self }
    }

    /// What the timer waits.
    pub fn wait(self) -> Duration {
        if self.refresh == Some(self.period) { self.period.mul_f64(1.0 - HEAD_START) } else { self.period }
    }

    /// What the show's clock should count for a gap between frames: the time between their refreshes.
    pub fn without_jitter(self, gap: Duration) -> Duration {
        let Some(refresh) = self.refresh else { return gap };
        let refreshes = gap.div_duration_f64(refresh);
        let is_on_beat = refreshes.round() >= 1.0 && (refreshes - refreshes.round()).abs() < JITTER;
        if is_on_beat { refresh.mul_f64(refreshes.round()) } else { gap }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rate(hertz: f64, cap: Option<u32>) -> f64 {
        (FrameInterval::new(Some((hertz * 1e3) as u32), cap).period.as_secs_f64().recip() * 10.0).round()
            / 10.0
    }

    #[test]
    fn frames_come_at_a_divisor_of_the_monitors_rate() {
        let monitors = [59.94, 60.02, 75.0, 120.0, 144.0, 165.0];
        assert_eq!(monitors.map(|hertz| rate(hertz, Some(60))), [59.9, 60.0, 37.5, 60.0, 48.0, 55.0]);
        assert_eq!(monitors.map(|hertz| rate(hertz, Some(30))), [30.0, 30.0, 25.0, 30.0, 28.8, 27.5]);
        assert_eq!(
            (rate(144.0, None), rate(60.0, Some(240)), rate(0.0, Some(24)), rate(0.0, None)),
            (144.0, 60.0, 24.0, 60.0)
        );
    }

    #[test]
    fn a_slower_interval_keeps_to_the_monitors_beat() {
        let slowed = |millihertz, least| {
            FrameInterval::new(millihertz, Some(50)).at_least(Duration::from_millis(least)).period.as_millis()
        };
        assert_eq!([5, 20, 21, 95].map(|least| slowed(Some(100_000), least)), [20, 20, 30, 100]);
        assert_eq!(slowed(None, 95), 95);
    }

    #[test]
    fn the_clock_does_not_count_the_timers_jitter() {
        let interval = FrameInterval::new(Some(100_000), Some(50));
        let without_jitter = [18, 22, 31, 25, 2]
            .map(|gap| (interval.without_jitter(Duration::from_millis(gap)).as_secs_f64() * 1e3).round());
        assert_eq!(without_jitter, [20.0, 20.0, 30.0, 25.0, 2.0]);
    }
}
