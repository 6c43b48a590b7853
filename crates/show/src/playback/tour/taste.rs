//! What the viewer's stars and hidden figures say to the tour.

use std::collections::{BTreeMap, BTreeSet};

use super::figures::TourFigure;
use crate::{SceneConfig, SceneId, Shelf, TourNames};

/// Taste changes, so only the latest stars count.
const COUNTED_STARS: usize = 60;

#[derive(Default)]
pub struct Taste {
    names: TourNames,
    starred: BTreeSet<String>,
    hidden: BTreeSet<String>,
    /// Each scene's stars, less its hidden figures.
    votes: BTreeMap<SceneId, i32>,
}

impl Taste {
    pub fn of(stars: &Shelf, hidden: &Shelf) -> Self {
        let mut taste = Self::default();
        let stars = stars.figures().rev().take(COUNTED_STARS).map(|star| (star, true));
        for (figure, is_star) in stars.chain(hidden.figures().map(|figure| (figure, false))) {
            let config = figure.moment.figure();
            let (names, vote) = if is_star { (&mut taste.starred, 1) } else { (&mut taste.hidden, -1) };
            names.insert(taste.names.of(&config));
            *taste.votes.entry(config.scene.id).or_default() += vote;
        }
        taste
    }

    pub fn hides_any(&self) -> bool {
        !self.hidden.is_empty()
    }

    pub fn hides(&self, config: &SceneConfig) -> bool {
        self.hides_any() && self.hidden.contains(&self.names.of(config))
    }

    /// A figure that has no name yet may still turn out to be hidden.
    pub fn allows(&self, figure: &TourFigure) -> bool {
        figure.name.as_ref().is_none_or(|name| !self.hidden.contains(name))
    }

    /// How much likelier a figure is to be dealt.
    pub fn liking(&self, figure: &TourFigure) -> f64 {
        const STARRED: f64 = 2.0;
        const PER_VOTE: f64 = 1.15;
        const MAX_VOTES: i32 = 4;

        let votes = self.votes.get(&figure.scene).map_or(0, |&votes| votes.clamp(-MAX_VOTES, MAX_VOTES));
        let is_starred = figure.name.as_ref().is_some_and(|name| self.starred.contains(name));
        PER_VOTE.powi(votes) * if is_starred { STARRED } else { 1.0 }
    }
}
