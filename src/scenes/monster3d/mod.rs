//! Angle-list curves in space.

use std::sync::{Arc, LazyLock};

use bevy::prelude::*;
use fiddlehead::{
    Angles, BuildStep, Named, Opener, Opening, Preset, Rule, Scene, Shot, Turntable,
    draw::CurveShapes,
    formats::Format,
    maths::{Chord, SpaceCurve, Splitting, curve3d::SpaceSegment, families::pick_pairs},
    prelude::*,
    show::{
        AngleList, BuildUp, CurveStyle, NamedList,
        SummaryPart::Defining,
        ValueForm,
        scene_parts::{
            curves::{self, CurveGrowth, DEPTH, SHOT_POINTS, growing, level_drawing::LevelDrawing, rule},
            presets,
        },
    },
};
use rand::{RngExt, seq::IndexedRandom};

const ANGLES: Setting<OrAuto<AngleList>> = Setting::new(
    "angles",
    OrAuto(AngleList { group: 2 }),
    "auto",
    "pairs of a bend and a twist, such as 45/180/45/90",
)
.labelled("Bends and twists")
.featured();
const PRESET: Setting<OrAuto<Preset<NamedList>>> = Setting::new(
    "preset",
    OrAuto(Preset(|| &PRESETS)),
    "auto",
    "a named list; auto takes one, or a random list",
)
.yielding_to(&["angles"])
.labelled("Figure")
.featured();

const OPENER: Opener = Opener {
    formats: &[Format::SpaceAngles],
    read: |opened| curves::open_angles(opened, &ANGLES),
    summary: &[Defining(ANGLES.name(), ValueForm::Numbers)],
    ..Opener::NONE
};

/// Seconds for which the tour watches the finished figure turn.
const TURNING_SECONDS: f64 = 16.0;

static PRESETS: LazyLock<Vec<NamedList>> =
    LazyLock::new(|| presets::read(include_str!("../../../assets/presets/monsters3d.toml")));

pub fn plugin(app: &mut App) {
    app.add_scene::<SpaceMonsterScene, _>(draw);
}

#[derive(Component)]
pub struct SpaceMonsterScene {
    title: Option<&'static str>,
    angles: Angles,
    curve: Arc<SpaceCurve>,
    build_up: BuildUp,
    turntable: Turntable,
}

impl Scene for SpaceMonsterScene {
    const NAME: &'static str = "monster3d";
    const TITLE: &'static str = "Monster in space";
    const RULE: &'static str =
        "Bend every segment in two, and twist the bend about the segment. Drag to look around.";
    const KEY: Option<char> = Some('6');
    const SETTINGS: &'static [&'static dyn AnySetting] =
        &[&PRESET, &ANGLES, &DEPTH, &Opening::SETTING, &Shot::SETTING];
    const PALETTES: &'static [&'static str] = &["aurora", "ember", "lagoon", "tide", "orchid", "gilt"];
    const TOUR_PLACE: u32 = 105;
    const TOUR: &'static str = include_str!("tour.toml");
    const OPENS: Opener = OPENER;
    const COLUMNS: &'static [&'static str] = &["x", "y", "z"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        const PRESET_CHANCE: f64 = 0.7;
        const SLOWNESS: f64 = 0.8;

        setup.overridden_by(&PRESET, &ANGLES);
        let angles = setup.get(&ANGLES)?;
        let mut preset = setup.get(&PRESET)?;
        if angles.is_none() && preset.is_none() && setup.rng().random_bool(PRESET_CHANCE) {
            preset = PRESETS.choose_weighted(setup.rng(), |preset| u32::from(!preset.has_own_scene)).ok();
        }
        let preset = preset.filter(|_| angles.is_none());
        let angles =
            angles.or_else(|| Some(preset?.angles.clone())).unwrap_or_else(|| pick_pairs(setup.rng()));
        let curve = SpaceCurve::new(&angles).map_err(|error| ANGLES.refuse(error))?;
        setup.report(&ANGLES, slashed(&angles));
        Ok(Self {
            title: preset.map(|preset| preset.title.as_str()),
            angles,
            build_up: BuildUp::new(setup, CurveStyle::Lines, SLOWNESS)?,
            turntable: Turntable::lying(&CurveGrowth::Limit.sample_points(&curve)),
            curve: Arc::new(curve),
        })
    }

    fn timeline(&self) -> Timeline {
        const SETTLING_SECONDS: f64 = 0.1;

        Timeline::moving(
            self.build_up.seconds() + SETTLING_SECONDS,
            self.build_up.seconds() + TURNING_SECONDS,
        )
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        self.build_up.steps()
    }

    fn invent(variation: &mut Variation) {
        let angles = slashed(&pick_pairs(variation.rng()));
        variation.set(&ANGLES, angles);
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        self.build_up.each_vertex(&*self.curve, time, |vertex| row(&vertex.to_array()));
    }
}

fn slashed(angles: &Angles) -> String {
    angles.to_string().replace(',', "/")
}

fn draw(monster: Single<&mut SpaceMonsterScene>, mut stage: Stage) {
    let SpaceMonsterScene { title, angles, curve, build_up, turntable } = &mut *monster.into_inner();
    let time = stage.time();
    stage.set_title(title.unwrap_or(SpaceMonsterScene::TITLE));
    stage.caption(format!("{}  ·  {}", slashed(angles), build_up.at(time).describe()));

    match PRESETS.iter().find(|preset| Some(&*preset.title) == *title) {
        Some(preset) => stage.identify(&PRESET, preset.name()),
        None => stage.identify(&ANGLES, slashed(angles)),
    }

    let (framed, perspective) = turntable.framed(&mut stage, |time| build_up.sample_points(&**curve, time));
    let framed =
        framed.follow_shot(|time| turntable.flattened(time, curve.sample(curve.first(), SHOT_POINTS)));
    let level = |level_drawing: LevelDrawing| {
        let curve = curve.clone();
        move |pen: &mut Pen| {
            let root = curve.first().moved(perspective.center, perspective.turn, pen.lens.scale());
            level_drawing.draw(pen, &*curve, root, perspective.projection(pen.lens));
        }
    };
    let limit = CurveShapes::Space(curve.clone(), perspective);
    framed.draw(growing::figure(time.to_bits(), *build_up, time, level, limit));

    stage.offer_rule(|| {
        let pair_of = |segment: &SpaceSegment| {
            let pair =
                angles.degrees().iter().skip(2 * segment.state()).take(2).map(|&angle| rule::label(angle));
            (segment.state(), pair.collect::<Vec<_>>().join(" / "))
        };
        let splits = rule::splits(curve, move |point| perspective.flatten(point), pair_of);
        Rule::new(splits.into_iter().map(|split| split.part)).with_note(
            "Each segment is bent by the first angle of a pair, and the second twists that bend about it.",
        )
    });
}
