//! `ShowPlugin` and the API for scenes, as another crate sees them.

// Compiled here as outside code, these scenes can use nothing that is not public.
#[path = "../../src/scenes/carpet/mod.rs"]
mod carpet;
#[path = "../../src/scenes/dragon/mod.rs"]
mod dragon;
#[path = "../../src/scenes/fern/mod.rs"]
mod fern;

use std::{
    env,
    sync::{Arc, mpsc},
    time::Duration,
};

use bevy::{
    input::{
        ButtonState,
        keyboard::{Key, KeyboardInput},
    },
    log::LogPlugin,
    prelude::*,
    render::{
        RenderPlugin,
        gpu_readback::{Readback, ReadbackComplete},
        pipelined_rendering::PipelinedRenderingPlugin,
        render_resource::TextureUsages,
    },
    time::TimeUpdateStrategy,
    winit::WinitPlugin,
};
use bevy_egui::{EguiInput, EguiPlugin, EguiPreUpdateSet, PrimaryEguiContext, egui};
use fiddlehead::{Curve, Palette, SaveFormat, Scene, Seed, prelude::*};

use crate::sandbox::{Picture, Sandbox, succeed};

const SIZE: UVec2 = UVec2::new(320, 180);
const FRAME: Duration = Duration::from_millis(125);

/// An app whose window is never opened.
struct HostApp(App);

impl HostApp {
    fn start(show: ShowPlugin, extend: impl FnOnce(&mut App)) -> Self {
        let window = Window { resolution: SIZE.into(), ..default() };
        let plugins = DefaultPlugins
            .set(WindowPlugin { primary_window: Some(window), ..default() })
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
            .disable::<LogPlugin>()
            .disable::<WinitPlugin>()
            .disable::<PipelinedRenderingPlugin>();
        let mut app = App::new();
        app.add_plugins((plugins, show.with_seed(1)))
            .insert_resource(TimeUpdateStrategy::ManualDuration(FRAME));
        extend(&mut app);
        app.finish();
        app.cleanup();
        app.update();
        Self(app)
    }

    fn send(&mut self, action: ShowAction) {
        self.0.world_mut().write_message(action);
        self.0.update();
    }

    fn press(&mut self, key_code: KeyCode, logical_key: Key) {
        let world = self.0.world_mut();
        let window = world.query_filtered::<Entity, With<Window>>().single(world).unwrap();
        world.write_message(KeyboardInput {
            key_code,
            logical_key,
            state: ButtonState::Pressed,
            text: None,
            repeat: false,
            window,
        });
        self.0.update();
    }

    fn scene(&self) -> &'static str {
        self.0.world().resource::<State<SceneId>>().0
    }

    fn run_until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) {
        let is_so = |_| {
            std::thread::sleep(Duration::from_millis(5));
            self.0.update();
            holds(self)
        };
        assert!((0..6_000).any(is_so), "gave up waiting for {what}");
    }

    /// Runs until the show's image is `expected`.
    fn wait_for_picture(&mut self, what: &str, expected: &Picture) {
        let (sender, pictures) = mpsc::channel();
        let size = expected.size;
        let image = self.0.world().resource::<ShowImage>().handle();
        let mut images = self.0.world_mut().resource_mut::<Assets<Image>>();
        images.get_mut(&image).unwrap().texture_descriptor.usage |= TextureUsages::COPY_SRC;
        self.0.world_mut().spawn(Readback::texture(image)).observe(move |read: On<ReadbackComplete>| {
            let pixels = read.data.chunks(4).map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect();
            _ = sender.send(Picture { size, pixels });
        });
        self.run_until(what, |_| pictures.try_iter().any(|picture| picture == *expected));
    }
}

#[test]
fn copies_of_three_scenes_draw_into_an_image_what_the_program_renders() {
    let add_copies = |app: &mut App| _ = app.add_plugins((fern::plugin, dragon::plugin, carpet::plugin));
    let sandbox = Sandbox::new();
    for scene in ["fern", "dragon", "carpet"] {
        let show = ShowPlugin::default().starting_on(scene).without_motion().drawing_into_image(SIZE);
        let mut app = HostApp::start(show, add_copies);
        app.send(ShowAction::SetSpeed(8.0));
        app.wait_for_picture(scene, &sandbox.picture(&format!("{scene} --seed 1 --size 320x180")));
    }
}

/// A limit curve that takes the name of a built-in scene.
#[derive(Component)]
struct Levy(Arc<Curve>);

impl Scene for Levy {
    const NAME: &'static str = "swarm";
    const TITLE: &'static str = "Lévy";
    const RULE: &'static str = "";

    fn prepare(_: &mut Setup) -> Result<Self, SettingError> {
        Ok(Self(Arc::new(Curve::new(&"45".parse().unwrap()))))
    }

    fn timeline(&self) -> Timeline {
        Timeline::resting_from(0.0).with_dive_if(true)
    }
}

const LEVY_BOUNDS: Bounds = Bounds { min: DVec2::new(-0.5, -0.25), max: DVec2::new(1.5, 1.0) };

fn add_levy(app: &mut App) {
    app.add_scene::<Levy, _>(|levy: Single<&Levy>, mut stage: Stage| {
        let (stage, roots) = stage.framed(LEVY_BOUNDS).follow_dive(&*levy.0, [levy.0.root()]);
        stage.draw(Figure::limit_curve((), &levy.0, roots));
    });
}

/// Saving goes to the user's pictures folder, so the test runs itself again with another home.
#[test]
fn an_outside_scene_is_saved_under_a_bare_plugin_as_it_is_shown() {
    const IS_SANDBOXED: &str = "FIDDLEHEAD_TEST_IS_SANDBOXED";
    if env::var_os(IS_SANDBOXED).is_none() {
        let sandbox = Sandbox::new();
        let mut this_test = sandbox.tool(env::current_exe().unwrap().to_str().unwrap());
        succeed(this_test.arg("an_outside_scene_is_saved").env(IS_SANDBOXED, "1"));
        let saved = Picture::read(&sandbox.path("Pictures/fiddlehead-swarm-1.png"));
        return assert!((0.02..0.5).contains(&saved.lit_share()), "{}", saved.lit_share());
    }
    let mut app =
        HostApp::start(ShowPlugin::default().starting_on("swarm").drawing_into_image(SIZE), add_levy);
    app.send(ShowAction::Save(SaveFormat::Picture));
    let path = std::path::Path::new("Pictures/fiddlehead-swarm-1.png");
    app.run_until("a saved picture", |_| path.exists());
    app.wait_for_picture("the saved picture", &Picture::read(path));
}

#[test]
fn messages_steer_the_show_and_tell_of_each_scene() {
    let mut app = HostApp::start(ShowPlugin::default().without_ui(), add_levy);
    let changes = |app: &mut HostApp| -> Vec<_> {
        let mut messages = app.0.world_mut().resource_mut::<Messages<SceneChanged>>();
        messages.drain().map(|change| (change.scene.0, change.title, change.seed)).collect()
    };
    assert_eq!(changes(&mut app), [("fern", "Barnsley fern".into(), Seed(1))]);

    app.send(ShowAction::SetSeed(Seed(9)));
    app.send(ShowAction::ChooseScene(SceneId("swarm")));
    assert_eq!(changes(&mut app), [("swarm", "Lévy".into(), Seed(9))]);

    for refused in [
        ShowAction::ChooseScene(SceneId("nothing")),
        ShowAction::ChooseItem(99),
        ShowAction::PinSetting("nothing", Some("1".into())),
        ShowAction::SetSpeed(f64::NAN),
    ] {
        app.send(refused);
        assert_eq!((app.scene(), changes(&mut app)), ("swarm", Vec::new()));
    }

    app.send(ShowAction::SetTouring(true));
    app.send(ShowAction::SetPaused(true));
    (0..100).for_each(|_| app.0.update());
    assert_eq!(app.scene(), "swarm");
    app.send(ShowAction::SetPaused(false));
    app.run_until("the tour to move on", |app| app.scene() != "swarm");

    changes(&mut app);
    app.0.world_mut().resource_mut::<NextState<SceneId>>().set(SceneId("carpet"));
    app.0.update();
    assert_eq!((app.scene(), changes(&mut app).len()), ("carpet", 1));
}

#[test]
fn keys_quitting_and_the_clear_colour_are_taken_unless_turned_off() {
    let paper = Palette::named("paper").unwrap();
    let plain = ShowPlugin::default;
    // Whether the 2 key chooses the dragon, Q or Esc quits, and `ClearColor` changes.
    for (show, expected) in [
        (plain(), [true, true, true]),
        (plain().without_ui(), [true, true, true]),
        (plain().without_keys(), [false, false, true]),
        (plain().without_quitting(), [true, false, true]),
        (plain().without_clear_colour(), [true, true, false]),
        (plain().drawing_into_image(SIZE), [true, true, false]),
    ] {
        let mut app = HostApp::start(show.clone(), |app| _ = app.insert_resource(ClearColor(Color::BLACK)));
        app.send(ShowAction::PinPalette(Some(paper.clone())));
        let is_cleared = app.0.world().resource::<ClearColor>().0.to_linear() == paper.ground();
        app.press(KeyCode::Digit2, Key::Character("2".into()));
        for (code, key) in [(KeyCode::KeyQ, Key::Character("q".into())), (KeyCode::Escape, Key::Escape)] {
            app.press(code, key);
            let has_quit = app.0.world_mut().resource_mut::<Messages<AppExit>>().drain().count() > 0;
            assert_eq!([app.scene() == "dragon", has_quit, is_cleared], expected, "{code:?} in {show:?}");
        }
    }
}

#[test]
fn an_apps_own_egui_gets_its_keys_and_its_camera() {
    #[derive(Resource, Default)]
    struct SawKey(bool);
    let watch = |inputs: Query<&EguiInput>, mut saw_key: ResMut<SawKey>| {
        saw_key.0 |= inputs
            .iter()
            .flat_map(|input| &input.events)
            .any(|event| matches!(event, egui::Event::Key { .. }));
    };
    let plain = ShowPlugin::default;
    for (show, expected) in
        [(plain(), false), (plain().without_keys(), true), (plain().drawing_into_image(SIZE), true)]
    {
        let mut app = HostApp::start(show, |app| {
            if !app.is_plugin_added::<EguiPlugin>() {
                app.add_plugins(EguiPlugin::default())
                    .add_systems(Startup, |mut commands: Commands| _ = commands.spawn(Camera2d));
            }
            app.init_resource::<SawKey>()
                .add_systems(PreUpdate, watch.after(ShowSystems::Control).after(EguiPreUpdateSet::BeginPass));
        });
        (0..3).for_each(|_| app.0.update());
        app.press(KeyCode::Tab, Key::Tab);
        assert_eq!(app.0.world().resource::<SawKey>().0, expected);
        let world = app.0.world_mut();
        assert_eq!(
            world.query_filtered::<&Camera, With<PrimaryEguiContext>>().single(world).unwrap().order,
            0
        );
    }
}
