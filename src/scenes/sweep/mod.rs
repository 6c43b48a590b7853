//! From the Lévy curve to the dragon and round again, by turning one angle in steps of 5°.

mod rule;
mod stops;

use bevy::prelude::*;
use fiddlehead::{
    BuildStep, Opening, Scene, Shot,
    prelude::*,
    show::{
        BuildUp,
        scene_parts::curves::{DEPTH, STYLE, flat},
    },
};

use self::stops::{AngleSweep, NAMED_REST};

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

pub fn plugin(app: &mut App) {
    app.add_scene::<Sweep, _>((turn_angle, caption, rule::offer, rest_on_named_curves, draw).chain());
}

#[derive(Component)]
#[require(TurningAngle)]
struct Sweep {
    angles: AngleSweep,
    smooth_framing: SmoothFraming,
}

/// The second angle in this frame, in degrees.
#[derive(Component, Default)]
struct TurningAngle(f64);

impl Scene for Sweep {
    const NAME: &'static str = "sweep";
    const TITLE: &'static str = "From Lévy to dragon";
    const RULE: &'static str =
        "Bend every segment in two, by two angles in turn. Then slowly change the second.";
    const KEY: Option<char> = Some('3');
    const SETTINGS: &'static [&'static dyn AnySetting] =
        &[&FIRST, &STEP, &SECOND, &DEPTH, &STYLE, &Opening::SETTING, &Shot::SETTING];
    const PALETTES: &'static [&'static str] = &["lagoon", "ember", "aurora", "orchid", "gilt", "tide"];
    const TOUR_PLACE: u32 = 90;
    const TOUR: &'static str = include_str!("tour.toml");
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

    fn build_steps(&self) -> Vec<BuildStep> {
        self.angles.build_steps()
    }

    fn tour_dive(&self) -> Option<f64> {
        self.angles.tour_dive()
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

fn turn_angle(scene: Single<(&Sweep, &mut TurningAngle)>, stage: Stage) {
    let (sweep, mut angle) = scene.into_inner();
    angle.0 = sweep.angles.angle_at(stage.time());
}

fn caption(scene: Single<(&Sweep, &TurningAngle)>, mut stage: Stage) {
    let (Sweep { angles, .. }, &TurningAngle(angle)) = *scene;
    let name = match (angles.first, angle) {
        (45.0, 45.0) => ": the Lévy C curve",
        (45.0, -45.0) => ": the Heighway dragon",
        _ => "",
    };
    let shown_angle = if angles.step.fract() == 0.0 { angle.round() } else { (angle * 10.0).round() / 10.0 };
    stage.caption(format!("angles {}° and {}°{name}", angles.first, shown_angle + 0.0));
    stage.identify(&SECOND, shown_angle + 0.0);
}

/// Without motion nothing changes there, so the program can sleep.
fn rest_on_named_curves(sweep: Single<&Sweep>, mut stage: Stage) {
    let (angles, time) = (sweep.angles, stage.time());
    let (_, seconds) = angles.quarter_turn_at(time);
    if !angles.build_up.motion.is_on()
        && (SmoothFraming::LAG..NAMED_REST - SmoothFraming::LAG).contains(&seconds)
    {
        stage.rest_until(time - seconds + NAMED_REST - SmoothFraming::LAG);
    }
}

fn draw(scene: Single<(&mut Sweep, &TurningAngle)>, mut stage: Stage) {
    let (mut sweep, TurningAngle(angle)) = scene.into_inner();
    let angles = sweep.angles;
    // The camera looks ahead, so it is given the curve at any time. The angle tells when to draw it again.
    let bounds_at = |time| flat::bounds(&angles.curve_at(time), angles.build_up, time);
    let bounds = sweep.smooth_framing.frame(stage.time(), bounds_at);
    flat::show(&mut stage, bounds, angle.to_bits(), |time| angles.curve_at(time), angles.build_up);
}
