//! Work that waits, each piece on a thread of its own.

use std::thread::{self, JoinHandle};

use futures_lite::future::block_on;

/// Whether code may stand still until a future is ready, and work goes on beside the frames.
pub const HAS_THREADS: bool = true;

/// Dropping it waits for the work to end.
pub struct Job(Option<JoinHandle<()>>);

impl Job {
    pub fn start(work: impl AsyncFnOnce() + Send + 'static) -> Self {
        Self(Some(thread::spawn(move || block_on(work()))))
    }

    /// Lets the work go on with nobody waiting for it.
    pub fn detach(mut self) {
        self.0 = None;
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        _ = self.0.take().map(JoinHandle::join);
    }
}

/// Lets other work go on, which threads do anyway.
pub async fn pause() {}
