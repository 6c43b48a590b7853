//! Applies changes to the saved evolution in the background, so that a slow disk stalls no frame.

use std::path::{Path, PathBuf};

use async_channel::{Receiver, Sender};

use crate::{
    formats::{
        evolution::{read, to_json},
        versioned_json::ReadError,
    },
    fractals::evolution::change::{Evolution, EvolutionChange},
    platform::{background::Job, storage::Lock},
};

/// What came of one request.
pub struct WriteOutcome {
    /// With what other instances have saved, and all that was asked up to this request.
    pub evolution: Evolution,
    /// The change no longer fitted, because of another instance's.
    pub is_refused: bool,
    /// Changes are being kept only until the program ends.
    pub is_failing: bool,
    pub warnings: Vec<String>,
}

/// On a desktop, dropping it waits until all that was asked has been written.
pub struct BackgroundWriter {
    /// It comes before the job so that it is dropped first, which ends the job.
    requests: Sender<Option<EvolutionChange>>,
    outcomes: Receiver<WriteOutcome>,
    _job: Job,
}

impl BackgroundWriter {
    /// `on_disk` is what the file was last seen to hold.
    pub fn start(path: PathBuf, evolution: Evolution, on_disk: Option<Evolution>) -> Self {
        let (requests, asked) = async_channel::unbounded();
        let (answers, outcomes) = async_channel::unbounded();
        let mut state = SavedState { evolution, on_disk, unsaved: Vec::new(), is_failing: false };
        let job = Job::start(async move || {
            while let Ok(change) = asked.recv().await {
                _ = answers.try_send(state.transact(&path, change).await);
            }
            if state.is_failing {
                state.transact(&path, None).await;
            }
        });
        Self { requests, outcomes, _job: job }
    }

    /// With no change, it only catches up with the file. Each request gets one outcome, in order.
    pub fn ask(&self, change: Option<EvolutionChange>) {
        _ = self.requests.try_send(change);
    }

    pub fn next_outcome(&mut self) -> Option<WriteOutcome> {
        self.outcomes.try_recv().ok()
    }
}

struct SavedState {
    evolution: Evolution,
    /// What the file held when it was last read or written.
    on_disk: Option<Evolution>,
    /// Changes that the file lacks because it could not be written.
    unsaved: Vec<EvolutionChange>,
    is_failing: bool,
}

impl SavedState {
    /// Locks, reads, changes and writes.
    async fn transact(&mut self, path: &Path, change: Option<EvolutionChange>) -> WriteOutcome {
        let mut warnings = Vec::new();
        let lock = self.catch_up(path, &mut warnings).await;
        let error = change.as_ref().and_then(|change| self.evolution.apply(change).err());
        self.unsaved.extend(change.filter(|_| error.is_none()));
        let is_refused = error.is_some();
        warnings.extend(error.map(|error| error.to_string()));

        let is_saved = self.on_disk.as_ref() == Some(&self.evolution);
        let written = async {
            let lock = lock?;
            if !is_saved {
                lock.write(&to_json(&self.evolution)?).await?;
            }
            Ok::<_, ReadError>(())
        }
        .await;
        let was_failing = std::mem::replace(&mut self.is_failing, written.is_err());
        match written {
            Ok(()) => {
                self.on_disk = Some(self.evolution.clone());
                self.unsaved.clear();
            }
            Err(error) if !was_failing => {
                warnings.push(format!(
                    "Cannot save to {}: {error}. You can go on voting meanwhile.",
                    path.display()
                ));
            }
            Err(_) => {}
        }
        WriteOutcome { evolution: self.evolution.clone(), is_refused, is_failing: self.is_failing, warnings }
    }

    /// Takes in what other instances have saved. An error means that the file must not be written.
    async fn catch_up<'a>(
        &mut self,
        path: &'a Path,
        warnings: &mut Vec<String>,
    ) -> Result<Lock<'a>, ReadError> {
        let lock = Lock::take(path).await?;
        match read(path) {
            Ok(Some(mut saved)) if self.on_disk.as_ref() != Some(&saved) => {
                self.on_disk = Some(saved.clone());
                self.unsaved.retain(|change| saved.apply(change).is_ok());
                self.evolution = saved;
            }
            Ok(saved) => self.on_disk = saved,
            Err(error @ ReadError::Damaged(_)) => {
                let aside = lock.set_aside("damaged.json").await?;
                warnings.push(format!(
                    "The saved evolution could not be read: {error}. It is kept as {}.",
                    aside.display()
                ));
                self.on_disk = None;
            }
            Err(error) => return Err(error),
        }
        Ok(lock)
    }
}
