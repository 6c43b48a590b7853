//! Keeps asking the device what it has finished. Otherwise that is heard only with the next frame, which
//! would make all work seem to last a frame.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

use fiddlehead_platform::background::{HAS_THREADS, Job, pause};

/// The pause between two polls is this share of the time that the work has taken, within these limits.
const PAUSE_SHARE: f64 = 0.04;
const SHORTEST_PAUSE: Duration = Duration::from_micros(250);
const LONGEST_PAUSE: Duration = Duration::from_millis(4);

/// Makes a browser's device call back for the work that it has finished.
pub fn prompt(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    backend: wgpu::Backend,
) -> Result<(), wgpu::PollError> {
    // Firefox looks for finished work only at a submission, or every 100 ms.
    if backend == wgpu::Backend::BrowserWebGpu {
        queue.submit([]);
    }
    // WebGL2 calls back only when it is polled.
    device.poll(wgpu::PollType::Poll).map(drop)
}

pub struct Poller {
    device: wgpu::Device,
    queue: wgpu::Queue,
    backend: wgpu::Backend,
    /// It polls while anything else holds this too.
    wanted: Arc<()>,
    has_ended: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Poller {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue, backend: wgpu::Backend) -> Self {
        Self { device, queue, backend, wanted: Arc::default(), has_ended: Arc::default(), thread: None }
    }

    pub fn poll_while_held(&mut self) -> Arc<()> {
        let held = self.wanted.clone();
        if HAS_THREADS {
            self.poll_on_thread();
        } else if Arc::strong_count(&held) == 2 {
            self.poll_between_frames();
        }
        held
    }

    fn poll_between_frames(&self) {
        let (device, queue, backend) = (self.device.clone(), self.queue.clone(), self.backend);
        let wanted = Arc::downgrade(&self.wanted);
        let poll = async move || {
            while wanted.strong_count() > 1 && prompt(&device, &queue, backend).is_ok() {
                pause().await;
            }
        };
        Job::start(poll).detach();
    }

    fn poll_on_thread(&mut self) {
        let start = || {
            let (device, wanted, has_ended) =
                (self.device.clone(), Arc::downgrade(&self.wanted), self.has_ended.clone());
            thread::spawn(move || {
                let mut waited = Duration::ZERO;
                while !has_ended.load(Ordering::Relaxed) {
                    if wanted.strong_count() <= 1 {
                        waited = Duration::ZERO;
                        thread::park();
                        continue;
                    }
                    let pause = waited.mul_f64(PAUSE_SHARE).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
                    thread::sleep(pause);
                    waited += pause;
                    // wgpu panics over some failures of the device, which the next frame will report.
                    if catch_unwind(AssertUnwindSafe(|| device.poll(wgpu::PollType::Poll))).is_err() {
                        return;
                    }
                }
            })
        };
        self.thread.get_or_insert_with(start).thread().unpark();
    }
}

impl Drop for Poller {
    /// A thread that still held the device could be inside the driver as the process unloads it.
    fn drop(&mut self) {
        self.has_ended.store(true, Ordering::Relaxed);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            _ = thread.join();
        }
    }
}
