//! Draws one moment of a scene on both renderers, moving and at rest, and measures how far apart they are.

use std::{path::Path, time::Duration};

use bevy::{math::DVec3, prelude::*};
use fiddlehead_draw::{DisplayList, FlameCloud, Quality, RenderMode, Renderer};
use fiddlehead_formats::{Keyword, Picture, RendererChoice, png};
use fiddlehead_platform::atomic_file::AtomicFile;
use fiddlehead_show::{SceneStatus, ShowClock, StartConfig};
use serde::Serialize;

use super::run_until;
use crate::{HostError, Offscreen, SceneSet};

const SIZE: UVec2 = UVec2::new(640, 360);
/// The moving picture is the last of so many frames, since some work is spread over several.
const FRAMES: u32 = 6;
const FRAME: Duration = Duration::from_millis(16);
/// Each renderer has a grain of its own, so pixels are compared as the means of squares with this side.
const BLOCK: usize = 4;
/// In levels of 255. The eye forgives less than this.
const VISIBLE: f64 = 20.0;

/// Of the GPU renderer's picture from the CPU renderer's.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Distance {
    /// The share of the picture that differs visibly.
    pub differing_share: f64,
    /// The mean difference, against that of the CPU's picture from its own mean.
    pub error: f64,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Distances {
    pub moving: Distance,
    pub resting: Distance,
}

impl Distance {
    /// `None` if the reference is blank.
    fn between(reference: &Picture, other: &Picture) -> Option<Self> {
        let [reference, other] = [reference, other].map(blocks);
        let count = reference.len() as f64;
        let mean = reference.iter().sum::<DVec3>() / count;
        let contrast: f64 = reference.iter().map(|block| (*block - mean).abs().element_sum()).sum();
        let gaps = || reference.iter().zip(&other).map(|(reference, other)| (*reference - *other).abs());
        (contrast > 1.0).then(|| Self {
            differing_share: gaps().filter(|gap| gap.max_element() > VISIBLE).count() as f64 / count,
            error: gaps().map(DVec3::element_sum).sum::<f64>() / contrast,
        })
    }

    /// The limits are a few times the most that a sound driver gives.
    pub fn is_small(self) -> bool {
        self.differing_share <= 0.01 && self.error <= 0.2
    }
}

fn blocks(picture: &Picture) -> Vec<DVec3> {
    let width = picture.size.x as usize;
    let mut means = vec![DVec3::ZERO; picture.pixels.len() / (BLOCK * BLOCK)];
    for (index, pixel) in picture.pixels.iter().enumerate() {
        means[index / width / BLOCK * (width / BLOCK) + index % width / BLOCK] +=
            DVec3::from(pixel.map(f64::from)) / (BLOCK * BLOCK) as f64;
    }
    means
}

/// For the first item of the playlist. The pictures are kept in the folder, if there is one.
pub fn compare(
    scenes: &SceneSet,
    mut start_config: StartConfig,
    folder: Option<&Path>,
) -> Result<Distances, HostError> {
    /// For a figure that lives on, and otherwise as a share of its build-up.
    const SECONDS_AFTER_FINISH: f64 = 3.0;
    const BUILT_SHARE: f64 = 0.6;

    // Left to itself, a flame would move on only one of the renderers.
    for (key, value) in [("flame.turn", "true"), ("flame.quality", "60")] {
        start_config.pin(&scenes.registry(), key, value)?;
    }
    start_config.first = Some(0);
    let timeline = start_config.first_config().prepare(SIZE)?.scene.timeline();
    let finished = timeline.finished;
    start_config.time =
        Some(if timeline.keeps_moving { finished + SECONDS_AFTER_FINISH } else { BUILT_SHARE * finished });
    let [cpu, gpu] =
        [RendererChoice::Cpu, RendererChoice::Gpu].map(|choice| draw(scenes, &start_config, choice, folder));
    let (cpu, gpu) = (cpu?, gpu?);
    let distance = |index: usize| {
        Distance::between(&cpu[index], &gpu[index])
            .ok_or_else(|| HostError::Graphics("its picture is blank".into()))
    };
    Ok(Distances { moving: distance(0)?, resting: distance(1)? })
}

/// The moving picture, and then the same moment at rest.
fn draw(
    scenes: &SceneSet,
    start_config: &StartConfig,
    choice: RendererChoice,
    folder: Option<&Path>,
) -> Result<[Picture; 2], HostError> {
    let mut show = Offscreen::start(scenes.clone(), start_config.clone(), SIZE, |app, _| {
        app.insert_resource(Renderer::new(choice)).insert_resource(RenderMode::live(Quality::High));
    })?;
    let capture = |show: &mut Offscreen, state: &str| {
        let picture = show.capture()?;
        if let Some(folder) = folder {
            let scene = start_config.playlist.items[0].scene.id.0;
            let path = folder.join(format!("{scene}-{state}-{}.png", choice.word()));
            let recipe = show.moment().map(|moment| moment.recipe()).unwrap_or_default();
            let write = |mut file: AtomicFile| {
                file.fill(|out| png::write(out, &picture, &recipe)).and_then(|()| file.commit())
            };
            AtomicFile::create(&path).and_then(write).map_err(|source| HostError::Write { path, source })?;
        }
        Ok::<_, HostError>(picture)
    };
    let has_figure = |world: &World| !world.resource::<SceneStatus>().is_waiting;
    let is_finished = |world: &World| world.resource::<Renderer>().is_finished();

    run_until(&mut show, has_figure)?;
    (0..FRAMES).try_for_each(|_| show.step(FRAME))?;
    // How far a flame has come depends on the speed of the machine, so both are left to catch up.
    if show.app.world().resource::<DisplayList>().figure::<FlameCloud>().is_some() {
        run_until(&mut show, is_finished)?;
    }
    let moving = capture(&mut show, "moving")?;
    show.app.world_mut().resource_mut::<ShowClock>().is_paused = true;
    run_until(&mut show, is_finished)?;
    Ok([moving, capture(&mut show, "resting")?])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A bright square that covers a sixteenth of the picture.
    fn square(left: usize, level: u8) -> Picture {
        let pixel = |index: usize| {
            [if (left..left + 16).contains(&(index % 64)) && index / 64 < 16 { level } else { 0 }; 3]
        };
        Picture { size: UVec2::splat(64), pixels: (0..64 * 64).map(pixel).collect() }
    }

    #[test]
    fn a_figure_that_is_missing_moved_or_much_dimmer_is_far_and_a_blank_reference_is_no_match() {
        let distance = |other| Distance::between(&square(0, 200), &other).unwrap();
        assert_eq!(distance(square(0, 0)).differing_share, 1.0 / 16.0);
        assert!(distance(square(0, 195)).is_small());
        assert!(
            [square(0, 0), square(4, 200), square(0, 150)].map(distance).iter().all(|far| !far.is_small())
        );
        assert!(Distance::between(&square(0, 0), &square(0, 0)).is_none());
    }
}
