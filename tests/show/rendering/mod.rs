//! The live show on a real graphics adapter, offscreen and on a stepped clock.

mod fallback;
mod flames;
mod giving_way;
mod motion;
mod own_kind;
mod saving;
mod without_compute;

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead::{
    Palette, Seed,
    draw::{FrameBudget, Quality, RenderMode, Renderer, Viewpoint},
    formats::{Picture, RendererChoice},
    hosts::{HostError, Offscreen},
    show::{Playlist, ShowClock, StartConfig},
};

use crate::scenes;

const SIZE: UVec2 = UVec2::new(480, 270);
/// The least that a live show draws with.
const LOW: RenderMode = RenderMode::Live(FrameBudget::for_screensaver(Quality::Low));

/// A moment of a scene.
#[derive(Debug, Clone, Copy, Default)]
struct Shot {
    scene: &'static str,
    settings: &'static [(&'static str, &'static str)],
    palette: Option<&'static str>,
    dive: Option<f64>,
    time: f64,
}

impl Shot {
    fn of(scene: &'static str, time: f64) -> Self {
        Self { scene, time, ..default() }
    }

    fn with(self, settings: &'static [(&'static str, &'static str)]) -> Self {
        Self { settings, ..self }
    }

    /// Twenty seconds into a dive.
    fn diving(scene: &'static str) -> Self {
        Self { dive: Some(20.0), ..Self::of(scene, 40.3) }
    }

    fn start_config(self) -> StartConfig {
        let registry = scenes().registry();
        let mut playlist = Playlist::of_all(&registry);
        let index = registry.index_of(self.scene).unwrap();
        for (name, value) in self.settings {
            registry[index].set(&mut playlist.items[index].settings, name, value).unwrap();
        }
        playlist.palette = self.palette.and_then(Palette::named);
        let viewpoint = Viewpoint { dive: self.dive, ..default() };
        StartConfig {
            first: Some(index),
            time: Some(self.time),
            viewpoint,
            ..StartConfig::tour(playlist, Seed(1))
        }
    }
}

struct RenderedShow(Offscreen);

impl RenderedShow {
    fn start(
        shot: Shot,
        choice: RendererChoice,
        render_mode: RenderMode,
        extend: impl FnOnce(&mut App),
    ) -> Result<Self, HostError> {
        let configure = |app: &mut App, _: &_| {
            extend(app.insert_resource(Renderer::new(choice)).insert_resource(render_mode))
        };
        Offscreen::start(scenes(), shot.start_config(), SIZE, configure).map(Self)
    }

    fn open(shot: Shot, choice: RendererChoice, render_mode: RenderMode) -> Self {
        Self::start(shot, choice, render_mode, |_| {}).unwrap()
    }

    fn get<R: Resource>(&self) -> &R {
        self.0.app.world().resource()
    }

    fn step(&mut self, by: Duration) {
        self.0.step(by).unwrap();
        self.0.wait().unwrap();
    }

    fn next_frame(&mut self) -> Picture {
        self.step(Duration::from_secs(1) / 60);
        self.0.capture().unwrap()
    }

    fn run_until(&mut self, holds: impl Fn(&Self) -> bool) {
        let is_so = |_| {
            std::thread::sleep(Duration::from_millis(2));
            self.step(Duration::ZERO);
            holds(self)
        };
        assert!((0..20_000).any(is_so));
    }

    /// Pauses, and waits for the full picture.
    fn come_to_rest(&mut self) -> Picture {
        self.0.app.world_mut().resource_mut::<ShowClock>().is_paused = true;
        self.run_until(|show| show.get::<Renderer>().is_finished());
        self.0.capture().unwrap()
    }
}

/// The share of pixels that differ by more than the eye would forgive.
fn difference(a: &Picture, b: &Picture) -> f64 {
    let differs = |(a, b): &(&[u8; 3], &[u8; 3])| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 20);
    a.pixels.iter().zip(&b.pixels).filter(differs).count() as f64 / a.pixels.len() as f64
}
