//! The impostors of one system, painted when they are first needed.

use std::{
    cell::RefCell,
    sync::{Arc, OnceLock},
};

use bevy::platform::collections::HashMap;

use super::{
    impostor::{Impostor, MAX_TEXELS},
    pose::{Pose, Unprojection},
    samples::{Sample, SampleLists},
    system::{System, TooCostly},
};
use crate::limit_set::Rule;

pub struct Library {
    pub rule: Rule,
    pub system: System,
    /// Whether its rule came with this picture, and so may be gone by the next.
    pub is_new: bool,
    lists: SampleLists,
    entries: HashMap<Pose, Entry>,
}

struct Entry {
    slot: Arc<Slot>,
    /// Its place among the slots of the picture that is being made, if that has it.
    index: Option<usize>,
}

/// The impostor for one pose, once it has been painted.
pub struct Slot {
    pose: Pose,
    pub painted: OnceLock<(Arc<Impostor>, Unprojection)>,
}

impl Slot {
    pub fn texel_count(&self) -> usize {
        self.painted.get().map_or(0, |(impostor, _)| impostor.texels.len())
    }
}

impl Library {
    pub fn new(rule: &Rule) -> Result<Self, TooCostly> {
        let system = System::new(rule)?;
        Ok(Self {
            rule: rule.clone(),
            is_new: true,
            lists: SampleLists::new(&system),
            system,
            entries: HashMap::new(),
        })
    }

    /// The same, for one more picture.
    pub fn kept(self) -> Self {
        Self { is_new: false, ..self }
    }

    /// If there are too many impostors, it drops those that the last picture did without.
    pub fn start_picture(&mut self) {
        let has_room =
            self.entries.values().map(|entry| entry.slot.texel_count()).sum::<usize>() <= MAX_TEXELS;
        self.entries.retain(|_, entry| entry.index.take().is_some() || has_room);
    }

    /// The place of a pose among the picture's slots. If it has none yet, `add` gives it one.
    #[inline]
    pub fn index_of(&mut self, pose: Pose, add: impl FnOnce(Arc<Slot>) -> usize) -> usize {
        let new = || Entry { slot: Arc::new(Slot { pose, painted: OnceLock::new() }), index: None };
        let entry = self.entries.entry(pose).or_insert_with(new);
        *entry.index.get_or_insert_with(|| add(entry.slot.clone()))
    }

    /// Returns the count of the samples that it took.
    pub fn paint(&self, slot: &Slot) -> Result<u64, TooCostly> {
        const USUAL_SAMPLES: usize = 1 << 16;

        thread_local! {
            static SAMPLES: RefCell<Vec<Sample>> = const { RefCell::new(Vec::new()) };
        }

        let (part, unprojection) = slot.pose.part(&self.system);
        SAMPLES.with_borrow_mut(|samples| {
            samples.clear();
            samples.shrink_to(USUAL_SAMPLES);
            self.lists.sample(&self.system, part, samples)?;
            _ = slot.painted.set((Arc::new(Impostor::of_samples(samples)?), unprojection));
            Ok(samples.len() as u64)
        })
    }
}
