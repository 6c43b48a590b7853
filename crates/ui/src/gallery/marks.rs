//! Which of the gallery's figures have a star, and which are hidden.

use std::collections::{HashMap, HashSet};

use fiddlehead_show::{MomentKey, NamedMoment, ShelfId, Shelves, TourNames};

#[derive(Default)]
pub struct Marks {
    /// Of the two shelves, when they were looked at.
    revisions: [u64; 2],
    starred: HashSet<MomentKey>,
    hidden_names: HashSet<String>,
    /// For each figure that has been in view.
    are_hidden: HashMap<MomentKey, bool>,
}

impl Marks {
    pub fn follow(&mut self, shelves: &Shelves) {
        let [stars, hidden] = [ShelfId::Stars, ShelfId::Hidden].map(|shelf| &shelves[shelf]);
        let revisions = [stars.revision, hidden.revision];
        if revisions != self.revisions {
            let names = TourNames::default();
            *self = Self {
                revisions,
                starred: stars.figures().map(|star| star.picture).collect(),
                hidden_names: hidden.figures().map(|figure| names.of(&figure.moment.figure())).collect(),
                are_hidden: HashMap::new(),
            };
        }
    }

    pub fn has_star(&self, figure: &NamedMoment) -> bool {
        self.starred.contains(&figure.picture)
    }

    pub fn is_hidden(&mut self, figure: &NamedMoment) -> bool {
        let look_up = || self.hidden_names.contains(&TourNames::default().of(&figure.moment.figure()));
        !self.hidden_names.is_empty() && *self.are_hidden.entry(figure.figure).or_insert_with(look_up)
    }
}
