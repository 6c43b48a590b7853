//! Configures the show from the keys and values of a link. It is only text: nothing is fetched, and it can name no file.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    names::{self, NamedFigure},
    opened::Opened,
    palette::OpenedPalette,
    values,
};
use crate::{
    draw::{
        camera::view::{DEFAULT_SIZE, Viewpoint, ZOOM_RANGE},
        palette::Palette,
    },
    formats::{
        lenient_toml::TomlError,
        palette::hex,
        recipe::VERSION,
        text::{excerpt, suggestion},
    },
    show::{
        moment::{Moment, link::OWN_KEYS},
        playback::{playlist::Playlist, start_config::StartConfig},
        rng::Seed,
        scene::{
            config::SceneConfig,
            kinds::Number,
            motion::{MOTION, Motion},
            registry::SceneRegistry,
            settings::SettingKind,
            timeline::TIME_RANGE,
        },
    },
};

/// `seed` is for a link that has none.
pub fn open(pairs: Vec<(String, String)>, registry: &SceneRegistry, seed: Seed) -> Result<Opened, String> {
    let (own, settings): (Vec<_>, _) = pairs.into_iter().partition(|(key, _)| OWN_KEYS.contains(&&**key));
    Link { own: own.into_iter().collect(), settings }.open(registry, seed)
}

struct Link {
    own: BTreeMap<String, String>,
    settings: Vec<(String, String)>,
}

impl Link {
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

        let Some(NamedFigure { scene, mut settings }) =
            self.get("scene", |name| figure(registry, name))?.flatten()
        else {
            let playlist = Playlist { palette, ..Playlist::of_all(registry) };
            let mut tour = StartConfig { time, viewpoint, ..StartConfig::tour(playlist, seed) };
            let pinned = self.settings.iter().try_for_each(|(key, value)| tour.pin(registry, key, value));
            pinned.and_then(|()| tour.check_dive(DEFAULT_SIZE)).map_err(|error| error.to_string())?;
            return Ok(Opened::Tour(Box::new(tour)));
        };
        if viewpoint.names_a_place() && scene.has_motion() {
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
        let checked =
            config.prepare(DEFAULT_SIZE).and_then(|_| config.check_dive(viewpoint.dive, time, DEFAULT_SIZE));
        checked.map_err(|error| error.to_string())?;
        Ok(Opened::Recipe(Box::new(Moment { config, viewpoint, time, size: None, fade: Default::default() })))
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
