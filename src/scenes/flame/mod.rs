//! Fractal flames: the chaos game with bent maps. A flame builds up from single points to smoke, turns in a loop,
//! and morphs into the next.

mod migration;
mod opener;
mod presets;
mod rule;
mod source;
mod succession;

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead::{
    BuildStep, Opener, Opening, Palette, RuleEdit, Scene,
    draw::{FlameCloud, Framing, NamedFlame, kinds::flame::own_palette},
    formats::{excerpt, flame, grouped, printable},
    maths::flame::{Flame, genome::MAX_QUALITY},
    prelude::*,
    show::{Migration, Settings, VariationCause},
};
use rand::RngExt;

use self::{
    presets::{FRESH, PRESETS},
    source::{FLAME, MORPH, NEXT, PRESET, Source},
    succession::{Succession, among_keys, blend},
};

const TURN: Setting<OrAuto<Choice<bool>>> = Setting::new(
    "turn",
    OrAuto(Choice(&[("true", true), ("false", false)])),
    "auto",
    "whether the finished flame moves; auto lets it rest in a live show that is too slow to keep it sharp",
)
.labelled("Turning")
.featured();
pub const LOOPS: Setting<Whole> =
    Setting::new("loops", Whole(0..=20), "1", "the loops that a flame makes before it morphs into the next")
        .featured();
const POSE: Setting<Number> = Setting::new(
    "pose",
    Number(0.0..=MAX_TURNS),
    "0",
    "the loops and morphs that the flame has behind it when it begins",
);
const QUALITY: Setting<OrAuto<Number>> = Setting::new(
    "quality",
    OrAuto(Number(0.001..=MAX_QUALITY)),
    "auto",
    "samples for each pixel of the finished picture; auto is the flame's own, and less in a live show or a film",
);

/// More than the longest show makes.
const MAX_TURNS: f64 = 1e8;
const GROWTH_SECONDS: f64 = 12.0;
const BRISK_GROWTH_SECONDS: f64 = 6.0;
/// Of a loop, and of a morph.
const TURN_SECONDS: f64 = 20.0;
/// The time for which the tour stays with a flame that rests.
const REST_SECONDS: f64 = 9.0;
/// The time in which the movement reaches its full speed.
const STARTING_SECONDS: f64 = 2.0;
/// The most samples in a picture, and the most additions that they may cost. Either takes some minutes.
const MAX_SAMPLES: f64 = 2e10;
const MAX_WORK: f64 = 4e12;
/// Unless told otherwise, a live flame has at most this many samples for each pixel and in all, so that it soon
/// rests. Each frame of a film is drawn from nothing, so it has fewer.
const LIVE_QUALITY: f64 = 200.0;
const LIVE_SAMPLES: f64 = 4e8;
const FILM_QUALITY: f64 = 60.0;
/// The quality of a preview is raised only as far as this many samples allow.
const RAISED_SAMPLES: f64 = 7e9;

pub fn plugin(app: &mut App) {
    app.add_scene::<FlameScene, _>(draw);
}

#[derive(Component)]
pub struct FlameScene {
    flames: Succession,
    own_palette: Option<Arc<Palette>>,
    /// The width of the first flame's picture over its height.
    aspect: f64,
    /// `None` leaves it to the speed of the renderer.
    turns: Option<bool>,
    growth_seconds: f64,
    speed: f64,
    loops: u64,
    /// In turns, each of which is a loop or a morph.
    first_pose: f64,
    quality: f64,
    samples: u64,
    seed: u64,
    is_live: bool,
    /// A pose from within a later turn, with the number of that turn.
    upcoming: Option<(u64, Arc<Flame>)>,
}

impl Scene for FlameScene {
    const NAME: &'static str = "flame";
    const TITLE: &'static str = "Fractal flame";
    const RULE: &'static str =
        "Pick a map at random, let it bend the plane, and count where the point lands.";
    const KEY: Option<char> = Some('L');

    const SETTINGS: &'static [&'static dyn AnySetting] = &[
        &PRESET,
        &TURN,
        &LOOPS,
        &POSE,
        &QUALITY,
        &FLAME,
        &NEXT,
        &MORPH,
        &Opener::APPROXIMATE,
        &Opening::SETTING,
    ];
    const TOUR_PLACE: u32 = 20;
    const TOUR: &'static str = include_str!("tour.toml");
    const OPENS: Opener = opener::OPENER;
    const MIGRATION: Option<Migration> = Some(migration::MIGRATION);

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        let Source { flames, first, own_palette, sample_cost, preview_quality } = Source::read(setup)?;
        let is_live = setup.is_live();
        let can_move = setup.motion().is_on() && (first.moves() || !matches!(flames, Succession::Only(_)));
        let turns = if can_move { setup.get(&TURN)?.or((!is_live).then_some(true)) } else { Some(false) };

        // As in flam3, a zoom takes more samples.
        let pixels = setup.stage_size().as_dvec2().element_product() * (2.0 * first.camera.zoom).exp2();
        let most = MAX_SAMPLES.min(MAX_WORK / sample_cost as f64);
        let own = preview_quality.map_or(first.quality, |preview| {
            first.quality.min(RAISED_SAMPLES.min(most) / pixels).max(preview)
        });
        let usual = own.min(match turns {
            _ if is_live => LIVE_QUALITY.min(LIVE_SAMPLES.min(most) / pixels),
            Some(true) => FILM_QUALITY,
            _ => MAX_QUALITY,
        });
        let quality = setup.get(&QUALITY)?.unwrap_or(usual.max(0.001));
        if 0.001 * pixels > most {
            // A file is first tried on a tiny stage.
            let unzoomed = setup.stage_size().as_dvec2().max(first.camera.size.as_dvec2()).element_product();
            let zoom = ((most / (own * unzoomed)).log2() / 2.0).floor();
            return Err(FLAME.refuse(format!(
                "each step of its zoom takes four times the samples, and {} is too many; write zoom=\"{zoom}\" or less in it, and raise its scale instead",
                first.camera.zoom
            )));
        }
        if quality * pixels > most + 1.0 {
            return Err(QUALITY.refuse(format!(
                "{quality} at this size is {} samples, and the most for this flame is {}; set quality={} or less",
                grouped((quality * pixels) as u64),
                grouped(most as u64),
                (1e3 * most / pixels).floor() / 1e3
            )));
        }
        setup.report(&QUALITY, quality);
        Ok(Self {
            flames,
            own_palette,
            aspect: f64::from(first.camera.size.x) / f64::from(first.camera.size.y),
            turns,
            growth_seconds: if setup.opening()? == Opening::Brisk {
                BRISK_GROWTH_SECONDS
            } else {
                GROWTH_SECONDS
            },
            speed: setup.motion().strength(),
            loops: setup.get(&LOOPS)?.into(),
            first_pose: setup.get(&POSE)?,
            quality,
            samples: ((quality * pixels) as u64).max(1),
            seed: setup.rng().random(),
            is_live,
            upcoming: None,
        })
    }

    fn timeline(&self) -> Timeline {
        if self.turns == Some(false) {
            Timeline::resting_from(self.growth_seconds)
        } else {
            let turns = if let Succession::Keys(keys) = &self.flames { keys.len() - 1 } else { 1 };
            Timeline::moving(
                self.growth_seconds,
                self.growth_seconds + STARTING_SECONDS + turns as f64 * TURN_SECONDS,
            )
        }
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        BuildStep::powers_of_ten("point", self.growth_seconds, |time| self.samples_at(time))
    }

    fn vary(variation: &mut Variation) {
        let names: Vec<_> = PRESETS.iter().map(|preset| &preset.name).collect();
        match variation.cause {
            VariationCause::NewSeed => variation.set(&PRESET, FRESH),
            // A visit has time for one turn, so it is a morph.
            VariationCause::Tour(lap) => {
                variation.set(&LOOPS, 0);
                if lap % 2 == 1 {
                    variation.pick(&PRESET, &names);
                } else if lap > 0 {
                    variation.set(&PRESET, FRESH);
                }
            }
        }
    }

    fn own_palette(settings: &Settings) -> Option<Palette> {
        let file = flame::read(&settings.read(&FLAME).ok()??).ok()?;
        file.has_palette.then(|| own_palette(&file.flame))
    }
}

impl FlameScene {
    /// A trickle that can be counted, overtaken by growth that multiplies.
    fn samples_at(&self, time: f64) -> u64 {
        const FIRST_SAMPLES: f64 = 60.0;
        const SAMPLES_PER_SECOND: f64 = 500.0;
        const EASING: f64 = 1.7;

        let left = (1.0 - time / self.growth_seconds).max(0.0);
        let count =
            (self.samples as f64).powf(1.0 - left.powf(EASING)) + FIRST_SAMPLES + SAMPLES_PER_SECOND * time;
        (count as u64).min(self.samples)
    }

    /// The seconds for which the flame has moved, at full speed.
    fn pose_at(&self, time: f64) -> f64 {
        let seconds = (time - self.growth_seconds).max(0.0);
        let starting = seconds.min(STARTING_SECONDS);
        self.speed * (seconds - starting + starting * starting / (2.0 * STARTING_SECONDS))
    }

    fn is_morph(&self, turn: u64) -> bool {
        match self.flames {
            Succession::Only(_) => false,
            Succession::Keys(_) => true,
            _ => turn % (self.loops + 1) == self.loops,
        }
    }

    /// The least pose that has the same flame as this one, however a loop has turned it.
    fn figure_after(&self, turns: f64) -> f64 {
        /// So near to either end of a morph, the eye takes it for the flame at that end.
        const END: f64 = 0.1;

        let is_between = self.is_morph(turns as u64) && (END..1.0 - END).contains(&turns.fract());
        match self.flames {
            Succession::Only(_) => 0.0,
            _ if is_between || matches!(self.flames, Succession::Keys(_)) => {
                (turns.min(MAX_TURNS) * 1e3).round() / 1e3
            }
            _ => ((turns + END) as u64 / (self.loops + 1) * (self.loops + 1)) as f64,
        }
    }

    /// The flame after so many turns, each of which is a loop or a morph.
    fn posed(&mut self, turns: f64) -> Option<NamedFlame> {
        let (turn, phase) = (turns as u64, turns.fract());
        let place = turn / (self.loops + 1);
        let named = self.flames.at(place, self.is_live)?;
        if turns == 0.0 {
            return Some(named);
        }
        if let Succession::Keys(keys) = &self.flames {
            return Some(among_keys(keys, turns));
        }
        if !self.is_morph(turn) {
            return Some(NamedFlame { flame: named.flame.turned(phase).into(), ..named });
        }
        Some(blend([named, self.flames.at(place + 1, self.is_live)?], phase, Flame::morphed))
    }

    /// Asking for it also has its flames dealt in good time.
    fn upcoming(&mut self, turn: u64) -> Option<Arc<Flame>> {
        /// No wave is 0 here.
        const PHASE: f64 = 0.3819;

        if self.upcoming.as_ref().is_none_or(|upcoming| upcoming.0 != turn) {
            self.upcoming = self.posed(turn as f64 + PHASE).map(|named| (turn, named.flame));
        }
        self.upcoming.as_ref().map(|upcoming| upcoming.1.clone())
    }
}

fn draw(mut scene: Single<&mut FlameScene>, mut stage: Stage) {
    let time = stage.time();
    let turns = scene.turns.unwrap_or_else(|| stage.progress().moving_side.is_some());
    stage.report(&TURN, turns);
    stage.add_to_recipe(&QUALITY, scene.quality.to_string());
    // While it builds up, it is not yet known whether the flame will move.
    if time >= scene.growth_seconds && scene.speed > 0.0 {
        stage.add_to_recipe(&TURN, turns.to_string());
    }
    let pose = if turns { scene.pose_at(time) } else { 0.0 };
    let made = scene.first_pose + pose / TURN_SECONDS;
    stage.identify(&POSE, scene.figure_after(made));
    stage.identify(&QUALITY, "auto");
    stage.identify(&TURN, "auto");
    if pose > 0.0 {
        stage.keep_changing();
    }
    let Some(shown) = scene.posed(made) else { return stage.wait_for_figure() };
    if !turns && time >= scene.growth_seconds {
        stage.rest_until(f64::INFINITY);
        stage.status().visit_end = Some(scene.growth_seconds + REST_SECONDS);
    }
    let upcoming = (turns && scene.is_live).then(|| scene.upcoming(made.ceil() as u64)).flatten();

    let count = scene.samples_at(time);
    let credit = shown
        .artist
        .as_ref()
        .map_or(String::new(), |artist| format!("by {}  ·  ", printable(&excerpt(artist))));
    stage.set_title(excerpt(&shown.title));
    let drawn = if scene.is_live { stage.progress().samples.min(count) } else { count };
    let readout = match scene.is_morph(made as u64) {
        _ if pose == 0.0 => counted(drawn, "point"),
        true => "morphing".into(),
        false => "turning".into(),
    };
    stage.caption(credit + &readout);
    let framing =
        if shown.flame.camera.space.is_some() { Framing::OverflowingInSpace } else { Framing::Overflowing };
    let own_palette = scene.own_palette.clone();
    let cloud = FlameCloud {
        shown,
        pose,
        upcoming,
        own_palette,
        count,
        final_count: scene.samples,
        seed: scene.seed,
    };
    let framed = stage.framed_as(Bounds::centred(DVec2::new(scene.aspect, 1.0)), framing);
    let room = framed.room();
    framed.draw(Figure::new((), cloud.clone()));

    // The text is of the flame in its present pose, which it would leave at once if it went on turning.
    let edit = move |text| {
        let edit = RuleEdit::set(&FLAME, text);
        if made > 0.0 { edit.and(&TURN, false).and(&POSE, 0) } else { edit }
    };
    stage.offer_rule(|| rule::maps(&cloud, room, edit));
}
