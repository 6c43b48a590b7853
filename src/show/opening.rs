//! How the show starts.

use bevy::prelude::*;

use super::{
    cue::Cue,
    descent::{LATEST_ENTRY, no_dive},
    manner::Manner,
    moment::{Fade, Moment},
    programme::Programme,
    rng::{Seed, ShowRng},
    scene::Occasion,
    settings::SettingError,
    tour::Tour,
};
use crate::draw::view::Focus;

/// A host inserts this, and may replace it to start over.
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
    /// A cross-fade into the first scene, which a file shows and a window leaves out.
    pub fade: Fade,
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
            fade: Fade::default(),
        }
    }

    /// Opens on a moment, which joins the programme as its last item.
    pub fn at(moment: &Moment, mut programme: Programme) -> Self {
        let first = Some(programme.items.len());
        programme.items.push(moment.item());
        Self {
            first,
            focus: moment.focus,
            time: moment.time,
            fade: moment.fade.clone(),
            ..Self::tour(programme, moment.cue.seed)
        }
    }

    pub(super) fn plan_tour(&self, rng: &mut ShowRng) -> Tour {
        if self.is_shuffled {
            Tour::shuffled(&mut **rng)
        } else {
            Tour::from_entry(self.tour_from, self.programme.items.len())
        }
    }

    /// Whether the dive that it asks for, if any, can be flown.
    pub fn check_dive(&self, size: UVec2) -> Result<(), SettingError> {
        let Some(start) = self.focus.dive else { return Ok(()) };
        if self.time.is_some_and(|time| time - start > LATEST_ENTRY) {
            return Err(SettingError(format!(
                "a dive can be entered at most {LATEST_ENTRY} seconds after its start; give an earlier time"
            )));
        }
        self.first_cue().prepare(size)?.scene.timeline().dives_from.map(drop).ok_or_else(no_dive)
    }

    /// The cue that the show will begin with, where no preferences apply.
    pub fn first_cue(&self) -> Cue {
        let items = &self.programme.items;
        let rng = &mut ShowRng::new(self.seed);
        let (place, lap) = self.plan_tour(rng).next(items, &Manner::default(), None, &mut **rng);
        self.programme.cue(
            &items[self.first.unwrap_or(place)],
            self.seed,
            self.first.is_none().then_some(Occasion::Tour(lap)),
        )
    }
}
