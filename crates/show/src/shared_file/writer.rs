//! Changes a file in the background, so that a slow disk stalls no frame.

use std::{
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    thread,
    time::{Duration, Instant},
};

use async_channel::{Receiver, Sender};
use fiddlehead_formats::{ReadError, VersionedFile};
use fiddlehead_platform::{
    background::Job,
    storage::{Lock, Stamp},
};

/// Each asks one writer to write, and to drop the sender when it has. It returns whether that writer still runs.
type Flush = Box<dyn Fn(Sender<()>) -> bool + Send>;
static FLUSHES: Mutex<Vec<Flush>> = Mutex::new(Vec::new());

/// Writes all that this process has yet to save. It is for a way out that drops nothing, and works from any thread.
pub fn flush_all() {
    const PATIENCE: Duration = Duration::from_secs(2);

    let (sender, done) = async_channel::bounded(1);
    FLUSHES.lock().unwrap_or_else(PoisonError::into_inner).retain(|flush| flush(sender.clone()));
    drop(sender);
    let started = Instant::now();
    while !done.is_closed() && started.elapsed() < PATIENCE {
        thread::sleep(Duration::from_millis(1));
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Writing {
    Now,
    /// With the next request that writes, or at the end.
    Later,
}

enum Request<C> {
    Change(Option<C>, Writing),
    Flush(Sender<()>),
}

/// What came of one request.
pub struct Outcome<T> {
    /// With what other shows have saved, and all that was asked up to this request.
    pub contents: T,
    pub stamp: Stamp,
    /// The change no longer fitted, because of another show's.
    pub is_refused: bool,
    pub is_failing: bool,
    pub warnings: Vec<String>,
}

/// On a desktop, dropping it waits until all that was asked has been written.
pub struct Writer<T: VersionedFile> {
    /// It comes before the job so that it is dropped first, which ends the job.
    requests: Sender<Request<T::Change>>,
    outcomes: Receiver<Outcome<T>>,
    _job: Job,
}

impl<T: VersionedFile> Writer<T> {
    /// `contents` are what is written if the file is missing or damaged.
    pub fn start(path: PathBuf, contents: T) -> Self {
        let (requests, asked) = async_channel::unbounded();
        let (answers, outcomes) = async_channel::unbounded();
        let mut state = SavedState { contents, set_aside: None, unsaved: Vec::new(), is_failing: false };
        let job = Job::start(async move || {
            while let Ok(request) = asked.recv().await {
                match request {
                    Request::Change(change, writing) => {
                        _ = answers.try_send(state.transact(&path, change, writing).await);
                    }
                    Request::Flush(_done) => state.flush(&path).await,
                }
            }
            state.flush(&path).await;
        });
        let weak = requests.downgrade();
        let flush = move |done| weak.upgrade().is_some_and(|own| own.try_send(Request::Flush(done)).is_ok());
        FLUSHES.lock().unwrap_or_else(PoisonError::into_inner).push(Box::new(flush));
        Self { requests, outcomes, _job: job }
    }

    /// It first catches up with the file. Each request gets one outcome, in order.
    pub fn ask(&self, change: Option<T::Change>, writing: Writing) {
        _ = self.requests.try_send(Request::Change(change, writing));
    }

    pub fn next_outcome(&self) -> Option<Outcome<T>> {
        self.outcomes.try_recv().ok()
    }
}

struct SavedState<T: VersionedFile> {
    contents: T,
    /// As a damaged file was left when it was set aside. Until that changes, the file says nothing of the contents.
    set_aside: Option<Stamp>,
    /// Changes that the file lacks.
    unsaved: Vec<T::Change>,
    is_failing: bool,
}

/// A file that may be written.
struct LockedFile<'a, T> {
    lock: Lock<'a>,
    /// `None` if it is missing or damaged.
    contents: Option<T>,
}

impl<T: VersionedFile> SavedState<T> {
    async fn flush(&mut self, path: &Path) {
        if self.is_failing || !self.unsaved.is_empty() {
            self.transact(path, None, Writing::Now).await;
        }
    }

    /// Locks, reads, changes and writes.
    async fn transact(&mut self, path: &Path, change: Option<T::Change>, writing: Writing) -> Outcome<T> {
        let mut warnings = Vec::new();
        let file = self.catch_up(path, &mut warnings).await;
        let refusal = change.as_ref().and_then(|change| self.contents.apply(change).err());
        self.unsaved.extend(change.filter(|_| refusal.is_none()));
        let is_refused = refusal.is_some();
        warnings.extend(refusal);

        // The lock is kept until the stamp is taken, so that no other show's change goes unnoticed.
        let (error, _lock) = match file {
            Ok(file) if writing == Writing::Later && file.contents.is_some() => (None, Some(file.lock)),
            Ok(file) => (self.write(path, &file).await.err(), Some(file.lock)),
            Err(error) => (Some(error), None),
        };
        if let Some(error) = error.filter(|_| !std::mem::replace(&mut self.is_failing, true)) {
            warnings.push(format!("Cannot save to {}: {error}. {}", path.display(), T::MEANWHILE));
        }
        let (contents, is_failing) = (self.contents.clone(), self.is_failing);
        Outcome { contents, stamp: Stamp::of(path), is_refused, is_failing, warnings }
    }

    async fn write(&mut self, path: &Path, file: &LockedFile<'_, T>) -> Result<(), ReadError> {
        if file.contents.as_ref() != Some(&self.contents) {
            file.lock.write(&self.contents.to_json(path)?).await?;
        }
        self.unsaved.clear();
        (self.is_failing, self.set_aside) = (false, None);
        Ok(())
    }

    /// Takes in what other shows have saved. An error means that the file must not be written.
    async fn catch_up<'a>(
        &mut self,
        path: &'a Path,
        warnings: &mut Vec<String>,
    ) -> Result<LockedFile<'a, T>, ReadError> {
        let lock = Lock::take(path).await?;
        let contents = match T::read(path) {
            _ if self.set_aside == Some(Stamp::of(path)) => None,
            Err(error @ ReadError::Damaged(_)) => {
                let aside = lock.set_aside("damaged.json").await?;
                self.set_aside = Some(Stamp::of(path));
                let [path, aside] = [path, &aside].map(Path::display);
                warnings.push(format!("{path} could not be read: {error}. It is kept as {aside}."));
                None
            }
            contents => contents?,
        };
        if let Some(mut saved) = contents.clone() {
            self.unsaved.retain(|change| saved.apply(change).is_ok());
            self.contents = saved;
        }
        Ok(LockedFile { lock, contents })
    }
}
