//! Why drawing has stopped, kept where it outlasts the app.

use std::sync::{Arc, OnceLock};

use bevy::{
    prelude::*,
    render::error_handler::{ErrorType, RenderErrorHandler, RenderErrorPolicy},
};
use fiddlehead_draw::GpuChannel;

use crate::HostError;

pub fn plugin(app: &mut App) {
    app.init_resource::<DeviceError>().insert_resource(RenderErrorHandler(|error, world, _| {
        _ = world.resource::<DeviceError>().0.set(error.ty);
        world.write_message(AppExit::error());
        RenderErrorPolicy::StopRendering
    }));
}

#[derive(Resource, Clone, Default)]
struct DeviceError(Arc<OnceLock<ErrorType>>);

pub struct RenderErrors {
    device: DeviceError,
    gpu: GpuChannel,
}

impl RenderErrors {
    pub fn of(app: &App) -> Self {
        let world = app.world();
        Self { device: world.resource::<DeviceError>().clone(), gpu: world.resource::<GpuChannel>().clone() }
    }

    /// For an app that has ended with an error.
    pub fn cause(&self) -> HostError {
        match (self.device.0.get(), self.gpu.error()) {
            (Some(ErrorType::DeviceLost), _) => HostError::DeviceLost,
            (Some(ErrorType::OutOfMemory), _) => HostError::OutOfGraphicsMemory,
            (None, Some(error)) => HostError::GpuRenderer(error),
            _ => HostError::Graphics("it refused to draw".into()),
        }
    }
}
