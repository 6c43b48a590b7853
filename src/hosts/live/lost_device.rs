//! Acts the moment that the graphics device is lost, as NVIDIA's is at every suspend.
//!
//! wgpu may panic or hang over whatever is done with such a device, so the only way on is a new process.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::{
    prelude::*,
    render::renderer::RenderDevice,
    window::{ExitSystems, WindowMode},
};

use super::{
    handover::{self, Handover},
    resume::{PositionSource, ShowPosition},
};

/// Lets the show go on from its handover, if it has one. `leave` is given the next. It is called on any thread, and
/// has to end the process.
pub fn watch(app: &mut App, leave: impl Fn(Handover) + Clone + Send + Sync + 'static) {
    if let Some(point) = handover::received().and_then(|handover| handover.resume_point.clone()) {
        point.apply(app);
    }
    let latest = SharedState::default();
    app.insert_resource(latest.clone()).add_systems(Last, record_state.after(ExitSystems));
    app.add_systems(Startup, move |device: Res<RenderDevice>| {
        let (latest, leave) = (latest.clone(), leave.clone());
        device.wgpu_device().set_device_lost_callback(move |_, _| {
            let mut handover = handover::received().cloned().unwrap_or_default();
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
