//! Each kernel's samples a second on the GPU renderer, beside the CPU renderer's for the same picture.

use std::{
    fmt,
    time::{Duration, Instant},
};

use bevy::prelude::*;
use fiddlehead_draw::{DisplayList, RenderStats, Renderer, Viewpoint};
use fiddlehead_formats::RendererChoice;
use fiddlehead_show::{Playlist, SceneRegistry, Seed, StartConfig};
use serde::Serialize;

use super::report::{Machine, percentile};
use crate::{HostError, Offscreen, SceneSet, engine::memory};

const PAIRS: usize = 5;
/// Late enough for every figure to be finished.
const SHOW_TIME: f64 = 40.0;

/// A picture that one kernel draws.
pub struct KernelCase {
    pub kernel: &'static str,
    pub scene: &'static str,
    pub preset: Option<&'static str>,
    pub dives: bool,
}

#[derive(Debug, Serialize)]
pub struct KernelReport {
    #[serde(flatten)]
    machine: Machine,
    kernels: Vec<KernelRates>,
}

#[derive(Debug, Serialize)]
struct KernelRates {
    name: &'static str,
    cpu_samples_per_second: f64,
    gpu_samples_per_second: f64,
    /// The median of the GPU's rate against the CPU's in each pair.
    ratio: f64,
}

impl KernelCase {
    fn start_config(&self, registry: &SceneRegistry, seed: Seed) -> Result<StartConfig, HostError> {
        const SECONDS_INTO_DIVE: f64 = 10.0;

        let mut playlist = Playlist::of_all(registry);
        let index = registry.index_of(self.scene)?;
        if let Some(preset) = self.preset {
            registry[index].set(&mut playlist.items[index].settings, "preset", preset)?;
        }
        let viewpoint = Viewpoint { dive: self.dives.then_some(SHOW_TIME - SECONDS_INTO_DIVE), ..default() };
        Ok(StartConfig {
            first: Some(index),
            time: Some(SHOW_TIME),
            viewpoint,
            ..StartConfig::tour(playlist, seed)
        })
    }
}

/// Draws the full picture again, and takes off the time of a frame that draws nothing new. What is
/// left includes the exposure, the glow and any upload.
fn samples_per_second(show: &mut Offscreen) -> Result<f64, HostError> {
    show.app.world_mut().resource_mut::<DisplayList>().invalidate();
    let mut samples = 0;
    let mut frame = || {
        let started = Instant::now();
        show.step(Duration::ZERO)?;
        show.wait()?;
        samples += show.app.world().resource::<RenderStats>().samples;
        Ok::<_, HostError>(started.elapsed())
    };
    let drawing = frame()?;
    let idle = frame()?;
    Ok(samples as f64 / drawing.saturating_sub(idle).as_secs_f64().max(1e-6))
}

pub fn run(
    scenes: &SceneSet,
    cases: &[KernelCase],
    seed: Seed,
    size: UVec2,
) -> Result<KernelReport, HostError> {
    let mut kernels = Vec::new();
    let mut machine = Machine::default();
    for case in cases {
        let start_config = case.start_config(&scenes.registry(), seed)?;
        let start = |choice| {
            let mut show = Offscreen::start(scenes.clone(), start_config.clone(), size, |app, _| {
                _ = app.add_plugins(memory::plugin).insert_resource(Renderer::new(choice))
            })?;
            // Shaders compile in the first picture.
            samples_per_second(&mut show).map(|_| show)
        };
        let mut cpu = start(RendererChoice::Cpu)?;
        let mut gpu = start(RendererChoice::Gpu)?;
        let pair = |_| Ok((samples_per_second(&mut cpu)?, samples_per_second(&mut gpu)?));
        let pairs: Vec<_> = (0..PAIRS).map(pair).collect::<Result<_, HostError>>()?;
        let median = |value: fn(&(f64, f64)) -> f64| percentile(pairs.iter().map(value), 0.5);
        kernels.push(KernelRates {
            name: case.kernel,
            cpu_samples_per_second: median(|pair| pair.0),
            gpu_samples_per_second: median(|pair| pair.1),
            ratio: median(|pair| pair.1 / pair.0),
        });
        machine = Machine::new(gpu.app.world().resource(), size, "offscreen");
    }
    Ok(KernelReport { machine, kernels })
}

impl fmt::Display for KernelReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n\nmillion samples a second   CPU renderer   GPU renderer    ratio", self.machine)?;
        self.kernels.iter().try_for_each(
            |KernelRates { name, cpu_samples_per_second, gpu_samples_per_second, ratio }| {
                let cpu = cpu_samples_per_second / 1e6;
                let gpu = gpu_samples_per_second / 1e6;
                writeln!(f, "{name:<24} {cpu:>14.1} {gpu:>14.1} {ratio:>7.2}x")
            },
        )
    }
}
