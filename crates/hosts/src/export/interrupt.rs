//! Ends an export at once when it is told to stop, however long its present work would take, and leaves nothing behind.

use std::{
    fs, io,
    path::Path,
    sync::{
        Arc, LazyLock, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use fiddlehead_platform::atomic_file::AtomicFile;
use signal_hook::{consts::TERM_SIGNALS, flag};

use crate::{HostError, engine};

/// A flag is all that a signal can raise on every system.
const POLL_INTERVAL: Duration = Duration::from_millis(30);

type Tidying = Box<dyn FnOnce() + Send>;

static IS_INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// It is empty once the export has to be left to finish.
static TIDYING: Mutex<Vec<Tidying>> = Mutex::new(Vec::new());

fn tidying() -> MutexGuard<'static, Vec<Tidying>> {
    TIDYING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Creates the output. From now on a signal removes its draft, and ends the process.
pub fn watch(path: &Path) -> io::Result<AtomicFile> {
    for &signal in TERM_SIGNALS {
        // A second signal ends the process by itself, as the first does if this fails. That harms no earlier file either.
        _ = flag::register_conditional_default(signal, IS_INTERRUPTED.clone())
            .and_then(|_| flag::register(signal, IS_INTERRUPTED.clone()));
    }
    let output = AtomicFile::create(path)?;
    let draft = output.draft_path().to_owned();
    tidy_with(move || _ = fs::remove_file(draft));
    thread::spawn(|| {
        while !IS_INTERRUPTED.load(Ordering::Relaxed) {
            thread::sleep(POLL_INTERVAL);
        }
        let mut steps = tidying();
        if !steps.is_empty() {
            steps.drain(..).rev().for_each(|step| step());
            engine::fail_now(&HostError::Interrupted)
        }
    });
    Ok(output)
}

/// The latest step runs first.
pub fn tidy_with(step: impl FnOnce() + Send + 'static) {
    tidying().push(Box::new(step));
}

/// Call it before the output is put in place, which no signal may then cut short.
pub fn finish() -> Result<(), HostError> {
    tidying().clear();
    if IS_INTERRUPTED.load(Ordering::Relaxed) { Err(HostError::Interrupted) } else { Ok(()) }
}
