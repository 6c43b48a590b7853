//! The list of scenes. Nothing else in the program lists them.

use std::{any::TypeId, sync::Arc};

use bevy::{ecs::system::ScheduleSystem, prelude::*};
use fiddlehead_draw::Palette;
use fiddlehead_formats::{
    Format, excerpt,
    recipe::{MOTION_VERSION, OPENING_VERSION},
    suggestion,
};

use super::{motion::MOTION, opener::Collection, settings::SettingRole};
use crate::{
    AnySetting, BuildStep, Migration, Motion, Opener, Opening, SavedSettings, Scene, SceneId, SettingControl,
    SettingError, Settings, Setup, ShowSystems, Timeline, Variation,
};

/// The name of the setting by which a scene offers its named figures.
pub const PRESET: &str = "preset";

/// Adds scenes to an app.
#[warn(missing_docs)]
pub trait AddScene {
    /// Registers the scene `S`, whose `systems` run in [`ShowSystems::Draw`] while it plays. It replaces any
    /// earlier scene of the same name.
    fn add_scene<S: Scene, M>(&mut self, systems: impl IntoScheduleConfigs<ScheduleSystem, M>) -> &mut Self;
}

impl AddScene for App {
    fn add_scene<S: Scene, M>(&mut self, systems: impl IntoScheduleConfigs<ScheduleSystem, M>) -> &mut Self {
        let scene = SceneInfo::of::<S>();
        self.world_mut().get_resource_or_init::<SceneRegistry>().add(scene);
        self.add_systems(Update, systems.in_set(ShowSystems::Draw).run_if(in_state(scene.id)))
    }
}

/// A prepared scene of any type.
pub trait AnyScene: Send + Sync {
    fn timeline(&self) -> Timeline;
    fn build_steps(&self) -> Vec<BuildStep>;
    fn tour_dive(&self) -> Option<f64>;
    fn columns(&self) -> &'static [&'static str];
    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64]));
    fn insert_into(self: Box<Self>, entity: &mut EntityCommands);
}

impl<S: Scene> AnyScene for S {
    fn timeline(&self) -> Timeline {
        Scene::timeline(self)
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        Scene::build_steps(self)
    }

    fn tour_dive(&self) -> Option<f64> {
        Scene::tour_dive(self)
    }

    fn columns(&self) -> &'static [&'static str] {
        Scene::columns(self)
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        Scene::table(self, time, row);
    }

    fn insert_into(self: Box<Self>, entity: &mut EntityCommands) {
        entity.insert(*self);
    }
}

/// A scene's declarations, without its type.
#[derive(Clone, Copy)]
pub struct SceneInfo {
    pub id: SceneId,
    type_id: TypeId,
    pub title: &'static str,
    pub rule: &'static str,
    pub key: Option<char>,
    pub scene_keys: &'static [(char, &'static str)],
    own_settings: &'static [&'static dyn AnySetting],
    pub palettes: &'static [&'static str],
    pub tour_place: u32,
    pub tour: &'static str,
    pub opener: &'static Opener,
    pub other_names: &'static [(&'static str, &'static str)],
    pub columns: &'static [&'static str],
    pub(super) prepare: fn(&mut Setup) -> Result<Box<dyn AnyScene>, SettingError>,
    pub vary: fn(&mut Variation),
    pub invent: fn(&mut Variation),
    migration: Option<Migration>,
    own_palette: fn(&Settings) -> Option<Palette>,
}

impl SceneInfo {
    pub fn of<S: Scene>() -> Self {
        Self {
            id: SceneId(S::NAME),
            type_id: TypeId::of::<S>(),
            title: S::TITLE,
            rule: S::RULE,
            key: S::KEY,
            scene_keys: S::OWN_KEYS,
            own_settings: S::SETTINGS,
            palettes: S::PALETTES,
            tour_place: S::TOUR_PLACE,
            tour: S::TOUR,
            opener: &S::OPENS,
            other_names: S::OTHER_NAMES,
            columns: S::COLUMNS,
            prepare: |setup| Ok(Box::new(S::prepare(setup)?)),
            vary: S::vary,
            invent: S::invent,
            migration: S::MIGRATION,
            own_palette: S::own_palette,
        }
    }

    pub fn settings(&self) -> impl Iterator<Item = &'static dyn AnySetting> + use<> {
        self.own_settings.iter().copied().chain([&MOTION as &dyn AnySetting])
    }

    /// Those that a user is told of.
    pub fn offered_settings(&self) -> impl Iterator<Item = &'static dyn AnySetting> + use<> {
        self.settings().filter(|setting| setting.label().role != SettingRole::Migration)
    }

    /// A program may replace a scene with another of the same name.
    pub fn is_same_type_as(&self, other: Self) -> bool {
        self.type_id == other.type_id
    }

    /// The word and the title of each preset.
    pub fn presets(&self) -> Vec<(&'static str, String)> {
        let Some(setting) = self.settings().find(|setting| setting.label().name == PRESET) else {
            return Vec::new();
        };
        let mut control = setting.control();
        while let SettingControl::OrAuto(other) = control {
            control = *other;
        }
        let SettingControl::Choice(words) = control else { return Vec::new() };
        words.into_iter().map(|word| (word, setting.title_of(word))).collect()
    }

    /// Whether a setting says only how the figure is shown, and not which figure it is.
    pub fn is_staging(&self, name: &str) -> bool {
        self.settings()
            .map(|setting| setting.label())
            .any(|label| label.name == name && label.role == SettingRole::Staging)
    }

    /// Those of the settings that make the figure, and are not the default.
    pub fn figure_settings(&self, settings: &Settings) -> Settings {
        let labels =
            self.settings().map(|setting| setting.label()).filter(|label| !self.is_staging(label.name));
        let changed = labels.filter_map(|label| {
            let value =
                settings.get(label.name).filter(|value| !value.eq_ignore_ascii_case(label.default))?;
            Some((label.name, value.to_owned()))
        });
        Settings(changed.collect())
    }

    /// The palettes that suit the scene with these settings: those of its preset, or else its own.
    pub fn palettes_for(&self, settings: &Settings) -> Vec<&'static str> {
        let of_presets = self.settings().map(|setting| {
            let label = setting.label();
            setting.palettes(settings.get(label.name).unwrap_or(label.default))
        });
        of_presets.into_iter().find(|palettes| !palettes.is_empty()).unwrap_or_else(|| self.palettes.to_vec())
    }

    pub fn own_palette(&self, settings: &Settings) -> Option<Arc<Palette>> {
        (self.own_palette)(settings).map(Arc::new)
    }

    pub fn default_palette(&self, settings: &Settings) -> Arc<Palette> {
        self.own_palette(settings)
            .or_else(|| Palette::named(self.palettes_for(settings).first()?))
            .unwrap_or_else(|| Palette::built_in()[0].clone())
    }

    /// Makes settings that were saved in this version of recipes give the picture that they gave then.
    pub fn upgrade_settings(&self, settings: &mut Settings, version: u64) {
        let mut saved = SavedSettings { settings, version };
        if version < MOTION_VERSION {
            saved.add(&MOTION, Motion::Off.word());
        }
        if version < OPENING_VERSION && self.is_staging(Opening::SETTING.name()) {
            saved.add(&Opening::SETTING, "brisk");
        }
        if let Some(migration) = self.migration.filter(|migration| version < migration.before_version) {
            (migration.upgrade)(&mut saved);
        }
    }

    /// Checks a value and adds it to `settings`.
    pub fn set(&self, settings: &mut Settings, name: &str, value: &str) -> Result<(), SettingError> {
        settings.insert(self.id.0, &self.settings().collect::<Vec<_>>(), name, value)
    }
}

#[derive(Resource, Clone, Default, Deref)]
pub struct SceneRegistry(Vec<SceneInfo>);

impl SceneRegistry {
    /// A scene takes its name and its keys from any that came before it.
    fn add(&mut self, scene: SceneInfo) {
        let claimed = scene.key.iter().chain(scene.scene_keys.iter().map(|own| &own.0));
        for key in claimed {
            self.0
                .iter_mut()
                .for_each(|earlier| _ = earlier.key.take_if(|own| own.eq_ignore_ascii_case(key)));
        }
        match self.0.iter_mut().find(|earlier| earlier.id == scene.id) {
            Some(earlier) => *earlier = scene,
            None => self.0.push(scene),
        }
    }

    pub fn opener_of(&self, format: Format) -> Result<SceneInfo, SettingError> {
        let found = self.iter().rfind(|scene| scene.opener.formats.contains(&format));
        found
            .copied()
            .ok_or_else(|| SettingError(format!("no scene of this program opens {}", format.name())))
    }

    pub fn collection(&self, name: &str) -> Option<(SceneInfo, Collection)> {
        let mut all = self.iter().filter_map(|&scene| Some((scene, scene.opener.collection?)));
        all.rfind(|(_, collection)| collection.names.contains(&&*name.to_lowercase()))
    }

    pub fn find(&self, name: &str) -> Result<SceneInfo, SettingError> {
        self.index_of(name).map(|index| self[index])
    }

    pub fn index_of(&self, name: &str) -> Result<usize, SettingError> {
        self.iter().position(|scene| scene.id.0.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            let names = self.iter().map(|scene| scene.id.0);
            SettingError(format!("there is no scene {:?}; {}", excerpt(name), suggestion(name, names)))
        })
    }
}
