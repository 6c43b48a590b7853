//! What the user has asked to see: the items on offer, and what is pinned.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
    sync::Arc,
};

use fiddlehead_draw::Palette;
use rand::seq::IndexedRandom;

use crate::{
    Moment, Motion, Opener, SceneConfig, SceneId, SceneInfo, SceneRegistry, Seed, SettingError, Settings,
    Variation, VariationCause, scene::motion::MOTION,
};

/// What the tour and the arrow keys step through: a scene, a recipe or an entry of a file.
#[derive(Clone)]
pub struct PlaylistItem {
    pub scene: SceneInfo,
    pub settings: Settings,
    pub title: Option<String>,
    /// Takes the place of the scene's own choice.
    pub palette: Option<Arc<Palette>>,
    pub origin: Option<FileOrigin>,
    /// The moment whose seed, time and view it keeps, if it is a saved picture or a star.
    pub kept: Option<Arc<Moment>>,
}

/// Where in a file an item comes from.
#[derive(Debug, Clone)]
pub struct FileOrigin {
    pub file: Arc<Path>,
    pub line: usize,
    /// Why it could not be read.
    pub parse_error: Option<String>,
    /// The lines that were left out, and why it may have been misread.
    pub warnings: Vec<String>,
    /// Why only an approximation of it can be drawn.
    pub shortfall: Option<String>,
}

impl PlaylistItem {
    /// Whether it is just its scene, with no definition or recipe of its own.
    pub fn is_plain(&self) -> bool {
        self.settings.0.is_empty() && self.origin.is_none() && self.kept.is_none()
    }

    pub fn parse_error(&self) -> Option<SettingError> {
        self.origin.as_ref()?.parse_error.clone().map(SettingError)
    }

    /// The same item, to be drawn as far as it can be.
    pub fn approximated(mut self) -> Self {
        if self.origin.as_ref().is_some_and(|origin| origin.shortfall.is_some()) {
            self.settings = self.settings.with(&Opener::APPROXIMATE, true);
        }
        self
    }

    pub fn warnings(&self) -> impl Iterator<Item = SettingError> {
        let texts = self.origin.iter().flat_map(|origin| &origin.warnings);
        texts.map(|text| self.locate(SettingError(text.clone())))
    }

    /// Puts the item's file, line and name in front of an error.
    pub fn locate(&self, error: SettingError) -> SettingError {
        let (Some(FileOrigin { file, line, .. }), Some(name)) = (&self.origin, &self.title) else {
            return error;
        };
        SettingError(format!("{}:{line}: {name}: {error}", file.display()))
    }
}

impl From<SceneInfo> for PlaylistItem {
    fn from(scene: SceneInfo) -> Self {
        Self { scene, settings: Settings::default(), title: None, palette: None, origin: None, kept: None }
    }
}

impl From<SceneConfig> for PlaylistItem {
    fn from(SceneConfig { scene, settings, palette, title, .. }: SceneConfig) -> Self {
        Self { settings, title, palette: Some(palette), ..scene.into() }
    }
}

/// The tour shows no picture between two figures, so of those it keeps one.
impl From<&Moment> for PlaylistItem {
    fn from(moment: &Moment) -> Self {
        let kept = moment.foremost();
        let item = Self::from(kept.config.clone());
        Self { kept: Some(Arc::new(kept)), ..item }
    }
}

/// What one scene provides for another.
#[derive(Clone, Default)]
pub struct Provided {
    /// The gallery's heading for the figures.
    pub title: &'static str,
    /// Everything else overrides these values.
    pub settings: Settings,
    /// More figures for the tour to deal.
    pub figures: Vec<Settings>,
}

#[derive(Clone, Default)]
pub struct Playlist {
    /// Never empty while the show runs.
    pub items: Vec<PlaylistItem>,
    /// The user has named each item, so they play as they are, and in order.
    pub is_list: bool,
    pub pins: BTreeMap<SceneId, Settings>,
    /// The names and values of the settings that the user has given by a flag or in the panel, and no link or recipe.
    pub typed: BTreeSet<(&'static str, String)>,
    pub palette: Option<Arc<Palette>>,
    pub provided: BTreeMap<SceneId, Provided>,
    /// For scenes whose `motion` is neither pinned nor saved with the item.
    pub motion: Motion,
}

impl Playlist {
    pub fn of_all(registry: &SceneRegistry) -> Self {
        Self { items: registry.iter().copied().map(PlaylistItem::from).collect(), ..Self::default() }
    }

    /// Whether it is the entries of one file.
    pub fn is_file(&self) -> bool {
        !self.is_list && self.items[0].origin.is_some()
    }

    /// What an item lacks, unless the user has agreed to see it without that.
    pub fn shortfall<'a>(&self, item: &'a PlaylistItem) -> Option<&'a str> {
        let shortfall = item.origin.as_ref()?.shortfall.as_deref()?;
        let pins =
            self.pins.get(&item.scene.id).filter(|pins| pins.get(Opener::APPROXIMATE.name()).is_some());
        (pins.unwrap_or(&item.settings).read(&Opener::APPROXIMATE) != Ok(true)).then_some(shortfall)
    }

    /// Why an item cannot be played, as far as that was known when its file was read.
    pub fn refusal(&self, item: &PlaylistItem) -> Option<SettingError> {
        item.parse_error().or_else(|| self.shortfall(item).map(Opener::refusal).map(SettingError))
    }

    /// Keeps only this item, if one is given.
    pub fn narrow_to(&mut self, only: Option<usize>) {
        if let Some(only) = only {
            self.items = vec![self.items.swap_remove(only)];
        }
    }

    pub fn pins_of(&mut self, scene: SceneId) -> &mut Settings {
        self.pins.entry(scene).or_default()
    }

    /// The config for an item: plain, or with a `cause`, varied by its seed.
    pub fn config(&self, item: &PlaylistItem, seed: Seed, cause: Option<VariationCause>) -> SceneConfig {
        let scene = item.scene;
        let mut settings =
            self.provided.get(&scene.id).map(|provided| provided.settings.clone()).unwrap_or_default();
        if self.motion != Motion::default() {
            settings = settings.with(&MOTION, self.motion.word());
        }
        let mut palette_rng = None;
        if let Some(cause) = cause {
            let mut variation = Variation { rng: seed.stream("variation"), cause, settings };
            (scene.vary)(&mut variation);
            palette_rng = (!variation.is_first_lap()).then_some(variation.rng);
            settings = variation.settings;
        }
        settings = settings.under(&item.settings);
        if let Some(pins) = self.pins.get(&scene.id) {
            settings = settings.under(pins);
        }
        let varied = || Palette::named(scene.palettes_for(&settings).choose(palette_rng.as_mut()?)?);
        let palette = self
            .palette
            .clone()
            .or(item.palette.clone())
            .or_else(|| scene.own_palette(&settings))
            .or_else(varied)
            .unwrap_or_else(|| scene.default_palette(&settings));
        SceneConfig { scene, seed, settings, palette, title: item.title.clone() }
    }
}
