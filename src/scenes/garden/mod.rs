//! The L-system garden: plants grow from the root, and curves are traced.

mod drawing;
mod grove;
mod migration;
mod opener;
mod pace;
mod pose;
mod rule;
pub mod settings;
mod specimen;
mod wind;

use std::sync::{Arc, OnceLock};

use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};
use fiddlehead::{
    Named, Opener, Opening, Rule, Scene, Shot,
    maths::{
        PathHash,
        lsystem::{Notation, error::LSystemError, system::LSystem},
    },
    prelude::*,
    show::{FramePacing, Migration, Notices, SettingWarning},
};
use rand::RngExt;

use self::{
    grove::Layout,
    pace::{GROWTH_SECONDS, SECONDS_GAINED},
    rule::RuleDrawing,
    settings::{
        ANGLE, AXIOM, ChosenSystem, DRAW, HEADING, IGNORE, JITTER, MOVE, NOTATION, ORDER, PRESET, PRESETS,
        READING, RULES, SCALE, TROPISM, refusal,
    },
    specimen::{Manner, Specimen},
};

/// Seconds for which the tour watches a finished figure in space turn.
const TURNING_SECONDS: f64 = 12.0;
const SWAYING_SECONDS: f64 = 9.0;

pub fn plugin(app: &mut App) {
    app.add_scene::<GardenScene, _>((show_when_grown, draw, offer_rule).chain());
}

#[derive(Component)]
pub struct GardenScene {
    title: &'static str,
    system: Arc<LSystem>,
    /// Decides all that the system leaves to chance.
    hash: PathHash,
    /// Known once the system has been expanded.
    order: Option<u32>,
    expansion: Expansion,
    manner: Manner,
    /// The first word and the rules.
    lines: Vec<String>,
    /// It is traced only once the viewer asks for the rule.
    rule_drawing: Option<Arc<OnceLock<Option<RuleDrawing>>>>,
}

/// The work of turning the system into a [`Specimen`].
enum Expansion {
    Running(Task<Result<Specimen, LSystemError>>),
    Done(Box<Specimen>),
    /// The specimen has an entity of its own, where it stays in view while an edited system is expanded.
    Spawned,
    Failed(LSystemError),
}

impl Scene for GardenScene {
    const NAME: &'static str = "garden";
    const TITLE: &'static str = "L-system garden";
    const RULE: &'static str =
        "Rewrite a word by a few rules, again and again, then read it as steps and turns.";
    const KEY: Option<char> = Some('8');
    const SETTINGS: &'static [&'static dyn AnySetting] = &[
        &PRESET,
        &ORDER,
        &AXIOM,
        &RULES,
        &NOTATION,
        &ANGLE,
        &DRAW,
        &HEADING,
        &MOVE,
        &IGNORE,
        &SCALE,
        &TROPISM,
        &READING,
        &JITTER,
        &Opening::SETTING,
        &Shot::SETTING,
    ];
    const PALETTES: &'static [&'static str] = &["orchid", "verdant", "gilt", "ember", "lagoon", "aurora"];
    const TOUR_PLACE: u32 = 40;
    const TOUR: &'static str = include_str!("tour.toml");
    const OPENS: Opener = opener::OPENER;
    const OTHER_NAMES: &'static [(&'static str, &'static str)] = &[
        ("koch-snowflake", "preset=koch"),
        ("snowflake", "preset=koch"),
        ("sierpinski", "preset=arrowhead"),
    ];
    const COLUMNS: &'static [&'static str] = &["x1", "y1", "x2", "y2"];
    const MIGRATION: Option<Migration> = Some(migration::MIGRATION);

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        let ChosenSystem { system, preset, lines } = settings::read(setup)?;
        let system = Arc::new(system);
        let hash = PathHash(setup.rng().random());
        let is_plain_preset = preset.is_some() && setup.get(&ORDER)?.is_none();
        let is_quick = system.is_quick_to_grow() || is_plain_preset && system.notation() == Notation::Book;
        let manner = Manner {
            motion: setup.motion(),
            opening: setup.opening()?,
            layout: if setup.get(&Shot::SETTING)? == Shot::Low { Layout::Rows } else { Layout::Beside },
            may_prune: is_plain_preset,
            has_bands: preset.is_some_and(|preset| preset.has_bands),
        };
        let mut order = system.options.order;
        let expansion = if setup.is_live() && !is_quick {
            let system = system.clone();
            Expansion::Running(
                AsyncComputeTaskPool::get().spawn(async move { Specimen::grow(&system, hash, manner) }),
            )
        } else {
            let specimen = Specimen::grow(&system, hash, manner).map_err(refusal)?;
            order = Some(specimen.order);
            setup.report(&ORDER, specimen.order);
            Expansion::Done(Box::new(specimen))
        };
        Ok(Self {
            title: preset.map_or(Self::TITLE, |preset| &preset.title),
            system,
            hash,
            order,
            expansion,
            manner,
            lines,
            rule_drawing: None,
        })
    }

    fn timeline(&self) -> Timeline {
        let Manner { motion, opening, .. } = self.manner;
        let finished =
            opening.fast_start(motion, SECONDS_GAINED).show_time(GROWTH_SECONDS) + SmoothFraming::LAG;
        if self.system.is_in_space() {
            Timeline::moving(finished, finished + TURNING_SECONDS)
        } else {
            Timeline::living(motion, finished, SWAYING_SECONDS)
        }
    }

    fn vary(variation: &mut Variation) {
        if !variation.is_first_lap() {
            variation.pick(&PRESET, &PRESETS.iter().map(Named::name).collect::<Vec<_>>());
            variation.set(&JITTER, true);
        }
    }

    fn columns(&self) -> &'static [&'static str] {
        if self.system.is_in_space() { &["x1", "y1", "z1", "x2", "y2", "z2"] } else { Self::COLUMNS }
    }

    /// The whole drawing at any time, since a part of a plant is no run of the turtle's path.
    fn table(&self, _time: f64, row: &mut dyn FnMut(&[f64])) {
        let Some(order) = self.order else { return };
        let is_in_space = self.system.is_in_space();
        self.system.each_segment(order, self.hash, |[from, to]| {
            if is_in_space {
                row(&[from.x, from.y, from.z, to.x, to.y, to.z]);
            } else {
                row(&[from.x, from.y, to.x, to.y]);
            }
        });
    }
}

fn show_when_grown(
    mut commands: Commands,
    mut garden: Single<&mut GardenScene>,
    shown: Query<Entity, With<Specimen>>,
    mut notices: ResMut<Notices>,
    mut pacing: ResMut<FramePacing>,
) {
    if let Expansion::Running(task) = &mut garden.expansion
        && let Some(outcome) = check_ready(task)
    {
        garden.expansion =
            outcome.map_or_else(Expansion::Failed, |specimen| Expansion::Done(Box::new(specimen)));
        if let Expansion::Failed(error) = &garden.expansion {
            notices.warn(refusal(error.clone()));
        }
    }
    match std::mem::replace(&mut garden.expansion, Expansion::Spawned) {
        Expansion::Done(specimen) => {
            garden.order = Some(specimen.order);
            shown.iter().for_each(|earlier| commands.entity(earlier).despawn());
            commands.spawn((
                *specimen,
                Name::new("Garden specimen"),
                DespawnOnExit(SceneId(GardenScene::NAME)),
            ));
        }
        unchanged => garden.expansion = unchanged,
    }
    if matches!(garden.expansion, Expansion::Running(_)) {
        pacing.request_frame();
    }
}

fn draw(garden: Single<&GardenScene>, specimen: Option<Single<(Entity, &mut Specimen)>>, mut stage: Stage) {
    stage.set_title(garden.title);
    if let Some((entity, mut specimen)) = specimen.map(Single::into_inner) {
        specimen.draw(&mut stage, entity, matches!(garden.expansion, Expansion::Spawned));
        stage.report(&ORDER, specimen.order);
    }
    match &garden.expansion {
        Expansion::Running(_) => {
            stage.caption("rewriting…");
            stage.wait_for_figure();
        }
        Expansion::Failed(error) => {
            stage.status().problem = Some(SettingWarning { setting: RULES.name(), text: error.to_string() })
        }
        Expansion::Done(_) | Expansion::Spawned => {}
    }
}

fn offer_rule(mut garden: Single<&mut GardenScene>, specimen: Single<&Specimen>, mut stage: Stage) {
    let GardenScene { system, hash, lines, rule_drawing, expansion, .. } = &mut **garden;
    if !stage.wants_rule() || !matches!(expansion, Expansion::Spawned) {
        return;
    }
    let drawing = rule_drawing.get_or_insert_with(|| {
        let slot = Arc::new(OnceLock::new());
        let (system, order, hash, filled) = (system.clone(), specimen.order, *hash, slot.clone());
        let trace = move || Some(RuleDrawing::new(system.lineage(order, hash).ok()?, system.is_in_space()));
        AsyncComputeTaskPool::get().spawn(async move { _ = filled.set(trace()) }).detach();
        slot
    });
    match drawing.get() {
        Some(Some(drawing)) => stage.offer_rule(|| specimen.rule(drawing, lines)),
        Some(None) => {}
        None => {
            stage.offer_rule(Rule::default);
            stage.wait_for_figure();
        }
    }
}
