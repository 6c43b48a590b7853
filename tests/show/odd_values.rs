//! The public API, given empty, huge and non-finite values.

use std::{sync::Arc, time::Duration};

use bevy::{math::DVec2, prelude::*, time::TimeUpdateStrategy};
use fiddlehead::{
    AddScene, Angles, Blend, Bounds, ColourRamp, Curve, Figure, Ifs, Map, Nib, Pen, Placement, RadialGrowth,
    Scene, Seed, SettingError, Setup, SmoothFraming, Stage, Stamp, StampShape, Timeline,
    draw::{RenderMode, Renderer},
    formats::RendererChoice,
    hosts::offscreen::headless,
    show::{FramePacing, Playlist, SceneRegistry, StartConfig},
};
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

use super::rounds;
use crate::scenes;

const ODD: [f64; 11] =
    [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, f64::MIN, 1e30, -1e18, 1e-300, 0.0, -1.0, 7e4];

fn number(rng: &mut ChaCha8Rng) -> f64 {
    if rng.random_bool(0.25) { *ODD.choose(rng).unwrap() } else { rng.random_range(-40.0..40.0) }
}

fn point(rng: &mut ChaCha8Rng) -> DVec2 {
    DVec2::new(number(rng), number(rng))
}

fn stamp_anything(pen: &mut Pen, rng: &mut ChaCha8Rng) {
    let growth = RadialGrowth { progress: number(rng), lag_per_pixel: number(rng), max_lag: number(rng) };
    let shape = match rng.random_range(0..4) {
        0 => StampShape::Path { width: number(rng) },
        1 => StampShape::Discs { radius: number(rng) },
        2 => StampShape::Squares { side: number(rng), growth },
        _ => StampShape::Polygons { corners: (0..rng.random_range(0..5)).map(|_| point(rng)).collect() },
    };
    let points = (0..rng.random_range(0..4)).map(|_| (point(rng), number(rng) as f32)).collect();
    let ramp = ColourRamp::sampled(rng.random_range(0..3), |tone| pen.palette.at(tone));
    let placement = Placement {
        at: point(rng),
        turn: point(rng),
        tone: number(rng) as f32,
        tone_scale: number(rng) as f32,
    };
    pen.stamp(&Arc::new(Stamp { shape, points, ramp }), placement);
}

fn scribble(pen: &mut Pen, mut rng: ChaCha8Rng) {
    let rng = &mut rng;
    for _ in 0..30 {
        let colour = pen.palette.at(number(rng) as f32).with_alpha(number(rng) as f32);
        match rng.random_range(0..8) {
            3 => pen.rectangle(Bounds { min: point(rng), max: point(rng) }, colour),
            4 => stamp_anything(pen, rng),
            0 => pen.disc(point(rng), number(rng), colour),
            1 => pen.square(point(rng), number(rng), colour),
            2 => pen.polygon(&(0..rng.random_range(0..6)).map(|_| (point(rng), colour)).collect::<Vec<_>>()),
            _ => pen.line_to(Nib { at: point(rng), width: number(rng), colour }),
        }
    }
}

#[derive(Component)]
struct Odd {
    rng: ChaCha8Rng,
    timeline: Timeline,
}

impl Scene for Odd {
    const NAME: &'static str = "odd";
    const TITLE: &'static str = "";
    const RULE: &'static str = "";
    const PALETTES: &'static [&'static str] = &[];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        let rng = setup.rng();
        let finished = number(rng);
        let end = number(rng);
        let timeline =
            if rng.random() { Timeline::resting_from(finished) } else { Timeline::moving(finished, end) };
        Ok(Self { rng: rng.clone(), timeline })
    }

    fn timeline(&self) -> Timeline {
        self.timeline
    }
}

fn draw_anything(mut odd: Single<&mut Odd>, mut stage: Stage) {
    let rng = &mut odd.rng;
    let bounds = Bounds::around((0..rng.random_range(0..3)).map(|_| point(rng)));
    let stage = stage.framed(SmoothFraming::default().frame(number(rng), |_| bounds));
    let stream = ChaCha8Rng::seed_from_u64(rng.random());
    let blend = *[Blend::Add, Blend::Cover, Blend::CoverMany].choose(rng).unwrap();
    stage.draw(Figure::marks(number(rng).to_bits(), blend, move |pen| scribble(pen, stream.clone())));
}

fn app_touring<M>(
    choice: RendererChoice,
    systems: impl IntoScheduleConfigs<bevy::ecs::system::ScheduleSystem, M>,
) -> App {
    let mut app = headless::app(
        scenes(),
        StartConfig::tour(Playlist::default(), Seed(1)),
        UVec2::new(64, 48),
        RenderMode::Exact,
    );
    app.add_scene::<Odd, _>(systems);
    let items = vec![app.world().resource::<SceneRegistry>().find(Odd::NAME).unwrap().into()];
    app.insert_resource(StartConfig::tour(Playlist { items, ..default() }, Seed(1)))
        .insert_resource(Renderer::new(choice))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(140)));
    app
}

#[test]
fn a_scene_may_draw_and_frame_anything() {
    for choice in [RendererChoice::Cpu, RendererChoice::Gpu] {
        let mut app = app_touring(choice, draw_anything);
        for _ in 0..rounds(1_500) {
            app.update();
            assert!(app.world().resource::<Renderer>().is_finished());
        }
    }
}

#[test]
fn a_key_and_a_frame_that_are_no_numbers_let_the_show_sleep() {
    let draw = |mut stage: Stage| {
        stage
            .framed(Bounds::around([]))
            .draw(Figure::marks(f64::NAN.to_bits(), Blend::Add, |pen| pen.polygon(&[])));
    };
    let mut app = app_touring(RendererChoice::Cpu, draw);
    app.insert_resource(RenderMode::default());
    app.world_mut().resource_mut::<fiddlehead::show::time::clock::ShowClock>().is_paused = true;
    let is_asleep = |_| {
        std::thread::sleep(Duration::from_millis(2));
        app.update();
        app.world().resource::<FramePacing>().next_frame().is_none()
    };
    assert!((0..10_000).any(is_asleep));
}

#[test]
fn the_mathematics_takes_any_numbers() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..rounds(150) {
        let degrees: Vec<_> = (0..rng.random_range(0..4)).map(|_| number(rng)).collect();
        if let Ok(angles) = Angles::new(degrees) {
            assert!(Curve::new(&angles).vertices(4).iter().all(|vertex| vertex.is_finite()));
        }
        let maps: Vec<_> = (0..rng.random_range(0..4))
            .map(|_| Map::from_row([(); 7].map(|()| number(rng) / 40.0)))
            .collect();
        let Ok(ifs) = Ifs::new(&maps) else { continue };
        let area = Bounds { min: point(rng), max: point(rng) };
        let points = rng.random_range(0..3) * 300;
        let size = UVec2::new(rng.random_range(0..4), rng.random_range(0..4));
        let counts = ifs.histogram(rng, points, area, size);
        assert!(counts.len() == size.element_product() as usize && counts.iter().sum::<u64>() <= points);
        let range = rng.random_range(0..9)..rng.random_range(0..9);
        let mut played = 0;
        ifs.play(rng, range.clone(), |_, _| played += 1);
        assert_eq!(played, range.count());
    }
}
