//! Hours of the tour in minutes, to show that nothing piles up.
//!
//! Figures differ in what they hold, so like is compared with like. After each lap, which is as many visits as there
//! are scenes, the tour is stopped for a reading on one finished figure.

use std::{fmt, sync::mpsc::Sender, time::Duration};

use bevy::{ecs::resource::IsResource, prelude::*};
use fiddlehead_draw::Renderer;
use fiddlehead_show::{CurrentScene, Playback, SceneId, ShowAction, ShowClock};
use serde::Serialize;

use super::runner;
use crate::{HostError, Launch, engine::memory};

const FRAME: Duration = Duration::from_millis(500);
const SPEED: f64 = 8.0;
/// Frames after which the last scene's fade is over and its assets have been freed.
const SETTLING_FRAMES: u32 = 8;
/// The shares of the first resident size by which the trends may rise over a run. Resident memory is the noisier, and
/// rises for thousands of changes while the gaps in the heap settle.
const ALLOCATED_TOLERANCE: f64 = 0.03;
const RESIDENT_TOLERANCE: f64 = 0.15;

#[derive(Debug, Clone, Copy, Serialize)]
struct SoakReading {
    changes: u32,
    entities: usize,
    assets: usize,
    resident_mb: Option<f64>,
    allocated_mb: Option<f64>,
}

/// Readings from the end of the first lap on.
#[derive(Debug, Clone, Default, Serialize)]
pub struct SoakReport {
    changes: u32,
    /// What the trend of resident memory in the later half of the readings adds over the whole run, as a share of the
    /// first resident size.
    memory_growth: Option<f64>,
    memory_kb_per_change: Option<f64>,
    /// The same for allocated memory.
    allocated_growth: Option<f64>,
    allocated_kb_per_change: Option<f64>,
    pub is_flat: bool,
    readings: Vec<SoakReading>,
}

impl SoakReport {
    fn add(&mut self, reading: SoakReading) {
        self.readings.push(reading);
        let first = self.readings[0];
        // It takes many laps until the largest figures have all had their buffers.
        let later = &self.readings[(self.readings.len() - 1) / 2..];
        let span = f64::from(reading.changes - first.changes);
        let trend = |megabytes: fn(&SoakReading) -> Option<f64>| {
            let slope = memory_slope(later, megabytes);
            (
                slope.zip(first.resident_mb).map(|(slope, first)| slope * span / first),
                slope.map(|mb| mb * 1e3),
            )
        };
        (self.memory_growth, self.memory_kb_per_change) = trend(|reading| reading.resident_mb);
        (self.allocated_growth, self.allocated_kb_per_change) = trend(|reading| reading.allocated_mb);
        self.is_flat = self.memory_growth.is_none_or(|growth| growth <= RESIDENT_TOLERANCE)
            && self.allocated_growth.is_none_or(|growth| growth <= ALLOCATED_TOLERANCE)
            && self
                .readings
                .iter()
                .all(|reading| (reading.entities, reading.assets) == (first.entities, first.assets));
    }
}

/// Megabytes for each change: the median of the slopes between all pairs of readings (Theil and
/// Sen), which a few high or low readings do not move.
fn memory_slope(readings: &[SoakReading], megabytes: fn(&SoakReading) -> Option<f64>) -> Option<f64> {
    const MAX_COMPARED: usize = 200;
    let readings = readings.iter().step_by(readings.len().div_ceil(MAX_COMPARED));
    let points: Vec<_> =
        readings.filter_map(|reading| Some((f64::from(reading.changes), megabytes(reading)?))).collect();
    let pairs =
        points.iter().enumerate().flat_map(|(index, a)| points[index + 1..].iter().map(move |b| (a, b)));
    let mut slopes: Vec<_> = pairs.map(|(a, b)| (b.1 - a.1) / (b.0 - a.0)).collect();
    slopes.sort_by(f64::total_cmp);
    slopes.get(slopes.len() / 2).copied()
}

impl fmt::Display for SoakReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "changes  entities  assets  resident MB  allocated MB")?;
        for SoakReading { changes, entities, assets, resident_mb, allocated_mb } in &self.readings {
            let [resident, allocated] =
                [resident_mb, allocated_mb].map(|mb| mb.map_or("unknown".into(), |mb| format!("{mb:.1}")));
            writeln!(f, "{changes:>7} {entities:>9} {assets:>7} {resident:>12} {allocated:>13}")?;
        }
        let trend =
            |(growth, slope): (f64, f64)| format!("{:+.1}%, or {slope:+.1} kB a change", growth * 100.0);
        let [resident, allocated] = [
            self.memory_growth.zip(self.memory_kb_per_change),
            self.allocated_growth.zip(self.allocated_kb_per_change),
        ]
        .map(|figures| figures.map_or("unknown".into(), trend));
        writeln!(f, "\n{} scene changes, judged by the later half", self.changes)?;
        writeln!(f, "trend of resident memory: {resident}\ntrend of allocated memory: {allocated}")
    }
}

pub fn run(launch: Launch, checkpoint: SceneId, changes: u32) -> Result<SoakReport, HostError> {
    let lap = launch.start_config.playlist.items.len() as u32;
    runner::run(launch, runner::StageHost::available(), FRAME, |app, sender| {
        add_sampling(app, lap, checkpoint, changes, sender)
    })
}

/// `lap` is the number of scenes in the tour.
fn add_sampling(app: &mut App, lap: u32, checkpoint: SceneId, changes: u32, sender: Sender<SoakReport>) {
    let mut report = SoakReport::default();
    let mut settled_frames = 0;
    let watch = move |current_scene: Res<CurrentScene>,
                      renderer: Res<Renderer>,
                      scene: Res<State<SceneId>>,
                      entities: Query<(), Without<IsResource>>,
                      images: Res<Assets<Image>>,
                      meshes: Res<Assets<Mesh>>,
                      mut clock: ResMut<ShowClock>,
                      playback: Res<Playback>,
                      mut actions: MessageWriter<ShowAction>,
                      mut exit: MessageWriter<AppExit>| {
        let Some(active) = current_scene.active() else { return };
        clock.speed = SPEED;
        if scene.is_changed() {
            report.changes += 1;
            settled_frames = 0;
            if report.changes.is_multiple_of(lap + 1) {
                actions.write(ShowAction::ChooseScene(checkpoint));
            }
        }
        let is_due = !playback.is_touring && clock.seconds() >= active.timeline.finished;
        clock.is_paused = is_due && settled_frames < SETTLING_FRAMES;
        settled_frames += u32::from(clock.is_paused && renderer.is_finished());
        if clock.is_paused && settled_frames == SETTLING_FRAMES {
            actions.write(ShowAction::SetTouring(true));
            let assets = images.len() + meshes.len();
            report.add(SoakReading {
                changes: report.changes,
                entities: entities.count(),
                assets,
                resident_mb: memory::resident_mb(),
                allocated_mb: memory::allocated_mb(),
            });
            if report.changes >= changes && report.readings.len() > 1 {
                _ = sender.send(report.clone());
                exit.write(AppExit::Success);
            }
        }
    };
    app.add_systems(Last, watch);
}

#[cfg(test)]
mod tests {
    use bevy::time::TimeUpdateStrategy;
    use fiddlehead_draw::RenderMode;
    use fiddlehead_show::{FrameTime, Playlist, Seed, StartConfig};

    use super::*;
    use crate::{SceneSet, offscreen::headless};

    fn is_flat(resident_mb: impl Fn(u32) -> f64, allocated_mb: impl Fn(u32) -> f64) -> bool {
        let mut report = SoakReport::default();
        for changes in (11..500).step_by(11) {
            report.add(SoakReading {
                changes,
                entities: 8,
                assets: 9,
                resident_mb: Some(resident_mb(changes)),
                allocated_mb: Some(allocated_mb(changes)),
            });
        }
        report.is_flat
    }

    #[test]
    fn noise_passes_and_a_slow_leak_under_the_same_noise_fails() {
        let noisy = |changes: u32| 220.0 + [0.0, 14.0, 5.0, 16.0, 2.0, 9.0, 11.0][(changes as usize + 3) % 7];
        let leaking = |kb: f64| move |changes| noisy(changes) + kb / 1e3 * f64::from(changes);
        assert!(is_flat(noisy, noisy));
        assert!(!is_flat(leaking(40.0), leaking(40.0)));
        // Memory that does not come from the allocator.
        assert!(!is_flat(leaking(100.0), noisy));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_leak_planted_in_the_show_fails() {
        let start_config = StartConfig::tour(
            Playlist::of_all(&SceneSet::new(fiddlehead::scenes::plugin).registry()),
            Seed(1),
        );
        let mut app = headless::app(
            SceneSet::new(fiddlehead::scenes::plugin),
            start_config,
            UVec2::new(64, 36),
            RenderMode::Exact,
        );
        let (sender, reports) = std::sync::mpsc::channel();
        // Large, because the other tests in this process come and go meanwhile.
        let leak = |mut leaked: Local<Vec<Vec<u8>>>| leaked.push(vec![1; 30 << 20]);
        app.add_systems(Update, leak.run_if(state_changed::<SceneId>))
            .insert_resource(TimeUpdateStrategy::ManualDuration(FRAME))
            .insert_resource(FrameTime { cap: FRAME, ..default() });
        add_sampling(&mut app, 11, SceneId("carpet"), 40, sender);
        while app.should_exit().is_none() {
            app.update();
        }
        let report = reports.try_recv().unwrap();
        assert!(!report.is_flat && report.memory_growth.unwrap() > RESIDENT_TOLERANCE, "{report}");
    }
}
