//! The show in an ordinary window.

use std::path::PathBuf;

use bevy::{
    prelude::*,
    window::{MonitorSelection, PrimaryWindow, WindowMode, WindowResolution},
};

use super::{
    HostError,
    adapter::Adapter,
    engine,
    errors::RenderErrors,
    files,
    frames::{self, DefaultFrameCap},
    plugin::ShowPlugin,
};
use crate::{
    draw::{
        quality::{Quality, RenderMode},
        renderer::Renderer,
    },
    formats::folders,
    scenes::evolve::store::EvolutionStore,
    show::{
        action::ShowAction, notices::Notices, playback::start_config::StartConfig,
        preferences::ActivePreferences, scene::SceneId,
    },
};

pub const DEFAULT_SIZE: UVec2 = UVec2::new(1280, 720);
const FRAME_CAP: u32 = 60;
/// Borderless, because exclusive fullscreen panics where there is no primary monitor. An index that names
/// no monitor leaves the choice to the window system; `Current` does the same, but warns of it.
const FULLSCREEN: WindowMode = WindowMode::BorderlessFullscreen(MonitorSelection::Index(usize::MAX));

/// All that a host needs to start a live show.
pub struct Launch {
    pub start_config: StartConfig,
    pub preferences: ActivePreferences,
    /// What went wrong on the way here without stopping the show.
    pub notices: Notices,
    pub store: EvolutionStore,
    /// Files to read again whenever they are saved.
    pub files: Vec<PathBuf>,
    /// In physical pixels. The default follows the screen's scale factor.
    pub size: Option<UVec2>,
    pub is_fullscreen: bool,
    pub quality: Option<Quality>,
}

impl Launch {
    /// A show that owes nothing to the user's files.
    pub fn new(start_config: StartConfig) -> Self {
        Self {
            start_config,
            preferences: default(),
            notices: default(),
            store: default(),
            files: Vec::new(),
            size: None,
            is_fullscreen: false,
            quality: None,
        }
    }

    pub fn with_saved_evolution(self) -> Self {
        Self { store: EvolutionStore::load(folders::evolution_file()), ..self }
    }

    pub(super) fn renderer(&self) -> Renderer {
        Renderer::new(self.preferences.values.renderer.unwrap_or_default())
    }

    pub(super) fn add_show_to(self, app: &mut App, render_mode: RenderMode) {
        app.insert_resource(self.renderer())
            .insert_resource(self.start_config)
            .insert_resource(self.preferences)
            .insert_resource(self.notices)
            .insert_resource(self.store)
            .insert_resource(render_mode)
            .add_plugins(ShowPlugin::default())
            .add_systems(Update, show_scene_in_title.run_if(state_changed::<SceneId>));
    }
}

pub fn run(launch: Launch) -> Result<(), HostError> {
    let open_files = launch.files.clone();
    let mut app = app(launch, default())?;
    files::watch(&mut app, open_files);
    app.insert_resource(DefaultFrameCap { on_cpu: Some(FRAME_CAP), on_gpu: None })
        .add_plugins(frames::plugin)
        .add_systems(Update, toggle_fullscreen);
    finish(app)
}

/// The app for a window, before anything paces its frames.
pub(super) fn app(launch: Launch, window: Window) -> Result<App, HostError> {
    let adapter = Adapter::for_window()?;
    let size = launch.size.unwrap_or(DEFAULT_SIZE);
    adapter.check_size(size)?;
    let window = Window {
        title: "Fiddlehead".into(),
        name: Some("fiddlehead".into()),
        resolution: WindowResolution::new(size.x, size.y),
        mode: if launch.is_fullscreen { FULLSCREEN } else { WindowMode::Windowed },
        ..window
    };
    let mut app = engine::start_windowed(
        engine::plugins(&adapter).set(WindowPlugin { primary_window: Some(window), ..default() }),
    )?;
    if launch.size.is_some() && !launch.is_fullscreen {
        // Bevy has taken the size as logical pixels.
        app.add_systems(Startup, move |mut window: Single<&mut Window>| {
            window.resolution.set_physical_resolution(size.x, size.y)
        });
    }
    let render_mode = RenderMode::live(launch.quality.unwrap_or(adapter.quality()));
    launch.add_show_to(&mut app, render_mode);
    Ok(app)
}

pub(super) fn finish(mut app: App) -> Result<(), HostError> {
    engine::use_single_threaded_executors(&mut app);
    let errors = RenderErrors::of(&app);
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => Err(errors.cause()),
    }
}

fn show_scene_in_title(scene: Res<State<SceneId>>, mut windows: Query<&mut Window>) {
    for mut window in &mut windows {
        window.title = format!("Fiddlehead: {}", scene.get().0);
    }
}

fn toggle_fullscreen(
    mut actions: MessageReader<ShowAction>,
    mut window: Single<&mut Window, With<PrimaryWindow>>,
) {
    for _ in actions.read().filter(|action| **action == ShowAction::ToggleFullscreen) {
        window.mode = if window.mode == WindowMode::Windowed { FULLSCREEN } else { WindowMode::Windowed };
    }
}
