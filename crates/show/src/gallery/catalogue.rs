//! Lists the figures that have a name, and tells which of the tour's figures some settings give.

use std::{cell::RefCell, collections::BTreeMap};

use fiddlehead_draw::Palette;

use crate::{
    Moment, NamedMoment, Playlist, PlaylistItem, SceneConfig, SceneId, SceneInfo, SceneRegistry, Seed,
    Settings, VariationCause,
    playback::tour::figures::{TourFigure, Trait, unlisted_name},
    scene::registry::PRESET,
};

/// Figures that have no seed of their own get this one.
const USUAL_SEED: Seed = Seed(1);

/// Figures that belong together.
pub struct Section {
    pub title: &'static str,
    pub figures: Vec<NamedMoment>,
    pub is_made_by_viewer: bool,
}

/// What is known of one scene's figures.
pub struct SceneFigures {
    scene: SceneInfo,
    /// Those that the tour deals.
    listed: Vec<TourFigure>,
    /// An example of what the tour changes in a later lap.
    varied: Settings,
}

impl SceneFigures {
    pub fn of(scene: SceneInfo) -> Self {
        let playlist = Playlist { items: vec![scene.into()], ..Playlist::default() };
        let varied = playlist.config(&scene.into(), USUAL_SEED, Some(VariationCause::Tour(1))).settings;
        Self { scene, listed: TourFigure::all_of(&playlist, 0), varied }
    }

    /// The tour's own entry for a figure: the one with its preset, or else with most of its settings.
    pub fn listed(&self, settings: &Settings) -> Option<&TourFigure> {
        let labels: Vec<_> = self.scene.settings().map(|setting| setting.label()).collect();
        let given = self.scene.figure_settings(settings);
        let fits = |own: &Settings| {
            let telling = labels.iter().filter(|label| own.get(PRESET).is_none() || label.name == PRESET);
            telling.filter_map(|label| Some((label, own.get(label.name)?))).all(|(label, value)| {
                given.get(label.name).unwrap_or(label.default).eq_ignore_ascii_case(value)
                    && label.yields_to.iter().all(|name| given.get(name).is_none() || own.get(name).is_some())
            })
        };
        let fitting = self.listed.iter().filter(|figure| figure.settings.as_ref().is_some_and(fits));
        let best = fitting
            .rev()
            .max_by_key(|figure| (!figure.is(Trait::Fresh), figure.settings.as_ref().map(|own| own.0.len())));
        // A scene may have only one figure, whatever its settings.
        let has_one =
            self.listed.iter().all(|figure| figure.name.is_some() && figure.name == self.listed[0].name);
        best.or(self.listed.first().filter(|_| has_one))
    }

    /// The settings with which the tour plays a figure. If it lists just one for a scene, that takes the place of the
    /// plain form, which may wait for the viewer, as `evolve` does.
    pub fn unattended<'a>(&'a self, settings: &'a Settings) -> &'a Settings {
        match &self.listed[..] {
            [TourFigure { settings: Some(only), .. }] if settings.0.is_empty() => only,
            _ => settings,
        }
    }

    /// As [`TourFigure::name`]: it is the same for figures that look the same, whatever their colours and staging.
    pub fn tour_name(&self, config: &SceneConfig) -> String {
        let own = || {
            let mut settings = self.scene.figure_settings(&config.settings);
            // The entry of a file stays the same figure however the tour varies it.
            settings.0.retain(|name, _| config.title.is_none() || self.varied.get(name).is_none());
            unlisted_name(self.scene.id, &settings) + config.title.as_deref().unwrap_or_default()
        };
        match self.listed(&config.settings) {
            Some(TourFigure { name: Some(name), .. }) => name.clone(),
            Some(_) => format!("{} {}", own(), config.seed),
            None => own(),
        }
    }

    /// Its presets, or else its plain form and the figures that the tour has a label for.
    fn built_in(&self) -> Vec<NamedMoment> {
        let of_preset = |(word, title): (&str, String)| (title, Settings([(PRESET, word.to_owned())].into()));
        let mut figures: Vec<_> = self.scene.presets().into_iter().map(of_preset).collect();
        let labelled: Vec<_> = (self.listed.iter())
            .filter_map(|figure| Some((figure.label?.to_owned(), figure.settings.clone()?)))
            .collect();
        let is_plain = |(_, settings): &(_, Settings)| self.scene.figure_settings(settings).0.is_empty();
        if figures.is_empty() && !labelled.iter().any(is_plain) {
            figures.push((self.scene.title.into(), Settings::default()));
        }
        figures.extend(labelled);
        // Neighbours get different palettes, unless a preset has its own.
        let coloured = |(index, (name, settings)): (usize, (String, Settings))| {
            let usual = self.scene.palettes_for(&settings);
            let palettes = self.listed(&settings).map_or(&usual, |listed| &listed.palettes);
            let place = if palettes == self.scene.palettes { index % palettes.len().max(1) } else { 0 };
            let palette = palettes.get(place).and_then(|name| Palette::named(name));
            let palette = self.scene.own_palette(&settings).or(palette);
            named(name, &PlaylistItem { settings, palette, ..self.scene.into() })
        };
        figures.into_iter().enumerate().map(coloured).collect()
    }
}

/// Gives [`SceneFigures::tour_name`] for the figures of any scene.
#[derive(Default)]
pub struct TourNames(RefCell<BTreeMap<SceneId, SceneFigures>>);

impl TourNames {
    pub fn of(&self, config: &SceneConfig) -> String {
        let mut scenes = self.0.borrow_mut();
        scenes.entry(config.scene.id).or_insert_with(|| SceneFigures::of(config.scene)).tour_name(config)
    }
}

/// An item as it plays when nothing is pinned.
pub fn named(name: String, item: &PlaylistItem) -> NamedMoment {
    let usual = || Moment::at_start(Playlist::default().config(item, USUAL_SEED, None));
    NamedMoment::new(name, item.kept.as_deref().cloned().unwrap_or_else(usual))
}

/// A figure that one scene provides for another.
pub fn provided(scene: SceneInfo, settings: Settings) -> NamedMoment {
    let values: Vec<_> = settings.0.values().map(|value| value.replace(',', ", ")).collect();
    named(values.join(" "), &PlaylistItem { settings, ..scene.into() })
}

/// The figures that the viewer has made, and then those of all the scenes.
pub fn sections(registry: &SceneRegistry, playlist: &Playlist) -> Vec<Section> {
    let made = registry.iter().filter_map(|&scene| {
        let own = playlist.provided.get(&scene.id)?;
        let figures = own.figures.iter().map(|settings| provided(scene, settings.clone())).collect();
        Some(Section { title: own.title, figures, is_made_by_viewer: true })
    });
    let figures = registry.iter().flat_map(|&scene| SceneFigures::of(scene).built_in()).collect();
    made.chain([Section { title: "All figures", figures, is_made_by_viewer: false }]).collect()
}
