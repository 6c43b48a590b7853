//! Hours of the tour in minutes, to show that nothing piles up.
//!
//! Scenes differ in what they hold, so like is compared with like: once a lap, on the finished
//! carpet, which is the same on every visit.

use std::{fmt, time::Duration};

use bevy::{ecs::resource::IsResource, prelude::*};
use serde::Serialize;

use super::{HostError, memory, trial, window::Launch};
use crate::{
    draw::{renderer::Renderer, view::View},
    show::{clock::ShowClock, director::Playing, scene::SceneId},
};

const CHECKPOINT: SceneId = SceneId("carpet");
const FRAME: Duration = Duration::from_millis(500);
const SPEED: f64 = 8.0;
/// Frames after which the last scene's fade is over and its assets have been freed.
const SETTLING_FRAMES: u32 = 8;
/// How far resident memory may rise above the first reading.
const MEMORY_TOLERANCE: f64 = 0.05;

#[derive(Debug, Clone, Copy, Serialize)]
struct Reading {
    changes: u32,
    entities: usize,
    assets: usize,
    resident_mb: Option<f64>,
}

/// Readings from the end of the first lap on.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Report {
    changes: u32,
    memory_growth: Option<f64>,
    pub is_flat: bool,
    readings: Vec<Reading>,
}

impl Report {
    fn add(&mut self, reading: Reading) {
        self.readings.push(reading);
        let first = self.readings[0];
        let most = self.readings.iter().filter_map(|reading| reading.resident_mb).reduce(f64::max);
        self.memory_growth = most.zip(first.resident_mb).map(|(most, first)| most / first - 1.0);
        self.is_flat = self.memory_growth.is_none_or(|growth| growth <= MEMORY_TOLERANCE)
            && self
                .readings
                .iter()
                .all(|reading| (reading.entities, reading.assets) == (first.entities, first.assets));
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "changes  entities  assets  resident MB")?;
        for Reading { changes, entities, assets, resident_mb } in &self.readings {
            writeln!(
                f,
                "{changes:>7} {entities:>9} {assets:>7} {:>12}",
                resident_mb.map_or("unknown".into(), |mb| format!("{mb:.1}"))
            )?;
        }
        let growth = self
            .memory_growth
            .map_or("is unknown".into(), |growth| format!("rose by at most {:.1}%", growth * 100.0));
        writeln!(f, "\n{} scene changes; after the first lap, resident memory {growth}", self.changes)
    }
}

pub fn run(launch: Launch, changes: u32) -> Result<Report, HostError> {
    let lap = launch.opening.programme.items.len() as u32;
    trial::run(launch, FRAME, |app, sender| {
        let (mut report, mut settled_frames) = (Report::default(), 0);
        let watch = move |(playing, renderer, scene): (Res<Playing>, Res<Renderer>, Res<State<SceneId>>),
                          entities: Query<(), Without<IsResource>>,
                          (images, meshes): (Res<Assets<Image>>, Res<Assets<Mesh>>),
                          (mut clock, mut view): (ResMut<ShowClock>, ResMut<View>),
                          mut exit: MessageWriter<AppExit>| {
            let Some(visit) = playing.visit() else { return };
            clock.speed = SPEED;
            view.focus.dive.take_if(|_| *scene.get() == CHECKPOINT);
            if scene.is_changed() {
                (report.changes, settled_frames) = (report.changes + 1, 0);
            }
            let is_due = *scene.get() == CHECKPOINT
                && report.changes > lap
                && clock.seconds() >= visit.timeline.finished;
            clock.is_paused = is_due && settled_frames < SETTLING_FRAMES;
            settled_frames += u32::from(clock.is_paused && renderer.is_finished());
            if clock.is_paused && settled_frames == SETTLING_FRAMES {
                let assets = images.len() + meshes.len();
                report.add(Reading {
                    changes: report.changes,
                    entities: entities.count(),
                    assets,
                    resident_mb: memory::resident_mb(),
                });
                if report.changes >= changes && report.readings.len() > 1 {
                    _ = sender.send(report.clone());
                    exit.write(AppExit::Success);
                }
            }
        };
        app.add_systems(Last, watch);
    })
}
