//! A file that several shows change at once. A change shows at once and is saved in the background. One that cannot
//! be saved is kept and tried again.

mod writer;

use std::{collections::VecDeque, path::PathBuf, time::Duration};

use self::writer::Writer;
pub use self::writer::Writing;
pub use self::writer::flush_all;
use fiddlehead_formats::VersionedFile;
use fiddlehead_platform::storage::Stamp;

use crate::FramePacing;

/// From a failure to the next try.
const RETRY_INTERVAL: Duration = Duration::from_secs(10);
/// The least time between two writes of changes that can wait.
const WRITE_INTERVAL: Duration = Duration::from_secs(30);
const POLL_INTERVAL: Duration = Duration::from_millis(100);

pub struct SharedFile<T: VersionedFile> {
    contents: T,
    /// Without one, the contents last until the show ends.
    path: Option<PathBuf>,
    stamp: Option<Stamp>,
    /// It starts when it is first needed.
    writer: Option<Writer<T>>,
    /// What the writer has been asked and has not yet answered.
    pending: VecDeque<Option<T::Change>>,
    is_failing: bool,
    has_waiting_changes: bool,
    /// In real time since the show began.
    next_write: Duration,
}

/// What a poll has found.
#[derive(Default)]
pub struct News {
    /// Another show has changed the contents.
    pub has_changed: bool,
    /// A change of this show's no longer fitted.
    pub is_refused: bool,
    pub warnings: Vec<String>,
}

impl<T: VersionedFile> SharedFile<T> {
    /// `read` gives the contents to start from. The file is not touched until something changes.
    pub fn new(path: Option<PathBuf>, read: impl FnOnce() -> T) -> Self {
        Self {
            stamp: path.as_deref().map(Stamp::of),
            contents: read(),
            path,
            writer: None,
            pending: VecDeque::new(),
            is_failing: false,
            has_waiting_changes: false,
            next_write: Duration::ZERO,
        }
    }

    pub fn contents(&self) -> &T {
        &self.contents
    }

    pub fn is_saving(&self) -> bool {
        !self.pending.is_empty()
    }

    pub fn is_failing(&self) -> bool {
        self.is_failing
    }

    pub fn change(&mut self, change: T::Change, writing: Writing) -> Result<(), String> {
        // The writer has to start from the contents as they were before.
        self.writer();
        self.contents.apply(&change)?;
        self.has_waiting_changes = writing == Writing::Later && self.path.is_some();
        self.ask(Some(change), writing);
        Ok(())
    }

    /// Catches up with the file, and writes whatever it lacks.
    pub fn save(&mut self) {
        self.has_waiting_changes = false;
        self.ask(None, Writing::Now);
    }

    fn ask(&mut self, change: Option<T::Change>, writing: Writing) {
        if let Some(writer) = self.writer() {
            writer.ask(change.clone(), writing);
            self.pending.push_back(change);
        }
    }

    fn writer(&mut self) -> Option<&Writer<T>> {
        let path = self.path.as_ref()?;
        Some(self.writer.get_or_insert_with(|| Writer::start(path.clone(), self.contents.clone())))
    }

    /// Call it in every frame, with the real time since the show began.
    pub fn poll(&mut self, now: Duration, pacing: &mut FramePacing) -> News {
        let mut news = News::default();
        while let Some(mut outcome) = self.writer.as_ref().and_then(Writer::next_outcome) {
            self.pending.pop_front();
            self.pending.iter().flatten().for_each(|change| _ = outcome.contents.apply(change));
            news.has_changed |= outcome.contents != self.contents;
            news.is_refused |= outcome.is_refused;
            news.warnings.extend(outcome.warnings);
            if outcome.is_failing {
                self.next_write = self.next_write.max(now + RETRY_INTERVAL);
            }
            (self.contents, self.stamp, self.is_failing) =
                (outcome.contents, Some(outcome.stamp), outcome.is_failing);
        }
        let owes_a_write = self.has_waiting_changes || self.is_failing && !self.is_saving();
        if owes_a_write && now >= self.next_write {
            self.next_write = now + if self.has_waiting_changes { WRITE_INTERVAL } else { RETRY_INTERVAL };
            self.save();
        } else if owes_a_write {
            pacing.request_frame_in(self.next_write - now);
        }
        if !self.is_saving() && self.path.as_deref().map(Stamp::of) != self.stamp {
            self.ask(None, Writing::Later);
        }
        if self.is_saving() {
            pacing.request_frame_in(POLL_INTERVAL);
        }
        news
    }
}
