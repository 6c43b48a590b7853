//! The turning angle at any time. It goes from stop to stop, and rests on the Lévy curve and on the dragon.

use fiddlehead::{
    BuildStep, Curve, ease,
    maths::{Reverse, families::flat_interest, interest::WORTH_SHOWING},
    show::{BuildUp, scene_parts::curves::rule},
};

const SECONDS_PER_STOP: f64 = 0.95;
/// The share of a stop's time spent getting there.
const TRAVEL: f64 = 0.8;
/// Seconds on the Lévy curve and on the dragon.
pub const NAMED_REST: f64 = 5.5;
const LIVELY_NAMED_REST: f64 = 3.5;

#[derive(Debug, Clone, Copy)]
pub struct AngleSweep {
    pub first: f64,
    pub second: f64,
    pub step: f64,
    pub build_up: BuildUp,
}

impl AngleSweep {
    pub fn named_rest(self) -> f64 {
        if self.build_up.motion.is_on() { LIVELY_NAMED_REST } else { NAMED_REST }
    }

    /// Seconds from arriving at one named curve to arriving at the other.
    pub fn quarter_turn_seconds(self) -> f64 {
        self.named_rest() + (90.0 / self.step).ceil() * SECONDS_PER_STOP
    }

    /// The quarter turns completed, and the seconds into the current one.
    pub fn quarter_turn_at(self, time: f64) -> (f64, f64) {
        let since_built = (time - self.build_up.seconds()).max(0.0);
        ((since_built / self.quarter_turn_seconds()).floor(), since_built % self.quarter_turn_seconds())
    }

    /// The second angle, in (-90, 90].
    pub fn angle_at(self, time: f64) -> f64 {
        let (quarter_turns, seconds) = self.quarter_turn_at(time);
        let stops = ((seconds - self.named_rest()) / SECONDS_PER_STOP).max(0.0);
        let fallen_by = |stop: f64| (stop * self.step).min(90.0);
        let from = fallen_by(stops.floor());
        let to = fallen_by(stops.floor() + 1.0);
        let fallen = 90.0 * (quarter_turns % 2.0) + from + (to - from) * ease(stops.fract() / TRAVEL);
        90.0 - (90.0 - self.second + fallen).rem_euclid(180.0)
    }

    pub fn curve_at(self, time: f64) -> Curve {
        Curve::of(&[self.first, self.angle_at(time)], Reverse::None)
    }

    /// The levels, and then each stop on the way from the Lévy curve to the dragon and back.
    pub fn build_steps(self) -> Vec<BuildStep> {
        let stops = (90.0 / self.step).ceil() as u32;
        let stop_at = |index: u32| {
            let start = self.build_up.seconds() + f64::from(index / stops) * self.quarter_turn_seconds();
            let time = start + self.named_rest() + (f64::from(index % stops) + TRAVEL) * SECONDS_PER_STOP;
            BuildStep::new(time, rule::label(self.angle_at(time)))
        };
        self.build_up.steps().into_iter().chain((0..2 * stops).map(stop_at)).collect()
    }

    /// The dragon fills an area, so the dive waits for the first stop after it that does not.
    pub fn tour_dive(self) -> Option<f64> {
        const TRIED_STOPS: [f64; 3] = [7.0, 12.0, 15.0];

        let leaves_dragon = self.build_up.seconds() + self.quarter_turn_seconds() + self.named_rest();
        let is_worth_it = |&time: &f64| {
            let interest = flat_interest(&self.curve_at(time));
            interest.is_lacy() && interest.score() >= WORTH_SHOWING
        };
        TRIED_STOPS.map(|stop| leaves_dragon + stop * SECONDS_PER_STOP).into_iter().find(is_worth_it)
    }
}

#[cfg(test)]
mod tests {
    use fiddlehead::{Motion, Opening, show::CurveStyle};

    use super::*;

    #[test]
    fn thirty_six_stops_lead_from_levy_through_the_dragon_and_back() {
        let build_up = BuildUp {
            depth: Some(0),
            style: CurveStyle::Lines,
            slowness: 1.0,
            pixel: 1.0,
            motion: Motion::Off,
            opening: Opening::Sober,
        };
        let angles = AngleSweep { first: 45.0, second: 45.0, step: 5.0, build_up };
        let angles: Vec<_> = (0..4_700).map(|tick| angles.angle_at(f64::from(tick) / 100.0)).collect();
        let mut stops: Vec<_> =
            angles.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        stops.dedup();
        let expected: Vec<_> = (0..=36)
            .map(|stop| 45 - 5 * stop)
            .map(|angle| f64::from(if angle <= -90 { angle + 180 } else { angle }))
            .collect();
        assert_eq!(stops, expected);
    }
}
