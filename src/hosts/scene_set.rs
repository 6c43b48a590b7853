//! The scenes of a program, in a form that can be added to any number of apps.

use std::{fmt, sync::Arc};

use bevy::{prelude::*, state::app::StatesPlugin};

use crate::{
    evolution, scenes,
    show::{scene::registry::SceneRegistry, snapshot::command::ProgramName},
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
        app.insert_resource(self.program).add_plugins((scenes::plugin, evolution::plugin));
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
