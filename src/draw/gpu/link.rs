//! What the main world and the render world tell each other about the GPU renderer.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use bevy::prelude::*;

use super::throttle::{DetailLevel, Timing};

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

/// What a finished job took.
#[derive(Debug, Clone, Copy)]
pub struct JobReport {
    pub level: Option<DetailLevel>,
    pub timing: Timing,
    /// Of limit sets, as counted by the adapter.
    pub samples: u64,
}

#[derive(Debug, Default)]
struct Shared {
    status: GpuStatus,
    /// Since the main world last looked.
    reports: Vec<JobReport>,
    encoding: Duration,
}

#[derive(Resource, Debug, Clone, Default)]
pub struct GpuLink(Arc<Mutex<Shared>>);

impl GpuLink {
    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn status(&self) -> GpuStatus {
        self.lock().status.clone()
    }

    pub fn error(&self) -> Option<GpuError> {
        if let GpuStatus::Failed(error) = self.status() { Some(error) } else { None }
    }

    pub fn report_job(&self, report: JobReport) {
        self.lock().reports.push(report);
    }

    pub(super) fn report_encoding(&self, time: Duration) {
        self.lock().encoding += time;
    }

    /// The jobs that have finished, and the time spent on writing commands, since the last call.
    pub fn take_reports(&self) -> (Vec<JobReport>, Duration) {
        let mut shared = self.lock();
        (std::mem::take(&mut shared.reports), std::mem::take(&mut shared.encoding))
    }

    /// The first error is the one that is kept.
    pub fn set_status(&self, status: GpuStatus) {
        let mut shared = self.lock();
        if !matches!(shared.status, GpuStatus::Failed(_)) {
            shared.status = status;
        }
    }
}
