//! What the user has asked to see: the items on offer, and what is pinned.

use std::{collections::BTreeMap, path::Path, sync::Arc};

use rand::seq::IndexedRandom;

use super::{
    catalogue::{Catalogue, Entry},
    cue::Cue,
    rng::Seed,
    scene::{Occasion, SceneId, Variation},
    settings::{SettingError, Settings},
};
use crate::draw::palette::Palette;

/// One stop of the tour, and of the next and previous keys.
#[derive(Clone)]
pub struct Item {
    pub scene: Entry,
    pub settings: Settings,
    pub title: Option<String>,
    /// Takes the place of the scene's own choice.
    pub palette: Option<Arc<Palette>>,
    pub origin: Option<Origin>,
}

/// Where in a file an item comes from.
#[derive(Debug, Clone)]
pub struct Origin {
    pub file: Arc<Path>,
    pub line: usize,
    /// Why it could not be read.
    pub mistake: Option<String>,
}

impl Item {
    /// Whether it is just its scene, with no definition or recipe of its own.
    pub fn is_plain(&self) -> bool {
        self.settings.0.is_empty() && self.origin.is_none()
    }

    pub fn mistake(&self) -> Option<SettingError> {
        self.origin.as_ref()?.mistake.clone().map(SettingError)
    }

    /// Puts the item's file, line and name in front of an error.
    pub fn locate(&self, error: SettingError) -> SettingError {
        let (Some(Origin { file, line, .. }), Some(name)) = (&self.origin, &self.title) else { return error };
        SettingError(format!("{}:{line}: {name}: {error}", file.display()))
    }
}

impl From<Entry> for Item {
    fn from(scene: Entry) -> Self {
        Self { scene, settings: Settings::default(), title: None, palette: None, origin: None }
    }
}

#[derive(Clone, Default)]
pub struct Programme {
    /// Never empty while the show runs.
    pub items: Vec<Item>,
    pub pins: BTreeMap<SceneId, Settings>,
    pub palette: Option<Arc<Palette>>,
    /// Values that one scene provides for another. Everything else overrides them.
    pub supplied: BTreeMap<SceneId, Settings>,
}

impl Programme {
    pub fn of_all(catalogue: &Catalogue) -> Self {
        Self { items: catalogue.iter().copied().map(Item::from).collect(), ..Self::default() }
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

    /// The cue for an item: plain, or varied by its seed for an occasion.
    pub fn cue(&self, item: &Item, seed: Seed, occasion: Option<Occasion>) -> Cue {
        let scene = item.scene;
        let mut palette = scene.palettes.first();
        let mut settings = self.supplied.get(&scene.id).cloned().unwrap_or_default();
        if let Some(occasion) = occasion {
            let mut variation = Variation { rng: seed.stream("variation"), occasion, settings };
            (scene.vary)(&mut variation);
            if !variation.is_debut() {
                palette = scene.palettes.choose(&mut variation.rng);
            }
            settings = variation.settings;
        }
        settings = settings.under(&item.settings);
        if let Some(pins) = self.pins.get(&scene.id) {
            settings = settings.under(pins);
        }
        let palette = self
            .palette
            .clone()
            .or(item.palette.clone())
            .or_else(|| Palette::named(palette?))
            .unwrap_or_else(|| Palette::built_in()[0].clone());
        Cue { scene, seed, settings, palette, title: item.title.clone() }
    }
}
