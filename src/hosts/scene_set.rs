//! The scenes of a program, in a form that can be added to any number of apps.

use std::{collections::BTreeSet, fmt, sync::Arc};

use bevy::{prelude::*, state::app::StatesPlugin};

use crate::{
    draw::palette::Palette,
    scenes,
    show::{moment::command::ProgramName, scene::registry::SceneRegistry},
};

/// The built-in scenes, and any that a program adds.
#[derive(Clone, Default)]
pub struct SceneSet {
    pub program: ProgramName,
    pub extra: Option<Arc<AddScenes>>,
}

type AddScenes = dyn Fn(&mut App) + Send + Sync;

impl Plugin for SceneSet {
    fn build(&self, app: &mut App) {
        app.insert_resource(self.program).add_plugins(scenes::plugin);
        if let Some(add_scenes) = &self.extra {
            add_scenes(app);
        }
    }
}

impl SceneSet {
    /// For commands that need no running show.
    pub fn registry(&self) -> SceneRegistry {
        let mut app = App::new();
        app.add_plugins((AssetPlugin::default(), StatesPlugin, self.clone()));
        app.world_mut().remove_resource().unwrap_or_default()
    }
}

impl fmt::Debug for SceneSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SceneSet").field("program", &self.program).finish_non_exhaustive()
    }
}

/// Words that the command line takes for something else than a scene.
const RESERVED_NAMES: [&str; 14] = [
    "tour",
    "favourites",
    "favorites",
    "screensaver",
    "wallpaper",
    "remote",
    "render",
    "list",
    "read",
    "check",
    "generate",
    "bench",
    "soak",
    "help",
];

/// Mistakes in what scenes declare, which would otherwise show only as something that does not work.
pub fn declaration_problems(registry: &SceneRegistry) -> Vec<String> {
    let mut problems = Vec::new();
    for scene in registry.iter() {
        let name = scene.id.0;
        let mut report = |problem: String| problems.push(format!("scene {name:?}: {problem}"));
        let mut setting_names = BTreeSet::new();
        let is_one_word = name.starts_with(char::is_alphanumeric)
            && name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
        if !is_one_word || RESERVED_NAMES.contains(&&*name.to_lowercase()) {
            report(format!("NAME must be one word, and none of {}", RESERVED_NAMES.join(", ")));
        }
        for name in
            scene.settings().map(|setting| setting.label().name).filter(|&name| !setting_names.insert(name))
        {
            report(format!("two settings are named {name}; every scene has `motion` already"));
        }
        for error in scene.settings().filter_map(|setting| setting.check(setting.label().default).err()) {
            report(format!("a default is not allowed: {error}"));
        }
        scene.palettes.iter().filter_map(|name| Palette::find(name).err()).for_each(report);
    }
    problems
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        AddScene, AnySetting, Scene, Setting, SettingError, Setup, ShowAction, Timeline, Whole,
        show::input::keys::scene_action,
    };

    #[derive(Component)]
    struct Careless;

    impl Scene for Careless {
        const NAME: &'static str = "list";
        const TITLE: &'static str = "";
        const RULE: &'static str = "";

        const SETTINGS: &'static [&'static dyn AnySetting] =
            &[&Setting::new("depth", Whole(1..=4), "5", ""), &Setting::new("motion", Whole(1..=4), "1", "")];
        const PALETTES: &'static [&'static str] = &["embers"];

        fn prepare(_: &mut Setup) -> Result<Self, SettingError> {
            Ok(Self)
        }

        fn timeline(&self) -> Timeline {
            Timeline::resting_from(0.0)
        }
    }

    #[derive(Component)]
    struct Lightning<const KEY: char>;

    impl<const KEY: char> Scene for Lightning<KEY> {
        const NAME: &'static str = "lightning";
        const TITLE: &'static str = "";
        const RULE: &'static str = "";
        const KEY: Option<char> = Some(KEY);

        fn prepare(_: &mut Setup) -> Result<Self, SettingError> {
            Ok(Self)
        }

        fn timeline(&self) -> Timeline {
            Timeline::resting_from(0.0)
        }
    }

    #[test]
    fn an_outside_scenes_letter_wins_over_a_built_in_scenes_and_over_the_shows() {
        fn registry_with<const KEY: char>() -> SceneRegistry {
            let add = |app: &mut App| _ = app.add_scene::<Lightning<KEY>, _>(|| {});
            let registry = SceneSet { extra: Some(Arc::new(add)), ..default() }.registry();
            let action = scene_action(KEY.to_ascii_lowercase(), &registry);
            assert_eq!(action, Some(ShowAction::ChooseScene(crate::SceneId("lightning"))));
            assert!(declaration_problems(&registry).is_empty());
            registry
        }
        assert!(registry_with::<'L'>().find("flame").unwrap().key.is_none());
        assert!(registry_with::<'1'>().find("fern").unwrap().key.is_none());
        registry_with::<'A'>();
        registry_with::<'S'>();
    }

    #[test]
    fn each_mistake_in_a_declaration_is_named_and_the_built_in_scenes_have_none() {
        let add = |app: &mut App| _ = app.add_scene::<Careless, _>(|| {});
        let problems = declaration_problems(&SceneSet { extra: Some(Arc::new(add)), ..default() }.registry());
        let expected = ["NAME must be", "two settings are named motion", "depth=5", "did you mean ember?"];
        assert_eq!(problems.len(), expected.len(), "{problems:?}");
        for (problem, words) in problems.iter().zip(expected) {
            assert!(problem.starts_with("scene \"list\"") && problem.contains(words), "{problem}");
        }
    }
}
