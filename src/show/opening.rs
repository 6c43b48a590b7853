//! How the show starts.

use bevy::prelude::*;

use super::{
    cue::Cue,
    manner::Manner,
    moment::Moment,
    programme::Programme,
    rng::{Seed, ShowRng},
    scene::Occasion,
    tour::Tour,
};
use crate::draw::view::Focus;

/// A host inserts this, and may replace it to start over. Without one, the show is the tour.
#[derive(Resource, Clone)]
pub struct Opening {
    pub programme: Programme,
    /// The item to show and stay on. `None` starts the tour.
    pub first: Option<usize>,
    /// The tour's first lap leaves out the items before this one.
    pub tour_from: usize,
    pub is_shuffled: bool,
    pub seed: Seed,
    pub focus: Focus,
    /// Seconds into the first scene.
    pub time: Option<f64>,
}

impl Opening {
    pub fn tour(programme: Programme, seed: Seed) -> Self {
        Self {
            programme,
            first: None,
            tour_from: 0,
            is_shuffled: false,
            seed,
            focus: Focus::default(),
            time: None,
        }
    }

    /// Opens on a moment, which joins the programme as its last item.
    pub fn at(moment: &Moment, mut programme: Programme) -> Self {
        let first = Some(programme.items.len());
        programme.items.push(moment.item());
        Self { first, focus: moment.focus, time: moment.time, ..Self::tour(programme, moment.cue.seed) }
    }

    pub(super) fn plan_tour(&self, rng: &mut ShowRng) -> Tour {
        if self.is_shuffled {
            Tour::shuffled(&mut **rng)
        } else {
            Tour::from_entry(self.tour_from, self.programme.items.len())
        }
    }

    /// The cue that the show will begin with, where no preferences apply.
    pub fn first_cue(&self) -> Cue {
        let (items, rng) = (&self.programme.items, &mut ShowRng::new(self.seed));
        let (place, lap) = self.plan_tour(rng).next(items, &Manner::default(), None, &mut **rng);
        self.programme.cue(
            &items[self.first.unwrap_or(place)],
            self.seed,
            self.first.is_none().then_some(Occasion::Tour(lap)),
        )
    }
}
