//! Times every scene's frames against the baseline, in one run.

mod baseline;
pub mod kernels;
pub(super) mod report;
pub mod rewriting;

use std::{
    sync::mpsc::Sender,
    time::{Duration, Instant},
};

use bevy::{prelude::*, render::renderer::RenderAdapterInfo};
use fiddlehead_draw::{RenderStats, Renderer, View, Viewpoint};
use fiddlehead_formats::Transition;
use fiddlehead_show::{
    ActiveScene, CurrentScene, Playlist, Scene, SceneChange, SceneRegistry, SceneStatus, ShowClock,
    StartConfig,
    present::{pictures::OutgoingPicture, transition},
};
use fiddlehead_ui::Captions;

use self::{
    baseline::Baseline,
    report::{BenchReport, FrameMeasurement, Machine, TimedFrames},
};
use super::runner::{self, StageHost};
use crate::{HostError, Launch, engine::memory};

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
    /// The transition with this index in [`TRANSITIONS`], from the finished scene to another of its kind.
    Change(usize),
}

const TRANSITIONS: [Transition; 4] =
    [Transition::CrossFade, Transition::Dive, Transition::Points, Transition::Unbend];

impl BenchPhase {
    /// `None` is until the visit ends.
    fn frames(self, frames_per_scene: usize) -> Option<usize> {
        let usual = match self {
            Self::BeforeBaseline | Self::BeforeMotion => 4,
            Self::Baseline => 45,
            Self::Motion => return None,
            Self::Change(_) => 24,
        };
        Some(usual.min(frames_per_scene / 4 + 2))
    }
}

/// `frames` is how many to spread over each scene.
pub fn run(launch: Launch, frames: usize, host: StageHost) -> Result<BenchReport, HostError> {
    let start_config = launch.start_config.clone();
    runner::run(launch, host, FRAME, |app, sender| {
        let host = if host == StageHost::Window { "in a window" } else { "offscreen" };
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
        is_close: view.closeness() > 0.5,
    };
    *count += 1;
    match phase {
        BenchPhase::Baseline => timed.baseline.push(frame),
        BenchPhase::Motion if *count % RUN != 1 && status.rests_until.is_none() => timed.motion.push(frame),
        BenchPhase::Change(_) => timed.change.push(frame),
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
        None => (None, active.end(default()) * (run as f64 + 0.5) / plain_runs as f64),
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
    if let Some((phase @ BenchPhase::Change(index), count)) = *phase
        && let Some(length) = phase.frames(*frames)
    {
        // The frames are spread over the whole transition.
        let change = SceneChange {
            presence: count as f64 / length as f64,
            transition: TRANSITIONS[index],
            ..default()
        };
        commands.queue(move |world: &mut World| transition::set_progress(world, &change));
    }
    let next = match *phase {
        Some((phase, count)) if phase.frames(*frames).is_some_and(|length| count < length) => return Ok(()),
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
        Some((BenchPhase::Motion, _)) => BenchPhase::Change(0),
        Some((BenchPhase::Change(index), _)) if index + 1 < TRANSITIONS.len() => {
            BenchPhase::Change(index + 1)
        }
        Some((BenchPhase::Change(_), _)) => {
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
        BenchPhase::BeforeMotion | BenchPhase::Change(_) => item.clone(),
        BenchPhase::Baseline | BenchPhase::Motion => {
            // Cut the fade short, so that it is not timed as part of what follows.
            outgoing_pictures.iter().for_each(|outgoing_picture| commands.entity(outgoing_picture).despawn());
            return Ok(());
        }
    };
    let playlist = Playlist { items: vec![item], ..start_config.playlist.clone() };
    // As in the tour, a cross-fade leads to a build-up, and the other transitions to a finished figure.
    let time = matches!(next, BenchPhase::Change(1..)).then_some(active.timeline.finished);
    commands.insert_resource(StartConfig { time, ..StartConfig::tour(playlist, start_config.seed) });
    commands.insert_resource(if next == BenchPhase::BeforeBaseline {
        Captions::Off
    } else {
        Captions::WithHints
    });
    Ok(())
}
