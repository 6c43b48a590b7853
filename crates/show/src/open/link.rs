//! Configures the show from the keys and values of a link. It is only text: nothing is fetched, and it can name no file.

use std::{collections::BTreeMap, sync::Arc};

use fiddlehead_draw::{DEFAULT_SIZE, Palette, Viewpoint, camera::view::ZOOM_RANGE};
use fiddlehead_formats::{
    Keyword, TomlError, Transition, excerpt, link,
    palette::hex,
    recipe::{PAUSED_VERSION, VERSION},
    suggestion,
};

use super::{names, opened::Opening, values};
use crate::{
    Choice, Moment, Motion, NamedFigure, Number, Opened, OpenedPalette, Playlist, SceneChange, SceneConfig,
    SceneRegistry, Seed, SettingKind, StartConfig,
    input::camera_control::MAX_MOVING_ZOOM,
    moment::link::{FADING_KEYS, OWN_KEYS, PAUSE_KEYS},
    scene::{motion::MOTION, timeline::TIME_RANGE},
};

/// `seed` is for a link that has none.
pub fn open(pairs: Vec<(String, String)>, registry: &SceneRegistry, seed: Seed) -> Result<Opening, String> {
    let link = Link::new(pairs);
    let has_colours = link.get("palette", palette)?.flatten().is_some();
    Ok(Opening { has_colours, ..link.open(registry, seed)?.into() })
}

struct Link {
    own: BTreeMap<String, String>,
    settings: Vec<(String, String)>,
}

impl Link {
    fn new(pairs: Vec<(String, String)>) -> Self {
        let is_older = |(key, value): &(String, String)| {
            key == "version" && value.trim().parse().is_ok_and(|version: u64| version < PAUSED_VERSION)
        };
        let can_pause = !pairs.iter().any(is_older);
        let is_own = |key: &str| OWN_KEYS.contains(&key) || can_pause && PAUSE_KEYS.contains(&key);
        let (own, settings): (Vec<_>, _) = pairs.into_iter().partition(|(key, _)| is_own(key));
        Self { own: own.into_iter().collect(), settings }
    }

    fn fade(&self, registry: &SceneRegistry, seed: Seed) -> Result<SceneChange, String> {
        let leaving = |text: &str| {
            let link = Self::new(link::read(text)?);
            if FADING_KEYS.iter().any(|key| link.own.contains_key(*key)) {
                return Err("a figure that is fading has none of its own".into());
            }
            match link.open(registry, seed)? {
                Opened::Recipe(moment) => Ok(*moment),
                _ => Err("it needs a scene".into()),
            }
        };
        let outgoing = FADING_KEYS.into_iter().filter_map(|key| self.get(key, leaving).transpose());
        Ok(SceneChange {
            presence: self.get("presence", |text| Number(0.0..=1.0).parse(text))?.unwrap_or(1.0),
            transition: self.get("transition", Transition::from_word)?.unwrap_or_default(),
            outgoing: outgoing.collect::<Result<_, _>>()?,
        })
    }

    fn get<T>(&self, key: &str, read: impl FnOnce(&str) -> Result<T, String>) -> Result<Option<T>, String> {
        self.own.get(key).map(|text| read(text.trim()).map_err(|cause| format!("{key}: {cause}"))).transpose()
    }

    fn open(&self, registry: &SceneRegistry, seed: Seed) -> Result<Opened, String> {
        let version = self
            .get("version", |text| text.parse().map_err(|_| "expected a whole number".into()))?
            .unwrap_or(VERSION);
        if version > VERSION {
            return Err(TomlError::Newer(version).to_string());
        }
        let seed = self.get("seed", str::parse)?.unwrap_or(seed);
        let time = self.get("time", seconds)?.or(self.get("at", seconds)?);
        let viewpoint = Viewpoint {
            zoom: self.get("zoom", |text| Number(ZOOM_RANGE).parse(text))?.unwrap_or(1.0),
            center: self.get("center", values::point)?,
            orbit: self.get("orbit", values::point)?.unwrap_or_default(),
            dive: self.get("dive", seconds)?,
            dive_stage: self.get("dive-stage", values::size)?,
        };
        let palette = self.get("palette", palette)?.flatten();
        // In a link with no `paused`, a zoom means that the figure stood still.
        let was_held =
            version < PAUSED_VERSION && viewpoint.zoom > MAX_MOVING_ZOOM && viewpoint.dive.is_none();
        let is_paused = self.get("paused", |text| Choice(&[("true", true), ("false", false)]).parse(text))?;
        let is_paused = is_paused.unwrap_or(was_held && time.is_some());
        let Some(NamedFigure { scene, mut settings }) =
            self.get("scene", |name| figure(registry, name))?.flatten()
        else {
            let playlist = Playlist { palette, ..Playlist::of_all(registry) };
            let mut tour = StartConfig { time, viewpoint, is_paused, ..StartConfig::tour(playlist, seed) };
            let pinned = self.settings.iter().try_for_each(|(key, value)| tour.pin(registry, key, value));
            pinned.and_then(|()| tour.check_dive(DEFAULT_SIZE)).map_err(|error| error.to_string())?;
            return Ok(Opened::Tour(Box::new(tour)));
        };
        if viewpoint.names_a_place() {
            settings = settings.with(&MOTION, Motion::Off.word());
        }
        for (key, value) in &self.settings {
            let key = key.strip_prefix(&format!("{}.", scene.id.0)).unwrap_or(key);
            scene.set(&mut settings, key, value).map_err(|error| error.to_string())?;
        }
        scene.upgrade_settings(&mut settings, version);
        let palette = palette.unwrap_or_else(|| scene.default_palette(&settings));
        let config = SceneConfig {
            scene,
            seed,
            settings,
            palette,
            title: self.own.get("title").map(|title| excerpt(title)),
        };
        let moment = Moment {
            viewpoint,
            time,
            is_paused,
            fade: self.fade(registry, seed)?,
            ..Moment::at_start(config)
        };
        moment.check().map_err(|error| error.to_string())?;
        Ok(Opened::Recipe(Box::new(moment)))
    }
}

fn seconds(text: &str) -> Result<f64, String> {
    Number(TIME_RANGE).parse(text)
}

/// `None` is the tour.
fn figure(registry: &SceneRegistry, name: &str) -> Result<Option<NamedFigure>, String> {
    match names::figures(registry, name).into_iter().next() {
        None if !name.eq_ignore_ascii_case("tour") => Err(format!(
            "there is none called {:?}; {}",
            excerpt(name),
            suggestion(name, names::all(registry))
        )),
        found => Ok(found),
    }
}

fn palette(text: &str) -> Result<Option<Arc<Palette>>, String> {
    match text {
        _ if text.eq_ignore_ascii_case("auto") => Ok(None),
        _ if hex::is_typed_list(text) => OpenedPalette::typed(text).map(|opened| Some(opened.palette)),
        _ => Palette::find(text).map(Some),
    }
}
