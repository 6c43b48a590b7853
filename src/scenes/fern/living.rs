//! A system in motion: it unfurls, sways, and morphs into the next.

use std::{collections::BTreeMap, f64::consts::TAU, sync::Arc};

use bevy::{
    math::{DAffine2, DMat2},
    prelude::*,
};
use fiddlehead::{Attractor, AttractorPart, Opening, Relative, TintedIfs, prelude::*};
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::{
    Fern, first_points,
    growth::Growth,
    presets::{IfsPreset, PRESETS},
    settings::{MAPS, PRESET},
    system::{MapSystem, NAMELESS, points_of},
};

pub const UNFURLED_AT: f64 = 11.0;
const UNFURLING_FROM: f64 = 1.0;
/// After a plain opening, a figure that can curl waits, curls up and unfurls, for so many seconds each.
const CURL_SECONDS: [f64; 3] = [2.0, 4.5, 4.5];
const STAY_SECONDS: f64 = 4.5;
const MORPH_SECONDS: f64 = 6.0;
/// The tour sees two more systems after the first.
const TOURED_SECONDS: f64 = 2.0 * (STAY_SECONDS + MORPH_SECONDS) + STAY_SECONDS;
/// With fewer, the points would be seen to hop when relatives take their share of them.
const POINTS_FOR_RELATIVES: u64 = 2_000_000;

/// A system in the plane as it is on the stage.
pub struct ShownSystem {
    pub system: TintedIfs,
    /// The radians by which the wind has bent each map.
    pub bends: Vec<f64>,
}

/// When a figure comes to life.
#[derive(Debug, Clone, Copy)]
enum Life {
    /// It opens curled, and sways among its relatives.
    FromStart,
    /// It stands still and alone until it is built.
    After { built: f64, has_relatives: bool },
}

impl Life {
    /// The strength of the wind, and the share of their size that the relatives have.
    fn at(self, time: f64, motion: Motion) -> (f64, f64) {
        /// After a plain opening, the wind rises and the relatives sprout from this long before the figure is built.
        const WAKING_SECONDS: f64 = 2.0;
        const SPROUTING_SECONDS: f64 = 3.5;

        let Self::After { built, has_relatives } = self else { return (motion.strength(), 1.0) };
        let seconds = time - built + WAKING_SECONDS;
        (motion.strength_after(seconds), if has_relatives { ease(seconds / SPROUTING_SECONDS) } else { 0.0 })
    }
}

#[derive(Clone)]
struct TitledSystem {
    title: &'static str,
    system: TintedIfs,
}

/// The systems after the first: presets and random ones in turn. Any one can be found without those before it.
struct Successors {
    presets: Vec<&'static IfsPreset>,
    rng: ChaCha8Rng,
    /// The height that each is given, so that the camera need not travel far.
    height: f64,
    /// Random systems are slow to find, so the latest are kept.
    found: BTreeMap<u64, TitledSystem>,
}

impl Successors {
    fn get(&mut self, number: u64) -> TitledSystem {
        /// Each has its own words of the stream, beyond those of the chaos game.
        const WORD_BITS_PER_SYSTEM: u32 = 32;

        self.found.retain(|found, _| found.abs_diff(number) <= 3);
        let find = || {
            self.rng.set_word_pos(u128::from(number + 2) << WORD_BITS_PER_SYSTEM);
            let (title, system) = if number.is_multiple_of(2) {
                (NAMELESS, TintedIfs::random(&mut self.rng))
            } else {
                let preset = self.presets[(number / 2) as usize % self.presets.len()];
                (&*preset.title, preset.system())
            };
            let height = attractor_of(&system).map_or(self.height, |found| found.bounds().size().y);
            TitledSystem { title, system: system.scaled(self.height / height) }
        };
        self.found.entry(number).or_insert_with(find).clone()
    }
}

fn attractor_of(system: &TintedIfs) -> Option<Attractor> {
    Attractor::find_roughly(system.ifs().ok()?).ok()
}

/// The system at any time.
struct SystemPath {
    first: TitledSystem,
    curled: Option<TintedIfs>,
    life: Life,
    successors: Option<Successors>,
}

impl SystemPath {
    fn numbered(&mut self, number: u64) -> TitledSystem {
        match &mut self.successors {
            Some(successors) if number > 0 => successors.get(number - 1),
            _ => self.first.clone(),
        }
    }

    /// When the first system is done with curling.
    fn settled_at(&self) -> f64 {
        match self.life {
            Life::FromStart => UNFURLED_AT,
            Life::After { built, .. } if self.curled.is_some() => built + CURL_SECONDS.iter().sum::<f64>(),
            Life::After { built, .. } => built,
        }
    }

    /// From 0 for the first system itself to 1 for its curled form.
    fn curl_at(&self, time: f64) -> f64 {
        let [wait, curling, unfurling] = CURL_SECONDS;
        let share = match self.life {
            Life::FromStart => 1.0 - ease((time - UNFURLING_FROM) / (UNFURLED_AT - UNFURLING_FROM)),
            Life::After { built, .. } => {
                ease((time - built - wait) / curling).min(ease((self.settled_at() - time) / unfurling))
            }
        };
        // The last few degrees straighten it most, so they are given the most time.
        share.powf(1.5)
    }

    fn at(&mut self, time: f64) -> TitledSystem {
        let since_unfurled =
            if self.successors.is_some() { (time - self.settled_at()).max(0.0) } else { 0.0 };
        let number = (since_unfurled / (STAY_SECONDS + MORPH_SECONDS)) as u64;
        let progress = ease((since_unfurled % (STAY_SECONDS + MORPH_SECONDS) - STAY_SECONDS) / MORPH_SECONDS);
        let mut shown = self.numbered(number);
        if progress > 0.0 {
            let next = self.numbered(number + 1);
            shown.system = shown.system.morphed(&next.system, progress);
            shown.title = if progress > 0.5 { next.title } else { shown.title };
        } else if let Some(curled) = self.curled.as_ref().filter(|_| self.curl_at(time) > 0.0) {
            shown.system = shown.system.morphed(curled, self.curl_at(time));
        }
        shown
    }
}

#[derive(Component)]
pub struct Living {
    path: SystemPath,
    motion: Motion,
    /// Stands in if the moved maps of a user's system have no attractor.
    plain: Arc<Attractor>,
    smooth_framing: SmoothFraming,
    shown: Option<(f64, Arc<Attractor>)>,
}

impl Living {
    /// `plain` is the attractor of `system`.
    pub fn attach(
        setup: &mut Setup,
        system: &MapSystem,
        plain: &Arc<Attractor>,
        growth: Growth,
    ) -> Result<Timeline, SettingError> {
        let built = growth.finished();
        let life = match growth.opening {
            Opening::Plain => Life::After { built, has_relatives: growth.total >= POINTS_FOR_RELATIVES },
            _ => Life::FromStart,
        };
        let goes_on = setup.get(&PRESET)?.is_none();
        let successors = system.preset.filter(|_| goes_on).map(|first| {
            let (mut presets, mut rng) = (Vec::from_iter(&*PRESETS), setup.rng().clone());
            presets.shuffle(&mut rng);
            presets.sort_by_key(|&other| std::ptr::eq(other, first));
            Successors { presets, rng, height: plain.bounds().size().y, found: BTreeMap::new() }
        });
        let maps = system.preset.map(IfsPreset::system).or_else(|| system.tinted());
        let first = TitledSystem {
            title: system.title,
            system: maps.ok_or_else(|| MAPS.refuse("they leave the plane"))?,
        };
        let path = SystemPath { first, curled: system.preset.and_then(IfsPreset::curled), life, successors };
        let settled = path.settled_at().max(built);
        setup.attach(Self {
            path,
            motion: setup.motion(),
            plain: plain.clone(),
            smooth_framing: default(),
            shown: None,
        });
        Ok(Timeline::moving(built, built + (settled - built + TOURED_SECONDS))
            .with_shots_from(settled)
            .with_dive_if(true))
    }

    /// If other systems follow the first: the one that is showing, with its title unless it is between two.
    pub fn in_sequence(&mut self, time: f64) -> Option<(Option<&'static str>, TintedIfs)> {
        self.path.successors.as_ref()?;
        let is_morphing =
            (time - self.path.settled_at()).max(0.0) % (STAY_SECONDS + MORPH_SECONDS) > STAY_SECONDS;
        let TitledSystem { title, system } = self.path.at(time);
        Some(((!is_morphing).then_some(title), system))
    }

    pub fn shown_system(&mut self, time: f64) -> ShownSystem {
        let (system, (wind, _)) = (self.path.at(time).system, self.path.life.at(time, self.motion));
        let bends = (0..system.maps().len()).map(|index| bend(index, time, wind)).collect();
        ShownSystem { system: swayed(system, time, wind), bends }
    }
}

pub(super) fn draw(scene: Single<(&mut Fern, &mut Living)>, mut stage: Stage) {
    /// Room to sway in, as a share of the figure's size.
    const MARGIN: f64 = 0.02;

    let (mut fern, living) = scene.into_inner();
    let Living { path, motion, plain, smooth_framing, shown } = living.into_inner();
    let time = stage.time();
    let bounds_at = |time| attractor_of(&path.at(time).system).map_or(plain.bounds(), |found| found.bounds());
    let bounds = smooth_framing.frame(time, bounds_at);

    let (wind, sprouted) = path.life.at(time, *motion);
    let TitledSystem { title, system } = path.at(time);
    stage.set_title(title);
    shown.take_if(|(shown_at, _)| *shown_at != time);
    let find = || (time, attractor_of(&swayed(system, time, wind)).map_or(plain.clone(), Arc::new));
    let attractor = shown.get_or_insert_with(find).1.clone();
    let stage = stage.framed(bounds.grown(MARGIN * bounds.size().max_element()));
    let points_at = |time| {
        swayed(path.at(time).system, time, motion.strength()).ifs().map_or(Vec::new(), |ifs| points_of(&ifs))
    };
    let stage = stage.follow_shot(points_at);
    let relatives = stage.relatives().into_iter().filter(|_| sprouted > 0.0);
    let relatives = relatives.map(|relative| copy(relative, bounds, time, wind, sprouted));
    let (stage, roots) = stage.follow_dive(&*attractor, [attractor.root()].into_iter().chain(relatives));
    let points = Figure::moving_attractor(time.to_bits(), &attractor, roots, fern.game.clone());
    let figure = first_points::lay_over(points, stage.lens(), time.to_bits(), &attractor, &fern, time);
    fern.show(stage, figure);
}

/// From -1 to 1: two slow waves whose periods never line up.
fn breeze(time: f64) -> f64 {
    0.7 * (TAU * time / 6.1).sin() + 0.3 * (TAU * time / 3.7).sin()
}

fn swayed(system: TintedIfs, time: f64, wind: f64) -> TintedIfs {
    system.bent(|index| bend(index, time, wind))
}

/// In radians, of the map with this index.
fn bend(index: usize, time: f64, wind: f64) -> f64 {
    const RADIANS: f64 = 0.12;
    const SECONDS_PER_MAP: f64 = 0.9;

    RADIANS * wind * breeze(time - SECONDS_PER_MAP * index as f64)
}

/// A relative that has this share of its full size, and leans as the breeze reaches it.
fn copy(relative: Relative, figure: Bounds, time: f64, wind: f64, sprouted: f64) -> AttractorPart {
    const MAX_LEAN: f64 = 0.06;
    const SECONDS_PER_NUMBER: f64 = 0.8;
    const TONE: f32 = 0.36;
    /// Brightness is the logarithm of the density, so a dim copy has a very low one.
    const LIGHT_EXPONENT: i32 = 3;

    let lean = MAX_LEAN * wind * breeze(time - SECONDS_PER_NUMBER * f64::from(relative.number));
    let shear = DMat2::from_cols(DVec2::X, DVec2::new(lean, 1.0));
    let leaning = DAffine2::from_mat2_translation(shear, DVec2::NEG_X * lean * figure.min.y);
    let foot = DVec2::new(figure.center().x, figure.min.y);
    let sprouting =
        DAffine2::from_scale_angle_translation(DVec2::splat(sprouted), 0.0, foot * (1.0 - sprouted));
    AttractorPart::copy(
        relative.map() * sprouting * leaning,
        relative.light.powi(LIGHT_EXPONENT) * sprouted * sprouted,
        TONE,
    )
}
