//! The L-system garden: plants grow from the root, and curves are traced.

mod drawing;

use std::sync::{Arc, LazyLock};

use bevy::prelude::*;
use serde::Deserialize;

use self::drawing::GrownFigure;
use crate::{
    draw::{
        camera::smooth_framing::SmoothFraming,
        display_list::{DensityContent, MarkSequence},
    },
    formats::{
        fractint::lsystem::{DRAWING_LETTERS, Definition},
        text::counted,
    },
    fractals::{
        geometry::Bounds,
        lsystem::{
            LSystem,
            error::{LSystemError, MAX_ORDER},
            figure::{Figure, GrowthStyle},
            rules::Rules,
        },
    },
    show::{
        scene::{
            Scene,
            kinds::{FreeText, Named, Number, OrAuto, Preset, Whole},
            registry::AddScene,
            settings::{AnySetting, Setting, SettingError, Settings},
            setup::Setup,
            timeline::Timeline,
            variation::Variation,
        },
        stage::Stage,
    },
};

const PRESET: Setting<Preset<GardenPreset>> =
    Setting::new("preset", Preset(|| &PRESETS), "cherry", "the system that the other settings start from")
        .yielding_to(&["order", "axiom", "rules", "angle", "draw", "heading"]);
const ORDER: Setting<OrAuto<Whole>> = Setting::new(
    "order",
    OrAuto(Whole(0..=MAX_ORDER)),
    "auto",
    "rewrites; auto is the most that can be resolved",
);
const AXIOM: Setting<OrAuto<FreeText>> = Setting::new(
    "axiom",
    OrAuto(FreeText("turtle commands, such as F--F--F")),
    "auto",
    "the string to start from",
);
const RULES: Setting<OrAuto<FreeText>> =
    Setting::new("rules", OrAuto(FreeText("rules, such as F=F+G;G=F-G")), "auto", "what each symbol becomes");
const ANGLE: Setting<OrAuto<Number>> =
    Setting::new("angle", OrAuto(Number(-360.0..=360.0)), "auto", "degrees that + and - turn");
const DRAW: Setting<OrAuto<FreeText>> =
    Setting::new("draw", OrAuto(FreeText("letters, such as FG")), "auto", "the letters that draw a step");
const HEADING: Setting<OrAuto<Number>> = Setting::new(
    "heading",
    OrAuto(Number(-360.0..=360.0)),
    "auto",
    "the first direction in degrees; 0 is right and 90 is up",
);

const GROWTH_SECONDS: f64 = 16.0;
/// Figures with more runs than this are too slow to draw afresh, so each frame only adds the new ones.
const MAX_REDRAWN: usize = 40_000;

static PRESETS: LazyLock<Vec<GardenPreset>> =
    LazyLock::new(|| super::presets(include_str!("../../../assets/presets/garden.toml")));

#[derive(Deserialize)]
struct GardenPreset {
    name: String,
    title: String,
    axiom: String,
    rules: String,
    angle: f64,
    order: u32,
    #[serde(default)]
    heading: f64,
}

impl Named for GardenPreset {
    fn name(&self) -> &str {
        &self.name
    }
}

/// The settings that draw a Fractint entry.
pub fn settings_for(Definition { angle, axiom, rules }: &Definition) -> Settings {
    // In brackets, an axiom draws the same but is not read as the word `auto`.
    let axiom = if axiom == "AUTO" { "[AUTO]" } else { axiom };
    Settings::default()
        .with(&AXIOM, axiom)
        .with(&RULES, rules)
        .with(&ANGLE, angle)
        .with(&DRAW, DRAWING_LETTERS)
        .with(&HEADING, 0)
}

/// Whether imported settings draw anything, without choosing an order or growing the figure.
pub fn check(settings: &Settings) -> Result<(), SettingError> {
    let text = |name| settings.get(name).unwrap_or_default();
    let angle = text(ANGLE.name()).parse().unwrap_or(0.0);
    let system = Rules::parse(text(RULES.name()))
        .and_then(|rules| Definition { angle, axiom: text(AXIOM.name()).into(), rules }.system());
    system.and_then(|system| system.check_any()).map_err(|error| RULES.refuse(error))
}

pub fn plugin(app: &mut App) {
    app.add_scene::<GardenScene, _>(draw);
}

#[derive(Component)]
pub struct GardenScene {
    title: &'static str,
    system: LSystem,
    order: u32,
    whole: GrownFigure,
    smooth_framing: SmoothFraming,
}

impl Scene for GardenScene {
    const NAME: &'static str = "garden";
    const TITLE: &'static str = "L-system garden";
    const RULE: &'static str =
        "Rewrite a word by a few rules, again and again, then read it as steps and turns.";
    const KEY: Option<char> = Some('8');
    const SETTINGS: &'static [&'static dyn AnySetting] =
        &[&PRESET, &ORDER, &AXIOM, &RULES, &ANGLE, &DRAW, &HEADING];
    const PALETTES: &'static [&'static str] = &["orchid", "verdant", "gilt", "ember", "lagoon", "aurora"];
    const TOUR_PLACE: u32 = 40;
    const COLUMNS: &'static [&'static str] = &["x1", "y1", "x2", "y2"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        let preset = setup.get(&PRESET)?;
        let own_axiom = setup.get(&AXIOM)?;
        let own_rules = setup.get(&RULES)?;
        let rules =
            Rules::parse(own_rules.as_ref().unwrap_or(&preset.rules)).map_err(|error| RULES.refuse(error))?;
        // With both of the user's own, or rules that the preset's axiom does not lead to, it is a new system.
        let is_new = own_rules.is_some()
            && (own_axiom.is_some() || !preset.axiom.contains(|symbol| rules.0.contains_key(&symbol)));
        if is_new {
            setup.overridden_by(&PRESET, &RULES);
        }
        let is_preset = own_axiom.is_none() && own_rules.is_none();
        let axiom = own_axiom.unwrap_or_else(|| {
            if is_new { rules.0.keys().next().unwrap_or(&'F').to_string() } else { preset.axiom.clone() }
        });
        let angle = setup.get(&ANGLE)?.unwrap_or(if is_new { 90.0 } else { preset.angle });
        let heading = setup.get(&HEADING)?.unwrap_or(if is_new { 0.0 } else { preset.heading });
        let letters = setup.get(&DRAW)?.unwrap_or_else(|| rules.usual_drawing_letters(&axiom));

        let setting_error = |error| match error {
            LSystemError::TooLarge(..) | LSystemError::DrawsLater(..) => ORDER.refuse(error),
            _ => RULES.refuse(error),
        };
        let system = LSystem::new(&axiom, &rules, &letters, angle, heading).map_err(setting_error)?;
        let order = setup
            .get(&ORDER)?
            .or(is_preset.then_some(preset.order))
            .map_or_else(|| system.best_order(), Ok)
            .map_err(setting_error)?;
        let mut figure = Figure::grow(&system, order).map_err(setting_error)?;
        if figure.runs.len() > MAX_REDRAWN {
            figure.runs.sort_unstable_by(|a, b| a.ages[1].total_cmp(&b.ages[1]));
        }

        setup.report(&ORDER, order);
        setup.report(&AXIOM, axiom);
        setup.report(&RULES, rules);
        setup.report(&ANGLE, angle);
        setup.report(&DRAW, letters);
        setup.report(&HEADING, heading);
        let title = if is_preset { &preset.title } else { Self::TITLE };
        Ok(Self {
            title,
            system,
            order,
            whole: GrownFigure::new(figure),
            smooth_framing: SmoothFraming::default(),
        })
    }

    fn timeline(&self) -> Timeline {
        Timeline::resting_from(GROWTH_SECONDS + SmoothFraming::LAG)
    }

    fn vary(variation: &mut Variation) {
        if !variation.is_first_lap() {
            variation.pick(&PRESET, &PRESETS.iter().map(Named::name).collect::<Vec<_>>());
        }
    }

    /// The whole drawing at any time, since a part of a plant is no run of the turtle's path.
    fn table(&self, _time: f64, row: &mut dyn FnMut(&[f64])) {
        self.system
            .strokes(self.order)
            .for_each(|stroke| row(&[stroke.from.x, stroke.from.y, stroke.to.x, stroke.to.y]));
    }
}

/// How far growth has come, from 0 to 1.
fn age_at(figure: &Figure, time: f64) -> f64 {
    const FIRST_AGE: f64 = 0.08;
    const REMAINING_AGE: f64 = 0.92;
    const PLANT_EASING: f64 = 2.1;
    const STROKES_AT_FIRST_PACE: f64 = 6.0;
    const TRACE_EASING: f64 = 1.7;

    let progress = (time / GROWTH_SECONDS).min(1.0);
    if figure.growth_style != GrowthStyle::Traced {
        return FIRST_AGE + REMAINING_AGE * (1.0 - (1.0 - progress).powf(PLANT_EASING));
    }
    // A few strokes a second at first, so that the rule shows; then ever faster, and a soft landing.
    let strokes = figure.path_length / figure.stroke_length / STROKES_AT_FIRST_PACE;
    let eased = 1.0 - (1.0 - progress).powf(TRACE_EASING);
    (eased * strokes.ln_1p()).exp_m1() / strokes.ln_1p().exp_m1()
}

fn frame_at(figure: &Figure, time: f64) -> Bounds {
    const MIN_FRAMED_STROKES: f64 = 5.0;
    const MIN_FRAMED_SHARE: f64 = 0.25;
    const MARGIN_IN_STROKES: f64 = 0.02;

    let grown = figure.bounds_at(age_at(figure, time));
    let whole = figure.bounds.size().max_element();
    let least = if figure.growth_style == GrowthStyle::Traced {
        (MIN_FRAMED_STROKES * figure.stroke_length).min(whole)
    } else {
        whole * MIN_FRAMED_SHARE
    };
    let missing = (least - grown.size().max_element()).max(0.0);
    grown.grown(missing / 2.0 + whole.min(figure.stroke_length) * MARGIN_IN_STROKES)
}

fn draw(garden: Single<&mut GardenScene>, mut stage: Stage) {
    const ROUNDING_MARGIN: f64 = 1e-6;

    let GardenScene { title, system, order, whole, smooth_framing } = &mut *garden.into_inner();
    let figure = &whole.figure;
    let age = age_at(figure, stage.time());
    let so_far = whole.at_age(age);
    let count = if figure.runs.len() > MAX_REDRAWN {
        let count = figure.runs.partition_point(|run| f64::from(run.ages[1]) <= age + ROUNDING_MARGIN) as u64;
        let whole = whole.clone();
        stage.display_list().set_outline(Arc::new(move |pen| so_far.draw(pen, 0..count as usize)));
        stage.frame(figure.bounds);
        let sequence = MarkSequence {
            count,
            per_frame: 80_000,
            draw: Arc::new(move |pen, runs| whole.draw(pen, runs.start as usize..runs.end as usize)),
        };
        stage.display_list().set_density(0.0, DensityContent::Sequence(sequence));
        count
    } else {
        let count = whole.runs_begun(age) as u64;
        stage.frame(smooth_framing.frame(stage.time(), |time| frame_at(figure, time)));
        // Each branch is a path of its own, which costs lyon more than a step of one long path.
        let marks = if figure.growth_style == GrowthStyle::Traced { count } else { count * 3 };
        stage.draw(age, marks, move |pen| so_far.draw(pen, 0..so_far.figure.runs.len()));
        count
    };
    let segments = system.size(*order).map_or(0, |size| size.segments) * count / figure.runs.len() as u64;
    stage.set_title(*title);
    stage.caption(format!("order {order}, {}", counted(segments, "segment")));
}
