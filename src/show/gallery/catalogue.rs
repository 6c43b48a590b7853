//! Lists the figures that have a name, and tells when two settings give the same figure.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::draw::palette::Palette;
use crate::show::{
    playback::{
        playlist::{Playlist, PlaylistItem},
        tour::figures::{TourFigure, Trait},
    },
    rng::Seed,
    scene::{
        registry::{PRESET, SceneInfo, SceneRegistry},
        settings::Settings,
    },
};

/// The gallery's pictures of figures that have no seed of their own are made with this one.
const USUAL_SEED: Seed = Seed(1);

/// It is the same for figures that look the same, whatever their colours and their staging.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct FigureKey(u64);

/// A figure with a name.
#[derive(Clone)]
pub struct NamedFigure {
    pub name: String,
    pub item: PlaylistItem,
    pub seed: Seed,
    pub key: FigureKey,
}

/// Figures that belong together.
pub struct Section {
    pub title: &'static str,
    pub figures: Vec<NamedFigure>,
}

/// What is known of one scene's figures.
pub struct SceneFigures {
    scene: SceneInfo,
    /// Those that the tour deals, with only the settings that make the figure.
    listed: Vec<TourFigure>,
}

impl SceneFigures {
    pub fn of(scene: SceneInfo) -> Self {
        let playlist = Playlist { items: vec![scene.into()], ..Playlist::default() };
        let mut listed = TourFigure::all_of(&playlist, 0);
        for settings in listed.iter_mut().filter_map(|figure| figure.settings.as_mut()) {
            *settings = scene.figure_settings(settings);
        }
        Self { scene, listed }
    }

    /// The tour's own entry for a figure: the one with its preset, or else with all its settings.
    pub fn listed(&self, settings: &Settings) -> Option<&TourFigure> {
        let settings = self.scene.figure_settings(settings);
        let is_only_preset =
            settings.0.keys().all(|name| *name == PRESET) && !self.scene.presets().is_empty();
        self.listed.iter().find(|figure| {
            figure.settings.as_ref().is_some_and(|own| {
                *own == settings || is_only_preset && own.get(PRESET) == settings.get(PRESET)
            })
        })
    }

    /// The settings with which the tour plays a figure. If it lists just one for a scene, that takes the place of the
    /// plain form, which may wait for the viewer, as `evolve` does.
    pub fn unattended<'a>(&'a self, settings: &'a Settings) -> &'a Settings {
        match &self.listed[..] {
            [TourFigure { settings: Some(only), .. }] if settings.0.is_empty() => only,
            _ => settings,
        }
    }

    pub fn figure(&self, name: String, item: PlaylistItem, seed: Seed) -> NamedFigure {
        let listed = self.listed(&item.settings);
        let mut settings = self.scene.figure_settings(&item.settings);
        // The tour adds settings to some presets, and they stay the same figures.
        if listed.is_some() && !self.scene.presets().is_empty() {
            settings.0.retain(|name, _| *name == PRESET);
        }
        let deals_figures =
            self.listed.iter().all(|figure| figure.is(Trait::Fresh) || figure.settings.is_none());
        let keeps_seed = listed.map_or(deals_figures, |figure| figure.is(Trait::Fresh));
        let mut hasher = DefaultHasher::new();
        (self.scene.id, &settings.0, keeps_seed.then_some(seed.0)).hash(&mut hasher);
        NamedFigure { name, item, seed, key: FigureKey(hasher.finish()) }
    }

    fn with_settings(&self, name: impl Into<String>, settings: Settings) -> NamedFigure {
        self.figure(name.into(), PlaylistItem { settings, ..self.scene.into() }, USUAL_SEED)
    }

    /// Its presets, or else its plain form and the figures that the tour has a label for.
    fn built_in(&self) -> Vec<NamedFigure> {
        let of_preset = |(word, title): (&str, String)| {
            self.with_settings(title, Settings([(PRESET, word.to_owned())].into()))
        };
        let mut figures: Vec<_> = self.scene.presets().into_iter().map(of_preset).collect();
        let labelled: Vec<_> = (self.listed.iter())
            .filter_map(|figure| Some(self.with_settings(figure.label?, figure.settings.clone()?)))
            .collect();
        let plain = self.with_settings(self.scene.title, Settings::default());
        if figures.is_empty() && labelled.iter().all(|figure| figure.key != plain.key) {
            figures.push(plain);
        }
        figures.extend(labelled);
        // Neighbours get different palettes, unless a preset has its own.
        for (index, NamedFigure { item, .. }) in figures.iter_mut().enumerate() {
            let usual = self.scene.palettes_for(&item.settings);
            let palettes = self.listed(&item.settings).map_or(&usual, |listed| &listed.palettes);
            let place = if palettes == self.scene.palettes { index % palettes.len().max(1) } else { 0 };
            let palette = palettes.get(place).and_then(|name| Palette::named(name));
            item.palette = self.scene.own_palette(&item.settings).or(palette);
        }
        figures
    }
}

/// An entry of an open file.
pub fn entry(name: String, item: PlaylistItem) -> NamedFigure {
    SceneFigures::of(item.scene).figure(name, item, USUAL_SEED)
}

/// The figures that the viewer has made, and then those of all the scenes.
pub fn sections(registry: &SceneRegistry, playlist: &Playlist) -> Vec<Section> {
    let scenes: Vec<_> = registry.iter().copied().map(SceneFigures::of).collect();
    let provided = scenes.iter().filter_map(|figures| {
        let provided = playlist.provided.get(&figures.scene.id)?;
        let figure = |settings: &Settings| {
            let values: Vec<_> = settings.0.values().map(|value| value.replace(',', ", ")).collect();
            figures.with_settings(values.join(" "), settings.clone())
        };
        Some(Section { title: provided.title, figures: provided.figures.iter().map(figure).collect() })
    });
    let built_in =
        Section { title: "All figures", figures: scenes.iter().flat_map(SceneFigures::built_in).collect() };
    provided.chain([built_in]).collect()
}
