//! Fractal monsters: the curve of any angle list, morphing from one to the next.

use std::{collections::BTreeMap, sync::LazyLock};

use bevy::prelude::*;
use fiddlehead::{
    Angles, BuildStep, Curve, FreeText, Named, Opener, Opening, Preset, Rule, RuleEdit, Scene, Shot,
    formats::Format,
    maths::{
        Reverse,
        families::{Family, flat_interest, morph},
    },
    prelude::*,
    show::{
        AngleList, BuildUp, EntryDetail, NamedList, Settings,
        SummaryPart::Defining,
        ValueForm,
        playback::playlist::Provided,
        scene::kinds::angle_lists,
        scene_parts::{
            curves::{self, DEPTH, STYLE, flat, rule},
            presets,
        },
    },
};
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::evolve::favourites;

pub const ANGLES: Setting<OrAuto<AngleList>> = Setting::new(
    "angles",
    OrAuto(AngleList { group: 1 }),
    "auto",
    "the angles of the splits, such as 45,-45; auto morphs from monster to monster",
)
.featured();
const PRESET: Setting<OrAuto<Preset<NamedList>>> =
    Setting::new("preset", OrAuto(Preset(|| &PRESETS)), "auto", "a named list to stay on")
        .yielding_to(&["angles"])
        .labelled("Figure")
        .featured();
const FAMILY: Setting<OrAuto<Choice<Family>>> = Setting::new(
    "family",
    OrAuto(Choice(&[("square", Family::Square), ("hexagonal", Family::Hexagonal), ("wild", Family::Wild)])),
    "auto",
    "only random lists: of 45s, of 30s and 60s, or of any multiples of 15",
)
.yielding_to(&["angles", "preset"])
.labelled("Random lists");
const REVERSE: Setting<Choice<Reverse>> = Setting::new(
    "reverse",
    Choice(&[
        ("none", Reverse::None),
        ("first", Reverse::First),
        ("second", Reverse::Second),
        ("both", Reverse::Both),
    ]),
    "none",
    "which children have their ends swapped before they split",
)
.labelled("Swap ends of");

const FAVOURITES: Setting<FreeText> = Setting::new(
    "favourites",
    FreeText("angle lists with | between them"),
    "",
    "lists that join the sequence; in a window, your own from evolve",
);

const OPENER: Opener = Opener {
    formats: &[Format::Angles],
    read: |opened| curves::open_angles(opened, &ANGLES),
    summary: &[Defining(ANGLES.name(), ValueForm::Numbers)],
    // A favourite is named only by a number.
    detail: |settings| Some(EntryDetail::Angles(settings.get(ANGLES.name())?.into())),
    collection: Some(favourites::COLLECTION),
    ..Opener::NONE
};

const REST_SECONDS: f64 = 7.0;
const LIVELY_REST_SECONDS: f64 = 4.0;
const MORPH_SECONDS: f64 = 5.5;
const MONSTERS_PER_VISIT: f64 = 3.0;

static PRESETS: LazyLock<Vec<NamedList>> =
    LazyLock::new(|| presets::read(include_str!("../../../assets/presets/monsters.toml")));

pub fn plugin(app: &mut App) {
    app.add_scene::<MonsterScene, _>(draw);
}

/// The scene, and what adds these lists to the gallery and the tour, and the first of them to its sequence.
pub fn with_favourites(lists: impl Iterator<Item = Angles>) -> (SceneId, Provided) {
    const MAX_IN_SEQUENCE: usize = 42;

    let lists: Vec<_> = lists.map(|angles| angles.to_string()).collect();
    let settings = if lists.is_empty() {
        Settings::default()
    } else {
        Settings::default().with(&FAVOURITES, lists[..lists.len().min(MAX_IN_SEQUENCE)].join("|"))
    };
    let figures = lists.iter().map(|list| Settings::default().with(&ANGLES, list)).collect();
    (SceneId(MonsterScene::NAME), Provided { title: "Your monsters", settings, figures })
}

#[derive(Component)]
pub struct MonsterScene {
    sequence: MonsterSequence,
    build_up: BuildUp,
    smooth_framing: SmoothFraming,
}

#[derive(Debug, Clone)]
struct TitledAngles {
    title: &'static str,
    angles: Angles,
}

impl From<&'static NamedList> for TitledAngles {
    fn from(preset: &'static NamedList) -> Self {
        Self { title: &preset.title, angles: preset.angles.clone() }
    }
}

/// An endless sequence of monsters. Any one can be computed without those before it.
#[derive(Debug, Clone)]
struct MonsterSequence {
    only: Option<TitledAngles>,
    /// These take every other place, in turn.
    known: Vec<TitledAngles>,
    family: Option<Family>,
    reverse: Reverse,
    /// On each monster, before it morphs.
    rest_seconds: f64,
    rng: ChaCha8Rng,
    /// Random monsters are slow to find, so the latest are kept.
    found: BTreeMap<u64, TitledAngles>,
}

impl MonsterSequence {
    fn monster(&mut self, number: u64) -> TitledAngles {
        /// Each monster has its own 2²⁰ words of the stream.
        const WORD_BITS_PER_MONSTER: u32 = 20;

        if let Some(only) = &self.only {
            return only.clone();
        }
        if self.family.is_none() && number.is_multiple_of(2) {
            return self.known[(number / 2) as usize % self.known.len()].clone();
        }
        self.found.retain(|found, _| found.abs_diff(number) <= 3);
        let find = || {
            self.rng.set_word_pos(u128::from(number + 1) << WORD_BITS_PER_MONSTER);
            let family = self.family.unwrap_or_else(|| Family::any(&mut self.rng));
            TitledAngles { title: MonsterScene::TITLE, angles: family.pick(self.reverse, &mut self.rng) }
        };
        self.found.entry(number).or_insert_with(find).clone()
    }

    /// The number of the monster, and the seconds since it arrived.
    fn place(&self, since_built: f64) -> (u64, f64) {
        let turn = if self.only.is_some() { f64::INFINITY } else { self.rest_seconds + MORPH_SECONDS };
        ((since_built / turn) as u64, since_built.max(0.0) % turn)
    }

    /// How far the morph into the next monster has come.
    fn progress(&self, since_built: f64) -> f64 {
        if self.only.is_some() {
            0.0
        } else {
            ((self.place(since_built).1 - self.rest_seconds) / MORPH_SECONDS).max(0.0)
        }
    }

    fn curve(&mut self, since_built: f64) -> Curve {
        Curve::of(&self.degrees(since_built), self.reverse)
    }

    /// In a morph they are rounded, so that they can be read and typed.
    fn nearest_degrees(&mut self, since_built: f64) -> Vec<f64> {
        let is_morphing = self.progress(since_built) > 0.0;
        let rounded = |angle: f64| if is_morphing { (angle * 10.0).round() / 10.0 + 0.0 } else { angle };
        self.degrees(since_built).into_iter().map(rounded).collect()
    }

    fn rule(&mut self, since_built: f64) -> Rule {
        let (degrees, kept) = (self.degrees(since_built), self.nearest_degrees(since_built));
        let edit = move |place: usize, angle: f64| {
            let changed =
                kept.iter().enumerate().map(|(index, &kept)| if index == place { angle } else { kept });
            RuleEdit::set(&ANGLES, listed(&changed.collect::<Vec<_>>()))
        };
        Rule::new(rule::flat_parts(self.curve(since_built), &degrees, degrees.len(), edit)).with_note(
            "Each segment is bent to a point on its circle, by the next angle of the list. Drag a disc round its \
             circle to change that angle.",
        )
    }

    fn degrees(&mut self, since_built: f64) -> Vec<f64> {
        let number = self.place(since_built).0;
        let progress = self.progress(since_built);
        let angles = self.monster(number).angles;
        if progress > 0.0 {
            morph(&angles, &self.monster(number + 1).angles, progress)
        } else {
            angles.degrees().to_vec()
        }
    }
}

impl Scene for MonsterScene {
    const NAME: &'static str = "monster";
    const TITLE: &'static str = "Fractal monster";
    const RULE: &'static str =
        "Bend every segment in two, to a point on its circle. A short list of angles says where.";
    const KEY: Option<char> = Some('5');
    const SETTINGS: &'static [&'static dyn AnySetting] = &[
        &PRESET,
        &ANGLES,
        &FAMILY,
        &DEPTH,
        &STYLE,
        &REVERSE,
        &FAVOURITES,
        &Opening::SETTING,
        &Shot::SETTING,
    ];
    const TOUR_PLACE: u32 = 95;
    const TOUR: &'static str = include_str!("tour.toml");
    const OPENS: Opener = OPENER;
    const COLUMNS: &'static [&'static str] = &["x", "y"];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        setup.overridden_by(&PRESET, &ANGLES);
        setup.overridden_by(&FAMILY, &ANGLES);
        setup.overridden_by(&FAMILY, &PRESET);
        setup.overridden_by(&FAVOURITES, &ANGLES);
        setup.overridden_by(&FAVOURITES, &PRESET);
        setup.overridden_by(&FAVOURITES, &FAMILY);
        let typed = setup.get(&ANGLES)?.map(|angles| TitledAngles { title: Self::TITLE, angles });
        let mut presets: Vec<_> = PRESETS.iter().collect();
        presets.shuffle(setup.rng());
        // Other scenes show the Lévy curve and the dragon, so they never open this one.
        presets.sort_by_key(|preset| preset.has_own_scene);
        let mut known: Vec<_> = presets.into_iter().map(TitledAngles::from).collect();
        let mut favourites =
            angle_lists(&setup.get(&FAVOURITES)?).map_err(|error| FAVOURITES.refuse(error))?;
        favourites.shuffle(setup.rng());
        for (index, angles) in favourites.into_iter().enumerate() {
            known.insert((2 * index).min(known.len()), TitledAngles { title: "One of your own", angles });
        }
        let sequence = MonsterSequence {
            only: typed.or(setup.get(&PRESET)?.map(TitledAngles::from)),
            known,
            family: setup.get(&FAMILY)?,
            reverse: setup.get(&REVERSE)?,
            rest_seconds: if setup.motion().is_on() { LIVELY_REST_SECONDS } else { REST_SECONDS },
            rng: setup.rng().clone(),
            found: BTreeMap::new(),
        };
        Ok(Self {
            sequence,
            build_up: BuildUp::new(setup, setup.get(&STYLE)?, 1.0)?,
            smooth_framing: SmoothFraming::default(),
        })
    }

    fn timeline(&self) -> Timeline {
        let built = self.build_up.seconds();
        let end = built + MONSTERS_PER_VISIT * (self.sequence.rest_seconds + MORPH_SECONDS)
            - MORPH_SECONDS
            - SmoothFraming::LAG;
        let timeline = if self.sequence.only.is_some() {
            Timeline::living(self.build_up.motion, built + SmoothFraming::LAG, REST_SECONDS)
        } else {
            Timeline::moving(built + SmoothFraming::LAG, end)
        };
        timeline.with_dive_from(self.build_up.unlimited_detail_from())
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        self.build_up.steps()
    }

    fn tour_dive(&self) -> Option<f64> {
        flat_interest(&self.sequence.clone().curve(0.0)).is_lacy().then(|| self.timeline().finished)
    }

    fn invent(variation: &mut Variation) {
        let angles = Family::any(variation.rng()).pick(Reverse::None, variation.rng());
        variation.set(&ANGLES, angles);
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        let curve = self.sequence.clone().curve(time - self.build_up.seconds());
        self.build_up.each_vertex(&curve, time, |vertex| row(&vertex.to_array()));
    }
}

fn listed(degrees: &[f64]) -> String {
    degrees.iter().map(f64::to_string).collect::<Vec<_>>().join(",")
}

fn draw(scene: Single<&mut MonsterScene>, mut stage: Stage) {
    let MonsterScene { sequence, build_up, smooth_framing } = &mut *scene.into_inner();
    let time = stage.time();
    let built = build_up.seconds();
    let bounds =
        smooth_framing.frame(time, |time| flat::bounds(&sequence.curve(time - built), *build_up, time));

    let (number, seconds) = sequence.place(time - built);
    let progress = sequence.progress(time - built);
    let named = sequence.monster(number + u64::from(progress > 0.5));
    let state = if progress > 0.0 { "morphing".into() } else { build_up.at(time).describe() };
    stage.set_title(named.title);
    stage.caption(format!("{}  ·  {state}", named.angles.in_degrees()));
    stage.report(&ANGLES, &named.angles);
    stage.identify(&FAVOURITES, "");
    stage.identify(&FAMILY, "auto");
    match PRESETS.iter().find(|preset| preset.title == named.title) {
        _ if progress > 0.0 => stage.identify(&ANGLES, listed(&sequence.nearest_degrees(time - built))),
        Some(preset) => stage.identify(&PRESET, preset.name()),
        None => stage.identify(&ANGLES, &named.angles),
    }
    stage.offer_rule(|| sequence.rule(time - built));
    let rests = sequence.only.is_none() && !build_up.motion.is_on();
    if rests && (SmoothFraming::LAG..REST_SECONDS - SmoothFraming::LAG).contains(&seconds) {
        stage.rest_until(time - seconds + REST_SECONDS - SmoothFraming::LAG);
    }

    flat::show(
        &mut stage,
        bounds,
        (number, progress.to_bits()),
        |time| sequence.curve(time - built),
        *build_up,
    );
}
