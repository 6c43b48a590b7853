//! What the scenes of angle-list curves share: their settings, build-up and drawing.

pub mod flat;
pub mod growing;
pub mod level_drawing;
pub mod rule;
mod tiling;

use std::hash::{Hash, Hasher};

use fiddlehead_formats::counted;
use fiddlehead_maths::{Angles, Chord, Splitting, ease};
use serde::Deserialize;

use crate::{
    BuildStep, Choice, FastStart, Found, Motion, Named, OpenedText, Opening, OrAuto, Setting, SettingError,
    SettingKind, Settings, Setup, Whole,
};

pub const DEPTH: Setting<OrAuto<Whole>> = Setting::new(
    "depth",
    OrAuto(Whole(0..=22)),
    "auto",
    "levels of splitting; auto goes on until every segment is under a pixel",
)
.labelled("Levels")
.featured();
pub const STYLE: Setting<Choice<CurveStyle>> = Setting::new(
    "style",
    Choice(&[("lines", CurveStyle::Lines), ("dots", CurveStyle::Dots)]),
    "lines",
    "how a level is drawn; in the limit both look alike",
)
.labelled("Drawn as");

/// Enough to show a shot where a curve is.
pub const SHOT_POINTS: f64 = 16_000.0;
/// The level from which a build-up goes on to the limit.
const LAST_DRAWN_LEVEL: u32 = 11;
const OPENING_SECONDS: f64 = 0.5;
const REFINING_SECONDS: f64 = 3.5;
/// The most rows in the table of a limit curve, give or take.
const MAX_ROWS: f64 = 1e6;
/// Splits down one branch after which a limit curve's table gives up on it.
const DEEPEST_BRANCH: u32 = 20_000;

#[derive(Debug, Deserialize)]
pub struct NamedList {
    name: String,
    pub title: String,
    pub angles: Angles,
    /// Another scene shows this curve already.
    #[serde(default)]
    pub has_own_scene: bool,
}

impl Named for NamedList {
    fn name(&self) -> &str {
        &self.name
    }

    fn full_name(&self) -> Option<&str> {
        Some(&self.title)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CurveStyle {
    Lines,
    Dots,
}

/// How far a curve has been built.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum CurveGrowth {
    /// So many levels of splitting; a fraction is a level still rising.
    Levels(f64),
    /// The limit has replaced the last drawn level along this share of the path.
    Refining(f64),
    Limit,
}

impl Hash for CurveGrowth {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        if let Self::Levels(progress) | Self::Refining(progress) = self {
            progress.to_bits().hash(state);
        }
    }
}

impl CurveGrowth {
    pub fn describe(self) -> String {
        match self {
            Self::Levels(levels) => {
                format!("level {}, {}", levels.ceil(), counted(1 << levels.ceil() as u32, "segment"))
            }
            Self::Refining(_) => "refining to the limit".into(),
            Self::Limit => "the limit".into(),
        }
    }

    /// Points that show how far the curve reaches.
    pub fn sample_points<S: Splitting>(self, rule: &S) -> Vec<<S::Chord as Chord>::Point> {
        const LIMIT_POINTS: f64 = 3_000.0;
        const MIN_LENGTH_SQUARED: f64 = 1e-3;

        let Self::Levels(levels) = self else { return rule.sample(rule.first(), LIMIT_POINTS) };
        let mut points = vec![rule.first().at(1.0)];
        rule.walk(
            rule.first(),
            levels.ceil() as u32,
            1.0,
            |chord| chord.length_squared() < MIN_LENGTH_SQUARED,
            |chord, _| points.push(chord.start()),
        );
        points
    }
}

/// The way from one segment to the finished curve.
#[derive(Debug, Clone, Copy)]
pub struct BuildUp {
    pub depth: Option<u32>,
    pub style: CurveStyle,
    /// Stretches all the times.
    pub slowness: f64,
    /// The length of a pixel on the finished curve, roughly.
    pub pixel: f64,
    pub motion: Motion,
    pub opening: Opening,
}

impl BuildUp {
    pub fn new(setup: &mut Setup, style: CurveStyle, slowness: f64) -> Result<Self, SettingError> {
        let pixel = 1.0 / f64::from(setup.stage_size().min_element());
        Ok(Self {
            depth: setup.get(&DEPTH)?,
            style,
            slowness,
            pixel,
            motion: setup.motion(),
            opening: setup.opening()?,
        })
    }

    fn fast_start(self) -> FastStart {
        const SECONDS_GAINED: f64 = 4.5;

        self.opening.fast_start(self.motion, SECONDS_GAINED * self.slowness.powi(2))
    }

    /// Whether the limit shows faintly behind the levels that lead to it.
    pub fn previews_limit(self) -> bool {
        self.opening == Opening::Brisk && self.depth.is_none()
    }

    /// Points that show how far the picture reaches.
    pub fn sample_points<S: Splitting>(self, rule: &S, time: f64) -> Vec<<S::Chord as Chord>::Point> {
        if self.previews_limit() { CurveGrowth::Limit } else { self.at(time) }.sample_points(rule)
    }

    /// How strongly colour flows along the curve.
    pub fn flow(self, time: f64) -> f64 {
        const SECONDS_BEFORE_BUILT: f64 = 2.0;

        self.motion.strength_after(time - self.seconds() + SECONDS_BEFORE_BUILT)
    }

    /// The first splits are slow enough to follow.
    fn level_seconds(self) -> impl Iterator<Item = f64> {
        const LATE_SECONDS: f64 = 0.55;
        const FIRST_EXTRA_SECONDS: f64 = 1.6;
        const EXTRA_DECAY: f64 = 0.68;

        (0..self.depth.unwrap_or(LAST_DRAWN_LEVEL))
            .map(|level| LATE_SECONDS + FIRST_EXTRA_SECONDS * EXTRA_DECAY.powf(level.into()))
    }

    pub fn seconds(self) -> f64 {
        let refining = if self.depth.is_none() { REFINING_SECONDS } else { 0.0 };
        self.fast_start()
            .show_time((OPENING_SECONDS + self.level_seconds().sum::<f64>() + refining) * self.slowness)
    }

    pub fn steps(self) -> Vec<BuildStep> {
        let mut seconds = OPENING_SECONDS;
        let of_level = |(level, took)| {
            seconds += took;
            BuildStep::new(self.fast_start().show_time(seconds * self.slowness), format!("level {level}"))
        };
        let levels: Vec<_> = (1u32..).zip(self.level_seconds()).map(of_level).collect();
        levels
            .into_iter()
            .chain(self.depth.is_none().then(|| BuildStep::new(self.seconds(), "the limit")))
            .collect()
    }

    /// The time from which the curve has unlimited detail, if its depth is not pinned.
    pub fn unlimited_detail_from(self) -> Option<f64> {
        const ROUNDING_MARGIN: f64 = 0.01;

        self.depth.is_none().then_some(self.seconds() + ROUNDING_MARGIN)
    }

    pub fn at(self, time: f64) -> CurveGrowth {
        let mut left = self.fast_start().build_up_time(time) / self.slowness - OPENING_SECONDS;
        for (level, seconds) in self.level_seconds().enumerate() {
            if left < seconds {
                return CurveGrowth::Levels(level as f64 + (left / seconds).max(0.0));
            }
            left -= seconds;
        }
        match self.depth {
            Some(depth) => CurveGrowth::Levels(depth.into()),
            None if left < REFINING_SECONDS => CurveGrowth::Refining(ease(left / REFINING_SECONDS)),
            None => CurveGrowth::Limit,
        }
    }

    /// Calls `each` with the vertices in path order: of a whole level, or of the limit to within a pixel.
    pub fn each_vertex<S: Splitting>(
        self,
        rule: &S,
        time: f64,
        mut each: impl FnMut(<S::Chord as Chord>::Point),
    ) {
        if let CurveGrowth::Levels(levels) = self.at(time) {
            return rule.each_vertex(levels.ceil() as u32, each);
        }
        let grain = self.pixel.max(rule.grain_for(1.0, MAX_ROWS));
        let is_final =
            |chord: &S::Chord| chord.length_squared() < grain * grain || rule.stays_straight(chord);
        rule.walk(rule.first(), DEEPEST_BRANCH, 1.0, is_final, |chord, _| each(chord.start()));
        each(rule.first().at(1.0));
    }
}

/// Gives a setting the list of angles that is all of a text.
pub fn open_angles(opened: OpenedText, setting: &Setting<impl SettingKind>) -> Result<Found, String> {
    let angles = opened.text.trim().parse::<Angles>().map_err(|error| error.to_string())?;
    Ok(Found::One(Settings::default().with(setting, angles), Vec::new()))
}
