//! A kind of figure from outside the engine, which needs the adapter and has no twin on the CPU.

use std::{sync::Arc, time::Duration};

use bevy::prelude::*;
use fiddlehead::{
    Scene, Seed,
    draw::{
        DensityUpdate, Drawing, FigureKind, Job, Needs, PaintOrder, Painter, PainterSlot, PictureKey,
        RenderMode,
        gpu::device::pipelines::{Raster, module},
        textures::PICTURE_FORMAT,
    },
    formats::{Picture, RendererChoice, Transition},
    hosts::{Offscreen, SceneSet, offscreen::replay, plugin::gallery_pictures},
    prelude::*,
    show::{Moment, MomentSource, PictureRequest, Playlist, SceneChange, StartConfig, gallery::catalogue},
};

use super::{SIZE, Shot};

const SHADER: &str = "
    @vertex fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
        return vec4f(array(vec2f(-1, -1), vec2f(1, -1), vec2f(0, 1))[index], 0, 1);
    }
    @fragment fn fragment() -> @location(0) vec4f { return vec4f(1, 0, 0, 1); }";

/// A red triangle over half of the stage. It is its own scene too.
#[derive(Component)]
struct Wedge;

#[derive(Default)]
struct WedgePainter(Option<PictureKey>);

impl Painter for WedgePainter {
    fn is_finished(&self) -> bool {
        true
    }
}

impl FigureKind for Wedge {
    fn needs(&self) -> Needs {
        Needs::Adapter
    }

    fn paint(self: Arc<Self>, painter: &mut PainterSlot, order: &mut PaintOrder) -> DensityUpdate {
        if painter.get::<WedgePainter>().0.replace(order.key) == Some(order.key) {
            return default();
        }
        order.queue(vec![Job::own(order.request.lens, None, |encoder, picture| {
            let pipeline = Raster::new(&module(encoder.device, SHADER), "fragment", PICTURE_FORMAT)
                .pipeline(encoder.device);
            let mut pass = encoder.render_pass(picture, true);
            pass.set_pipeline(&pipeline);
            pass.draw(0..3, 0..1);
        })])
    }

    fn outline(&self) -> Option<Drawing> {
        Some(Arc::new(|pen| pen.disc(DVec2::ZERO, pen.lens.scale() / 4.0, LinearRgba::RED)))
    }
}

impl Scene for Wedge {
    const NAME: &'static str = "wedge";
    const TITLE: &'static str = "Wedge";
    const RULE: &'static str = "";

    fn prepare(_: &mut Setup) -> Result<Self, SettingError> {
        Ok(Self)
    }

    fn timeline(&self) -> Timeline {
        Timeline::resting_from(0.0)
    }
}

fn scenes() -> SceneSet {
    let draw = |mut stage: Stage| stage.framed(Bounds::centred(DVec2::ONE)).draw(Figure::new((), Wedge));
    SceneSet::new(move |app| _ = app.add_plugins(fiddlehead::scenes::plugin).add_scene::<Wedge, _>(draw))
}

fn start_config() -> StartConfig {
    let registry = scenes().registry();
    StartConfig {
        first: registry.index_of("wedge").ok(),
        time: Some(1.0),
        ..StartConfig::tour(Playlist::of_all(&registry), Seed(1))
    }
}

fn red_share(picture: &Picture) -> f64 {
    let is_red = |&&[red, green, blue]: &&[u8; 3]| red > 200 && green.max(blue) < 60;
    picture.pixels.iter().filter(is_red).count() as f64 / picture.pixels.len() as f64
}

#[test]
fn it_shows_in_a_file_a_live_show_a_saved_picture_and_the_gallery_though_the_cpu_was_chosen() {
    let mut pictures = Vec::new();
    for mode in [RenderMode::Exact, super::LOW] {
        let mut show =
            Offscreen::start(scenes(), start_config(), SIZE, |app, _| _ = app.insert_resource(mode)).unwrap();
        show.step(Duration::from_secs(2)).unwrap();
        let frames = show.app.world_mut().run_system_cached(|source: MomentSource| source.frames()).unwrap();
        pictures.push(show.capture().unwrap());
        pictures.push(bevy::tasks::block_on(replay::render(frames, SIZE, RendererChoice::Cpu)).unwrap());
    }
    let orders = gallery_pictures::painter(scenes()).start();
    let figure = catalogue::named("Wedge".into(), &scenes().registry().find("wedge").unwrap().into());
    orders.want([PictureRequest { figure: Arc::new(figure), size: UVec2::new(96, 72) }].into_iter());
    let wait = || {
        assert!(!orders.has_stopped());
        std::thread::sleep(Duration::from_millis(2));
        orders.receive()
    };
    pictures.push(std::iter::repeat_with(wait).flatten().next().unwrap().1.unwrap());
    assert!(pictures.iter().all(|picture| (red_share(picture) - 0.5).abs() < 0.01));
}

#[test]
fn the_points_of_a_transition_fly_to_its_outline() {
    let carpet = Offscreen::start(scenes(), Shot::of("carpet", 30.0).start_config(), SIZE, |_, _| {})
        .unwrap()
        .moment();
    // The points have nearly arrived, and the wedge itself does not show yet.
    let fade =
        SceneChange { presence: 0.68, transition: Transition::Points, outgoing: Vec::from_iter(carpet) };
    let moment = Moment { fade, ..Moment::at_start(start_config().first_config()) };
    let picture = Offscreen::start(scenes(), StartConfig::from_moment(&moment, default()), SIZE, |_, _| {})
        .unwrap()
        .capture()
        .unwrap();
    let reddish = (0..).zip(&picture.pixels).filter(|(_, [red, green, _])| *red > green.saturating_add(60));
    let from_middle = |(index, _): (u32, _)| {
        (UVec2::new(index % SIZE.x, index / SIZE.x).as_vec2() - SIZE.as_vec2() / 2.0).length()
    };
    let distances: Vec<_> = reddish.map(from_middle).collect();
    assert!(
        distances.len() > 3_000 && distances.iter().all(|&distance| distance < 0.45 * SIZE.y as f32),
        "{}",
        distances.len()
    );
}
