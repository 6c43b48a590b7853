//! The chaos game: points pile up into a fern, or the attractor of any other system.

mod first_points;
mod living;
mod presets;
mod rule;
mod settings;
mod tables;
mod tones;

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead::{
    AddScene, AnySetting, Attractor, BuildStep, ChaosGame, Figure, Ifs, MapTable, Motion, Named, Opening,
    Perspective, ReadyStage, RuleEdit, SavedSettings, Scene, SettingError, Setup, Shot, SpaceAttractor,
    Stage, TableReader, TextReading, Timeline, TintedIfs, Turntable, Variation, Weights, counted,
    show::scene::opener::Opener,
};
use rand_chacha::ChaCha8Rng;

use self::{
    first_points::Glint,
    living::{Life, LivingFigure, TOURED_SECONDS, UNFURLED_AT},
    presets::PRESETS,
    rule::ShownSystem,
    settings::{COLUMNS, FIRST, MAPS, PACE, POINTS, PRESET, Pace, READING, TONES, WEIGHTS},
};

const GROWTH_SECONDS: f64 = 20.0;
const PLAIN_GROWTH_SECONDS: f64 = 15.0;
const TICKS_PER_SECOND: f64 = 60.0;
const CLASSIC_TICKS_PER_SECOND: f64 = 5.0;
const CLASSIC_BATCH: u64 = 500;
/// What `points=auto` means at the classic pace, and at most in a table.
const FEW_POINTS: u64 = 100_000;
/// `points=auto` gives this many for each pixel of a square as tall as the stage.
const POINTS_PER_PIXEL: u64 = 20;
/// With fewer, the points would be seen to hop when relatives take their share of them.
const POINTS_FOR_RELATIVES: u64 = 2_000_000;

pub fn plugin(app: &mut App) {
    app.add_scene::<FernScene, _>(draw);
}

#[derive(Component)]
pub struct FernScene {
    title: &'static str,
    maps: MapTable,
    tones: Vec<f32>,
    attractor: AnyAttractor,
    rng: ChaCha8Rng,
    pace: Pace,
    total: u64,
    max_rows: u64,
    motion: Motion,
    opening: Opening,
    living: Option<Box<LivingFigure>>,
}

enum AnyAttractor {
    Plane(Arc<Attractor>),
    Space(Arc<SpaceAttractor>, Box<Turntable>),
}

impl AnyAttractor {
    fn find(maps: &MapTable, tones: &[f32]) -> Result<Self, Box<dyn std::error::Error>> {
        Ok(match maps {
            MapTable::Plane(maps) => {
                Self::Plane(Arc::new(Attractor::find(Ifs::new(maps)?.with_tones(tones))?))
            }
            MapTable::Space(maps) => {
                let attractor = SpaceAttractor::find(Ifs::new(maps)?)?;
                let turntable = Turntable::standing(attractor.sample());
                Self::Space(Arc::new(attractor), Box::new(turntable))
            }
        })
    }
}

impl Scene for FernScene {
    const NAME: &'static str = "fern";
    const TITLE: &'static str = "Barnsley fern";
    const RULE: &'static str = "Pick one of a few maps at random, move the point, leave a dot. Repeat.";
    const KEY: Option<char> = Some('1');
    const SETTINGS: &'static [&'static dyn AnySetting] = &[
        &PRESET,
        &FIRST,
        &POINTS,
        &PACE,
        &MAPS,
        &TONES,
        &WEIGHTS,
        &COLUMNS,
        &READING,
        &Opening::SETTING,
        &Shot::SETTING,
    ];
    const PALETTES: &'static [&'static str] = &["verdant", "lagoon", "gilt", "ember", "orchid"];
    const TOUR_PLACE: u32 = 10;
    const TOUR: &'static str = include_str!("../../../assets/tour/fern.toml");
    const OPENS: Opener = tables::OPENER;
    const OTHER_NAMES: &'static [(&'static str, &'static str)] = &[
        ("barnsley", ""),
        ("barnsley-fern", ""),
        ("gasket", "preset=triangle"),
        ("sierpinski", "preset=triangle"),
        ("sierpinski-triangle", "preset=triangle"),
    ];
    const COLUMNS: &'static [&'static str] = &["x", "y"];
    const RECIPE_VERSION: u64 = TextReading::RECIPE_VERSION;

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        const MIN_AUTO_POINTS: u64 = 2_000_000;

        setup.overridden_by(&PRESET, &MAPS);
        setup.overridden_by(&FIRST, &MAPS);
        setup.overridden_by(&FIRST, &PRESET);
        let pinned = setup.get(&PRESET)?;
        let preset = pinned.unwrap_or(setup.get(&FIRST)?);
        let own_maps = setup.get(&MAPS)?;
        let pace = setup.get(&PACE)?;
        let points = setup.get(&POINTS)?.map(u64::from);
        let reader = TableReader::new(setup.get(&WEIGHTS)?)
            .with_columns(setup.get(&COLUMNS)?)
            .with_reading(setup.get(&READING)?);
        let own_tones = setup.get(&TONES)?.unwrap_or_default();
        let (title, (maps, warnings), tones) = match &own_maps {
            Some(rows) => (
                "Iterated function system",
                reader.read(rows).map_err(|error| MAPS.refuse(error))?,
                &*own_tones,
            ),
            None => (&*preset.title, (MapTable::Plane(preset.maps()), Vec::new()), &*preset.tones),
        };
        warnings.iter().for_each(|warning| setup.warn(&MAPS, warning));
        // A warning may be the reason why there is no figure.
        let attractor = AnyAttractor::find(&maps, tones)
            .map_err(|error| MAPS.refuse([&[error.to_string()], &warnings[..]].concat().join("; ")))?;
        setup.report(&MAPS, maps.to_string().replace("; ", "\n"));
        let total = points.unwrap_or_else(|| match pace {
            Pace::Classic => FEW_POINTS,
            Pace::Accelerating => {
                (POINTS_PER_PIXEL * u64::from(setup.stage_size().min_element()).pow(2)).max(MIN_AUTO_POINTS)
            }
        });
        setup.report(&POINTS, total);
        let rng = setup.rng().clone();
        let (motion, opening) = (setup.motion(), setup.opening()?);
        let max_rows = points.unwrap_or(FEW_POINTS);
        let mut scene = Self {
            title,
            maps: maps.clone(),
            tones: tones.to_vec(),
            attractor,
            rng,
            pace,
            total,
            max_rows,
            motion,
            opening,
            living: None,
        };
        let life = match opening {
            Opening::Plain => {
                Life::After { built: scene.finished(), has_relatives: total >= POINTS_FOR_RELATIVES }
            }
            _ => Life::FromStart,
        };
        if let (AnyAttractor::Plane(plain), MapTable::Plane(maps), true) =
            (&scene.attractor, &maps, motion.is_on())
        {
            let figure = LivingFigure::new(title, TintedIfs::new(maps, tones), plain.clone(), motion, life);
            let successors = pinned.is_none().then(|| scene.rng.clone());
            scene.living = Some(Box::new(if own_maps.is_some() {
                figure
            } else {
                figure.of_preset(preset, successors)
            }));
        }
        Ok(scene)
    }

    fn timeline(&self) -> Timeline {
        const TURNING_SECONDS: f64 = 10.0;

        let finished = self.finished();
        let settled = self.living.as_ref().map_or(finished, |living| living.settled_at().max(finished));
        match self.attractor {
            AnyAttractor::Plane(_) => {
                Timeline::living(self.motion, finished, settled - finished + TOURED_SECONDS)
                    .with_shots_from(settled)
                    .with_dive_if(true)
            }
            AnyAttractor::Space(..) => Timeline::moving(finished, finished + TURNING_SECONDS),
        }
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        BuildStep::powers_of_ten("point", self.finished(), |time| self.points_at(time))
    }

    fn invent(variation: &mut Variation) {
        let maps = MapTable::Plane(TintedIfs::random(variation.rng()).maps_by_tone());
        variation.set(&MAPS, maps);
    }

    fn vary(variation: &mut Variation) {
        if !variation.is_first_lap() {
            variation.pick(&FIRST, &PRESETS.iter().map(Named::name).collect::<Vec<_>>());
        }
    }

    fn upgrade(saved: &mut SavedSettings) {
        /// Before this version, weights were read only as Fractint reads them.
        const WEIGHTS_VERSION: u64 = 3;

        let Ok(Some(text)) = saved.get(&MAPS) else { return };
        if saved.version() < WEIGHTS_VERSION {
            saved.set_if_auto(&WEIGHTS, "fractint");
        }
        let reader = TableReader::new(saved.get(&WEIGHTS).unwrap_or(Weights::Auto));
        let [then, now] = [TextReading::Literal, TextReading::Auto]
            .map(|reading| reader.with_reading(reading).read(&text).ok().map(|read| read.0));
        if then.is_some() && then != now {
            saved.add(&READING, "literal");
        }
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        let count = self.points_at(time).min(self.max_rows);
        match &self.attractor {
            AnyAttractor::Plane(attractor) => {
                attractor.ifs().play(&self.rng, 0..count, |point, _| row(&point.to_array()))
            }
            AnyAttractor::Space(attractor, _) => {
                attractor.ifs().play(&self.rng, 0..count, |point, _| row(&point.to_array()))
            }
        }
    }

    fn columns(&self) -> &'static [&'static str] {
        if matches!(self.attractor, AnyAttractor::Space(..)) { &["x", "y", "z"] } else { Self::COLUMNS }
    }
}

impl FernScene {
    fn growth_seconds(&self) -> f64 {
        match self.opening {
            Opening::Brisk => UNFURLED_AT,
            Opening::Plain => PLAIN_GROWTH_SECONDS,
            _ => GROWTH_SECONDS,
        }
    }

    fn finished(&self) -> f64 {
        match self.pace {
            Pace::Accelerating => self.growth_seconds(),
            Pace::Classic => self.total.div_ceil(CLASSIC_BATCH) as f64 / CLASSIC_TICKS_PER_SECOND,
        }
    }

    fn points_at(&self, time: f64) -> u64 {
        const ROUNDING_MARGIN: f64 = 1e-6;
        const GROWTH_EASING: f64 = 1.5;
        /// In a brisk opening, the first picture has enough points to show the figure.
        const BRISK_POINTS: f64 = 2_500.0;
        const BRISK_EASING: f64 = 2.5;
        const FIRST_POINTS: f64 = 12.0;
        const POINTS_PER_SECOND: f64 = 60.0;
        const POINTS_PER_SECOND_SQUARED: f64 = 14.0;
        /// A plain opening shows the figure's shape sooner.
        const PLAIN_POINTS_PER_SECOND_SQUARED: f64 = 85.0;

        let ticks = |rate: f64| (time * rate + ROUNDING_MARGIN).floor();
        let seconds = ticks(TICKS_PER_SECOND) / TICKS_PER_SECOND;
        let left = (1.0 - seconds / self.growth_seconds()).max(0.0);
        let total = self.total as f64;
        let count = match self.pace {
            Pace::Classic => ticks(CLASSIC_TICKS_PER_SECOND) * CLASSIC_BATCH as f64,
            Pace::Accelerating if self.opening == Opening::Brisk => {
                total * (BRISK_POINTS.min(total.sqrt()) / total).powf(left.powf(BRISK_EASING))
            }
            Pace::Accelerating => {
                let is_plain = self.opening == Opening::Plain;
                let quickening =
                    if is_plain { PLAIN_POINTS_PER_SECOND_SQUARED } else { POINTS_PER_SECOND_SQUARED };
                // A trickle that can be counted, overtaken by growth that multiplies.
                total.powf(1.0 - left.powf(GROWTH_EASING))
                    + FIRST_POINTS
                    + POINTS_PER_SECOND * seconds
                    + quickening * seconds * seconds
            }
        };
        (count as u64).min(self.total)
    }
}

fn draw(mut fern: Single<&mut FernScene>, mut stage: Stage) {
    let game =
        ChaosGame { rng: fern.rng.clone(), count: fern.points_at(stage.time()), final_count: fern.total };
    stage.set_title(fern.title);
    let count = game.count;
    let (ready, figure, perspective) = frame_game(&mut fern, &mut stage, game);
    let shows_every_point = figure.shows_every_point(ready.lens());
    ready.draw(figure);
    stage.caption(if shows_every_point {
        counted(count, "point")
    } else if count < fern.total {
        "the points run together".into()
    } else {
        "the limit".into()
    });
    identify(&mut fern, &mut stage);
    offer_rule(&mut fern, &mut stage, perspective);
}

/// The settings of a system whose maps are written out.
fn own_system(system: &TintedIfs) -> RuleEdit {
    let [maps, tones] = rule::written(system);
    RuleEdit::set(&MAPS, maps)
        .and(&TONES, tones)
        .and(&WEIGHTS, "auto")
        .and(&COLUMNS, "auto")
        .and(&READING, "auto")
}

/// Names the system that is showing, which may be one of a sequence.
fn identify(fern: &mut FernScene, stage: &mut Stage) {
    let shown = fern.living.as_mut().and_then(|living| living.in_sequence(stage.time()));
    let title = shown.as_ref().map_or(Some(fern.title), |(title, _)| *title);
    stage.identify(&FIRST, "fern");
    if let Some(preset) = PRESETS.iter().find(|preset| Some(&*preset.title) == title) {
        return stage.identify(&PRESET, preset.name());
    }
    let Some((_, system)) = shown else { return };
    let [maps, tones] = rule::written(&system);
    stage.identify(&MAPS, maps);
    stage.identify(&TONES, tones);
}

fn offer_rule(fern: &mut FernScene, stage: &mut Stage, perspective: Option<Perspective>) {
    let (time, bounds) = (stage.time(), stage.framed_bounds());
    match (&fern.maps, &fern.attractor, perspective) {
        (MapTable::Plane(maps), ..) => stage.offer_rule(|| {
            let still = || ShownSystem { system: TintedIfs::new(maps, &fern.tones), bends: Vec::new() };
            let shown = fern.living.as_mut().map_or_else(still, |living| living.shown_system(time));
            rule::in_plane(shown, bounds, own_system)
        }),
        (MapTable::Space(maps), AnyAttractor::Space(attractor, _), Some(perspective)) => {
            stage.offer_rule(|| rule::in_space(maps, attractor.sample(), perspective))
        }
        _ => {}
    }
}

fn frame_game<'s>(
    fern: &mut FernScene,
    stage: &'s mut Stage,
    game: ChaosGame,
) -> (ReadyStage<'s>, Figure, Option<Perspective>) {
    let now = stage.time().to_bits();
    let glints = match fern.opening {
        Opening::Plain if stage.time() < fern.finished() => {
            Glint::all_at(stage.time(), |time| fern.points_at(time))
        }
        _ => Vec::new(),
    };
    if let Some(living) = &mut fern.living {
        let (stage, attractor, copies) = living.framed(stage);
        let (stage, roots) = stage.follow_dive(&*attractor, copies);
        let points = Figure::moving_attractor(now, &attractor, roots, game.clone());
        let figure = first_points::lay_over(points, stage.lens(), now, attractor, game, glints);
        return (stage, figure, None);
    }
    match &mut fern.attractor {
        AnyAttractor::Plane(attractor) => {
            let stage = stage.framed(attractor.bounds()).follow_shot(|_| living::points_of(attractor.ifs()));
            let (stage, roots) = stage.follow_dive(&**attractor, [attractor.root()]);
            let points = Figure::attractor((), attractor, roots, game.clone());
            let figure =
                first_points::lay_over(points, stage.lens(), game.count, attractor.clone(), game, glints);
            (stage, figure, None)
        }
        AnyAttractor::Space(attractor, turntable) => {
            let (stage, perspective) = turntable.framed(stage, |_| attractor.sample().to_vec());
            let stage =
                stage.follow_shot(|time| turntable.flattened(time, attractor.sample().iter().copied()));
            (
                stage.without_dive(),
                Figure::space_attractor(now, attractor, perspective, game),
                Some(perspective),
            )
        }
    }
}
