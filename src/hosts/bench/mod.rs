//! Times every scene's frames against the baseline, in one run.

mod baseline;
mod report;

use std::{
    sync::mpsc::Sender,
    time::{Duration, Instant},
};

use bevy::{prelude::*, render::renderer::RenderAdapterInfo, winit::WinitPlugin};

use self::{
    baseline::Baseline,
    report::{Frame, Report, SceneReport, percentile},
};
use super::{HostError, memory, trial, window::Launch};
use crate::{
    draw::{layers::Uploaded, view::View},
    show::{
        catalogue::Catalogue, clock::ShowClock, director::Playing, opening::Opening, programme::Programme,
        scene::Scene, stage::Status,
    },
    ui::Captions,
};

const FRAME: Duration = Duration::from_micros(33_333);
/// Frames that a cross-fade of the tour takes at that rate, with a few to spare.
const CHANGE_FRAMES: usize = 52;

/// `frames` are spread evenly over each scene's visit in the tour, and those at rest left out.
pub fn run(launch: Launch, frames: usize) -> Result<Report, HostError> {
    let opening = launch.opening.clone();
    trial::run(launch, FRAME, |app, sender| {
        let host = if app.is_plugin_added::<WinitPlugin>() { "in a window" } else { "offscreen" };
        let course =
            Course { opening, frames, sender, report: Report { host, ..default() }, leg: None, mark: None };
        app.add_plugins(baseline::plugin)
            .insert_resource(course)
            .add_systems(First, begin_frame)
            .add_systems(Last, end_frame);
    })
}

#[derive(Resource)]
struct Course {
    opening: Opening,
    frames: usize,
    sender: Sender<Report>,
    report: Report,
    leg: Option<Leg>,
    /// When the current frame began, its length in the app's own systems, and the bytes uploaded before it.
    mark: Option<(Instant, Duration, usize)>,
}

/// The baseline is leg 0, and the programme's items follow.
#[derive(Default)]
struct Leg {
    number: usize,
    change: Vec<Frame>,
    moving: Vec<Frame>,
}

fn begin_frame(mut course: ResMut<Course>, uploaded: Res<Uploaded>, status: Res<Status>) {
    let now = Instant::now();
    let (Some((began, cpu, uploaded_before)), Some(leg)) =
        (course.mark.replace((now, Duration::ZERO, uploaded.0)), &mut course.leg)
    else {
        return;
    };
    let frame = Frame {
        total: (now - began).as_secs_f64() * 1e3,
        cpu: cpu.as_secs_f64() * 1e3,
        uploaded: uploaded.0 - uploaded_before,
    };
    if leg.change.len() < CHANGE_FRAMES {
        leg.change.push(frame);
    } else if status.rests_until.is_none() {
        leg.moving.push(frame);
    }
}

fn end_frame(
    mut commands: Commands,
    mut course: ResMut<Course>,
    (playing, catalogue, view, adapter): (Res<Playing>, Res<Catalogue>, Res<View>, Res<RenderAdapterInfo>),
    mut clock: ResMut<ShowClock>,
) -> Result {
    let Course { opening, frames, sender, report, leg, mark } = &mut *course;
    if let Some((began, cpu, _)) = mark {
        *cpu = began.elapsed();
    }
    let Some(visit) = &**playing else { return Ok(()) };
    let mut next = 0;
    if let Some(leg) = leg {
        if leg.change.len() < CHANGE_FRAMES {
            return Ok(());
        }
        let time = clock.seconds() + visit.end(view.focus) / *frames as f64;
        if time < visit.end(view.focus) {
            clock.set(time - FRAME.as_secs_f64());
            return Ok(());
        }
        if leg.number == 0 {
            report.baseline_ms = percentile(leg.moving.iter().map(|frame| frame.total), 0.5);
        } else {
            report.scenes.push(SceneReport::new(
                visit.cue.scene.id.0,
                &leg.change,
                &leg.moving,
                report.baseline_ms,
            ));
        }
        next = leg.number + 1;
    }
    let item = if next == 0 {
        Some(catalogue.find(Baseline::NAME)?.into())
    } else {
        opening.programme.items.get(next - 1).cloned()
    };
    *leg = item.as_ref().map(|_| Leg { number: next, ..default() });
    if let Some(item) = item {
        commands.insert_resource(Opening::tour(
            Programme { items: vec![item], ..opening.programme.clone() },
            opening.seed,
        ));
        commands.insert_resource(if next == 0 { Captions::Off } else { Captions::WithHints });
    } else {
        _ = sender.send(Report {
            adapter: adapter.name.clone(),
            is_software: adapter.device_type == wgpu::DeviceType::Cpu,
            size: view.size.to_array(),
            cores: bevy::tasks::available_parallelism(),
            peak_resident_mb: memory::peak_resident_mb(),
            ..report.clone()
        });
        commands.write_message(AppExit::Success);
    }
    Ok(())
}
