//! The show as a plugin for any Bevy app.

pub mod gallery_pictures;
pub mod image_target;
mod saving;
pub mod window_target;

use std::marker::PhantomData;

use bevy::prelude::*;
use bevy_egui::{EguiGlobalSettings, PrimaryEguiContext};
use fiddlehead_formats::printable;
use fiddlehead_show::{
    InputOptions, Motion, NoticeKind, Notices, OwnClearColour, Playlist, SceneRegistry, Seed, ShowAction,
    StageCamera, StartConfig, notices::Notice,
};
use fiddlehead_ui::Overlays;

use crate::{SceneSet, scene_set::declaration_problems};

/// The whole show in a Bevy app. `Scenes` is the plugin that adds the scenes which it has from the start.
#[derive(Debug, Clone)]
#[warn(missing_docs)]
pub struct ShowPlugin<Scenes> {
    plugin: PhantomData<Scenes>,
    scenes: SceneSet,
    first_scene: Option<String>,
    seed: Option<Seed>,
    motion: Motion,
    input: InputOptions,
    has_ui: bool,
    sets_clear_colour: bool,
    image_size: Option<UVec2>,
}

impl<Scenes: Plugin + Default> Default for ShowPlugin<Scenes> {
    fn default() -> Self {
        Self::with_scene_set(SceneSet::new(|app| _ = app.add_plugins(Scenes::default())))
    }
}

#[warn(missing_docs)]
impl<Scenes> ShowPlugin<Scenes> {
    pub(crate) fn with_scene_set(scenes: SceneSet) -> Self {
        Self {
            plugin: PhantomData,
            scenes,
            first_scene: None,
            seed: None,
            motion: default(),
            input: default(),
            has_ui: true,
            sets_clear_colour: true,
            image_size: None,
        }
    }

    pub(crate) fn with_input(self, input: InputOptions) -> Self {
        Self { input, ..self }
    }

    /// Opens on the scene of this name and stays there, instead of starting the tour.
    #[must_use]
    pub fn starting_on(self, scene: impl Into<String>) -> Self {
        Self { first_scene: Some(scene.into()), ..self }
    }

    /// Makes the show the same on every run.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed: Some(Seed(seed)), ..self }
    }

    /// Lets finished figures rest, as `motion=false` does.
    #[must_use]
    pub fn without_motion(self) -> Self {
        Self { motion: Motion::Off, ..self }
    }

    /// Ignores the keyboard, and leaves all keys to egui.
    #[must_use]
    pub fn without_keys(mut self) -> Self {
        self.input.keys = false;
        self
    }

    /// Ignores the wheel, dragging and touch.
    #[must_use]
    pub fn without_pointer(mut self) -> Self {
        self.input.pointer = false;
        self
    }

    /// Never ends the app. Q and Esc still send their [`ShowAction`].
    #[must_use]
    pub fn without_quitting(mut self) -> Self {
        self.input.quitting = false;
        self
    }

    /// Shows no captions, panel, gallery, time bar, rule, help or voting buttons, and neither adds nor touches `bevy_egui`. Notices go to the log.
    #[must_use]
    pub fn without_ui(self) -> Self {
        Self { has_ui: false, ..self }
    }

    /// Leaves the `ClearColor` resource alone. The show's camera clears to the palette's ground by itself.
    #[must_use]
    pub fn without_clear_colour(self) -> Self {
        Self { sets_clear_colour: false, ..self }
    }

    /// Draws into an image instead of the window; the [`ShowImage`](crate::plugin::image_target::ShowImage) resource has its handle.
    /// Each side is clamped to between 16 and 8192 pixels.
    ///
    /// The show then has no UI, ignores the pointer and leaves `ClearColor` alone. It still reads keys, unless
    /// [`without_keys`](Self::without_keys) is used too.
    ///
    /// ```no_run
    /// use bevy::prelude::*;
    /// use fiddlehead::prelude::*;
    ///
    /// let painting = ShowPlugin::default().drawing_into_image(UVec2::new(640, 480)).without_keys();
    /// App::new().add_plugins((DefaultPlugins, painting)).add_systems(Startup, hang).run();
    ///
    /// fn hang(mut commands: Commands, image: Res<ShowImage>) {
    ///     commands.spawn(Camera2d);
    ///     commands.spawn(Sprite::from_image(image.handle()));
    /// }
    /// ```
    #[must_use]
    pub fn drawing_into_image(self, size: UVec2) -> Self {
        Self { image_size: Some(size), ..self.without_ui().without_pointer().without_clear_colour() }
    }
}

impl<Scenes: Send + Sync + 'static> Plugin for ShowPlugin<Scenes> {
    fn build(&self, app: &mut App) {
        app.insert_resource(self.input).add_plugins((fiddlehead_show::plugin, saving::plugin));
        if self.has_ui {
            app.add_plugins(fiddlehead_ui::plugin)
                .insert_resource(gallery_pictures::painter(self.scenes.clone()));
            app.world_mut().resource_mut::<EguiGlobalSettings>().auto_create_primary_context = false;
        } else {
            app.add_systems(PostUpdate, log_notices);
        }
        if self.input.quitting {
            app.add_systems(Update, quit_on_request);
        }
        match self.image_size {
            Some(size) => image_target::add(app, size),
            None => {
                let Self { has_ui, sets_clear_colour, .. } = *self;
                app.add_plugins(window_target::plugin).add_systems(Startup, move |mut commands: Commands| {
                    commands
                        .spawn(StageCamera)
                        .insert_if(PrimaryEguiContext, || has_ui)
                        .insert_if(OwnClearColour, || !sets_clear_colour);
                });
            }
        }
        app.add_plugins(self.scenes.clone());
    }

    /// By now the app has added its own scenes too.
    fn finish(&self, app: &mut App) {
        if self.has_ui {
            fiddlehead_ui::finish(app);
        }
        if app.world().contains_resource::<StartConfig>() {
            return;
        }
        let registry = app.world().resource::<SceneRegistry>();
        declaration_problems(registry).iter().for_each(|problem| warn!("{problem}"));
        let scene = self
            .first_scene
            .as_ref()
            .and_then(|name| registry.index_of(name).inspect_err(|error| error!("{error}")).ok());
        let playlist = Playlist { motion: self.motion, ..Playlist::of_all(registry) };
        let tour = StartConfig::tour(playlist, self.seed.unwrap_or_else(Seed::random));
        app.insert_resource(StartConfig { first: scene, ..tour });
    }
}

/// The UI turns `Dismiss` into `Quit` when it has nothing to close.
fn quit_on_request(
    mut actions: MessageReader<ShowAction>,
    ui: Option<Res<Overlays>>,
    mut exit: MessageWriter<AppExit>,
) {
    for action in actions.read() {
        if *action == ShowAction::Quit || *action == ShowAction::Dismiss && ui.is_none() {
            exit.write(AppExit::Success);
        }
    }
}

fn log_notices(mut notices: ResMut<Notices>) {
    for Notice { text, kind, .. } in notices.take() {
        match kind {
            NoticeKind::Info => info!("{}", printable(&text)),
            NoticeKind::Warning => warn!("{}", printable(&text)),
        }
    }
}
