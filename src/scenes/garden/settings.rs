//! The garden's settings and presets, and the system that they make together.

use std::sync::LazyLock;

use bevy::math::DVec3;
use fiddlehead::{
    FreeText, MultilineText, Named, Preset, SettingControl, SettingKind, TextReading,
    formats::{setting_text, system_text::SystemText},
    maths::{
        PathHash,
        lsystem::{
            Field, Letters, Notation, Options, Reading, Source, TextFeatures,
            error::{LSystemError, MAX_ORDER},
            options::{TROPISM_FORM, parse_tropism},
            system::LSystem,
            text::letters,
        },
    },
    prelude::*,
    show::scene_parts::presets,
};
use rand::RngExt;
use serde::Deserialize;

pub const PRESET: Setting<Preset<GardenPreset>> =
    Setting::new("preset", Preset(|| &PRESETS), "cherry", "the system that the other settings start from")
        .yielding_to(&[
            "order", "axiom", "rules", "notation", "angle", "heading", "draw", "move", "ignore", "scale",
            "tropism", "reading",
        ])
        .labelled("Figure")
        .featured();
pub const ORDER: Setting<OrAuto<Whole>> = Setting::new(
    "order",
    OrAuto(Whole(0..=MAX_ORDER)),
    "auto",
    "rewrites; auto is the most that can be resolved",
)
.labelled("Rewrites")
.featured();
pub const AXIOM: Setting<OrAuto<FreeText>> = Setting::new(
    "axiom",
    OrAuto(FreeText("turtle commands, such as F--F--F")),
    "auto",
    "the string to start from",
)
.labelled("First word");
pub const RULES: Setting<OrAuto<MultilineText>> = Setting::new(
    "rules",
    OrAuto(MultilineText("rules, such as F=F+G;G=F-G, or a whole system with its axiom and angle")),
    "auto",
    "what each symbol becomes",
);
pub const NOTATION: Setting<OrAuto<Choice<Notation>>> = Setting::new(
    "notation",
    OrAuto(Choice(&[("fractint", Notation::Fractint), ("book", Notation::Book)])),
    "auto",
    "book is that of The Algorithmic Beauty of Plants; auto takes it where the text needs it",
);
pub const ANGLE: Setting<OrAuto<Number>> =
    Setting::new("angle", OrAuto(Number(-360.0..=360.0)), "auto", "degrees that + and - turn").featured();
pub const DRAW: Setting<OrAuto<FreeText>> =
    Setting::new("draw", OrAuto(FreeText("letters, such as FG")), "auto", "the letters that draw a step")
        .labelled("Letters that draw");
pub const HEADING: Setting<OrAuto<Number>> = Setting::new(
    "heading",
    OrAuto(Number(-360.0..=360.0)),
    "auto",
    "the first direction in degrees; 0 is right and 90 is up",
);
pub const MOVE: Setting<OrAuto<FreeText>> = Setting::new(
    "move",
    OrAuto(FreeText("letters, such as B")),
    "auto",
    "book only: the letters that move without drawing",
)
.labelled("Letters that move");
pub const IGNORE: Setting<OrAuto<FreeText>> = Setting::new(
    "ignore",
    OrAuto(FreeText("symbols, such as +-F")),
    "auto",
    "book only: the symbols that contexts look past",
)
.labelled("Ignored symbols");
pub const SCALE: Setting<OrAuto<Number>> = Setting::new(
    "scale",
    OrAuto(Number(0.01..=10.0)),
    "auto",
    "book only: what > multiplies the step by, and < divides it by",
)
.labelled("Step factor");
pub const TROPISM: Setting<OrAuto<Tropism>> = Setting::new(
    "tropism",
    OrAuto(Tropism),
    "auto",
    "book only: how each step bends, as a branch does under its weight",
)
.labelled("Bending");
pub const READING: Setting<Choice<TextReading>> = Setting::new(
    "reading",
    Choice(TextReading::CHOICES),
    "auto",
    "auto finds the rules among prose, comments and code; literal is for old recipes",
)
.labelled("Read the text")
.for_old_recipes();
pub const JITTER: Setting<Choice<bool>> = Setting::new(
    "jitter",
    Choice(&[("false", false), ("true", true)]),
    "false",
    "whether the seed bends the branches of the flat presets a little",
)
.labelled("Uneven branches");

pub static PRESETS: LazyLock<Vec<GardenPreset>> =
    LazyLock::new(|| presets::read(include_str!("../../../assets/presets/garden.toml")));

pub struct Tropism;

impl SettingKind for Tropism {
    type Value = DVec3;

    fn parse(&self, text: &str) -> Result<DVec3, String> {
        parse_tropism(text)
    }

    fn control(&self) -> SettingControl {
        SettingControl::Text(TROPISM_FORM)
    }
}

/// A preset in the book's notation has its axiom and numbers among its rules, so that they stay when those are edited.
#[derive(Deserialize)]
pub struct GardenPreset {
    name: String,
    pub title: String,
    rules: String,
    axiom: Option<String>,
    angle: Option<f64>,
    order: Option<u32>,
    heading: Option<f64>,
    #[serde(default)]
    palettes: Vec<String>,
    /// A curve that fills an area has bands of colour along it, or it would look flat.
    #[serde(default)]
    pub has_bands: bool,
}

impl Named for GardenPreset {
    fn name(&self) -> &str {
        &self.name
    }

    fn full_name(&self) -> Option<&str> {
        Some(&self.title)
    }

    fn palettes(&self) -> Vec<&str> {
        self.palettes.iter().map(String::as_str).collect()
    }
}

impl GardenPreset {
    fn notation(&self) -> Notation {
        if self.axiom.is_some() { Notation::Fractint } else { Notation::Book }
    }

    /// Whether rules of the user's own are a variation of it.
    pub fn leads_to(&self, source: &Source) -> bool {
        self.axiom.as_ref().is_some_and(|axiom| source.rewrites(axiom))
    }
}

/// What the settings make.
pub struct ChosenSystem {
    pub system: LSystem,
    /// If the system is still that.
    pub preset: Option<&'static GardenPreset>,
    /// Its first word and its rules.
    pub lines: Vec<String>,
}

/// A setting overrides a line of the rules, and both override the preset.
pub fn read(setup: &mut Setup) -> Result<ChosenSystem, SettingError> {
    let preset = setup.get(&PRESET)?;
    let own_axiom = setup.get(&AXIOM)?;
    let own_rules = setup.get(&RULES)?;
    let text = own_rules.as_ref().unwrap_or(&preset.rules);
    let reading = if own_rules.is_some() { setup.get(&READING)? } else { TextReading::Literal };
    let named = named_symbols([own_axiom.clone(), setup.get(&DRAW)?, setup.get(&MOVE)?]);
    let SystemText { mut source, notes, notation, .. } =
        setting_text::system(text, reading, &named).map_err(|error| RULES.refuse(error))?;
    notes.iter().for_each(|note| setup.warn(&RULES, note));
    let is_preset = own_axiom.is_none() && own_rules.is_none();
    let axiom_letters = |axiom: &String| letters(axiom, Field::Axiom);
    let mut options = Options {
        axiom: own_axiom.as_ref().map(axiom_letters),
        angle: setup.get(&ANGLE)?,
        heading: setup.get(&HEADING)?,
        order: setup.get(&ORDER)?,
        draw: setup.get(&DRAW)?,
        moves: setup.get(&MOVE)?,
        ignore: setup.get(&IGNORE)?,
        scale: setup.get(&SCALE)?,
        tropism: setup.get(&TROPISM)?,
    }
    .or(source.options.clone());
    if own_rules.is_some() && (options.axiom.is_some() || !preset.leads_to(&source)) {
        setup.overridden_by(&PRESET, &RULES);
    } else {
        options = options.or(Options {
            axiom: preset.axiom.as_ref().map(axiom_letters),
            angle: preset.angle,
            heading: preset.heading,
            order: preset.order.filter(|_| is_preset),
            ..Options::default()
        });
    }
    let mut notation = setup.get(&NOTATION)?.or(notation);
    if own_rules.is_none() {
        // An axiom in the book's notation that the preset's rules do not touch is a whole system.
        let needs_book = notation.map_or_else(
            || TextFeatures::new(&Source::default(), &options).needs_book(),
            |given| given == Notation::Book,
        );
        if needs_book && own_axiom.is_some_and(|axiom| !source.rewrites(&axiom)) {
            source = Source::default();
        } else {
            notation = notation.or(Some(preset.notation()));
        }
    }
    let mut system = LSystem::read(&source, options, notation).map_err(|error| match error {
        // What was left out may be the reason.
        LSystemError::NeverDraws => RULES.refuse([&[error.to_string()], &notes[..]].concat().join("; ")),
        _ => refusal(error),
    })?;
    if let Reading::Fractint(fractint) = &mut system.reading
        && is_preset
        && setup.get(&JITTER)?
    {
        fractint.jitter = Some(PathHash(setup.rng().random()));
    }
    let is_presets_text = own_rules.is_none() && !source.rules.is_empty();
    setup.report(&RULES, if is_presets_text { text.clone() } else { source.rule_lines().join("\n") });
    report(setup, &system);
    let start = system.options.axiom.as_deref().map(|axiom| format!("start: {}", axiom.text()));
    let lines = start.into_iter().chain(source.rule_lines()).collect();
    Ok(ChosenSystem { system, preset: is_preset.then_some(preset), lines })
}

pub fn named_symbols(settings: [Option<String>; 3]) -> String {
    settings.into_iter().flatten().collect()
}

fn report(setup: &mut Setup, system: &LSystem) {
    let options = &system.options;
    system.warnings.iter().for_each(|warning| setup.warn(&RULES, warning));
    setup.report(&NOTATION, if system.notation() == Notation::Book { "book" } else { "fractint" });
    setup.report(&ANGLE, options.angle());
    setup.report(&HEADING, options.heading());
    setup.report(&SCALE, options.scale.unwrap_or(1.0));
    setup.report(&TROPISM, options.tropism.map_or(String::new(), |DVec3 { x, y, z }| format!("{x},{y},{z}")));
    let axiom = options.axiom.as_deref().map(Letters::text);
    for (setting, text) in
        [(&AXIOM, &axiom), (&DRAW, &options.draw), (&MOVE, &options.moves), (&IGNORE, &options.ignore)]
    {
        setup.report(setting, text.as_deref().unwrap_or_default());
    }
}

/// Puts the setting that is to blame in front of an error.
pub fn refusal(error: LSystemError) -> SettingError {
    match error {
        LSystemError::TooLarge(..) | LSystemError::TooManyModules(..) | LSystemError::DrawsLater(..) => {
            ORDER.refuse(error)
        }
        _ if error.field() == Some(Field::Axiom) => AXIOM.refuse(error),
        _ => RULES.refuse(error),
    }
}
