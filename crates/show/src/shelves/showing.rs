//! The picture on screen as a shelf keeps it, and which stars stand for it.

use bevy::{ecs::system::SystemParam, prelude::*};

use crate::{ActiveScene, Moment, MomentSource, NamedMoment, Shelf, Shot};

/// In show seconds. While the clock runs, a second press within this time means the same picture.
const SECOND_PRESS: f64 = 1.5;

#[derive(SystemParam)]
pub struct ShowingSource<'w, 's>(MomentSource<'w, 's>);

pub struct Showing {
    pub named: NamedMoment,
    /// The show time from which the picture never changes.
    rests_from: f64,
    /// Its shape changes in ways that its identity does not tell.
    keeps_changing: bool,
}

impl ShowingSource<'_, '_> {
    pub fn active(&self) -> Option<&ActiveScene> {
        self.0.current_scene.active()
    }

    /// The current scene, whatever is fading over it.
    pub fn current(&self) -> Option<Showing> {
        let frame = self.0.current_frame()?;
        Some(self.showing(frame.name, Moment { fade: default(), ..frame.moment }))
    }

    /// What the viewer is looking at. A paused picture is kept whole. Early in a transition that the viewer did not
    /// ask for, it is the figure that is leaving.
    pub fn foremost(&self) -> Option<Showing> {
        let mut frames = self.0.frames();
        let current = frames.pop()?;
        let is_between = self.0.stands_between_figures();
        match frames.last() {
            Some(_) if is_between => {
                let mut moment = current.moment;
                moment.fade.outgoing = frames.into_iter().map(|frame| frame.moment).collect();
                Some(self.showing(current.name, moment))
            }
            Some(leaving) if !self.0.came_by_hand() && current.moment.fade.presence < 0.5 => {
                let named = NamedMoment::new(
                    leaving.name.clone(),
                    Moment { fade: default(), ..leaving.moment.clone() },
                );
                Some(Showing { named, rests_from: f64::INFINITY, keeps_changing: false })
            }
            _ => Some(self.showing(current.name, Moment { fade: default(), ..current.moment })),
        }
    }

    fn showing(&self, name: String, moment: Moment) -> Showing {
        let MomentSource { view, status, .. } = &self.0;
        let (is_diving, has_shot) =
            (moment.viewpoint.dive.is_some(), view.has_shot && view.viewpoint == default());
        let timeline = self.active().map(|active| active.timeline);
        let resting = timeline.filter(|timeline| !timeline.keeps_moving && !is_diving && !has_shot);
        Showing {
            rests_from: resting.map_or(f64::INFINITY, |timeline| timeline.finished),
            keeps_changing: status.keeps_changing || view.doublings().is_some(),
            named: NamedMoment::new(name, moment),
        }
    }
}

impl Showing {
    pub fn is_on(&self, stars: &Shelf) -> bool {
        stars.figures().any(|star| self.is_starred_by(star))
    }

    /// Whether a star is this picture's. Two pictures that were paused have to be just the same. A figure that plays
    /// stays the same one while it grows and sways, until it morphs or the camera goes elsewhere.
    pub fn is_starred_by(&self, star: &NamedMoment) -> bool {
        let (own, other) = (&self.named.moment, &star.moment);
        let time = |moment: &Moment| moment.time.map(|time| time.min(self.rests_from));
        let is_held = own.is_paused && time(own) != Some(self.rests_from);
        let both_play = !is_held && !other.is_paused;
        let slack = if both_play { SECOND_PRESS } else { 1e-6 };
        let is_same_time = time(own).zip(time(other)).is_some_and(|(own, other)| (own - other).abs() < slack);
        let camera = |moment: &Moment| {
            let viewpoint = moment.viewpoint;
            let has_dived = viewpoint.dive.is_some() && viewpoint.dive <= moment.time;
            (viewpoint.zoom, viewpoint.center, viewpoint.orbit, has_dived, moment.is_close_shot())
        };
        star.film == self.named.film && is_same_time
            || star.figure == self.named.figure
                && both_play
                && !self.keeps_changing
                && camera(own) == camera(other)
    }
}

impl Moment {
    fn is_close_shot(&self) -> bool {
        Shot::of(&self.identity) != Shot::Whole
    }
}
