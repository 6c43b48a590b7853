//! The show on a web page. It runs in a worker and draws on the page's canvas, so no work of its own can hold the
//! page up. Winit needs the page's thread, so `events` and `frames` take its place.

mod canvas;
mod events;
mod fonts;
mod frames;
mod requests;

use std::process::ExitCode;

use bevy::{app::PluginGroupBuilder, prelude::*};
use fiddlehead_draw::{FrameBudget, Quality, RenderMode};
use fiddlehead_formats::RendererChoice;
use fiddlehead_platform::page::{self, Request};
use fiddlehead_show::{InputOptions, Playlist, Seed, StartConfig, open};
use fiddlehead_ui::{Captions, ShownLabels, WebPage, labels};
use serde::Deserialize;

use self::canvas::{CanvasSize, LargestSide};
use crate::{
    Launch, SceneSet,
    engine::{self, adapter::Adapter},
    live::{
        resume::{PositionSource, ResumePoint},
        settings_file, unattended,
    },
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PageOptions {
    address: String,
    fragment: String,
    size: CanvasSize,
    is_calm: bool,
    is_touch: bool,
    can_fill_screen: bool,
    is_screensaver: bool,
    /// A test drives the browser.
    is_driven: bool,
    /// The GPU renderer has failed here.
    needs_cpu: bool,
    /// WebGPU has said that its adapter is no GPU.
    is_software: bool,
    resume_point: Option<ResumePoint>,
}

/// Starts the show in the worker of the page that `scripts/web` builds, and returns at once.
pub fn run(scenes: SceneSet, plugins: EnginePlugins) -> ExitCode {
    std::panic::set_hook(Box::new(|panic| Request::Fail(&panic.to_string()).send()));
    wasm_bindgen_futures::spawn_local(async move {
        if let Err(error) = show(scenes, plugins).await {
            Request::Fail(&error.to_string()).send();
        }
    });
    ExitCode::SUCCESS
}

type EnginePlugins = fn(&Adapter) -> PluginGroupBuilder;

async fn show(scenes: SceneSet, plugins: EnginePlugins) -> Result<(), Box<dyn std::error::Error>> {
    const USUAL_FPS: u32 = 60;

    let options: PageOptions = page::OPTIONS.with(|options| serde_json::from_str(options))?;
    let adapter = Adapter::for_canvas(canvas::handle()?, options.is_software).await;
    let largest_side = LargestSide(adapter.largest_side());
    let window = canvas::window(options.size.resolution(largest_side));
    let mut app = App::new();
    app.add_plugins(plugins(&adapter).set(WindowPlugin { primary_window: Some(window), ..default() }));
    canvas::attach(app.world_mut())?;
    let budget = if options.is_screensaver { FrameBudget::for_screensaver } else { FrameBudget::for_window };
    launch(scenes, &options).add_show_to(&mut app, RenderMode::Live(budget(Quality::Medium)));

    let PageOptions { address, is_touch, can_fill_screen, size, is_screensaver, resume_point, .. } = options;
    app.insert_resource(WebPage { address, is_touch, can_fill_screen, insets: size.insets })
        .insert_resource(largest_side)
        .add_plugins((requests::plugin, fonts::plugin))
        .add_systems(Last, report_resume_point);
    if is_screensaver {
        app.insert_resource(Captions::Off).add_plugins(unattended::plugin);
    }
    if options.is_driven {
        let report = |labels: Res<ShownLabels>| Request::SetLabels(&labels.listed(IVec2::ZERO)).send();
        app.add_plugins(labels::plugin).add_systems(Last, report.run_if(resource_changed::<ShownLabels>));
    }
    if let Some(point) = resume_point {
        point.apply(&mut app);
    }
    engine::use_single_threaded_executors(&mut app);
    engine::finish(&mut app).await;
    frames::run(app, if is_screensaver { unattended::FRAME_CAP } else { USUAL_FPS }).await
}

/// The page keeps the latest, and gives it to the next worker.
fn report_resume_point(source: PositionSource, mut reported: Local<Option<ResumePoint>>) {
    let Some(mut position) = source.position() else { return };
    // A running show is reported once a second.
    if !position.moment.is_paused {
        position.moment.time = position.moment.time.map(f64::floor);
    }
    let point = position.resume_point();
    if reported.as_ref() != Some(&point) {
        Request::SetResumePoint(&serde_json::to_string(&point).unwrap_or_default()).send();
        *reported = Some(point);
    }
}

fn launch(scenes: SceneSet, options: &PageOptions) -> Launch {
    let registry = scenes.registry();
    let seed = Seed::random();
    let has_controls = !options.is_screensaver;
    let mut launch = Launch {
        scenes,
        input: InputOptions { keys: has_controls, pointer: has_controls, quitting: false },
        ..Launch::new(StartConfig::tour(Playlist::of_all(&registry), seed))
    };
    match open::link(options.fragment.trim_start_matches('#'), &registry, seed) {
        Ok(contents) => launch.start_config = contents.start_config(&registry, seed),
        Err(error) => launch.notices.warn(error),
    }
    if options.is_screensaver {
        unattended::make_tour(&mut launch.start_config);
    }
    settings_file::apply(&mut launch, &registry, true);
    let preferences = &mut launch.preferences.values;
    preferences.renderer = options.needs_cpu.then_some(RendererChoice::Cpu).or(preferences.renderer);
    preferences.calm = options.is_calm.then_some(true).or(preferences.calm);
    launch
}
