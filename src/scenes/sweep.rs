//! From the Lévy curve to the dragon and round again, by turning one angle.

use bevy::prelude::*;
use fiddlehead::{
    draw::camera::smooth_framing::SmoothFraming,
    maths::{
        curve::{Curve, Reverse},
        families::flat_interest,
        geometry::ease,
        interest::WORTH_SHOWING,
    },
    show::{
        rule::{Rule, RuleEdit},
        scene::{
            Scene,
            kinds::Number,
            opening::Opening,
            registry::AddScene,
            settings::{AnySetting, Setting, SettingError},
            setup::Setup,
            shot::Shot,
            timeline::Timeline,
            variation::Variation,
        },
        scene_parts::curves::{BuildUp, DEPTH, STYLE, flat, rule},
        stage::Stage,
        time::steps::BuildStep,
    },
};

const FIRST: Setting<Number> =
    Setting::new("first", Number(-180.0..=180.0), "45", "the angle that stays, in degrees")
        .labelled("Fixed angle")
        .featured();
const STEP: Setting<Number> =
    Setting::new("step", Number(0.5..=90.0), "5", "degrees from one stop to the next")
        .labelled("Degrees a step")
        .featured();

/// 45 is the second angle of the Lévy curve. The dragon's is a quarter turn less.
const SECOND: Setting<Number> =
    Setting::new("second", Number(-90.0..=90.0), "45", "where the angle that turns begins, in degrees")
        .labelled("Turning angle");

const SECONDS_PER_STOP: f64 = 0.95;
/// The share of a stop's time spent getting there.
const TRAVEL: f64 = 0.8;
/// Seconds on the Lévy curve and on the dragon.
const NAMED_REST: f64 = 5.5;
const LIVELY_NAMED_REST: f64 = 3.5;

pub fn plugin(app: &mut App) {
    app.add_scene::<SweepScene, _>(draw);
}

#[derive(Component)]
struct SweepScene {
    angles: AngleSweep,
    smooth_framing: SmoothFraming,
}

#[derive(Debug, Clone, Copy)]
struct AngleSweep {
    first: f64,
    second: f64,
    step: f64,
    build_up: BuildUp,
}

impl AngleSweep {
    fn named_rest(self) -> f64 {
        if self.build_up.motion.is_on() { LIVELY_NAMED_REST } else { NAMED_REST }
    }

    /// Seconds from arriving at one named curve to arriving at the other.
    fn quarter_turn_seconds(self) -> f64 {
        self.named_rest() + (90.0 / self.step).ceil() * SECONDS_PER_STOP
    }

    /// The quarter turns completed, and the seconds into the current one.
    fn quarter_turn_at(self, time: f64) -> (f64, f64) {
        let since_built = (time - self.build_up.seconds()).max(0.0);
        ((since_built / self.quarter_turn_seconds()).floor(), since_built % self.quarter_turn_seconds())
    }

    /// The second angle, in (-90, 90].
    fn angle_at(self, time: f64) -> f64 {
        let (quarter_turns, seconds) = self.quarter_turn_at(time);
        let stops = ((seconds - self.named_rest()) / SECONDS_PER_STOP).max(0.0);
        let fallen_by = |stop: f64| (stop * self.step).min(90.0);
        let from = fallen_by(stops.floor());
        let to = fallen_by(stops.floor() + 1.0);
        let fallen = 90.0 * (quarter_turns % 2.0) + from + (to - from) * ease(stops.fract() / TRAVEL);
        90.0 - (90.0 - self.second + fallen).rem_euclid(180.0)
    }

    fn curve_at(self, time: f64) -> Curve {
        Curve::of(&[self.first, self.angle_at(time)], Reverse::None)
    }
}

impl Scene for SweepScene {
    const NAME: &'static str = "sweep";
    const TITLE: &'static str = "From Lévy to dragon";
    const RULE: &'static str =
        "Bend every segment in two, by two angles in turn. Then slowly change the second.";
    const KEY: Option<char> = Some('3');
    const SETTINGS: &'static [&'static dyn AnySetting] =
        &[&FIRST, &STEP, &SECOND, &DEPTH, &STYLE, &Opening::SETTING, &Shot::SETTING];
    const PALETTES: &'static [&'static str] = &["lagoon", "ember", "aurora", "orchid", "gilt", "tide"];
    const TOUR_PLACE: u32 = 90;
    const TOUR: &'static str = include_str!("../../assets/tour/sweep.toml");
    const COLUMNS: &'static [&'static str] = &["x", "y"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        const SLOWNESS: f64 = 0.45;
        const PLAIN_SLOWNESS: f64 = 0.6;

        let slowness = if setup.opening()? == Opening::Plain { PLAIN_SLOWNESS } else { SLOWNESS };
        let build_up = BuildUp::new(setup, setup.get(&STYLE)?, slowness)?;
        Ok(Self {
            angles: AngleSweep {
                first: setup.get(&FIRST)?,
                second: setup.get(&SECOND)?,
                step: setup.get(&STEP)?,
                build_up,
            },
            smooth_framing: SmoothFraming::default(),
        })
    }

    fn timeline(&self) -> Timeline {
        let built = self.angles.build_up.seconds();
        let quarter_turn = self.angles.quarter_turn_seconds();
        Timeline::moving(
            built + quarter_turn + self.angles.named_rest() / 2.0,
            built + 2.0 * quarter_turn + self.angles.named_rest() / 2.0,
        )
        .with_dive_from(self.angles.build_up.unlimited_detail_from())
    }

    /// The levels, and then each stop on the way from the Lévy curve to the dragon and back.
    fn build_steps(&self) -> Vec<BuildStep> {
        let angles = self.angles;
        let stops = (90.0 / angles.step).ceil() as u32;
        let stop_at = |index: u32| {
            let start = angles.build_up.seconds() + f64::from(index / stops) * angles.quarter_turn_seconds();
            let time = start + angles.named_rest() + (f64::from(index % stops) + TRAVEL) * SECONDS_PER_STOP;
            BuildStep::new(time, rule::label(angles.angle_at(time)))
        };
        angles.build_up.steps().into_iter().chain((0..2 * stops).map(stop_at)).collect()
    }

    /// The dragon fills an area, so the dive waits for the first stop after it that does not.
    fn tour_dive(&self) -> Option<f64> {
        const TRIED_STOPS: [f64; 3] = [7.0, 12.0, 15.0];

        let angles = self.angles;
        let leaves_dragon = angles.build_up.seconds() + angles.quarter_turn_seconds() + angles.named_rest();
        let is_worth_it = |&time: &f64| {
            let interest = flat_interest(&angles.curve_at(time));
            interest.is_lacy() && interest.score() >= WORTH_SHOWING
        };
        TRIED_STOPS.map(|stop| leaves_dragon + stop * SECONDS_PER_STOP).into_iter().find(is_worth_it)
    }

    fn vary(variation: &mut Variation) {
        if !variation.is_first_lap() {
            variation.pick(&FIRST, &[45, 45, 30, 36, 54, 60]);
        }
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        self.angles.build_up.each_vertex(&self.angles.curve_at(time), time, |vertex| row(&vertex.to_array()));
    }
}

fn draw(mut scene: Single<&mut SweepScene>, mut stage: Stage) {
    let angles = scene.angles;
    let time = stage.time();
    let angle = angles.angle_at(time);
    let bounds =
        scene.smooth_framing.frame(time, |time| flat::bounds(&angles.curve_at(time), angles.build_up, time));

    let name = match (angles.first, angle) {
        (45.0, 45.0) => ": the Lévy C curve",
        (45.0, -45.0) => ": the Heighway dragon",
        _ => "",
    };
    let shown_angle = if angles.step.fract() == 0.0 { angle.round() } else { (angle * 10.0).round() / 10.0 };
    stage.caption(format!("angles {}° and {}°{name}", angles.first, shown_angle + 0.0));

    stage.identify(&SECOND, shown_angle + 0.0);
    stage.offer_rule(|| {
        let edit = |_, first| RuleEdit::set(&FIRST, first);
        Rule::new(rule::flat_parts(angles.curve_at(time), &[angles.first, angle], 1, edit)).with_note(
            "Each segment is bent to a point on its circle, by two angles in turn. Drag the disc to change the first. \
             Time changes the second.",
        )
    });

    let (_, seconds) = angles.quarter_turn_at(time);
    if !angles.build_up.motion.is_on()
        && (SmoothFraming::LAG..NAMED_REST - SmoothFraming::LAG).contains(&seconds)
    {
        stage.rest_until(time - seconds + NAMED_REST - SmoothFraming::LAG);
    }
    flat::show(&mut stage, bounds, angle.to_bits(), |time| angles.curve_at(time), angles.build_up);
}

#[cfg(test)]
mod tests {
    use fiddlehead::{Motion, show::scene_parts::curves::CurveStyle};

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
