//! Writes each change of the stars to their file, in the background and in order.

use std::path::{Path, PathBuf};

use async_channel::{Receiver, Sender};

use crate::{
    formats::{
        stars::{self, StoredStar},
        versioned_json::ReadError,
    },
    platform::{background::Job, storage::Lock},
};

#[derive(Debug, Clone)]
pub enum StarChange {
    Add(StoredStar),
    Remove(StoredStar),
}

/// On a desktop, dropping it waits until all has been written.
pub struct StarWriter {
    /// It comes before the job so that it is dropped first, which ends the job.
    changes: Sender<StarChange>,
    /// One for each change, with a warning if there is one.
    outcomes: Receiver<Option<String>>,
    pending: usize,
    _job: Job,
}

impl StarWriter {
    pub fn start(path: PathBuf) -> Self {
        let (changes, asked) = async_channel::unbounded();
        let (answers, outcomes) = async_channel::unbounded();
        let job = Job::start(async move || {
            let mut unsaved = Vec::new();
            while let Ok(change) = asked.recv().await {
                unsaved.push(change);
                let outcome = write(&path, &unsaved).await.inspect(|_| unsaved.clear());
                let failure = |error| Some(format!("Cannot save the stars to {}: {error}.", path.display()));
                _ = answers.try_send(outcome.unwrap_or_else(failure));
            }
        });
        Self { changes, outcomes, pending: 0, _job: job }
    }

    pub fn write(&mut self, change: StarChange) {
        self.pending += usize::from(self.changes.try_send(change).is_ok());
    }

    pub fn is_busy(&self) -> bool {
        self.pending > 0
    }

    pub fn warnings(&mut self) -> Vec<String> {
        let outcomes: Vec<_> = std::iter::from_fn(|| self.outcomes.try_recv().ok()).collect();
        self.pending -= outcomes.len();
        outcomes.into_iter().flatten().collect()
    }
}

/// The changes go into the file as it is now, so that those of another running show are kept.
async fn write(path: &Path, changes: &[StarChange]) -> Result<Option<String>, ReadError> {
    let lock = Lock::take(path).await?;
    let (mut stored, warning) = match stars::read(path) {
        Err(error @ ReadError::Damaged(_)) => {
            let aside = lock.set_aside("damaged.json").await?;
            (
                Vec::new(),
                Some(format!("The stars could not be read: {error}. They are kept as {}.", aside.display())),
            )
        }
        stored => (stored?, None),
    };
    for change in changes {
        let (StarChange::Add(star) | StarChange::Remove(star)) = change;
        stored.retain(|other| other != star);
        stored.extend(matches!(change, StarChange::Add(_)).then(|| star.clone()));
    }
    lock.write(&stars::to_json(stored)?).await?;
    Ok(warning)
}
