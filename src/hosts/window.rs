//! The show in an ordinary window.

use bevy::{
    prelude::*,
    window::{MonitorSelection, PrimaryWindow, WindowMode, WindowResolution},
};

use super::{
    HostError, display,
    engine::{self, Adapter},
    frames::{self, FrameCap},
    plugin::ShowPlugin,
};
use crate::{
    draw::quality::{Effort, Quality},
    formats::folders,
    scenes::evolve::stable::Stable,
    show::{action::Action, director::Opening, scene::SceneId},
};

pub const DEFAULT_SIZE: UVec2 = UVec2::new(1280, 720);
const DEFAULT_FPS: u32 = 60;

#[derive(Debug, Clone, Copy, Default)]
pub struct WindowOptions {
    /// In physical pixels. The default follows the screen's scale factor.
    pub size: Option<UVec2>,
    pub fullscreen: bool,
    pub fps: Option<u32>,
    pub quality: Option<Quality>,
}

pub fn run(opening: Opening, options: WindowOptions) -> Result<(), HostError> {
    let mut app = app(opening, options, default())?;
    app.insert_resource(Stable::kept_in(folders::evolution_file()));
    app.insert_resource(FrameCap(options.fps.unwrap_or(DEFAULT_FPS))).add_plugins(frames::plugin);
    finish(app)
}

/// The app for a window, before anything paces its frames.
pub(super) fn app(opening: Opening, options: WindowOptions, window: Window) -> Result<App, HostError> {
    display::check()?;
    let adapter = Adapter::find()?;
    let size = options.size.unwrap_or(DEFAULT_SIZE);
    adapter.check_size(size)?;
    let window = Window {
        title: "Fiddlehead".into(),
        name: Some("fiddlehead".into()),
        resolution: WindowResolution::new(size.x, size.y),
        mode: if options.fullscreen { FULLSCREEN } else { WindowMode::Windowed },
        ..window
    };
    let mut app = engine::start_windowed(
        engine::plugins().set(WindowPlugin { primary_window: Some(window), ..default() }),
    )?;
    app.insert_resource(opening)
        .insert_resource(Effort::live(options.quality.unwrap_or(adapter.quality())))
        .add_plugins(ShowPlugin)
        .add_systems(Update, (name_the_scene.run_if(state_changed::<SceneId>), toggle_fullscreen));
    if let Some(size) = options.size.filter(|_| !options.fullscreen) {
        // Bevy has taken the size as logical pixels.
        app.add_systems(Startup, move |mut window: Single<&mut Window>| {
            window.resolution.set_physical_resolution(size.x, size.y)
        });
    }
    Ok(app)
}

pub(super) fn finish(mut app: App) -> Result<(), HostError> {
    engine::run_systems_in_line(&mut app);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err(HostError::Graphics("the window could not be drawn".into())),
    }
}

/// Borderless, because exclusive fullscreen panics where there is no primary monitor.
const FULLSCREEN: WindowMode = WindowMode::BorderlessFullscreen(MonitorSelection::Current);

fn name_the_scene(scene: Res<State<SceneId>>, mut window: Single<&mut Window, With<PrimaryWindow>>) {
    window.title = format!("Fiddlehead: {}", scene.get().0);
}

fn toggle_fullscreen(
    mut actions: MessageReader<Action>,
    mut window: Single<&mut Window, With<PrimaryWindow>>,
) {
    for _ in actions.read().filter(|action| **action == Action::ToggleFullscreen) {
        window.mode = if window.mode == WindowMode::Windowed { FULLSCREEN } else { WindowMode::Windowed };
    }
}
