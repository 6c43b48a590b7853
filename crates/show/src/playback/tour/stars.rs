//! Deals the viewer's stars. Only those that come up are read, since there may be thousands.

use std::sync::Arc;

use rand::{Rng, seq::SliceRandom};

use crate::{FigureShare, NamedMoment, Shelf, shelves::shelf::Shelved};

/// Each star comes once before any comes again.
#[derive(Debug, Clone, Default)]
pub struct StarLaps {
    /// The next is the last.
    ahead: Vec<Arc<Shelved>>,
    last: Option<Arc<Shelved>>,
}

impl StarLaps {
    /// The next star that is wanted, if any is.
    pub fn next(
        &mut self,
        stars: &Shelf,
        share: FigureShare,
        is_wanted: impl Fn(&NamedMoment) -> bool,
        rng: &mut impl Rng,
    ) -> Option<Arc<NamedMoment>> {
        // If none of this show's part is wanted, another's will do.
        let mut laps = [share, FigureShare::default()].into_iter();
        loop {
            let Some(next) = self.ahead.pop() else {
                self.begin_lap(laps.next()?.of(stars.shelved().cloned().collect()), rng);
                continue;
            };
            let is_still_starred = || stars.shelved().any(|star| Arc::ptr_eq(star, &next));
            if let Some(star) = next.figure().filter(|star| is_wanted(star) && is_still_starred()).cloned() {
                self.last = Some(next);
                return Some(star);
            }
        }
    }

    /// The star that has just been shown comes last, if it would have come first.
    fn begin_lap(&mut self, mut stars: Vec<Arc<Shelved>>, rng: &mut impl Rng) {
        stars.shuffle(rng);
        let first = stars.iter().rposition(|star| star.figure().is_some());
        if let Some((first, last)) = first.zip(self.last.as_ref())
            && Arc::ptr_eq(&stars[first], last)
        {
            stars[..=first].rotate_right(1);
        }
        self.ahead = stars;
    }
}
