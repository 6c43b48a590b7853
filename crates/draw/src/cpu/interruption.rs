//! Two ways to stop a long painting between its jobs: for good, and until the next frame.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use bevy::platform::time::Instant;

/// Tells a painting on another thread to stop.
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Spreads a painting over several frames. Each frame runs it from the start, and it skips the jobs that are done.
#[derive(Debug, Clone, Copy, Default)]
pub struct TimeSlice {
    /// Without one, every job is taken.
    deadline: Option<Instant>,
    /// The jobs that earlier slices did, and those that this one has come to.
    done: usize,
    reached: usize,
    is_cut_short: bool,
}

impl TimeSlice {
    /// The slice that goes on where this one stopped.
    pub fn next(self, length: Duration) -> Self {
        Self { deadline: Some(Instant::now() + length), done: self.reached, reached: 0, is_cut_short: false }
    }

    /// Whether the next job is to be done now. Every slice takes at least one.
    pub fn takes_job(&mut self) -> bool {
        let Some(deadline) = self.deadline else { return true };
        self.is_cut_short |= self.reached > self.done && Instant::now() >= deadline;
        self.reached += usize::from(!self.is_cut_short);
        !self.is_cut_short && self.reached > self.done
    }

    pub fn is_cut_short(self) -> bool {
        self.is_cut_short
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slices_with_no_time_take_each_job_once_and_in_order() {
        let mut slice = TimeSlice::default();
        let mut run = || {
            slice = slice.next(Duration::ZERO);
            (Vec::from_iter((0..3).filter(|_| slice.takes_job())), slice.is_cut_short())
        };
        assert_eq!([run(), run(), run()], [(vec![0], true), (vec![1], true), (vec![2], false)]);
    }
}
