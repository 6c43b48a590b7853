//! The options of a live show.

use std::path::PathBuf;

use bevy::prelude::*;
use fiddlehead_draw::{Quality, RenderMode, Renderer};
use fiddlehead_show::{ActivePreferences, InputOptions, Notices, SceneId, StartConfig, UserDataFolder};

use crate::{SceneSet, plugin::ShowPlugin};

/// All that a host needs to start a live show.
pub struct Launch {
    pub scenes: SceneSet,
    pub start_config: StartConfig,
    pub preferences: ActivePreferences,
    /// What went wrong on the way here without stopping the show.
    pub notices: Notices,
    pub data_folder: Option<UserDataFolder>,
    /// Files to read again whenever they are saved.
    pub files: Vec<PathBuf>,
    /// In physical pixels. The default follows the screen's scale factor.
    pub size: Option<UVec2>,
    pub is_fullscreen: bool,
    pub input: InputOptions,
    pub has_ui: bool,
    /// Without one, the title names the scene.
    pub title: Option<&'static str>,
    pub quality: Option<Quality>,
}

impl Launch {
    /// A show that reads none of the user's files.
    pub fn new(start_config: StartConfig) -> Self {
        Self {
            scenes: default(),
            start_config,
            preferences: default(),
            notices: default(),
            data_folder: None,
            files: Vec::new(),
            size: None,
            is_fullscreen: false,
            input: default(),
            has_ui: true,
            title: None,
            quality: None,
        }
    }

    pub fn renderer(&self) -> Renderer {
        Renderer::new(self.preferences.values.renderer.unwrap_or_default())
    }

    pub fn add_show_to(self, app: &mut App, render_mode: RenderMode) {
        let show = ShowPlugin::<()>::with_scene_set(self.scenes.clone()).with_input(self.input);
        app.insert_resource(self.renderer())
            .insert_resource(self.start_config)
            .insert_resource(self.preferences)
            .insert_resource(self.notices)
            .insert_resource(render_mode)
            .add_plugins(if self.has_ui { show } else { show.without_ui() });
        if self.title.is_none() {
            app.add_systems(Update, show_scene_in_title.run_if(state_changed::<SceneId>));
        }
        if let Some(folder) = self.data_folder {
            app.insert_resource(folder);
        }
    }
}

fn show_scene_in_title(scene: Res<State<SceneId>>, mut windows: Query<&mut Window>) {
    for mut window in &mut windows {
        window.title = format!("Fiddlehead: {}", scene.get().0);
    }
}
