//! Saving that goes on in the background, and ends in a notice.

use std::time::Duration;

use async_channel::{Receiver, TryRecvError};
use bevy::prelude::*;
use fiddlehead_platform::background::Job;

use crate::{FramePacing, Notices};

pub fn plugin(app: &mut App) {
    app.init_resource::<SavingJobs>().add_systems(PostUpdate, report);
}

/// On a desktop, quitting waits for them.
#[derive(Resource, Default)]
pub struct SavingJobs(Vec<(Job, Receiver<Result<String, String>>)>);

impl SavingJobs {
    /// `work` gives a notice, or else a warning.
    pub fn start(&mut self, work: impl AsyncFnOnce() -> Result<String, String> + Send + 'static) {
        let (sender, outcome) = async_channel::bounded(1);
        self.0.push((Job::start(async move || _ = sender.try_send(work().await)), outcome));
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}

fn report(mut jobs: ResMut<SavingJobs>, mut notices: ResMut<Notices>, mut pacing: ResMut<FramePacing>) {
    const POLL_INTERVAL: Duration = Duration::from_millis(200);

    // The frame after the last job has ended shows its notice.
    if !jobs.0.is_empty() {
        pacing.request_frame_in(POLL_INTERVAL);
    }
    jobs.0.retain(|(_, outcome)| {
        match outcome.try_recv() {
            Ok(Ok(notice)) => notices.info(notice),
            Ok(Err(warning)) => notices.warn(warning),
            Err(TryRecvError::Closed) => notices.warn("Saving has failed"),
            Err(TryRecvError::Empty) => return true,
        }
        false
    });
}
