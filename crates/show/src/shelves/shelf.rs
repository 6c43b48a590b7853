//! One list of figures that the viewer keeps, in a file that all shows share.

use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, OnceLock},
    time::Duration,
};

use bevy::platform::time::Instant;
use fiddlehead_formats::{
    ListChange, ReadError, StoredFigure, VersionedFile, excerpt, figure_list::FigureList,
};

use crate::{
    FramePacing, Moment, NamedMoment, SceneRegistry, Writing,
    shared_file::{News, SharedFile},
};

/// A figure on a shelf. There may be thousands, so its recipe is read only when it is needed.
pub struct Shelved {
    stored: StoredFigure,
    registry: Arc<SceneRegistry>,
    read: OnceLock<Result<Arc<NamedMoment>, String>>,
}

impl std::fmt::Debug for Shelved {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.stored.fmt(f)
    }
}

impl Shelved {
    /// `None` for one that this program cannot read, as of another program's scene. It stays in the file.
    pub fn figure(&self) -> Option<&Arc<NamedMoment>> {
        self.read().as_ref().ok()
    }

    fn read(&self) -> &Result<Arc<NamedMoment>, String> {
        self.read.get_or_init(|| {
            let StoredFigure { name, recipe } = &self.stored;
            let moment = Moment::from_untried_recipe(recipe, &self.registry)
                .map_err(|error| format!("{:?} is left out: its recipe, {error}", excerpt(name)))?;
            let name = if name.is_empty() { moment.config.scene.title } else { name };
            Ok(Arc::new(NamedMoment::new(name.into(), moment)))
        })
    }
}

pub struct Shelf {
    file: SharedFile<FigureList>,
    registry: Arc<SceneRegistry>,
    /// One for each slot of the file that holds a figure, with the place of that slot.
    shelved: Vec<(usize, Arc<Shelved>)>,
    /// How many of those [`Self::read_ahead`] has been through.
    read_count: usize,
    /// What is wrong with the file, until the viewer has been told.
    faults: Option<Vec<String>>,
    /// Counts all changes, and those that other shows have made.
    pub revision: u64,
    pub outside_revision: u64,
}

impl Default for Shelf {
    fn default() -> Self {
        Self::open(None, Arc::default())
    }
}

impl Shelf {
    pub fn open(path: Option<PathBuf>, registry: Arc<SceneRegistry>) -> Self {
        let mut faults = Vec::new();
        let read = |path: &PathBuf| match FigureList::read(path) {
            Ok(list) => list,
            Err(error @ ReadError::Damaged(_)) => {
                faults.push(format!("{error}, so only the figures that are whole are used"));
                Some(FigureList::salvage(path))
            }
            Err(error) => {
                faults.push(format!("it cannot be read: {error}"));
                None
            }
        };
        let file = SharedFile::new(path.clone(), || path.as_ref().and_then(read).unwrap_or_default());
        let slots = (1..).zip(&file.contents().slots).filter(|(_, slot)| slot.figure().is_none());
        faults.extend(
            slots.map(|(number, _)| format!("number {number} is left out: it needs a recipe, as text")),
        );
        let mut shelf = Self {
            file,
            registry,
            shelved: Vec::new(),
            read_count: 0,
            faults: Some(faults),
            revision: 0,
            outside_revision: 0,
        };
        shelf.follow_file();
        shelf
    }

    /// The oldest is the first.
    pub fn shelved(&self) -> impl DoubleEndedIterator<Item = &Arc<Shelved>> {
        self.shelved.iter().map(|(_, shelved)| shelved)
    }

    /// The same, less those that cannot be read.
    pub fn figures(&self) -> impl DoubleEndedIterator<Item = &Arc<NamedMoment>> {
        self.shelved().filter_map(|shelved| shelved.figure())
    }

    pub fn is_empty(&self) -> bool {
        self.figures().next().is_none()
    }

    /// Whether going through all its figures would hold up no frame.
    pub fn is_read(&self) -> bool {
        self.faults.is_none()
    }

    /// Whether the file has every change.
    pub fn is_saved(&self) -> bool {
        !self.file.is_saving() && !self.file.is_failing()
    }

    /// The change that takes some figures away.
    pub fn removal(&self, is_removed: impl Fn(&NamedMoment) -> bool) -> ListChange {
        let removed =
            self.shelved.iter().filter(|(_, shelved)| shelved.figure().is_some_and(|own| is_removed(own)));
        let removed = removed.map(|(place, shelved)| (*place, shelved.stored.clone())).collect();
        ListChange { removed, ..ListChange::default() }
    }

    /// The change that takes all away, also those that cannot be read.
    pub fn clearing(&self) -> ListChange {
        let removed = self.shelved.iter().map(|(place, shelved)| (*place, shelved.stored.clone())).collect();
        ListChange { removed, ..ListChange::default() }
    }

    pub fn change(&mut self, change: ListChange, writing: Writing) {
        _ = self.file.change(change, writing);
        self.follow_file();
    }

    fn follow_file(&mut self) {
        let known: HashMap<_, _> = self.shelved().map(|shelved| (&shelved.stored, shelved)).collect();
        let shelve = |stored: &StoredFigure| {
            let new =
                || Shelved { stored: stored.clone(), registry: self.registry.clone(), read: OnceLock::new() };
            known.get(stored).map_or_else(|| Arc::new(new()), |&known| known.clone())
        };
        let slots = self.file.contents().slots.iter().enumerate();
        self.shelved = slots.filter_map(|(place, slot)| Some((place, shelve(slot.figure()?)))).collect();
        self.revision += 1;
    }

    /// Follows the file, and returns warnings about saving it.
    pub fn poll(&mut self, now: Duration, pacing: &mut FramePacing) -> Vec<String> {
        let News { has_changed, warnings, .. } = self.file.poll(now, pacing);
        if has_changed {
            self.follow_file();
            self.outside_revision += 1;
        }
        warnings
    }

    /// Reads all recipes, and returns what is wrong with the file.
    pub fn read_all(&mut self) -> Vec<String> {
        std::iter::from_fn(|| (!self.is_read()).then(|| self.read_ahead())).flatten().collect()
    }

    /// Reads recipes for a small part of a frame. Once it is through, it returns what is wrong with the file.
    pub fn read_ahead(&mut self) -> Vec<String> {
        const BUDGET: Duration = Duration::from_millis(3);
        /// So many are read in any case, so that a usual shelf is ready in the first frame.
        const LEAST: usize = 30;

        let Some(faults) = &mut self.faults else { return Vec::new() };
        let started = Instant::now();
        for (count, (_, shelved)) in self.shelved.iter().skip(self.read_count).enumerate() {
            if count >= LEAST && started.elapsed() > BUDGET {
                return Vec::new();
            }
            faults.extend(shelved.read().as_ref().err().cloned());
            self.read_count += 1;
        }
        self.faults.take().unwrap_or_default()
    }
}
