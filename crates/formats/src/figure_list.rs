//! The files of starred, hidden and recent figures. `docs/keeping.md` describes them.

use std::{collections::HashSet, io, path::Path};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{ReadError, VersionedFile, decode, versioned_json};

const VERSION: u64 = 1;

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct StoredFigure {
    #[serde(default)]
    pub name: String,
    /// It has a version of its own, so a figure lasts as long as any other recipe.
    pub recipe: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Slot {
    Figure(StoredFigure),
    /// It stays in the file, for its owner to mend.
    Unreadable(Value),
}

impl Slot {
    pub fn figure(&self) -> Option<&StoredFigure> {
        if let Self::Figure(figure) = self { Some(figure) } else { None }
    }
}

/// The oldest is the first.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
pub struct FigureList {
    #[serde(rename = "stars", alias = "hidden", alias = "recent")]
    pub slots: Vec<Slot>,
}

/// Each figure comes with its place in the list, so that a change can be taken back exactly.
#[derive(Debug, Clone, Default)]
pub struct ListChange {
    pub removed: Vec<(usize, StoredFigure)>,
    pub added: Vec<(usize, StoredFigure)>,
    pub limit: Option<ListLimit>,
}

/// Beyond it, the oldest figures are dropped.
#[derive(Debug, Clone, Copy)]
pub struct ListLimit {
    pub figures: usize,
    pub bytes: usize,
}

impl ListChange {
    /// The place after all others, however many another show has added.
    pub const END: usize = usize::MAX;

    pub fn adding(figure: StoredFigure) -> Self {
        Self { added: vec![(Self::END, figure)], ..Self::default() }
    }

    pub fn reversed(self) -> Self {
        Self { removed: self.added, added: self.removed, ..self }
    }
}

impl FigureList {
    /// The figures that are still whole in a damaged file.
    pub fn salvage(path: &Path) -> Self {
        let text = decode::text(&decode::read_bytes(path).unwrap_or_default());
        let figure_at = |(start, _): (usize, &str)| {
            StoredFigure::deserialize(&mut serde_json::Deserializer::from_str(&text[start..])).ok()
        };
        Self { slots: text.match_indices('{').filter_map(figure_at).map(Slot::Figure).collect() }
    }

    fn trim(&mut self, limit: ListLimit) {
        let mut bytes = 0;
        let fits = |slot: &&Slot| {
            bytes += serde_json::to_string(slot).map_or(0, |text| text.len());
            bytes <= limit.bytes
        };
        let kept = self.slots.iter().rev().take(limit.figures).take_while(fits).count();
        self.slots.drain(..self.slots.len() - kept);
    }
}

impl VersionedFile for FigureList {
    type Change = ListChange;

    const MEANWHILE: &str = "It will be tried again.";

    /// Deleting the file empties the list.
    fn read(path: &Path) -> Result<Option<Self>, ReadError> {
        Ok(Some(versioned_json::read(path, VERSION)?.unwrap_or_default()))
    }

    /// The list is named after its file.
    fn to_json(&self, path: &Path) -> io::Result<String> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let file = serde_json::json!({ "version": VERSION, name: self.slots });
        let text = serde_json::to_string_pretty(&file)? + "\n";
        if text.len() as u64 > decode::MAX_BYTES {
            let most = decode::MAX_BYTES >> 20;
            return Err(io::Error::other(format!(
                "it would be larger than {most} MB; take some figures away"
            )));
        }
        Ok(text)
    }

    fn apply(&mut self, ListChange { removed, added, limit }: &ListChange) -> Result<(), String> {
        let named: HashSet<_> = removed.iter().chain(added).map(|(_, figure)| figure).collect();
        self.slots.retain(|slot| slot.figure().is_none_or(|figure| !named.contains(figure)));
        for (place, figure) in added {
            self.slots.insert(self.slots.len().min(*place), Slot::Figure(figure.clone()));
        }
        limit.iter().for_each(|&limit| self.trim(limit));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn figure(name: char) -> StoredFigure {
        StoredFigure { name: name.into(), recipe: "r".into() }
    }

    fn list(names: &str) -> FigureList {
        FigureList { slots: names.chars().map(figure).map(Slot::Figure).collect() }
    }

    #[test]
    fn a_change_that_is_taken_back_leaves_each_figure_in_its_place() {
        let change = ListChange {
            removed: vec![(0, figure('a')), (2, figure('c'))],
            ..ListChange::adding(figure('e'))
        };
        let mut changed = list("abcd");
        changed.apply(&change).unwrap();
        assert_eq!(changed, list("bde"));
        changed.apply(&change.reversed()).unwrap();
        assert_eq!(changed, list("abcd"));
    }

    #[test]
    fn a_limit_drops_the_oldest() {
        let each = r#"{"name":"a","recipe":"r"}"#.len();
        for (figures, bytes, left) in [(3, 1_000, "cde"), (100, 3 * each - 1, "de")] {
            let mut changed = list("abcd");
            let limit = Some(ListLimit { figures, bytes });
            changed.apply(&ListChange { limit, ..ListChange::adding(figure('e')) }).unwrap();
            assert_eq!(changed, list(left));
        }
    }
}
