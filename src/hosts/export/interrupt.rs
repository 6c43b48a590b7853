//! Lets an export clean up after itself when it is told to stop.

use std::{
    io::{self, Write},
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, Ordering},
    },
};

use signal_hook::{consts::TERM_SIGNALS, flag};

use crate::hosts::error::HostError;

static IS_INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on the first signal only raises a flag. A second one still ends the process.
pub fn watch() {
    for &signal in TERM_SIGNALS {
        // If this fails the signal ends the process at once, which harms no earlier file either.
        _ = flag::register_conditional_default(signal, IS_INTERRUPTED.clone())
            .and_then(|_| flag::register(signal, IS_INTERRUPTED.clone()));
    }
}

pub fn check() -> Result<(), HostError> {
    if IS_INTERRUPTED.load(Ordering::Relaxed) { Err(HostError::Interrupted) } else { Ok(()) }
}

/// A writer that fails once the process has been interrupted.
pub struct Interruptible<W>(pub W);

impl<W: Write> Write for Interruptible<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        check().map_err(io::Error::other)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
