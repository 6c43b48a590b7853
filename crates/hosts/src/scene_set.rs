//! The scenes of a program, in a form that can be added to any number of apps.

use std::{collections::BTreeSet, fmt, path::Path, sync::Arc};

use bevy::{prelude::*, state::app::StatesPlugin};
use fiddlehead_draw::Palette;
use fiddlehead_show::{ProgramName, SceneRegistry, playback::tour::figures::listing_problems};

#[derive(Clone, Default)]
pub struct SceneSet {
    pub program: ProgramName,
    add_scenes: Option<Arc<AddScenes>>,
}

type AddScenes = dyn Fn(&mut App) + Send + Sync;

impl Plugin for SceneSet {
    fn build(&self, app: &mut App) {
        app.insert_resource(self.program);
        self.add_scenes.iter().for_each(|add_scenes| add_scenes(app));
    }
}

impl SceneSet {
    pub fn new(add_scenes: impl Fn(&mut App) + Send + Sync + 'static) -> Self {
        Self { program: default(), add_scenes: Some(Arc::new(add_scenes)) }
    }

    /// The commands that it copies then begin with the name by which this process was started.
    pub fn named_after_process(mut self) -> Self {
        let name = std::env::args_os()
            .next()
            .and_then(|path| Some(Path::new(&path).file_stem()?.to_str()?.to_owned()));
        self.program = name.map_or(self.program, |name| ProgramName(name.leak()));
        self
    }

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
const RESERVED_NAMES: [&str; 12] = [
    "tour",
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
        if !is_one_word
            || RESERVED_NAMES.contains(&&*name.to_lowercase())
            || registry.collection(name).is_some()
        {
            report(format!(
                "NAME must be one word, no collection's name, and none of {}",
                RESERVED_NAMES.join(", ")
            ));
        }
        for name in
            scene.settings().map(|setting| setting.label().name).filter(|&name| !setting_names.insert(name))
        {
            report(format!("two settings are named {name}; every scene has `motion` already"));
        }
        for error in scene.settings().filter_map(|setting| setting.check(setting.label().default).err()) {
            report(format!("a default is not allowed: {error}"));
        }
        listing_problems(scene).iter().for_each(|problem| report(format!("TOUR: {problem}")));
        scene.palettes.iter().filter_map(|name| Palette::find(name).err()).for_each(report);
    }
    problems
}
