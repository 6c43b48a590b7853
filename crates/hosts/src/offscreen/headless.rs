//! The show with no window and no graphics adapter: all that geometry needs.

use bevy::{input::InputPlugin, prelude::*, state::app::StatesPlugin};
use fiddlehead_draw::{RenderMode, View};
use fiddlehead_show::StartConfig;

use crate::{SceneSet, engine};

pub fn app(scenes: SceneSet, start_config: StartConfig, size: UVec2, render_mode: RenderMode) -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), StatesPlugin, InputPlugin))
        .init_asset::<Mesh>()
        .init_asset::<Image>()
        .insert_resource(View::new(size, start_config.viewpoint))
        .insert_resource(start_config)
        .insert_resource(render_mode)
        .add_plugins((fiddlehead_show::plugin, scenes));
    engine::use_single_threaded_executors(&mut app);
    app
}
