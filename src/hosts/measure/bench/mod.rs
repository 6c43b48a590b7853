//! Times every scene's frames against the baseline, in one run.

mod baseline;
pub mod kernels;
mod report;
pub mod rewriting;

use std::{
    sync::mpsc::Sender,
    time::{Duration, Instant},
};

use bevy::{prelude::*, render::renderer::RenderAdapterInfo, winit::WinitPlugin};

use self::{
    baseline::Baseline,
    report::{BenchReport, FrameMeasurement, Machine, TimedFrames},
};
use super::runner;
use crate::{
    draw::{
        camera::view::{View, Viewpoint},
        renderer::Renderer,
        request::RenderStats,
    },
    hosts::{engine::memory, error::HostError, live::launch::Launch},
    show::{
        playback::{
            playlist::Playlist,
            start_config::StartConfig,
            state::{ActiveScene, CurrentScene},
        },
        present::pictures::OutgoingPicture,
        scene::{Scene, registry::SceneRegistry},
        stage::status::SceneStatus,
        time::clock::ShowClock,
    },
    ui::caption::Captions,
};

const FRAME: Duration = Duration::from_micros(33_333);
/// Frames in a row at each place of a scene. The first is not timed, because it follows a jump of the
/// clock and has to catch up, as no frame of the show does.
const RUN: usize = 4;
/// Where a scene has a dive, one run in this many is of that, as about as much of the tour is.
const RUNS_PER_DIVING_RUN: usize = 4;

/// What is being timed. Each scene has a baseline of its own just before it, because the speed of
/// a shared or hot machine drifts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum BenchPhase {
    /// Untimed frames in which shaders compile, or a fade passes.
    BeforeBaseline,
    Baseline,
    BeforeMotion,
    /// Runs of frames spread evenly over the scene's visit in the tour and over a dive, less those at rest.
    Motion,
    /// A cross-fade from the finished scene to a fresh one.
    Change,
}

impl BenchPhase {
    /// In a run of the usual length. `None` is until the visit ends.
    fn frames(self) -> Option<usize> {
        match self {
            Self::BeforeBaseline | Self::BeforeMotion => Some(4),
            Self::Baseline => Some(45),
            Self::Motion => None,
            // The tour's fade, with a few frames to spare.
            Self::Change => Some(52),
        }
    }
}

/// `frames` is how many to spread over each scene.
pub fn run(launch: Launch, frames: usize) -> Result<BenchReport, HostError> {
    let start_config = launch.start_config.clone();
    runner::run(launch, FRAME, |app, sender| {
        let host = if app.is_plugin_added::<WinitPlugin>() { "in a window" } else { "offscreen" };
        let report = BenchReport { machine: Machine { host, ..default() }, ..default() };
        let bench =
            BenchRun { start_config, frames, sender, report, phase: None, timed: default(), mark: None };
        app.add_plugins(baseline::plugin)
            .insert_resource(bench)
            .add_systems(First, begin_frame)
            .add_systems(Last, end_frame);
    })
}

#[derive(Resource)]
struct BenchRun {
    start_config: StartConfig,
    frames: usize,
    sender: Sender<BenchReport>,
    report: BenchReport,
    /// With the frames that it has run.
    phase: Option<(BenchPhase, usize)>,
    timed: TimedFrames,
    /// When the current frame began, its length in the app's own systems, and what it drew.
    mark: Option<(Instant, Duration, RenderStats)>,
}

fn begin_frame(mut bench: ResMut<BenchRun>, status: Res<SceneStatus>, view: Res<View>) {
    let now = Instant::now();
    let BenchRun { mark, phase, timed, .. } = &mut *bench;
    let (Some((began, cpu, stats)), Some((phase, count))) =
        (mark.replace((now, Duration::ZERO, default())), phase)
    else {
        return;
    };
    let frame = FrameMeasurement {
        total: (now - began).as_secs_f64() * 1e3,
        cpu: (cpu + stats.encoding).as_secs_f64() * 1e3,
        uploaded: stats.uploaded_bytes,
        short_side: stats.short_side,
        samples: stats.samples,
        is_diving: view.viewpoint.dive.is_some(),
    };
    *count += 1;
    match phase {
        BenchPhase::Baseline => timed.baseline.push(frame),
        BenchPhase::Motion if *count % RUN != 1 && status.rests_until.is_none() => timed.motion.push(frame),
        BenchPhase::Change => timed.change.push(frame),
        _ => {}
    }
}

/// The start of the dive that a run is in, if any, and its show time.
fn place_of_run(active: &ActiveScene, run: usize, runs: usize) -> (Option<f64>, f64) {
    let dive = active.timeline.dives_from.map(|earliest| earliest.max(active.timeline.finished));
    let diving_runs = if dive.is_some() { runs / RUNS_PER_DIVING_RUN } else { 0 };
    let plain_runs = runs - diving_runs;
    match dive.filter(|_| run >= plain_runs) {
        Some(start) => {
            let end = active.end(Viewpoint { dive, ..default() });
            (dive, start.lerp(end, ((run - plain_runs) as f64 + 0.5) / diving_runs as f64))
        }
        None => (None, active.timeline.end * (run as f64 + 0.5) / plain_runs as f64),
    }
}

fn end_frame(
    mut commands: Commands,
    mut bench: ResMut<BenchRun>,
    current_scene: Res<CurrentScene>,
    registry: Res<SceneRegistry>,
    mut view: ResMut<View>,
    adapter: Res<RenderAdapterInfo>,
    mut clock: ResMut<ShowClock>,
    stats: Res<RenderStats>,
    renderer: Res<Renderer>,
    outgoing_pictures: Query<Entity, With<OutgoingPicture>>,
) -> Result {
    let BenchRun { start_config, frames, sender, report, phase, timed, mark } = &mut *bench;
    if let Some((began, cpu, drawn)) = mark {
        *drawn = *stats;
        *cpu = began.elapsed();
    }
    let Some(active) = current_scene.active() else { return Ok(()) };
    let runs = frames.div_ceil(RUN);
    let next = match *phase {
        Some((phase, count)) if phase.frames().is_some_and(|usual| count < usual.min(*frames / 4 + 2)) => {
            return Ok(());
        }
        Some((BenchPhase::Motion, count)) if count < runs * RUN => {
            if count.is_multiple_of(RUN) {
                let (dive, time) = place_of_run(active, count / RUN, runs);
                view.viewpoint.dive = dive;
                clock.set(time);
            }
            return Ok(());
        }
        Some((BenchPhase::BeforeBaseline, _)) => BenchPhase::Baseline,
        Some((BenchPhase::Baseline, _)) => BenchPhase::BeforeMotion,
        Some((BenchPhase::BeforeMotion, _)) => BenchPhase::Motion,
        Some((BenchPhase::Motion, _)) => BenchPhase::Change,
        Some((BenchPhase::Change, _)) => {
            report.add(active.config.scene.id.0, &std::mem::take(timed));
            BenchPhase::BeforeBaseline
        }
        None => BenchPhase::BeforeBaseline,
    };
    *phase = Some((next, 0));

    let Some(item) = start_config.playlist.items.get(report.scenes.len()) else {
        _ = sender.send(BenchReport {
            machine: Machine::new(&adapter, view.size, report.machine.host),
            renderer: renderer.describe(),
            peak_resident_mb: memory::peak_resident_mb(),
            ..report.clone()
        });
        commands.write_message(AppExit::Success);
        return Ok(());
    };
    let item = match next {
        BenchPhase::BeforeBaseline => registry.find(Baseline::NAME)?.into(),
        BenchPhase::BeforeMotion | BenchPhase::Change => item.clone(),
        BenchPhase::Baseline | BenchPhase::Motion => {
            // Cut the fade short, so that it is not timed as part of what follows.
            outgoing_pictures.iter().for_each(|outgoing_picture| commands.entity(outgoing_picture).despawn());
            return Ok(());
        }
    };
    commands.insert_resource(StartConfig::tour(
        Playlist { items: vec![item], ..start_config.playlist.clone() },
        start_config.seed,
    ));
    commands.insert_resource(if next == BenchPhase::BeforeBaseline {
        Captions::Off
    } else {
        Captions::WithHints
    });
    Ok(())
}
