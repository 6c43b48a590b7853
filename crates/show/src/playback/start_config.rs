//! How the show starts.

use std::collections::BTreeSet;

use bevy::prelude::*;
use fiddlehead_draw::Viewpoint;
use fiddlehead_formats::{excerpt, suggestion};

use super::tour::{
    director::{Director, Programme},
    laps::Laps,
};
use crate::{
    ActivePreferences, Moment, Playlist, PlaylistItem, SceneChange, SceneConfig, SceneInfo, SceneRegistry,
    Seed, SettingError, ShowRng, gallery::catalogue::SceneFigures,
};

/// A host inserts this, and may replace it to start over.
#[derive(Resource, Clone)]
pub struct StartConfig {
    pub playlist: Playlist,
    /// The item to show and stay on. `None` starts the tour.
    pub first: Option<usize>,
    /// The tour's first lap leaves out the items before this one.
    pub tour_from: usize,
    pub is_shuffled: bool,
    pub seed: Seed,
    pub viewpoint: Viewpoint,
    /// Seconds into the first scene.
    pub time: Option<f64>,
    /// Whether it stands still there.
    pub is_paused: bool,
    /// A transition into the first scene.
    pub fade: SceneChange,
}

impl StartConfig {
    pub fn tour(playlist: Playlist, seed: Seed) -> Self {
        Self {
            playlist,
            first: None,
            tour_from: 0,
            is_shuffled: false,
            seed,
            viewpoint: Viewpoint::default(),
            time: None,
            is_paused: false,
            fade: SceneChange::default(),
        }
    }

    /// Starts on a moment, which joins the playlist as its last item.
    pub fn from_moment(moment: &Moment, mut playlist: Playlist) -> Self {
        let first = Some(playlist.items.len());
        playlist.items.push(moment.config.clone().into());
        Self {
            first,
            viewpoint: moment.viewpoint,
            time: moment.time,
            is_paused: moment.is_paused,
            fade: moment.fade.clone(),
            ..Self::tour(playlist, moment.config.seed)
        }
    }

    /// The item with this index, carrying what is pinned and where the show would start, so that it can join a list.
    pub fn lone_item(&self, index: usize, registry: &SceneRegistry) -> PlaylistItem {
        let mut item = self.playlist.items[index].clone();
        let is_recipe = index >= registry.len();
        if is_recipe {
            let Self { viewpoint, time, is_paused, .. } = *self;
            let moment = Moment {
                viewpoint,
                time,
                is_paused,
                fade: self.fade.clone(),
                ..Moment::at_start(self.first_config())
            };
            return (&moment).into();
        }
        item.settings.0.extend(self.playlist.pins.get(&item.scene.id).cloned().unwrap_or_default().0);
        item.settings = SceneFigures::of(item.scene).unattended(&item.settings).clone();
        item
    }

    pub(super) fn plan_tour(&self, rng: &mut ShowRng) -> Director {
        match () {
            () if self.playlist.is_list => Director::new(Laps::in_order()),
            () if self.is_shuffled => Director::shuffled(&mut **rng),
            () => Director::new(Laps::from_entry(self.tour_from, self.playlist.items.len())),
        }
    }

    /// Pins a setting of the scene that the key names, or the target, or else of all that have it.
    pub fn pin(&mut self, registry: &SceneRegistry, key: &str, value: &str) -> Result<(), SettingError> {
        let names =
            |scene: &SceneInfo| scene.settings().map(|setting| setting.label().name).collect::<Vec<_>>();
        let items = &self.playlist.items;
        let (scenes, key) = match (key.split_once('.'), self.first.or(self.playlist.is_file().then_some(0))) {
            (Some((scene, key)), _) => (vec![registry.find(scene)?], key),
            (None, Some(index)) => (vec![items[index].scene], key),
            (None, None) => (
                registry
                    .iter()
                    .copied()
                    .filter(|scene| names(scene).contains(&&*key.to_lowercase()))
                    .collect(),
                key,
            ),
        };
        let mut outcomes = scenes.iter().map(|scene| scene.set(self.playlist.pins_of(scene.id), key, value));
        let Some(first) = outcomes.next() else {
            let all: BTreeSet<_> = registry.iter().flat_map(names).collect();
            return Err(SettingError(format!(
                "no scene has a setting {:?}; {}",
                excerpt(key),
                suggestion(key, all)
            )));
        };
        // In the tour, `preset=leaf` is meant for the scene that has such a preset.
        outcomes.fold(first, Result::or)
    }

    /// The same for a setting that the user has typed.
    pub fn pin_typed(
        &mut self,
        registry: &SceneRegistry,
        key: &str,
        value: &str,
    ) -> Result<(), SettingError> {
        let before = self.playlist.pins.clone();
        self.pin(registry, key, value)?;
        for (scene, pins) in &self.playlist.pins {
            let is_new = |(name, value): &(&str, String)| {
                before.get(scene).and_then(|pins| pins.get(name)) != Some(value)
            };
            self.playlist.typed.extend(pins.0.clone().into_iter().filter(is_new));
        }
        Ok(())
    }

    /// Whether the dive that it asks for, if any, is possible.
    pub fn check_dive(&self, size: UVec2) -> Result<(), SettingError> {
        self.first_config().check_dive(self.viewpoint.dive, self.time, size)
    }

    /// The config that the show will begin with, where no preferences apply.
    pub fn first_config(&self) -> SceneConfig {
        let playlist = &self.playlist;
        if let Some(first) = self.first {
            return playlist.config(&playlist.items[first], self.seed, None);
        }
        let rng = &mut ShowRng::new(self.seed);
        let programme = Programme {
            playlist,
            preferences: &ActivePreferences::default(),
            current: None,
            share: default(),
            taste: &default(),
        };
        let visit = self.plan_tour(rng).next(programme, self.seed, &mut **rng);
        playlist.config(&visit.item, visit.seed, visit.cause)
    }
}
