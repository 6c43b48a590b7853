//! `check`: whether the show draws rightly on this machine, how fast, and what it will choose here.

mod choices;
mod pictures;
mod report;

use std::{
    fs,
    path::Path,
    thread,
    time::{Duration, Instant},
};

use bevy::prelude::*;
use fiddlehead_formats::RendererChoice;
use fiddlehead_show::StartConfig;
use indicatif::{ProgressBar, ProgressFinish};

use self::report::{CheckReport, SceneCheck};
use super::{StageHost, bench};
use crate::{HostError, Launch, Offscreen, SceneSet};

/// Of the monitor for which the show's choices are found.
const REFRESH: Duration = Duration::from_nanos(1_000_000_000 / 60);
/// To spread over each scene. Only a GPU can afford many.
const GPU_FRAMES: usize = 160;
const CPU_FRAMES: usize = 24;

/// Checks the scenes of the playlist, and times them at this size. A failure of the adapter's goes into the report.
pub fn run(
    scenes: &SceneSet,
    start_config: StartConfig,
    size: UVec2,
    picture_folder: Option<&Path>,
) -> Result<CheckReport, HostError> {
    if let Some(folder) = picture_folder {
        fs::create_dir_all(folder).map_err(|source| HostError::Write { path: folder.into(), source })?;
    }
    let items = &start_config.playlist.items;
    // The bar draws itself only on a terminal.
    let bar = ProgressBar::new(2 * items.len() as u64).with_finish(ProgressFinish::AndClear);
    bar.tick();
    let mut report = choices::find(scenes, start_config.seed, size)?;
    for (index, item) in items.iter().enumerate() {
        let name = item.scene.id.0;
        let mut start_config = start_config.clone();
        start_config.playlist.narrow_to(Some(index));
        let distances = match pictures::compare(scenes, start_config.clone(), picture_folder) {
            Err(error @ HostError::Write { .. }) => return Err(error),
            outcome => report.or_problem(name, outcome),
        };
        bar.inc(1);

        let mut launch = Launch { scenes: scenes.clone(), size: Some(size), ..Launch::new(start_config) };
        // Asked for by name, the GPU keeps all its pixels.
        let (renderer, frames) = if report.uses_gpu {
            (RendererChoice::Gpu, GPU_FRAMES)
        } else {
            (RendererChoice::Cpu, CPU_FRAMES)
        };
        launch.preferences.values.renderer = Some(renderer);
        let timed = report.or_problem(name, bench::run(launch, frames, StageHost::Offscreen));
        report.add(SceneCheck { name, distances, frames: timed.and_then(|mut timed| timed.scenes.pop()) });
        bar.inc(1);
    }
    Ok(report)
}

/// Runs frames with no time passing, until something holds.
fn run_until(show: &mut Offscreen, holds: impl Fn(&World) -> bool) -> Result<(), HostError> {
    const PATIENCE: Duration = Duration::from_secs(120);

    let started = Instant::now();
    while started.elapsed() < PATIENCE {
        show.step(Duration::ZERO)?;
        show.wait()?;
        if holds(show.app.world()) {
            return Ok(());
        }
        // Other threads may be doing the work.
        thread::sleep(Duration::from_millis(1));
    }
    Err(HostError::Graphics("it never finished a picture".into()))
}
