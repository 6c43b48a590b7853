//! Work that waits, as futures on the show's one thread.

pub use super::page::pause;

/// Whether code may stand still until a future is ready, and work goes on beside the frames.
pub const HAS_THREADS: bool = false;

pub struct Job;

impl Job {
    pub fn start(work: impl AsyncFnOnce() + Send + 'static) -> Self {
        wasm_bindgen_futures::spawn_local(async move { work().await });
        Self
    }

    /// Lets the work go on with nobody waiting for it, as it does anyway.
    pub fn detach(self) {}
}
