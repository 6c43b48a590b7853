//! What the main world and the render world tell each other about the GPU renderer.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use bevy::prelude::*;

use crate::{ShaderSupport, Span};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum GpuError {
    #[error("its shaders did not compile ({0})")]
    Pipeline(String),
    #[error("the adapter refused its work ({0})")]
    Refused(String),
    #[error("its test picture came out wrong")]
    WrongPicture,
    #[error("it could not keep pace")]
    TooSlow,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum GpuStatus {
    #[default]
    Unused,
    /// The render world is to compile the shaders and test them, without holding up any frame.
    Checking,
    /// Jobs may be queued.
    InUse,
    Failed(GpuError),
}

/// What the render world has done since the main world last looked.
#[derive(Debug, Default)]
pub struct Reports {
    pub spans: Vec<Span>,
    /// Of curves, as counted by the adapter.
    pub samples: u64,
    /// The time spent on writing commands.
    pub encoding: Duration,
    /// Of impostors and their quads.
    pub uploaded_bytes: usize,
}

#[derive(Debug, Default)]
struct Shared {
    status: GpuStatus,
    support: ShaderSupport,
    times_cameras: bool,
    reports: Reports,
}

#[derive(Resource, Debug, Clone, Default)]
pub struct GpuChannel(Arc<Mutex<Shared>>);

impl GpuChannel {
    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn status(&self) -> GpuStatus {
        self.lock().status.clone()
    }

    pub fn error(&self) -> Option<GpuError> {
        if let GpuStatus::Failed(error) = self.status() { Some(error) } else { None }
    }

    pub fn support(&self) -> ShaderSupport {
        self.lock().support
    }

    /// Call it before the renderer is first used.
    pub fn do_without_compute(&self) {
        self.lock().support = ShaderSupport::RasterOnly;
    }

    pub fn report(&self, add: impl FnOnce(&mut Reports)) {
        add(&mut self.lock().reports);
    }

    pub fn take_reports(&self) -> Reports {
        std::mem::take(&mut self.lock().reports)
    }

    /// Whether Bevy's own passes are to be timed too.
    pub fn times_cameras(&self) -> bool {
        self.lock().times_cameras
    }

    pub fn set_times_cameras(&self, times_cameras: bool) {
        self.lock().times_cameras = times_cameras;
    }

    /// Tests an adapter again that was given up for its speed, which may have been another program's doing.
    pub fn forgive_slowness(&self) {
        let mut shared = self.lock();
        if shared.status == GpuStatus::Failed(GpuError::TooSlow) {
            shared.status = GpuStatus::Checking;
        }
    }

    /// The first error is the one that is kept.
    pub fn set_status(&self, status: GpuStatus) {
        let mut shared = self.lock();
        if !matches!(shared.status, GpuStatus::Failed(_)) {
            shared.status = status;
        }
    }
}
