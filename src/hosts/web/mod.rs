//! The show on a web page. It runs in a worker and draws on the page's canvas, so no work of its own can hold the
//! page up. Winit needs the page's thread, so `events` and `frames` take its place.

mod canvas;
mod events;
mod frames;
mod requests;

use std::{process::ExitCode, sync::Arc};

use bevy::prelude::*;
use serde::Deserialize;

use self::canvas::CanvasSize;
use super::{
    engine::{self, adapter::Adapter},
    live::{launch::Launch, settings_file},
    scene_set::SceneSet,
};
use crate::{
    draw::quality::RenderMode,
    formats::preferences::RendererChoice,
    open,
    platform::page::{self, Request},
    show::{
        input::claims::InputOptions,
        playback::{playlist::Playlist, start_config::StartConfig},
        rng::Seed,
    },
    ui::web_page::WebPage,
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PageOptions {
    address: String,
    fragment: String,
    size: CanvasSize,
    is_calm: bool,
    is_touch: bool,
}

/// Starts the show in the worker of the page that `scripts/web` builds, and returns at once.
#[must_use]
pub fn run() -> ExitCode {
    start(SceneSet::default())
}

/// The same as [`run`], with scenes of your own.
#[must_use]
pub fn run_with(add_scenes: impl Fn(&mut App) + Send + Sync + 'static) -> ExitCode {
    start(SceneSet { extra: Some(Arc::new(add_scenes)), ..default() })
}

fn start(scenes: SceneSet) -> ExitCode {
    wasm_bindgen_futures::spawn_local(async {
        if let Err(error) = show(scenes).await {
            Request::Fail(&error.to_string()).send();
        }
    });
    ExitCode::SUCCESS
}

async fn show(scenes: SceneSet) -> Result<(), Box<dyn std::error::Error>> {
    let options: PageOptions = page::OPTIONS.with(|options| serde_json::from_str(options))?;
    let mut app = App::new();
    let window = canvas::window(options.size);
    app.add_plugins(
        engine::plugins(&Adapter).set(WindowPlugin { primary_window: Some(window), ..default() }),
    );
    canvas::attach(app.world_mut())?;
    launch(scenes, &options).add_show_to(&mut app, RenderMode::default());
    app.insert_resource(WebPage { address: options.address, is_touch: options.is_touch })
        .add_plugins(requests::plugin);
    engine::use_single_threaded_executors(&mut app);
    engine::finish(&mut app).await;
    frames::run(app).await
}

fn launch(scenes: SceneSet, options: &PageOptions) -> Launch {
    let registry = scenes.registry();
    let seed = Seed::random();
    let mut launch = Launch {
        scenes,
        input: InputOptions { quitting: false, ..default() },
        ..Launch::new(StartConfig::tour(Playlist::of_all(&registry), seed))
    };
    match open::link(options.fragment.trim_start_matches('#'), &registry, seed) {
        Ok(contents) => launch.start_config = contents.start_config(&registry, seed),
        Err(error) => launch.notices.warn(error),
    }
    settings_file::apply(&mut launch, &registry, true);
    let preferences = &mut launch.preferences.values;
    // On one thread, the CPU renderer's full pictures would stop the show.
    preferences.renderer.get_or_insert(RendererChoice::Gpu);
    preferences.calm = options.is_calm.then_some(true).or(preferences.calm);
    launch
}
