//! Acts the moment that the graphics device is lost, as NVIDIA's is at every suspend.
//!
//! wgpu may panic or hang over whatever is done with such a device, so the only way on is a new process.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::{
    prelude::*,
    render::renderer::{RenderAdapterInfo, RenderDevice},
    window::{ExitSystems, WindowMode},
};

use super::{
    handover::{self, Handover},
    resume::{PositionSource, ShowPosition},
};
use crate::{HostError, engine::adapter::Adapter};

/// Until a GPU's driver is back, a software driver may offer itself in its place. Only the last try makes do with that.
pub fn adapter() -> Result<Adapter, HostError> {
    let adapter = Adapter::for_window()?;
    let awaits_gpu =
        handover::received().is_some_and(|handover| handover.was_on_gpu && !handover.is_last_try());
    if awaits_gpu && adapter.is_software() { Err(HostError::DeviceLost) } else { Ok(adapter) }
}

/// Lets the show go on from its handover, if it has one. `leave` is given the next. It is called on any thread, and
/// has to end the process.
pub fn watch(app: &mut App, leave: impl Fn(Handover) + Clone + Send + Sync + 'static) {
    if let Some(point) = handover::received().and_then(|handover| handover.resume_point.clone()) {
        point.apply(app);
    }
    let latest = SharedState::default();
    app.insert_resource(latest.clone()).add_systems(Last, record_state.after(ExitSystems));
    app.add_systems(Startup, move |device: Res<RenderDevice>, adapter: Res<RenderAdapterInfo>| {
        let was_on_gpu = adapter.device_type != wgpu::DeviceType::Cpu;
        let (latest, leave) = (latest.clone(), leave.clone());
        device.wgpu_device().set_device_lost_callback(move |_, _| {
            let mut handover = Handover { was_on_gpu, ..handover::received().cloned().unwrap_or_default() };
            match &*latest.0.lock().unwrap_or_else(PoisonError::into_inner) {
                ShowState::Starting => {}
                ShowState::Playing(position) => {
                    handover.resume_point = Some(position.resume_point());
                    handover.window_size = position.moment.size.map(Into::into);
                }
                ShowState::Ending => return,
            }
            leave(handover);
        });
    });
}

#[derive(Default)]
enum ShowState {
    #[default]
    Starting,
    /// The moment has no size while a window is fullscreen.
    Playing(Box<ShowPosition>),
    /// A device that goes with its window is no reason to come back.
    Ending,
}

#[derive(Resource, Clone, Default)]
struct SharedState(Arc<Mutex<ShowState>>);

fn record_state(
    source: PositionSource,
    windows: Query<&Window>,
    mut exits: MessageReader<AppExit>,
    shared: Res<SharedState>,
) {
    let state = match source.position() {
        _ if exits.read().any(AppExit::is_success) => ShowState::Ending,
        None => return,
        Some(mut position) => {
            if windows.iter().any(|window| window.mode != WindowMode::Windowed) {
                (position.moment.viewpoint, position.moment.size) =
                    (position.moment.portable_viewpoint(), None);
            }
            ShowState::Playing(position.into())
        }
    };
    let mut latest = shared.0.lock().unwrap_or_else(PoisonError::into_inner);
    if !matches!(*latest, ShowState::Ending) {
        *latest = state;
    }
}
