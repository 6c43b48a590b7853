//! Acts the moment that the graphics device is lost, as NVIDIA's is at every suspend.
//!
//! wgpu may panic or hang over whatever is done with such a device, so the only way on is a new process.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::{prelude::*, render::renderer::RenderDevice, window::WindowMode};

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
    let latest = LatestPosition::default();
    app.insert_resource(latest.clone()).add_systems(Last, record_position);
    app.add_systems(Startup, move |device: Res<RenderDevice>| {
        let (latest, leave) = (latest.clone(), leave.clone());
        device.wgpu_device().set_device_lost_callback(move |_, _| {
            let mut handover = handover::received().cloned().unwrap_or_default();
            if let Some(position) = &*latest.0.lock().unwrap_or_else(PoisonError::into_inner) {
                handover.resume_point = Some(position.resume_point());
                handover.window_size = position.moment.size.map(Into::into);
            }
            leave(handover);
        });
    });
}

/// Its moment has no size while a window is fullscreen.
#[derive(Resource, Clone, Default)]
struct LatestPosition(Arc<Mutex<Option<ShowPosition>>>);

fn record_position(source: PositionSource, windows: Query<&Window>, latest: Res<LatestPosition>) {
    let Some(mut position) = source.position() else { return };
    if windows.iter().any(|window| window.mode != WindowMode::Windowed) {
        position.moment.viewpoint = position.moment.portable_viewpoint();
        position.moment.size = None;
    }
    *latest.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(position);
}
