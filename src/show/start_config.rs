//! How the show starts.

use bevy::prelude::*;

use super::{
    config::SceneConfig,
    dive_state::{MAX_SEEK_SECONDS, no_dive},
    playlist::Playlist,
    preferences::ActivePreferences,
    rng::{Seed, ShowRng},
    scene::VariationCause,
    settings::SettingError,
    snapshot::{CrossFade, Snapshot},
    tour::Tour,
};
use crate::draw::view::Viewpoint;

/// A host inserts this, and may replace it to start over.
#[derive(Resource, Clone)]
pub struct StartConfig {
    pub playlist: Playlist,
    /// The item to show and stay on. `None` starts the tour.
    pub first: Option<usize>,
    /// The tour's first lap leaves out the items before this one.
    pub tour_from: usize,
    pub is_shuffled: bool,
    pub seed: Seed,
    pub viewpoint: Viewpoint,
    /// Seconds into the first scene.
    pub time: Option<f64>,
    /// A cross-fade into the first scene, which a file shows and a window leaves out.
    pub fade: CrossFade,
}

impl StartConfig {
    pub fn tour(playlist: Playlist, seed: Seed) -> Self {
        Self {
            playlist,
            first: None,
            tour_from: 0,
            is_shuffled: false,
            seed,
            viewpoint: Viewpoint::default(),
            time: None,
            fade: CrossFade::default(),
        }
    }

    /// Opens on a moment, which joins the programme as its last item.
    pub fn at(snapshot: &Snapshot, mut playlist: Playlist) -> Self {
        let first = Some(playlist.items.len());
        playlist.items.push(snapshot.item());
        Self {
            first,
            viewpoint: snapshot.viewpoint,
            time: snapshot.time,
            fade: snapshot.fade.clone(),
            ..Self::tour(playlist, snapshot.config.seed)
        }
    }

    pub(super) fn plan_tour(&self, rng: &mut ShowRng) -> Tour {
        if self.is_shuffled {
            Tour::shuffled(&mut **rng)
        } else {
            Tour::from_entry(self.tour_from, self.playlist.items.len())
        }
    }

    /// Whether the dive that it asks for, if any, can be flown.
    pub fn check_dive(&self, size: UVec2) -> Result<(), SettingError> {
        let Some(start) = self.viewpoint.dive else { return Ok(()) };
        if self.time.is_some_and(|time| time - start > MAX_SEEK_SECONDS) {
            return Err(SettingError(format!(
                "a dive can be entered at most {MAX_SEEK_SECONDS} seconds after its start; give an earlier time"
            )));
        }
        self.first_config().prepare(size)?.scene.timeline().dives_from.map(drop).ok_or_else(no_dive)
    }

    /// The cue that the show will begin with, where no preferences apply.
    pub fn first_config(&self) -> SceneConfig {
        let items = &self.playlist.items;
        let rng = &mut ShowRng::new(self.seed);
        let (index, lap) = self.plan_tour(rng).next(items, &ActivePreferences::default(), None, &mut **rng);
        self.playlist.config(
            &items[self.first.unwrap_or(index)],
            self.seed,
            self.first.is_none().then_some(VariationCause::Tour(lap)),
        )
    }
}
