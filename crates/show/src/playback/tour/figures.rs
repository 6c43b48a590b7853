//! The figures that the tour can deal, with what it has to know of each. Each scene lists its own.

use std::{
    collections::BTreeMap,
    sync::{Mutex, PoisonError},
};

use serde::Deserialize;

use crate::{Playlist, PlaylistItem, SceneId, SceneInfo, Settings, Shot};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ListedScene {
    share: f64,
    /// For all its figures.
    #[serde(default)]
    is: Vec<Trait>,
    /// For those of its figures that name none.
    shots: Vec<Staging>,
    figures: Vec<ListedFigure>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ListedFigure {
    #[serde(default)]
    set: BTreeMap<String, String>,
    appeal: f64,
    #[serde(default)]
    is: Vec<Trait>,
    shots: Option<Vec<Staging>>,
    name: Option<String>,
    title: Option<String>,
    label: Option<String>,
    seconds: Option<f64>,
    #[serde(default)]
    palettes: Vec<String>,
}

/// `docs/writing-a-scene.md` says what each means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trait {
    First,
    Fresh,
    Provided,
    Dense,
    Deep,
    Curve,
    AngleList,
    PlantInSpace,
    OpensOnShape,
}

/// What the camera does in a visit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Staging {
    Whole,
    Push,
    Glide,
    Spread,
    Low,
    /// It starts close, and draws back.
    Pull,
    /// The endless zoom, or a glide if that would not be worth seeing.
    Dive,
}

impl Staging {
    pub fn shot(self) -> Shot {
        match self {
            Self::Whole => Shot::Whole,
            Self::Push | Self::Pull => Shot::Push,
            Self::Glide | Self::Dive => Shot::Glide,
            Self::Spread => Shot::Spread,
            Self::Low => Shot::Low,
        }
    }

    pub fn ends_whole(self) -> bool {
        matches!(self, Self::Whole | Self::Pull)
    }
}

#[derive(Debug, Clone)]
pub struct TourFigure {
    pub item_index: usize,
    pub scene: SceneId,
    /// Figures that look the same have the same one. A fresh figure has none.
    pub name: Option<String>,
    /// `None` leaves them to the scene's `vary`.
    pub settings: Option<Settings>,
    pub title: Option<String>,
    /// Its name in the gallery, if it is there and is no preset.
    pub label: Option<&'static str>,
    /// How often its scene is dealt, against other scenes.
    pub share: f64,
    /// How often it is dealt, against the other figures of its scene.
    pub appeal: f64,
    pub traits: Vec<Trait>,
    pub stagings: &'static [Staging],
    /// For which a visit that keeps the figure whole stays once it is finished, if not as its timeline says.
    pub seconds: Option<f64>,
    pub palettes: Vec<&'static str>,
}

impl TourFigure {
    pub fn is(&self, wanted: Trait) -> bool {
        self.traits.contains(&wanted)
    }

    /// Whatever figure the item's scene makes of itself.
    pub fn varied(playlist: &Playlist, item_index: usize) -> Self {
        let listed = ListedScene::of(&playlist.items[item_index]);
        Self {
            item_index,
            scene: playlist.items[item_index].scene.id,
            name: None,
            settings: None,
            title: None,
            label: None,
            share: listed.map_or(1.0, |scene| scene.share),
            appeal: 1.0,
            traits: listed.map_or(Vec::new(), |scene| scene.is.clone()),
            stagings: &[Staging::Whole, Staging::Dive],
            seconds: None,
            palettes: Vec::new(),
        }
    }

    /// The figures of an item that agree with what is pinned. If none is listed, there is one that its scene varies.
    pub fn all_of(playlist: &Playlist, item_index: usize) -> Vec<Self> {
        let item = &playlist.items[item_index];
        let (listed, varied) = (ListedScene::of(item), Self::varied(playlist, item_index));
        let figures = listed.iter().flat_map(|scene| scene.figures.iter().map(move |figure| (scene, figure)));
        let mut figures: Vec<_> =
            figures.flat_map(|(scene, figure)| figure.read(scene, playlist, &varied)).collect();
        let pins = playlist.pins.get(&item.scene.id);
        figures.retain(|figure| {
            figure.settings.as_ref().zip(pins).is_none_or(|(own, pins)| agrees(own, pins, item))
        });
        if figures.is_empty() { vec![varied] } else { figures }
    }
}

impl ListedScene {
    fn of(item: &PlaylistItem) -> Option<&'static Self> {
        Self::read(Some(item.scene.tour).filter(|_| item.is_plain())?).as_ref().ok()
    }

    fn read(text: &'static str) -> &'static Result<Self, toml::de::Error> {
        static READ: Mutex<BTreeMap<&str, &Result<ListedScene, toml::de::Error>>> =
            Mutex::new(BTreeMap::new());

        let read = || &*Box::leak(Box::new(toml::from_str(text)));
        READ.lock().unwrap_or_else(PoisonError::into_inner).entry(text).or_insert_with(read)
    }
}

/// What is wrong with a scene's list of figures.
pub fn listing_problems(scene: &SceneInfo) -> Vec<String> {
    match ListedScene::read(scene.tour) {
        _ if scene.tour.is_empty() => Vec::new(),
        Ok(listed) => {
            let settings = listed.figures.iter().flat_map(|figure| &figure.set);
            settings
                .filter_map(|(name, value)| scene.set(&mut Settings::default(), name, value).err())
                .map(|error| error.0)
                .collect()
        }
        Err(error) => vec![error.to_string()],
    }
}

impl ListedFigure {
    /// One figure, or one for each that is provided.  None if its settings have a mistake.
    fn read(
        &'static self,
        scene: &'static ListedScene,
        playlist: &Playlist,
        base: &TourFigure,
    ) -> Vec<TourFigure> {
        let info = playlist.items[base.item_index].scene;
        let mut own = Settings::default();
        if self.set.iter().any(|(name, value)| info.set(&mut own, name, value).is_err()) {
            return Vec::new();
        }
        let provided = playlist.provided.get(&info.id).map_or(&[][..], |provided| &provided.figures);
        let all = if self.is.contains(&Trait::Provided) { provided } else { std::slice::from_ref(&own) };
        let figure = |settings: &Settings| TourFigure {
            name: (!self.is.contains(&Trait::Fresh))
                .then(|| self.name.clone().unwrap_or_else(|| unlisted_name(info.id, settings))),
            settings: Some(settings.clone()),
            title: self.title.clone(),
            label: self.label.as_deref(),
            appeal: self.appeal / all.len() as f64,
            traits: [&scene.is[..], &self.is].concat(),
            stagings: self.shots.as_ref().unwrap_or(&scene.shots),
            seconds: self.seconds,
            palettes: if self.palettes.is_empty() {
                info.palettes_for(settings)
            } else {
                self.palettes.iter().map(String::as_str).collect()
            },
            ..base.clone()
        };
        all.iter().map(figure).collect()
    }
}

/// What a figure is known by, unless its scene names it.
pub fn unlisted_name(scene: SceneId, settings: &Settings) -> String {
    format!("{} {:?}", scene.0, settings.0)
}

/// Whether the settings still make their figure under the pins, and leave the pins their effect.
fn agrees(settings: &Settings, pins: &Settings, item: &PlaylistItem) -> bool {
    item.scene.settings().map(|setting| setting.label()).all(|label| {
        let is_overridden_in =
            |others: &Settings| label.yields_to.iter().any(|name| others.get(name).is_some());
        match (settings.get(label.name), pins.get(label.name)) {
            (Some(own), Some(pinned)) => own.eq_ignore_ascii_case(pinned),
            (Some(_), None) => !is_overridden_in(pins),
            (None, Some(_)) => !is_overridden_in(settings),
            (None, None) => true,
        }
    })
}
