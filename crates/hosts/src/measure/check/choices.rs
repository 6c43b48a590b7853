//! Lets the show make its choices as it would in a window, and notes them.

use bevy::{prelude::*, render::renderer::RenderAdapterInfo};
use fiddlehead_draw::{GpuChannel, GpuError, GpuStatus, Quality, RenderMode, Renderer};
use fiddlehead_formats::{Format, Keyword, RendererChoice};
use fiddlehead_show::{CurrentScene, Playlist, Seed, ShowClock, StartConfig};

use super::{REFRESH, report::CheckReport, run_until};
use crate::{HostError, Offscreen, SceneSet, measure::bench::report::Machine};

/// A report with no scenes yet.
pub fn find(scenes: &SceneSet, seed: Seed, size: UVec2) -> Result<CheckReport, HostError> {
    let registry = scenes.registry();
    let first = Some(registry.index_of(registry.opener_of(Format::Flames)?.id.0)?);
    let start_config = StartConfig { first, ..StartConfig::tour(Playlist::of_all(&registry), seed) };
    let mut show = Offscreen::start(scenes.clone(), start_config, size, |app, adapter| {
        let mut renderer = Renderer::new(RendererChoice::Auto);
        renderer.affordable_period(REFRESH);
        app.insert_resource(renderer).insert_resource(RenderMode::live(adapter.quality()));
    })?;
    let adapter: &RenderAdapterInfo = show.app.world().resource();
    let mut report = CheckReport::new(
        Machine::new(adapter, size, "offscreen"),
        Quality::for_adapter(adapter.device_type).word(),
    );

    // The show leaves a software driver untested, because it would not use it.
    let channel = show.app.world().resource::<GpuChannel>().clone();
    if channel.status() == GpuStatus::Unused {
        channel.set_status(GpuStatus::Checking);
    }
    let mut ran = run_until(&mut show, |_| channel.status() != GpuStatus::Checking);
    if channel.status() == GpuStatus::InUse && !report.machine.is_software {
        ran = ran.and_then(|()| build_flame_up(&mut show));
        let renderer = show.app.world().resource::<Renderer>();
        report.uses_gpu = renderer.uses_gpu();
        report.has_timestamps = renderer.has_timestamps();
        report.moving_flame_lines = renderer.progress().moving_side.map(|side| side as u32);
    }
    report.or_problem("the self-check", ran);
    let fault = channel.error().filter(|error| *error != GpuError::TooSlow);
    report.has_passed_self_check = fault.is_none() && report.problems.is_empty();
    report.or_problem("the self-check", fault.map_or(Ok(()), |error| Err(error.into())));
    Ok(report)
}

/// A flame learns from its build-up whether it can move.
fn build_flame_up(show: &mut Offscreen) -> Result<(), HostError> {
    /// Waiting for each frame would leave the adapter idle between them, and its clock low.
    const FRAMES_AT_ONCE: usize = 8;

    let is_built = |world: &World| {
        let seconds = world.resource::<ShowClock>().seconds();
        world.resource::<CurrentScene>().active().is_none_or(|active| seconds >= active.timeline.finished)
    };
    // It begins only once its shader has compiled.
    show.step(REFRESH)?;
    run_until(show, |world| world.resource::<Renderer>().progress().samples > 0)?;
    while !is_built(show.app.world()) {
        (0..FRAMES_AT_ONCE).try_for_each(|_| show.step(2 * REFRESH))?;
        show.wait()?;
    }
    Ok(())
}
